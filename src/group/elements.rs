//! Elements of a group: random ones, one with given images, and a member as a program.

use std::sync::Arc;

use super::strategy::Solved;
use super::{Algorithm, Answer, Certainty, Evidence, Group, Query, StabiliserChain};
use crate::chain::Chain;
use crate::perm::program::{Factor, Listing};
use crate::perm::{Element, Recipe, Word, seeded};
use crate::proof::ProvenChain;
use crate::{Control, Error, Perm, Result};

/// A straight-line program. The group's generators are numbered from 1, each line takes the next
/// number, and the last line is the result. A line is the product of the numbers in it, where a
/// negative one stands for the inverse.
pub type Program = Vec<Vec<i64>>;

/// The outcome of [`Group::element_with_images`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mapping {
    /// An element with the images asked for, if there is one.
    pub element: Option<Perm>,
    /// Whether the points are a base, so that their images determine an element.
    pub is_base: bool,
}

impl Group {
    /// Independent random elements, exactly uniform if the answer is proven.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let drawn = square.random_elements(3, &query, &control)?.value;
    /// assert_eq!(square.contains(&drawn, &query, &control)?.value, [true; 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn random_elements(
        &self,
        count: usize,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Vec<Perm>>> {
        let each = Element::bytes(self.degree) + size_of::<Element>() + size_of::<Perm>();
        control.reserve(count.saturating_mul(each))?;
        // The same seed may have built the chain, and the draws must not depend on that.
        let mut rng = seeded(query.seed);
        rng.jump();
        let chain = match self.solve(query, control)? {
            Solved::Chain(chain) => chain,
            Solved::Structure(found) => {
                let drawn = (0..count).map(|_| found.random(&mut rng, control));
                return Ok(Answer {
                    value: drawn.collect::<Result<_>>()?,
                    evidence: Evidence::proven_by(found.methods()),
                });
            }
        };
        let mut value = Vec::new();
        while value.len() < count {
            let batch = 0..(count - value.len()).min(64);
            let words: Vec<Word> = batch.map(|_| chain.chain().random_word(&mut rng)).collect();
            let elements = Word::evaluate_all(&words, self.degree, control)?;
            value.extend(elements.iter().map(Element::to_perm));
        }
        let evidence = chain.evidence().clone();
        Ok(Answer { value, evidence })
    }

    /// An element that maps each of `points` to its namesake in `images`.
    ///
    /// ```
    /// # use schreier::{Control, Group, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let found = square.element_with_images(&[0, 1], &[1, 0], &query, &control)?.value;
    /// assert_eq!(found.element, Some("(1,2)(3,4)".parse()?));
    /// assert!(found.is_base);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn element_with_images(
        &self,
        points: &[u32],
        images: &[u32],
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Mapping>> {
        if points.len() != images.len() {
            return Err(Error::Invalid(format!(
                "{} base points need as many images, not {}",
                points.len(),
                images.len()
            )));
        }
        let chain = self.chain(Algorithm::Auto, points, query, control)?;
        let (back, passed) = chain.carry_back(images.iter().copied(), control)?;
        let value = Mapping {
            element: (passed == points.len()).then(|| back.inverse()),
            is_base: chain.orbit_lengths()[points.len()..]
                .iter()
                .all(|&length| length == 1),
        };
        let evidence = chain.evidence().clone();
        Ok(Answer { value, evidence })
    }

