//! A group to search in, with what the search uses of it: orbits, blocks and a kind of chain.

use super::{Options, moved_range};
use crate::chain::Chain;
use crate::construct::random::{self, Goal};
use crate::orbit::Partition;
use crate::perm::{Element, seeded};
use crate::{Algorithm, BigUint, BlockQuery, Control, Group, Perm, Query, Result, StabiliserChain};

/// A short base is changed as the search goes, and a long one is planned ahead. A short one has
/// at most this many levels; and about log2 n at most, or this many points for each.
pub(super) const SHORT_BASE: usize = 32;
const POINTS_PER_LEVEL: usize = 16;

pub(super) struct Ambient<'a> {
    pub(super) group: &'a Group,
    pub(super) order: BigUint,
    /// That of the search, which may differ from the group's.
    pub(super) degree: usize,
    pub(super) orbits: Partition,
    /// A tower of block systems on each orbit. A block lists its members: points, or the earlier
    /// blocks, which are numbered on from the points.
    pub(super) blocks: Vec<Vec<u32>>,
    /// Present if the base is short. It has no level of length 1.
    pub(super) short_chain: Option<Chain>,
    query: Query,
}

impl<'a> Ambient<'a> {
    pub(super) fn new(group: &'a Group, degree: usize, options: &Options) -> Result<Self> {
        let control = options.control;
        let query = options.query();
        let orbits = Partition::orbits(degree, group.generators(), control)?;
        let chain = group.chain(Algorithm::Auto, &[], &query, control)?;
        let lengths = chain.orbit_lengths();
        let levels = lengths.iter().filter(|&&length| length > 1).count();
        let mut ambient = Self {
            group,
            order: group.order(&query, control)?.value,
            degree,
            orbits,
            blocks: Vec::new(),
            short_chain: None,
            query,
        };
        let bits = degree.max(1).ilog2() as usize;
        if levels <= (options.short_base).min((bits + 3).max(degree / POINTS_PER_LEVEL)) {
            ambient.short_chain = Some(ambient.dense(&chain, degree, control)?);
        }
        // With so few levels, the stabilisers' orbits show the blocks soon enough.
        if levels > bits.min(options.short_base) {
            ambient.find_blocks(degree, control)?;
        }
        Ok(ambient)
    }

    /// For a search in one group.
    pub(super) fn alone(group: &'a Group, options: &Options) -> Result<[Self; 1]> {
        Ok([Self::new(group, moved_range(group), options)?])
    }

    pub(super) fn moves(&self, point: u32) -> bool {
        self.orbits.cell_holding(point).len() > 1
    }

    pub(super) fn chain(&self, prefix: &[u32], control: &Control) -> Result<StabiliserChain> {
        (self.group).chain(Algorithm::Auto, prefix, &self.query, control)
    }

    pub(super) fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        let alone = std::slice::from_ref(perm);
        Ok(self.group.contains(alone, &self.query, control)?.value[0])
    }

    fn dense(&self, chain: &StabiliserChain, degree: usize, control: &Control) -> Result<Chain> {
        let built;
        let dense: &Chain = match chain.certain().filter(|own| own.degree() == degree) {
            Some(own) => own,
            None => {
                let goal = Goal {
                    order: Some(&self.order),
                    ..Goal::default()
                };
                let generators = self.group.generators();
                let generators = Element::inputs(generators, degree, control)?;
                let rng = &mut seeded(self.query.seed);
                built = random::build(degree, &generators, goal, rng, control)?;
                &built
            }
        };
        let levels = dense.levels().iter().filter(|level| level.tree().len() > 1);
        Ok(Chain::from_levels(degree, levels.cloned().collect()))
    }

    fn find_blocks(&mut self, degree: usize, control: &Control) -> Result<()> {
        let query = BlockQuery {
            seed: self.query.seed,
            ..BlockQuery::default()
        };
        for orbit in self.orbits.cells().filter(|orbit| orbit.len() >= 4) {
            let mut action = self.group.action_on_points(orbit, control)?;
            let mut names = orbit.to_vec();
            while names.len() >= 4 {
                let system = action.minimal_block_system(&query, control)?;
                if system.len() == 1 {
                    break;
                }
                let first = degree + self.blocks.len();
                let named = |block: &Vec<u32>| block.iter().map(|&p| names[p as usize]).collect();
                self.blocks.extend(system.iter().map(named));
                names = (first as u32..).take(system.len()).collect();
                action = action.action_on_blocks(&system, control)?;
            }
        }
        Ok(())
    }
}
