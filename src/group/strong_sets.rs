//! Questions about a group's own generators relative to a base, and labelled branchings.

use num_bigint::BigUint;

use super::stabiliser_chain::points_within;
use super::{Answer, Certainty, Evidence, Group, Query};
use crate::chain::augment::Augmented;
use crate::chain::branching::{Branching, Storage};
use crate::perm::{Element, ProductReplacement, Word, seeded};
use crate::proof::basic_generators::{self, Witness};
use crate::{Control, Perm, Result};

/// `Auto` leaves the basic generators once they would cost more look-ups than this, by a measure
/// that counts one letter a level.
const AFFORDABLE_LOOKUPS: usize = 1 << 26;

/// How [`Group::test_strong`] stores the coset representatives for the test by basic generators.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Representatives {
    /// The hybrid. Where the test would take long, the proven order decides instead.
    #[default]
    Auto,
    /// Words in the generators: the least memory, and the most time.
    SchreierVectors,
    /// A permutation for each base point, and shallow trees for the other points.
    Hybrid,
    /// A permutation for each point: quadratic memory, and the least time.
    Branching,
}

/// An element of the group which shows that its generators are not strong for a base.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NotStrong {
    /// It is not the identity and fixes the first `level` base points. It moves the next one, if
    /// there is one, out of its orbit under the generators that fix those points too.
    pub witness: Perm,
    /// How many base points the witness fixes.
    pub level: usize,
}

/// The outcome of [`Group::reduce_generators`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reduction {
    /// The places of the generators that are kept, ascending.
    pub kept: Vec<usize>,
    /// The points given, then more until every generator but the identity moves one.
    pub base: Vec<u32>,
    /// For each base point, its orbit's length under the generators that fix those before it.
    pub orbit_lengths: Vec<usize>,
}

/// A complete labelled branching: a forest in which the descendants of each base point are the rest
/// of its basic orbit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelledBranching {
    /// The base.
    pub base: Vec<u32>,
    /// Each from a base point to a child, in the order of the children.
    pub edges: Vec<(u32, u32)>,
    /// For each edge, if asked for, an element that fixes the earlier base points and maps the
    /// parent to the child. Together they are a strong generating set.
    pub labels: Vec<Perm>,
}