    /// `perm` as a program in the group's own generators, or `None` if it is no member.
    /// A program is its own proof, so only a refusal waits for a proven chain.
    ///
    /// ```
    /// # use schreier::{Control, Group, Perm, Query};
    /// let square = Group::new(vec!["(1,2,3,4)".parse()?, "(2,4)".parse()?], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    /// let member: Perm = "(1,3)".parse()?;
    /// let program = square.program_for(&member, &query, &control)?.value;
    /// let mut values = square.generators().to_vec();
    /// for line in program.expect("it is a member") {
    ///     let factor = |n: &i64| values[n.unsigned_abs() as usize - 1].pow(n.signum());
    ///     values.push(line.iter().map(factor).product());
    /// }
    /// assert_eq!(values.last(), Some(&member));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn program_for(
        &self,
        perm: &Perm,
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Option<Program>>> {
        let member = self.contains_each(std::slice::from_ref(perm), query, control)?;
        if !member.value {
            let (value, evidence) = (None, member.evidence);
            return Ok(Answer { value, evidence });
        }
        let quick = match self.solve(&probable(query), control)? {
            Solved::Structure(found) => {
                let members = std::slice::from_ref(perm);
                let words = found.spell(members, &mut seeded(query.seed), control)?;
                self.spell(words[0].clone())
            }
            Solved::Chain(chain) => self.program_from(chain.chain(), perm, control)?,
        };
        let program = match quick {
            Some(program) => program,
            None => {
                let chain = self.chain_from_own_generators(query.seed, control)?;
                let program = self.program_from(chain.chain(), perm, control)?;
                program.expect("a member sifts through a proven chain")
            }
        };
        Ok(Answer {
            value: Some(program),
            evidence: Evidence::proven_by(vec![SIFTING.into()]),
        })
    }

    /// Whether all of `perms` are members. A yes needs no complete chain, so none is proven for it.
    pub(super) fn contains_each(
        &self,
        perms: &[Perm],
        query: &Query,
        control: &Control,
    ) -> Result<Answer<bool>> {
        let all = |members: &[bool]| members.iter().all(|&member| member);
        let mut found = self.contains(perms, &probable(query), control)?;
        if !all(&found.value) && !found.evidence.proven {
            found = self.contains(perms, query, control)?;
        }
        let value = all(&found.value);
        if value && !found.evidence.proven {
            found.evidence = Evidence::proven_by(vec![SIFTING.into()]);
        }
        let evidence = found.evidence;
        Ok(Answer { value, evidence })
    }

    /// `None` unless `perm` sifts, through elements that know their origin.
    fn program_from(
        &self,
        chain: &Chain,
        perm: &Perm,
        control: &Control,
    ) -> Result<Option<Program>> {
        let element = Element::from_perm(perm, self.degree);
        let residue = chain.sift(Word::from(&element)).residue;
        let divisors = Word::of(residue.letters()[1..].iter().copied());
        let sifts = residue.is_identity(self.degree, control)?;
        Ok(sifts
            .then(|| self.spell(Recipe::of(&divisors.inverse())))
            .flatten())
    }

    /// `None` if some letter has lost track of how it came from the generators.
    fn spell(&self, recipe: Recipe) -> Option<Program> {
        let inputs = self.generators.len();
        let Listing { mut lines, results } = Listing::from_generators(&[recipe], inputs)?;
        if lines.is_empty() || results != [(inputs + lines.len() - 1, false)] {
            lines.push(results);
        }
        let signed = |(slot, inverted): (usize, bool)| match inverted {
            false => slot as i64 + 1,
            true => -(slot as i64) - 1,
        };
        // GAP reads an empty line as a list of no results, not as the identity.
        let spelt = |line: Vec<Factor>| match line.is_empty() && !self.generators.is_empty() {
            true => vec![1, -1],
            false => line.into_iter().map(signed).collect(),
        };
        Some(lines.into_iter().map(spelt).collect())
    }

    /// Replaces a chain that was inherited, or built from bare tables, by one that knows its origin.
    fn chain_from_own_generators(&self, seed: u64, control: &Control) -> Result<StabiliserChain> {
        let query = Query {
            seed,
            ..Query::default()
        };
        let Answer { value, evidence } = self.order(&query, control)?;
        let (generators, rng) = (self.elements(control)?, &mut seeded(seed));
        let chain = ProvenChain::with_order(self.degree, &generators, &[], &value, rng, control)?;
        let chain = Arc::new(chain.crediting(evidence.methods));
        self.knowledge.facts().proven = Some(Arc::clone(&chain));
        Ok(StabiliserChain::proven(chain))
    }
}

/// The name of the proof that an element is a product of a chain's transversal elements.
const SIFTING: &str = "sifting";

fn probable(query: &Query) -> Query {
    Query {
        certainty: Certainty::Probable,
        ..query.clone()
    }
}
