//! Groups made from groups, which inherit what is known, and comparisons between groups.

use std::collections::HashMap;
use std::sync::Arc;

use super::strategy::{Solved, random_goal};
use super::{Answer, Evidence, Group, Query};
use crate::chain::{Chain, Level};
use crate::construct::random;
use crate::orbit::Tree;
use crate::perm::{Element, seeded};
use crate::{Control, Perm, Result};

impl Group {
    /// The group of `members`, which must certainly lie in this one. What has been proven about
    /// this group so far shortens its proof.
    pub(crate) fn subgroup(&self, members: Vec<Perm>) -> Result<Group> {
        let subgroup = Group::new(members, Some(self.degree))?;
        let facts = self.knowledge.facts().clone();
        let own = facts.proven.map(|chain| chain.base().into());
        let smaller = facts.structure.and_then(|found| found.smaller_action());
        let mut inherited = subgroup.knowledge.facts();
        inherited.base = own.or(facts.base);
        inherited.smaller = smaller.map(|(map, _)| map).or(facts.smaller);
        drop(inherited);
        Ok(subgroup)
    }

    /// The subgroup that fixes each of `points`. It has few generators, and inherits the proof.
    /// If the answer is not proven, or rests on a false statement, the subgroup may be too small.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let s5 = Group::new(vec!["(1,2,3,4,5)".parse()?, "(1,2)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let fixing = s5.stabiliser(&[0, 3], &query, &control)?.value;
    /// assert_eq!(fixing.order(&query, &control)?.value, 6u32.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stabiliser(
        &self,
        points: &[u32],
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Group>> {
        let mut points = points.to_vec();
        let mut seen = std::collections::HashSet::new();
        points.retain(|&point| (point as usize) < self.degree && seen.insert(point));
        let chain = match self.solve(query, control)? {
            Solved::Chain(chain) => chain.change_base(&points, query.seed, control)?,
            Solved::Structure(whole) => {
                let found = whole.stabiliser(&points, &mut seeded(query.seed), control)?;
                let (value, methods) = (self.subgroup(found.generators)?, whole.methods());
                (value.knowledge.facts()).learn_order(found.order, methods.clone());
                if let Some(structure) = found.structure {
                    value.remember_structure(Arc::new(structure));
                }
                let evidence = Evidence::proven_by(methods);
                return Ok(Answer { value, evidence });
            }
        };
        let below = chain.chain().below(points.len());
        let generators = below.generators().iter().map(Element::to_perm).collect();
        let value = Group::new(generators, Some(self.degree))?;
        if let Some(proven) = chain.certain() {
            let adopted = without_origins(&below, self.degree, control)?;
            value.remember(proven.below(points.len()).with_copy(adopted));
        }
        let evidence = chain.evidence().clone();
        Ok(Answer { value, evidence })
    }

    /// The group of these generators followed by `more`, on more points if they need them.
    /// A short chain that this group has is carried over: with its proof if `more` are all members,
    /// and otherwise grown at random, to be proven when an answer needs that.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let larger = square.extended(&["(1,2)".parse()?], &query, &control)?;
    /// assert_eq!(larger.order(&query, &control)?.value, 24u32.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn extended(&self, more: &[Perm], query: &Query, control: &Control) -> Result<Group> {
        let degree = more.iter().map(Perm::degree).fold(self.degree, usize::max);
        let larger = Group::new([&self.generators, more].concat(), Some(degree))?;
        let facts = self.knowledge.facts().clone();
        if facts.proven.is_some() || facts.structure.is_some() {
            let members = self.contains(more, &Query::default(), control)?.value;
            if members.iter().all(|&member| member) {
                *larger.knowledge.facts() = facts;
                return Ok(larger);
            }
        }
        let probable = facts.probable.as_ref().map(|(chain, _)| &**chain);
        let known = facts.proven.as_ref().map(|chain| &***chain).or(probable);
        // Where this group has a structure the larger one is likely to, and is left to find it.
        let Some(known) = known.filter(|_| facts.structure.is_none()) else {
            return Ok(larger);
        };
        if known.has_long_base() {
            return Ok(larger);
        }
        let mut chain = match degree == self.degree {
            true => known.clone(),
            false => without_origins(known, degree, control)?,
        };
        let old = self.generators.iter().filter(|g| !g.is_identity()).count();
        for generator in larger.elements(control)?.into_iter().skip(old) {
            if !chain.contains(&generator, control)? {
                chain.add_generator(0, generator, control)?;
            }
        }
        // A long base is left to the search for a structure, as it is for a new group.
        let (goal, rng) = (random_goal(query), &mut seeded(query.seed));
        let gives_up = Chain::has_long_base;
        if let Some(chain) = random::resume(chain, goal, gives_up, rng, control)? {
            larger.knowledge.facts().probable = Some((Arc::new(chain), goal.error_bits));
        }
        Ok(larger)
    }

    /// Whether every element of this group lies in `other`, to which the query's statements refer.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let turns = Group::new(vec!["(1,2,3,4)".parse()?], None)?;
    /// assert!(turns.is_subgroup_of(&square, &query, &control)?.value);
    /// assert!(!square.is_subgroup_of(&turns, &query, &control)?.value);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn is_subgroup_of(
        &self,
        other: &Group,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<bool>> {
        other.contains_each(&self.generators, query, control)
    }

    /// Whether the groups have the same elements, whatever their degrees.
    /// The query's statements refer to this group.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let mirrors = Group::new(vec!["(1,3)".parse()?, "(1,2)(3,4)".parse()?], None)?;
    /// assert!(square.equals(&mirrors, &Query::default(), &Control::new())?.value);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn equals(&self, other: &Group, query: &Query, control: &Control) -> Result<Answer<bool>> {
        let holds_other = other.is_subgroup_of(self, query, control)?;
        if !holds_other.value {
            return Ok(holds_other);
        }
        let unstated = Query {
            certainty: query.certainty,
            seed: query.seed,
            error_bits: query.error_bits,
            ..Query::default()
        };
        let mut answer = self.is_subgroup_of(other, &unstated, control)?;
        if answer.value {
            let methods = &mut answer.evidence.methods;
            methods.extend(holds_other.evidence.methods);
            methods.sort();
            methods.dedup();
        }
        Ok(answer)
    }
}

/// The same chain on `degree` points, for a group with other generators: programs in the old ones
/// would be wrong there. Tables are shared where the degree stays.
fn without_origins(chain: &Chain, degree: usize, control: &Control) -> Result<Chain> {
    let originals = chain.strong_generators();
    control.reserve(originals.len() * Element::bytes(degree))?;
    let mut copies = HashMap::new();
    for original in originals {
        let copy = Element::from_perm(&original.to_perm(), degree);
        copies.insert(original.letter().inverse().key(), copy.inverse());
        copies.insert(original.letter().key(), copy);
    }
    let copied = |elements: &[Element]| {
        let copy = |element: &Element| copies[&element.letter().key()].clone();
        elements.iter().map(copy).collect()
    };
    let levels = chain.levels().iter().map(|level| {
        let tree = Tree::breadth_first(level.point(), copied(level.tree().labels()), control)?;
        Ok(Level::with_tree(copied(level.generators()), tree))
    });
    Ok(Chain::from_levels(degree, levels.collect::<Result<_>>()?))
}
