//! Puts the methods in order, cheapest first, and builds minimal and maximal systems from them.

use super::beals::{self, Outcome};
use super::sampler::Sampler;
use super::search::{KnownChain, Search, Step};
use super::{Action, atkinson, prime_cycle};
use crate::orbit::Partition;
use crate::perm::Element;
use crate::{Control, Error, Result};

/// With more minimal blocks than this, proving a small stabiliser is cheaper than testing each.
const MANY_BLOCKS: usize = 64;

/// A way to look for blocks. All give certain answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum BlockAlgorithm {
    /// Cheap steps first, with deep sifting in reserve.
    #[default]
    Auto,
    /// Atkinson's test of every point: quadratic in the degree.
    Atkinson,
    /// Beals's deep sifting with the base limit 5 log n of his Theorem 1.2.
    DeepSifting,
    /// The same with the base limit (9/2) n^(1/3) of his Theorem 4.2.
    DeepSiftingSubquadratic,
}

/// What deep sifting leaves when its base passes the limit.
pub(crate) struct LongBase {
    pub(crate) limit: usize,
    /// Each point with an element that moves it and fixes the points before it.
    pub(crate) witnesses: Vec<(u32, Element)>,
    /// No block came of it: the paper's third outcome.
    pub(crate) large: bool,
}

/// Whether a group is primitive, and how that was settled.
#[derive(Default)]
pub(crate) struct Verdict {
    /// A proper nontrivial system; `None` if the group is primitive.
    pub(crate) system: Option<Partition>,
    pub(crate) methods: Vec<&'static str>,
    pub(crate) long_base: Option<LongBase>,
    /// The system is known to be minimal.
    minimal: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Finder<'a> {
    pub(crate) action: &'a Action,
    pub(crate) algorithm: BlockAlgorithm,
    pub(crate) known: Option<KnownChain<'a>>,
    pub(crate) seed: u64,
    pub(crate) control: &'a Control,
}

impl<'a> Finder<'a> {
    pub(crate) fn decide(&self) -> Result<Verdict> {
        let degree = self.action.degree();
        let by = |method| Verdict {
            methods: vec![method],
            ..Verdict::default()
        };
        match self.algorithm {
            _ if degree < 2 => Ok(by("trivial")),
            BlockAlgorithm::Auto if self.action.largest_proper_block() == 1 => {
                Ok(by("prime-degree"))
            }
            BlockAlgorithm::Auto => {
                let mut sampler = self.sampler();
                let is_rank_high = self.known.is_none_or(KnownChain::has_short_suborbits);
                if is_rank_high && let Some(system) = prime_cycle::guess_system(&mut sampler)? {
                    return Ok(Verdict {
                        system: Some(system),
                        minimal: true,
                        ..by("prime-cycle")
                    });
                }
                let search = Search::new(sampler, self.known)?;
                self.search_then_sift(search, 2 * degree.ilog2() as usize)
            }
            BlockAlgorithm::Atkinson => Ok(Verdict {
                system: atkinson::minimal_system(self.action, self.control)?,
                minimal: true,
                ..by("atkinson")
            }),
            BlockAlgorithm::DeepSifting => self.sift_then_search(beals::logarithmic_limit(degree)),
            BlockAlgorithm::DeepSiftingSubquadratic => {
                self.sift_then_search(beals::cube_root_limit(degree))
            }
        }
    }

    /// Turns to deep sifting, which bounds the worst case, after `patience` false candidates.
    pub(super) fn search_then_sift(&self, mut search: Search, patience: usize) -> Result<Verdict> {
        let mut verdict = Verdict::default();
        if self.known.is_some() {
            verdict.methods.push("known-chain");
        }
        if !self.run(&mut search, patience, &mut verdict)? {
            let limit = beals::logarithmic_limit(self.action.degree());
            match self.sift(limit, &mut verdict) {
                Ok(true) => {}
                // The search needs less memory than deep sifting does.
                Ok(false) | Err(Error::Limit(_)) => {
                    self.run(&mut search, usize::MAX, &mut verdict)?;
                }
                Err(error) => return Err(error),
            }
            verdict.long_base = None;
        }
        Ok(verdict)
    }

    pub(super) fn sift_then_search(&self, limit: usize) -> Result<Verdict> {
        let mut verdict = Verdict::default();
        if !self.sift(limit, &mut verdict)? {
            self.run(&mut self.search()?, usize::MAX, &mut verdict)?;
        }
        Ok(verdict)
    }

