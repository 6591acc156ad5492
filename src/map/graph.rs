//! The graph of a homomorphism: the source acting on its own points and the target's at once.
//!
//! A base among the source's points gives images. A base that starts with one of the image gives
//! preimages, and the kernel is a stabiliser.

use std::sync::OnceLock;

use crate::normal::Job;
use crate::{Algorithm, Control, Error, Group, Perm, Result, StabiliserChain};

/// Where the target's points lie among the graph's.
#[derive(Clone)]
pub(crate) enum Targets {
    /// After the source's, of which there are this many.
    After(u32),
    /// They are points of the source, which is then its own graph.
    Among(Vec<u32>),
}

impl Targets {
    fn place(&self, point: u32) -> u32 {
        match self {
            Self::After(split) => split + point,
            Self::Among(points) => points[point as usize],
        }
    }

    /// The least of the target's points that an element of the graph moves.
    fn first_moved(&self, perm: &Perm) -> Option<u32> {
        match self {
            Self::After(split) => perm.moved().map(|pair| pair.0).find(|point| point >= split),
            Self::Among(points) => points.iter().copied().find(|&p| perm.image(p) != p),
        }
    }

    /// A permutation of the target's points, on the graph's.
    fn placed(&self, perm: &Perm) -> Perm {
        let pairs = perm.moved().map(|(p, q)| (self.place(p), self.place(q)));
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable();
        Perm::from_sorted_pairs(pairs)
    }

    fn source_part(&self, perm: &Perm) -> Perm {
        match self {
            Self::After(split) => halves(perm, *split).0,
            Self::Among(_) => perm.clone(),
        }
    }
}

pub(crate) struct Graph {
    /// Isomorphic to the source, with its order proven.
    group: Group,
    targets: Targets,
    /// Its base lies among the source's points.
    forward: OnceLock<StabiliserChain>,
    /// Its base starts with one of the image.
    backward: OnceLock<StabiliserChain>,
}

impl Graph {
    pub(crate) fn new(group: Group, targets: Targets) -> Self {
        Self {
            group,
            targets,
            forward: OnceLock::new(),
            backward: OnceLock::new(),
        }
    }

    /// The image of a member of `source`. The targets must come after the source's points.
    pub(crate) fn image(&self, member: &Perm, source: &Group, job: &mut Job) -> Result<Perm> {
        if self.forward.get().is_none() {
            let (query, control) = (job.proven(), job.control);
            let base = source.chain(Algorithm::Auto, &[], &query, control)?.base();
            let _ = self.forward.set(self.chain(&base, job)?);
        }
        let chain = self.forward.get().expect("it was just set");
        let residue = chain.sift(member, job.control)?.residue;
        let (left, inverse_image) = halves(&residue, source.degree() as u32);
        assert!(left.is_identity(), "a member did not sift");
        Ok(inverse_image.inverse())
    }

    /// An element of the source that maps to `perm`, or `None` if `perm` is outside `image`.
    pub(crate) fn preimage(
        &self,
        perm: &Perm,
        image: &Group,
        job: &mut Job,
    ) -> Result<Option<Perm>> {
        if perm.degree() > image.degree() {
            return Ok(None);
        }
        if self.backward.get().is_none() {
            let guess = self.likely_base(image, job)?;
            let _ = self.backward.set(self.chain_through_targets(guess, job)?);
        }
        let chain = self.backward.get().expect("it was just set");
        let wanted = self.targets.placed(perm);
        let residue = chain.sift(&wanted, job.control)?.residue;
        let found = self.targets.first_moved(&residue).is_none();
        Ok(found.then(|| self.targets.source_part(&residue.inverse().then(&wanted))))
    }

    /// The kernel as a subgroup of `source`, with its order proven.
    pub(crate) fn kernel(&self, source: &Group, image: &Group, job: &mut Job) -> Result<Group> {
        let guess = self.likely_base(image, job)?;
        let fixing = self.fixing_targets(guess, job)?;
        if matches!(self.targets, Targets::Among(_)) {
            return Ok(fixing);
        }
        let order = fixing.order(&job.proven(), job.control)?;
        let members = fixing.generators().iter();
        let kernel = source.subgroup(members.map(|g| self.targets.source_part(g)).collect())?;
        kernel.restore_order(order.value, order.evidence.methods);
        Ok(kernel)
    }

    /// The stabiliser of `points`, and of more of the target's until it fixes them all.
    pub(super) fn fixing_targets(&self, mut points: Vec<u32>, job: &mut Job) -> Result<Group> {
        loop {
            let fixing = self.group.stabiliser(&points, &job.proven(), job.control)?;
            match self.first_moved_target(fixing.value.generators()) {
                Some(point) => points.push(point),
                None => return Ok(fixing.value),
            }
        }
    }

    /// A chain that starts with `points`, and with more of the target's until the rest fix them all.
    pub(super) fn chain_through_targets(
        &self,
        mut points: Vec<u32>,
        job: &mut Job,
    ) -> Result<StabiliserChain> {
        loop {
            let chain = self.chain(&points, job)?;
            match self.first_moved_target(&chain.level_generators(points.len())) {
                Some(point) => points.push(point),
                None => return Ok(chain),
            }
        }
    }

    fn first_moved_target(&self, perms: &[Perm]) -> Option<u32> {
        perms.iter().find_map(|perm| self.targets.first_moved(perm))
    }

    /// The graph's chain shows whether this is a base, which spares the image a proof of its own.
    fn likely_base(&self, image: &Group, job: &mut Job) -> Result<Vec<u32>> {
        let chain = image.chain(Algorithm::Auto, &[], &job.probable(), job.control)?;
        let base = chain.base().into_iter();
        Ok(base.map(|point| self.targets.place(point)).collect())
    }

    fn chain(&self, prefix: &[u32], job: &mut Job) -> Result<StabiliserChain> {
        (self.group).chain(Algorithm::Auto, prefix, &job.proven(), job.control)
    }
}

/// The group in which each generator of `source` acts beside its namesake in `image`.
pub(crate) fn side_by_side(source: &Group, image: &Group, control: &Control) -> Result<Group> {
    let degree = source.degree() + image.degree();
    if degree >= u32::MAX as usize {
        return Err(Error::Limit(format!(
            "source and image have {degree} points together, which is more than can be numbered"
        )));
    }
    let split = source.degree() as u32;
    let pairs = source.generators().iter().zip(image.generators());
    let joined = pairs.map(|(left, right)| {
        control.reserve(3 * (left.memory_bytes() + right.memory_bytes()))?;
        let shifted = right.moved().map(|(p, q)| (split + p, split + q));
        let pairs = left.moved().chain(shifted);
        Ok(Perm::from_sorted_pairs(pairs.collect()))
    });
    Group::new(joined.collect::<Result<_>>()?, Some(degree))
}

/// What `perm` does before `split` and from there on, each numbered from 0.
pub(crate) fn halves(perm: &Perm, split: u32) -> (Perm, Perm) {
    let (left, mut right): (Vec<_>, Vec<_>) = perm.moved().partition(|pair| pair.0 < split);
    for pair in &mut right {
        *pair = (pair.0 - split, pair.1 - split);
    }
    let [left, right] = [left, right].map(Perm::from_sorted_pairs);
    (left, right)
}
