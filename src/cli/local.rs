//! Computes in this process.

use std::time::{Duration, Instant};

use schreier::{Algorithm, Answer, BigUint, BlockQuery, Certainty, Control, Group, Perm, Query};

use super::args::Shared;
use super::composition::Composition;
use super::failure::Failure;
use super::solver::{Base, BlockRequest, Finding, Solver};

pub(super) struct Local<'a> {
    group: &'a Group,
    query: Query,
    control: &'a Control,
    deadline: Option<Instant>,
}

impl<'a> Local<'a> {
    pub fn new(
        group: &'a Group,
        args: &Shared,
        control: &'a Control,
        deadline: Option<Instant>,
    ) -> Self {
        let mut query = Query::default();
        query.seed = args.seed;
        if args.probable {
            query.certainty = Certainty::Probable;
        }
        Self {
            group,
            query,
            control,
            deadline,
        }
    }

    /// The same settings for another group.
    pub fn on<'b>(&'b self, group: &'b Group) -> Local<'b> {
        let query = self.query.clone();
        Local {
            group,
            query,
            ..*self
        }
    }

    fn control_within(&self, patience: Option<Duration>) -> Control {
        let ends = patience.map(|patience| Instant::now() + patience);
        match ends.into_iter().chain(self.deadline).min() {
            Some(deadline) => self.control.clone().with_deadline(deadline),
            None => self.control.clone(),
        }
    }

    fn block_query(&self, points: Option<Vec<u32>>) -> BlockQuery {
        let mut query = BlockQuery::default();
        (query.points, query.seed) = (points, self.query.seed);
        query
    }
}

fn finding<T>(answer: Answer<T>) -> Finding<T> {
    Finding {
        value: answer.value,
        proven: answer.evidence.proven,
        methods: answer.evidence.methods,
    }
}

impl Solver for Local<'_> {
    fn order(&mut self, patience: Option<Duration>) -> Result<Finding<BigUint>, Failure> {
        let control = self.control_within(patience);
        Ok(finding(self.group.order(&self.query, &control)?))
    }

    fn contains(&mut self, perms: &[Perm]) -> Result<Finding<Vec<bool>>, Failure> {
        Ok(finding(self.group.contains(
            perms,
            &self.query,
            self.control,
        )?))
    }

    fn base(&mut self, patience: Option<Duration>) -> Result<Base, Failure> {
        let control = self.control_within(patience);
        let chain = self
            .group
            .chain(Algorithm::Auto, &[], &self.query, &control)?;
        Ok(Base {
            points: chain.base(),
            orbit_lengths: chain.orbit_lengths(),
        })
    }

    fn composition(&mut self) -> Result<Composition, Failure> {
        let factors = self.group.composition_factors(&self.query, self.control)?;
        Ok(Composition::new(factors.value, self.control)?)
    }

    fn is_primitive(&mut self, points: Option<Vec<u32>>) -> Result<bool, Failure> {
        let query = self.block_query(points);
        Ok(self.group.is_primitive(&query, self.control)?.primitive)
    }

    fn blocks(
        &mut self,
        request: BlockRequest,
        points: Option<Vec<u32>>,
    ) -> Result<Vec<Vec<u32>>, Failure> {
        let (group, query, control) = (self.group, &self.block_query(points), self.control);
        Ok(match request {
            BlockRequest::Minimal => group.minimal_block_system(query, control),
            BlockRequest::Together(seed) => group.block_system(&seed, query, control),
            BlockRequest::Maximal(seed) => group.maximal_block_system(&seed, query, control),
            BlockRequest::Through(point) => group.minimal_blocks(Some(point), query, control),
        }?)
    }
}