impl Group {
    /// `None` if `base` is a base and the group's generators are strong for it. Always proven.
    ///
    /// ```
    /// # use schreier::{Control, Group, Representatives};
    /// let s5 = Group::new(vec!["(1,2,3,4,5)".parse()?, "(1,2)".parse()?], None)?;
    /// let verdict = s5.test_strong(&[0, 1, 2, 3], Representatives::Auto, 0, &Control::new())?;
    /// assert_eq!(verdict.value.map(|fault| fault.witness.image(0)), Some(0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn test_strong(
        &self,
        base: &[u32],
        representatives: Representatives,
        seed: u64,
        control: &Control,
    ) -> Result<Answer<Option<NotStrong>>> {
        let within = points_within(base, self.degree)?;
        let generators = self.elements(control)?;
        let shape = Augmented::of_elements(self.degree, &within, &generators, control)?;
        let storage = match representatives {
            Representatives::SchreierVectors => Storage::SchreierVectors,
            Representatives::Auto | Representatives::Hybrid => Storage::Hybrid,
            Representatives::Branching => Storage::Labelled,
        };
        let factors = [self.degree, self.degree, shape.kept().len(), within.len()];
        let lookups = factors.into_iter().fold(1, usize::saturating_mul);
        let (witness, evidence) =
            if representatives == Representatives::Auto && lookups > AFFORDABLE_LOOKUPS {
                self.test_by_order(shape, &generators, seed, control)?
            } else {
                let branching = Branching::new(shape, &generators, storage, control)?;
                let witness = basic_generators::test(&branching, &generators, control)?;
                (
                    witness,
                    Evidence::proven_by(vec!["basic-generators".into()]),
                )
            };
        let value = witness.map(|element| {
            let witness = element.to_perm();
            let level = base.iter().take_while(|&&b| witness.image(b) == b).count();
            NotStrong { witness, level }
        });
        Ok(Answer { value, evidence })
    }

    /// The generators are strong exactly if their basic orbits account for the order. If they do
    /// not, at least half of the group are witnesses.
    fn test_by_order(
        &self,
        shape: Augmented,
        generators: &[Element],
        seed: u64,
        control: &Control,
    ) -> Result<(Option<Witness>, Evidence)> {
        let query = Query {
            seed,
            ..Query::default()
        };
        let Answer { value, evidence } = self.order(&query, control)?;
        let lengths = shape.orbit_lengths().iter().copied();
        if lengths.product::<BigUint>() == value {
            return Ok((None, evidence));
        }
        let branching = &Branching::new(shape, generators, Storage::Hybrid, control)?;
        let rng = &mut seeded(seed);
        let mut stream = ProductReplacement::new(generators, rng, control)?;
        loop {
            let element = stream.next(rng, control)?;
            let words = [Word::from(&element)];
            if let Some(witness) = basic_generators::first_unfactored(branching, words, control)? {
                return Ok((Some(witness), evidence));
            }
        }
    }

    /// Some of the generators with the same basic orbits: fewer than there are points. If the
    /// generators are strong, so are these, and they number at most the order's binary logarithm.
    /// If not, these may generate a smaller group.
    ///
    /// ```
    /// # use schreier::{Control, Group};
    /// let group = Group::new(vec!["(1,2)".parse()?, "(1,3)".parse()?, "(2,3)".parse()?], None)?;
    /// assert_eq!(group.reduce_generators(&[0, 1], &Control::new())?.kept, [0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn reduce_generators(&self, base: &[u32], control: &Control) -> Result<Reduction> {
        let mut within = points_within(base, self.degree)?;
        let mut base = base.to_vec();
        let generators = self.elements(control)?;
        for generator in &generators {
            if within.iter().all(|&point| generator.image(point) == point) {
                within.extend(generator.first_moved());
                base.extend(generator.first_moved());
            }
        }
        let shape = Augmented::of_elements(self.degree, &within, &generators, control)?;
        let places = (0..self.generators.len()).filter(|&at| !self.generators[at].is_identity());
        let places: Vec<usize> = places.collect();
        let mut kept: Vec<usize> = shape.kept().iter().map(|&(at, _)| places[at]).collect();
        kept.sort_unstable();
        let mut levels = within.iter().zip(shape.orbit_lengths()).peekable();
        let lengths = base.iter().map(|point| {
            let level = levels.next_if(|&(own, _)| own == point);
            level.map_or(1, |(_, &length)| length)
        });
        Ok(Reduction {
            kept,
            orbit_lengths: lengths.collect(),
            base,
        })
    }

    /// The branching for a base that starts with `prefix`. The labels take quadratic memory.
    /// Its chain is proven, whatever certainty is asked for.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let branching = square.branching(&[0, 1], false, &Query::default(), &Control::new())?;
    /// assert_eq!(branching.value.edges, [(0, 1), (0, 2), (1, 3)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn branching(
        &self,
        prefix: &[u32],
        with_labels: bool,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<LabelledBranching>> {
        let Answer { value, evidence } =
            self.complete_branching(prefix, Storage::Hybrid, query, control)?;
        let shape = value.shape();
        let points = 0..self.degree as u32;
        let edges: Vec<_> = points.filter_map(|p| Some((shape.parent(p)?, p))).collect();
        let labelled = if with_labels { &edges[..] } else { &[] };
        let words = labelled.iter().map(|&(l, p)| value.representative(l, p));
        let labels = Word::evaluate_all(&words.collect::<Vec<_>>(), self.degree, control)?;
        let later = &shape.base()[points_within(prefix, self.degree)?.len()..];
        let value = LabelledBranching {
            base: [prefix, later].concat(),
            edges: edges.iter().map(|&(l, p)| (shape.base()[l], p)).collect(),
            labels: labels.iter().map(Element::to_perm).collect(),
        };
        Ok(Answer { value, evidence })
    }

    pub(super) fn complete_branching(
        &self,
        prefix: &[u32],
        storage: Storage,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Branching>> {
        let query = Query {
            certainty: Certainty::Proven,
            ..query.clone()
        };
        let found = self.solve_chain(&query, control)?;
        let found = found.change_base(prefix, query.seed, control)?;
        let chain = found.chain();
        let strong: Vec<Element> = chain.strong_generators().into_iter().cloned().collect();
        let shape = Augmented::of_elements(self.degree, &chain.base(), &strong, control)?;
        Ok(Answer {
            value: Branching::new(shape, &strong, storage, control)?,
            evidence: found.evidence().clone(),
        })
    }
}