    fn sampler(&self) -> Sampler<'a> {
        Sampler::new(self.action, self.seed, self.control)
    }

    pub(super) fn search(&self) -> Result<Search<'a>> {
        Search::new(self.sampler(), self.known)
    }

    /// Says whether the search came to a verdict within that many steps.
    fn run(&self, search: &mut Search, steps: usize, verdict: &mut Verdict) -> Result<bool> {
        for done in 0..steps {
            self.control.report("blocks", done as u64, 0);
            match search.step()? {
                Step::Miss => continue,
                Step::Finished => {}
                Step::Block { points, minimal } => {
                    verdict.system = Some(search.system_of(&points)?);
                    verdict.minimal = minimal;
                }
            }
            verdict.methods.push("suborbits");
            return Ok(true);
        }
        Ok(false)
    }

    /// The algorithm of Theorems 1.2 and 4.2. Says whether it came to a verdict.
    fn sift(&self, limit: usize, verdict: &mut Verdict) -> Result<bool> {
        let outcome = beals::schonert_seress(self.action, limit, self.control)?;
        verdict.methods.push("deep-sifting");
        match outcome {
            Outcome::Primitive => {}
            Outcome::Imprimitive(system) => {
                (verdict.system, verdict.minimal) = (Some(system), true)
            }
            Outcome::LongBase(witnesses) => {
                verdict.methods.push("partial-base");
                verdict.system =
                    beals::system_from_long_base(self.action, &witnesses, self.control)?;
                let large = verdict.system.is_none();
                verdict.long_base = Some(LongBase {
                    limit,
                    witnesses,
                    large,
                });
                return Ok(!large);
            }
        }
        Ok(true)
    }

    /// A system with no nontrivial refinement; `None` if the group is primitive.
    pub(crate) fn minimal_system(&self) -> Result<Option<Partition>> {
        let verdict = self.decide()?;
        match verdict.system {
            Some(system) if !verdict.minimal => self.refine(system).map(Some),
            minimal => Ok(minimal),
        }
    }

    pub(super) fn refine(&self, mut system: Partition) -> Result<Partition> {
        let mut search = self.search()?;
        loop {
            search.confine(&system);
            let Step::Block { points, minimal } = search.step()? else {
                return Ok(system);
            };
            system = search.system_of(&points)?;
            if minimal {
                return Ok(system);
            }
        }
    }

    /// Coarsens a proper `system` until the action on its blocks is primitive.
    pub(crate) fn maximal_above(&self, mut system: Partition) -> Result<Partition> {
        let mut quotient = self.action.on_blocks(&system, self.control)?;
        loop {
            let finder = Finder {
                action: &quotient,
                known: None,
                ..*self
            };
            let Some(of_blocks) = finder.decide()?.system else {
                return Ok(system);
            };
            system = system.coarsened(&of_blocks);
            quotient = quotient.on_blocks(&of_blocks, self.control)?;
        }
    }

    /// All minimal proper blocks through `point`, ascending and in order. With `may_give_up`, the
    /// answer is `None` where a proven chain would be the quicker way.
    pub(crate) fn minimal_blocks(
        &self,
        point: u32,
        may_give_up: bool,
    ) -> Result<Option<Vec<Vec<u32>>>> {
        let degree = self.action.degree();
        if self.algorithm == BlockAlgorithm::Atkinson {
            let blocks = atkinson::blocks_through(self.action, point, self.control)?;
            return Ok(Some(keep_minimal(blocks, point, degree)));
        }
        let is_named = self.algorithm != BlockAlgorithm::Auto;
        if self.action.largest_proper_block() < 2 || is_named && self.decide()?.system.is_none() {
            return Ok(Some(Vec::new()));
        }
        let mut search = self.search()?;
        let mut blocks = Vec::new();
        loop {
            self.control.report("blocks", blocks.len() as u64, 0);
            match search.step()? {
                Step::Finished => break,
                Step::Miss => {}
                Step::Block { points, .. } => blocks.push(points),
            }
            if may_give_up && blocks.len() > MANY_BLOCKS && search.has_short_suborbits() {
                return Ok(None);
            }
        }
        let to_point = search.tree().transversal(point);
        blocks.iter_mut().for_each(|block| to_point.apply(block));
        Ok(Some(keep_minimal(blocks, point, degree)))
    }
}

/// `blocks` pass through `point` and include all minimal ones, which meet nowhere else.
fn keep_minimal(mut blocks: Vec<Vec<u32>>, point: u32, degree: usize) -> Vec<Vec<u32>> {
    let mut taken = vec![false; degree];
    blocks.sort_by_key(Vec::len);
    blocks.retain_mut(|block| {
        let is_minimal = block.iter().all(|&other| !taken[other as usize]);
        if is_minimal {
            block.sort_unstable();
            for &other in block.iter() {
                taken[other as usize] = other != point;
            }
        }
        is_minimal
    });
    blocks.sort_unstable();
    blocks
}
