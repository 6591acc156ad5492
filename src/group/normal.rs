//! Normal closures, commutator subgroups, their series, and the properties that these decide.
//!
//! Every answer here is proven. Of a [`Query`], only the seed is used.

use super::{Answer, Evidence, Group, Query};
use crate::normal::closure::{Closed, close};
use crate::normal::seeds::Seeds;
use crate::normal::series::{self, Series};
use crate::normal::{Job, is_trivial, nilpotent};
use crate::{Control, Error, Perm, Result};

const NORMAL_CLOSURE: &str = "normal-closure";

impl Group {
    /// The least normal subgroup that holds `elements`, which must be members.
    ///
    /// Like every subgroup made here, it has few generators and a proven order, whatever the query
    /// asks. If it is the whole group, it has the group's generators.
    ///
    /// ```
    /// # use schreier::{Control, Group, Perm, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let cycles = |cycles: &[Vec<u32>]| Perm::from_cycles(cycles);
    /// let s4 = Group::new(vec![cycles(&[vec![0, 1, 2, 3]])?, cycles(&[vec![0, 1]])?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    ///
    /// let klein = s4.normal_closure(&[cycles(&[vec![0, 1], vec![2, 3]])?], &query, &control)?;
    /// assert_eq!(klein.value.order(&query, &control)?.value, 4u32.into());
    /// # Ok(())
    /// # }
    /// ```
    pub fn normal_closure(
        &self,
        elements: &[Perm],
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Group>> {
        let job = &mut Job::new(query.seed, control);
        if let Some(place) = self.first_stranger(elements, job)? {
            return Err(Error::Invalid(format!(
                "element {} does not lie in the group, so it has no normal closure there",
                place + 1
            )));
        }
        let closed = close(Seeds::Elements(elements), self, self, job)?;
        self.settled(closed, job)
    }

    /// The subgroup that all commutators generate.
    ///
    /// ```
    /// # use schreier::{Control, Group, Perm, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let long = Perm::from_cycles(&[(0..6).collect()])?;
    /// let s6 = Group::new(vec![long, Perm::from_cycles(&[vec![0, 1]])?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    ///
    /// let a6 = s6.derived_subgroup(&query, &control)?.value;
    /// assert_eq!(a6.order(&query, &control)?.value, 360u32.into());
    /// assert!(a6.is_perfect(&query, &control)?.value);
    /// # Ok(())
    /// # }
    /// ```
    pub fn derived_subgroup(&self, query: &Query, control: &Control) -> Result<Answer<Group>> {
        let job = &mut Job::new(query.seed, control);
        let closed = Series::Derived.step(self, self, job)?;
        self.settled(closed, job)
    }

    /// The group that the commutators of this group's elements with those of `other` generate.
    /// Neither need lie in the other.
    pub fn commutator_subgroup(
        &self,
        other: &Group,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Group>> {
        let job = &mut Job::new(query.seed, control);
        let joined;
        let ambient = if job.first_outside(self, other.generators.clone())?.is_none() {
            self
        } else if job.first_outside(other, self.generators.clone())?.is_none() {
            other
        } else {
            let generators = [&self.generators[..], &other.generators].concat();
            joined = Group::new(generators, Some(self.degree.max(other.degree)))?;
            &joined
        };
        let seeds = Seeds::Commutators(&self.generators, &other.generators);
        let closed = close(seeds, ambient, ambient, job)?;
        ambient.settled(closed, job)
    }

    /// The group, its derived subgroup, that one's, and so on for as long as they get smaller.
    ///
    /// ```
    /// # use schreier::{Control, Group, Perm, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let long = Perm::from_cycles(&[(0..4).collect()])?;
    /// let s4 = Group::new(vec![long, Perm::from_cycles(&[vec![0, 1]])?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    ///
    /// let series = s4.derived_series(&query, &control)?.value;
    /// let orders = series.iter().map(|term| term.proven_order().unwrap().value.to_string());
    /// assert_eq!(orders.collect::<Vec<_>>(), ["24", "12", "4", "1"]);
    /// # Ok(())
    /// # }
    /// ```
    pub fn derived_series(&self, query: &Query, control: &Control) -> Result<Answer<Vec<Group>>> {
        self.series(Series::Derived, query, control)
    }

    /// G, \[G, G\], \[G, \[G, G\]\], and so on for as long as they get smaller.
    pub fn lower_central_series(
        &self,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Vec<Group>>> {
        self.series(Series::LowerCentral, query, control)
    }

    /// Whether the group is its own derived subgroup.
    pub fn is_perfect(&self, query: &Query, control: &Control) -> Result<Answer<bool>> {
        let job = &mut Job::new(query.seed, control);
        let value = match Series::Derived.step(self, self, job)? {
            Closed::Ceiling => true,
            Closed::Below(derived) if is_trivial(&derived) => is_trivial(self),
            Closed::Below(derived) => derived.first_stranger(&self.generators, job)?.is_none(),
        };
        Ok(proven_by(NORMAL_CLOSURE, value))
    }

    /// Whether the derived series reaches the trivial group.
    pub fn is_solvable(&self, query: &Query, control: &Control) -> Result<Answer<bool>> {
        let value = series::is_solvable(self, &mut Job::new(query.seed, control))?;
        Ok(proven_by(NORMAL_CLOSURE, value))
    }

    /// Whether the lower central series reaches the trivial group. The series is not computed.
    pub fn is_nilpotent(&self, query: &Query, control: &Control) -> Result<Answer<bool>> {
        let value = nilpotent::is_nilpotent(self, &mut Job::new(query.seed, control))?;
        Ok(proven_by("prime-parts", value))
    }

    fn series(&self, kind: Series, query: &Query, control: &Control) -> Result<Answer<Vec<Group>>> {
        let mut value = kind.terms(self, &mut Job::new(query.seed, control))?;
        value.insert(0, self.duplicate());
        let orders = value.iter().filter_map(Group::proven_order);
        let methods = orders.flat_map(|order| order.evidence.methods);
        let evidence = crediting(NORMAL_CLOSURE, methods);
        Ok(Answer { value, evidence })
    }

    /// A closure in this group, with its order proven.
    fn settled(&self, closed: Closed, job: &mut Job) -> Result<Answer<Group>> {
        let part = match closed {
            Closed::Ceiling => None,
            Closed::Below(part) => Some(*part),
        };
        let order = (part.as_ref().unwrap_or(self)).order(&job.proven(), job.control)?;
        let value = match part {
            Some(part) if part.first_stranger(&self.generators, job)?.is_some() => part,
            _ => {
                self.restore_order(order.value, order.evidence.methods.clone());
                self.duplicate()
            }
        };
        Ok(Answer {
            value,
            evidence: crediting(NORMAL_CLOSURE, order.evidence.methods),
        })
    }

    /// The place of the first of `perms` that is no member. Only that needs a proof.
    pub(crate) fn first_stranger(&self, perms: &[Perm], job: &mut Job) -> Result<Option<usize>> {
        if job.first_outside(self, perms.iter().cloned())?.is_none() {
            return Ok(None);
        }
        let members = self.contains(perms, &job.proven(), job.control)?.value;
        Ok(members.iter().position(|&member| !member))
    }

    /// The same group, with all that is known of it so far.
    pub(crate) fn duplicate(&self) -> Group {
        let copy = Group::new(self.generators.clone(), Some(self.degree));
        let copy = copy.expect("these were accepted before");
        *copy.knowledge.facts() = self.knowledge.facts().clone();
        copy
    }

    pub(crate) fn trivial_subgroup(&self) -> Group {
        let trivial = Group::new(Vec::new(), Some(self.degree));
        trivial.expect("the degree was accepted before")
    }
}

fn proven_by(method: &str, value: bool) -> Answer<bool> {
    let evidence = crediting(method, []);
    Answer { value, evidence }
}

/// A proof by `method`, which rests on `others`.
pub(crate) fn crediting(method: &str, others: impl IntoIterator<Item = String>) -> Evidence {
    let mut methods: Vec<String> = others.into_iter().chain([method.into()]).collect();
    methods.sort();
    methods.dedup();
    Evidence::proven_by(methods)
}
