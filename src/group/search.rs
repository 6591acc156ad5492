//! Stabilisers of sets, centralisers, conjugacy and intersections, by exhaustive search.
//!
//! Every answer here is proven. Of a [`Query`], only the seed is used. Some problems take
//! exponential time; a [`Control`] stops them.

use super::{Answer, Evidence, Group, Query, crediting};
use crate::search::{self, Options, Permutations, SetOfSets, Subgroup, TupleOfSets};
use crate::{Control, Error, Perm, Result};

const BACKTRACK: &str = "backtrack";

/// Sets of points for a group to act on. Sets may overlap, be empty or hold fixed points, and
/// neither order nor repetition counts within a set.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sets {
    /// One set.
    One(Vec<u32>),
    /// Sets that each keep their place, like the colours of a puzzle.
    Tuple(Vec<Vec<u32>>),
    /// Sets that may change places, like the edges of a graph. One listed twice counts once.
    Unordered(Vec<Vec<u32>>),
}

impl Sets {
    fn list(&self) -> &[Vec<u32>] {
        match self {
            Self::One(set) => std::slice::from_ref(set),
            Self::Tuple(sets) | Self::Unordered(sets) => sets,
        }
    }
}

impl Group {
    /// The subgroup that carries `sets` to themselves. It comes with its proven order.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query, Sets};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let s5 = Group::new(vec!["(1,2,3,4,5)".parse()?, "(1,2)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    ///
    /// let pentagon = Sets::Unordered((0..5).map(|i| vec![i, (i + 1) % 5]).collect());
    /// let dihedral = s5.set_stabiliser(&pentagon, &query, &control)?.value;
    /// assert_eq!(dihedral.proven_order().unwrap().value, 10u32.into());
    /// # Ok(())
    /// # }
    /// ```
    pub fn set_stabiliser(
        &self,
        sets: &Sets,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Group>> {
        let (list, options) = (sets.list(), &Options::new(query.seed, control));
        let found = match sets {
            Sets::Unordered(_) => {
                search::stabiliser(self, &SetOfSets::new(list, control)?, options)
            }
            _ => search::stabiliser(self, &TupleOfSets::new(list, control)?, options),
        };
        self.found_subgroup(found?, options, control)
    }

    /// An element that carries `from` to `to`, which must be of one kind; `None` if there is none.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query, Sets};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let [side, other, diagonal] = [[0, 1], [1, 2], [0, 2]].map(|set| Sets::One(set.into()));
    ///
    /// assert!(square.element_mapping_sets(&side, &other, &query, &control)?.value.is_some());
    /// assert!(square.element_mapping_sets(&side, &diagonal, &query, &control)?.value.is_none());
    /// # Ok(())
    /// # }
    /// ```
    pub fn element_mapping_sets(
        &self,
        from: &Sets,
        to: &Sets,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Option<Perm>>> {
        if std::mem::discriminant(from) != std::mem::discriminant(to) {
            return Err(Error::Invalid(
                "the sets to map from and those to map to are of different kinds".into(),
            ));
        }
        let options = &Options::new(query.seed, control);
        let value = if let Sets::Unordered(_) = from {
            let [from, to] = [from, to].map(|sets| SetOfSets::new(sets.list(), control));
            search::transporter(self, &from?, &to?, options)?
        } else if from.list().len() == to.list().len() {
            let [from, to] = [from, to].map(|sets| TupleOfSets::new(sets.list(), control));
            search::transporter(self, &from?, &to?, options)?
        } else {
            None
        };
        let evidence = self.search_evidence();
        Ok(Answer { value, evidence })
    }

    /// The subgroup that commutes with each of `elements`, which need not be members. For the
    /// centraliser of a group, give its generators.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let s6 = Group::new(vec!["(1,2,3,4,5,6)".parse()?, "(1,2)".parse()?], None)?;
    /// let found = s6.centraliser(&["(1,2)(3,4)".parse()?], &Query::default(), &Control::new())?;
    /// assert_eq!(found.value.proven_order().unwrap().value, 16u32.into());
    /// # Ok(())
    /// # }
    /// ```
    pub fn centraliser(
        &self,
        elements: &[Perm],
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Group>> {
        let options = &Options::new(query.seed, control);
        let found = search::stabiliser(self, &Permutations(elements.to_vec()), options)?;
        self.found_subgroup(found, options, control)
    }

    /// The subgroup that commutes with the whole group.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let centre = square.centre(&Query::default(), &Control::new())?.value;
    /// assert_eq!(centre.generators()[0].to_string(), "(1,3)(2,4)");
    /// # Ok(())
    /// # }
    /// ```
    pub fn centre(&self, query: &Query, control: &Control) -> Result<Answer<Group>> {
        let options = &Options::new(query.seed, control);
        self.found_subgroup(search::centre(self, options)?, options, control)
    }

    /// An element that conjugates each of `from` to its namesake in `to`; `None` if there is none.
    /// They need not be members.
    ///
    /// ```
    /// # use schreier::{Control, Group, Perm, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let a4 = Group::new(vec!["(1,2,3)".parse()?, "(2,3,4)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let (x, y): (Perm, Perm) = ("(1,2,3)".parse()?, "(1,4,2)".parse()?);
    ///
    /// let by = a4.conjugating_element(&[x.clone()], &[y.clone()], &query, &control)?.value;
    /// assert_eq!(x.conjugate_by(&by.unwrap()), y);
    /// assert_eq!(a4.conjugating_element(&[x.inverse()], &[y], &query, &control)?.value, None);
    /// # Ok(())
    /// # }
    /// ```
    pub fn conjugating_element(
        &self,
        from: &[Perm],
        to: &[Perm],
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Option<Perm>>> {
        if from.len() != to.len() {
            return Err(Error::Invalid(format!(
                "{} permutations need as many conjugates, not {}",
                from.len(),
                to.len()
            )));
        }
        let [from, to] = [from, to].map(|perms| Permutations(perms.to_vec()));
        let value = search::transporter(self, &from, &to, &Options::new(query.seed, control))?;
        let evidence = self.search_evidence();
        Ok(Answer { value, evidence })
    }

    /// The subgroup of the elements that also lie in `other`, whatever its degree.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let a4 = Group::new(vec!["(1,2,3)".parse()?, "(2,3,4)".parse()?], None)?;
    /// let klein = square.intersection(&a4, &Query::default(), &Control::new())?.value;
    /// assert_eq!(klein.proven_order().unwrap().value, 4u32.into());
    /// # Ok(())
    /// # }
    /// ```
    pub fn intersection(
        &self,
        other: &Group,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Group>> {
        let options = &Options::new(query.seed, control);
        let found = search::intersection(self, other, options)?;
        let mut answer = self.found_subgroup(found, options, control)?;
        let methods = [answer.evidence, other.search_evidence()].map(|own| own.methods);
        answer.evidence = crediting(BACKTRACK, methods.concat());
        Ok(answer)
    }

    fn found_subgroup(
        &self,
        found: Subgroup,
        options: &Options,
        control: &Control,
    ) -> Result<Answer<Group>> {
        let whole = self.order(&options.query(), control)?.value;
        let evidence = self.search_evidence();
        let value = match found {
            Subgroup::Part { generators, order } if order < whole => {
                let part = self.subgroup(generators)?;
                part.restore_order(order, evidence.methods.clone());
                part
            }
            _ => self.duplicate(),
        };
        Ok(Answer { value, evidence })
    }

    /// A search rests on the proof of the group's order, if it came so far as to need the group.
    fn search_evidence(&self) -> Evidence {
        let order = self.proven_order().into_iter();
        crediting(BACKTRACK, order.flat_map(|order| order.evidence.methods))
    }
}
