//! Homomorphisms between permutation groups. Every answer is proven; of a [`Query`], only the seed
//! is used.

use std::sync::OnceLock;

use num_bigint::BigUint;

use super::normal::crediting;
use super::{Answer, Evidence, Group, Query};
use crate::map::graph::{Graph, Targets, side_by_side};
use crate::map::{by_images, cosets};
use crate::normal::Job;
use crate::{Control, Error, Perm, Result};

/// A homomorphism from a [`Group`] onto a permutation group. Threads can share it.
///
/// ```
/// # use schreier::{Control, Group, Perm, Query};
/// # fn main() -> Result<(), Box<dyn std::error::Error>> {
/// // The symmetries of a square, acting on its diagonals.
/// let (turn, flip) = (Perm::from_cycles(&[vec![0, 1, 2, 3]])?, Perm::from_cycles(&[vec![1, 3]])?);
/// let square = Group::new(vec![turn.clone(), flip], None)?;
/// let (query, control) = (Query::default(), Control::new());
/// let map = square.map_to_blocks(&[vec![0, 2], vec![1, 3]], &query, &control)?;
///
/// let swap = Perm::from_cycles(&[vec![0, 1]])?;
/// assert_eq!(map.image_of(&turn, &control)?, swap);
/// let back = map.preimage_of(&swap, &control)?.unwrap();
/// assert_eq!(map.image_of(&back, &control)?, swap);
/// assert_eq!(map.kernel(&control)?.value.order(&query, &control)?.value, 4u32.into());
/// # Ok(())
/// # }
/// ```
pub struct GroupMap {
    /// Its order is proven.
    source: Group,
    image: Group,
    rule: Rule,
    graph: OnceLock<Graph>,
    evidence: Evidence,
    seed: u64,
}

/// How an element's image is found.
enum Rule {
    Points(Vec<u32>),
    Blocks(Vec<Vec<u32>>),
    Graph,
}

impl Group {
    /// The homomorphism that takes each generator to its namesake in `images`, if there is one.
    ///
    /// ```
    /// # use schreier::{Control, Group, Perm, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let (turn, swap) = (Perm::from_cycles(&[vec![0, 1, 2]])?, Perm::from_cycles(&[vec![0, 1]])?);
    /// let s3 = Group::new(vec![turn, swap.clone()], None)?;
    /// let (query, control) = (Query::default(), Control::new());
    ///
    /// let sign = s3.map_by_images(&[Perm::identity(), swap.clone()], &query, &control)?;
    /// assert!(sign.value.is_some());
    /// let none = s3.map_by_images(&[swap.clone(), swap], &query, &control)?;
    /// assert!(none.value.is_none() && none.evidence.proven);
    /// # Ok(())
    /// # }
    /// ```
    pub fn map_by_images(
        &self,
        images: &[Perm],
        query: &Query,
        control: &Control,
    ) -> Result<Answer<Option<GroupMap>>> {
        if images.len() != self.generators.len() {
            return Err(Error::Invalid(format!(
                "{} generators need as many images, not {}",
                self.generators.len(),
                images.len()
            )));
        }
        let job = &mut Job::new(query.seed, control);
        let image = Group::new(images.to_vec(), None)?;
        let graph = side_by_side(self, &image, control)?;
        let (holds, evidence) = by_images::decide(self, &graph, job)?;
        let value = holds.then(|| GroupMap {
            source: self.duplicate(),
            image,
            rule: Rule::Graph,
            graph: Graph::new(graph, Targets::After(self.degree as u32)).into(),
            evidence: evidence.clone(),
            seed: query.seed,
        });
        Ok(Answer { value, evidence })
    }

    /// The homomorphism onto [`Group::action_on_points`].
    pub fn map_to_points(
        &self,
        points: &[u32],
        query: &Query,
        control: &Control,
    ) -> Result<GroupMap> {
        let image = self.action_on_points(points, control)?;
        self.map_onto(image, Rule::Points(points.to_vec()), query, control)
    }

    /// The homomorphism onto [`Group::action_on_blocks`].
    pub fn map_to_blocks(
        &self,
        blocks: &[Vec<u32>],
        query: &Query,
        control: &Control,
    ) -> Result<GroupMap> {
        let image = self.action_on_blocks(blocks, control)?;
        self.map_onto(image, Rule::Blocks(blocks.to_vec()), query, control)
    }

    /// The action on the right cosets of `subgroup`, which is itself point 0. How the others are
    /// numbered depends on this group's generators alone. The kernel is the subgroup's core.
    ///
    /// ```
    /// # use schreier::{Control, Group, Perm, Query};
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let (long, swap) = (Perm::from_cycles(&[(0..5).collect()])?, Perm::from_cycles(&[vec![0, 1]])?);
    /// let s5 = Group::new(vec![long.clone(), swap], None)?;
    /// let map = s5.map_to_cosets(&Group::new(vec![long], None)?, &Query::default(), &Control::new())?;
    /// assert_eq!(map.image().degree(), 24);
    /// # Ok(())
    /// # }
    /// ```
    pub fn map_to_cosets(
        &self,
        subgroup: &Group,
        query: &Query,
        control: &Control,
    ) -> Result<GroupMap> {
        let job = &mut Job::new(query.seed, control);
        self.order(&job.proven(), control)?;
        if let Some(place) = self.first_stranger(&subgroup.generators, job)? {
            return Err(Error::Invalid(format!(
                "this is no subgroup: its generator {} does not lie in the group",
                place + 1
            )));
        }
        let within = self.subgroup(subgroup.generators.clone())?;
        if let Some(order) = subgroup.proven_order() {
            within.restore_order(order.value, order.evidence.methods);
        }
        let (images, index) = cosets::action(self, &within, job)?;
        let image = Group::new(images, Some(index))?;
        self.map_onto(image, Rule::Graph, query, control)
    }

    /// The generators of `image` must be the images of this group's under a homomorphism.
    fn map_onto(
        &self,
        image: Group,
        rule: Rule,
        query: &Query,
        control: &Control,
    ) -> Result<GroupMap> {
        let order = self.order(&Job::new(query.seed, control).proven(), control)?;
        Ok(GroupMap {
            source: self.duplicate(),
            image,
            rule,
            graph: OnceLock::new(),
            evidence: order.evidence,
            seed: query.seed,
        })
    }
}

impl GroupMap {
    /// The group that is mapped.
    pub fn source(&self) -> &Group {
        &self.source
    }

    /// The image, whose generators are those of the source, mapped. Once the kernel has been
    /// found, it knows its order.
    pub fn image(&self) -> &Group {
        &self.image
    }

    /// What the map's being a homomorphism, and its images and preimages, rest on.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// The image of `element`. An element outside the source is an error.
    pub fn image_of(&self, element: &Perm, control: &Control) -> Result<Perm> {
        let job = &mut Job::new(self.seed, control);
        let alone = std::slice::from_ref(element);
        if self.source.first_stranger(alone, job)?.is_some() {
            return Err(Error::Invalid(
                "the element does not lie in the homomorphism's source".into(),
            ));
        }
        let cyclic = Group::new(alone.to_vec(), None)?;
        let mut acting = match &self.rule {
            Rule::Points(points) => cyclic.action_on_points(points, control)?,
            Rule::Blocks(blocks) => cyclic.action_on_blocks(blocks, control)?,
            Rule::Graph => return self.graph(control)?.image(element, &self.source, job),
        };
        Ok(acting.generators.remove(0))
    }

    /// Some element that maps to `element`, or `None` if that lies outside the image.
    pub fn preimage_of(&self, element: &Perm, control: &Control) -> Result<Option<Perm>> {
        let job = &mut Job::new(self.seed, control);
        self.graph(control)?.preimage(element, &self.image, job)
    }

    /// The elements that map to the identity, with few generators and a proven order.
    pub fn kernel(&self, control: &Control) -> Result<Answer<Group>> {
        let job = &mut Job::new(self.seed, control);
        let whole = self.source_order();
        let value = if self.image.order(&job.probable(), control)?.value == whole.value {
            let trivial = self.source.trivial_subgroup();
            trivial.restore_order(1u32.into(), whole.evidence.methods.clone());
            trivial
        } else {
            (self.graph(control)?).kernel(&self.source, &self.image, job)?
        };
        let order = value.order(&job.proven(), control)?;
        let methods = whole.evidence.methods.into_iter();
        let evidence = crediting("graph-stabiliser", methods.chain(order.evidence.methods));
        (self.image).restore_order(whole.value / order.value, evidence.methods.clone());
        Ok(Answer { value, evidence })
    }

    fn source_order(&self) -> Answer<BigUint> {
        let order = self.source.proven_order();
        order.expect("it was proven when the map was made")
    }

    fn graph(&self, control: &Control) -> Result<&Graph> {
        if let Some(graph) = self.graph.get() {
            return Ok(graph);
        }
        let graph = match &self.rule {
            Rule::Points(points) => {
                Graph::new(self.source.duplicate(), Targets::Among(points.clone()))
            }
            Rule::Blocks(_) | Rule::Graph => {
                let group = side_by_side(&self.source, &self.image, control)?;
                let order = self.source_order();
                group.restore_order(order.value, order.evidence.methods);
                Graph::new(group, Targets::After(self.source.degree as u32))
            }
        };
        Ok(self.graph.get_or_init(|| graph))
    }
}

impl std::fmt::Debug for GroupMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GroupMap")
            .field("source", &self.source)
            .field("image", &self.image)
            .finish_non_exhaustive()
    }
}
