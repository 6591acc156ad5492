//! Reductions: a group as the full preimage of a smaller one, from which it inherits everything.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Footprint, Node, Piece, Sections, Structure};
use crate::chain::sparse::Draft;
use crate::map::Homomorphism;
use crate::perm::{Domain, Recipe, Rng, Traced};
use crate::{Control, Perm, Result};

/// What a homomorphism adds so that bases and words carry over from its image.
pub(super) trait Lifting: Homomorphism + Footprint {
    /// The image's points that fixing `points`, one after another, bears on. They may repeat.
    fn image_points(&self, points: &[u32]) -> Vec<u32>;

    /// The source's points, in an order that follows this sequence of the image's.
    fn source_points(&self, sequence: &[u32]) -> Vec<u32>;

    /// For each of `degree` points of the source, those of the image that it is made of. Only a
    /// faithful map is asked.
    fn letters(&self, degree: usize) -> Vec<Vec<u32>> {
        (0..degree as u32)
            .map(|p| self.image_points(&[p]))
            .collect()
    }

    /// Proposes the kernel, and preimages of the image's `strong` generators, the deepest first.
    fn propose(
        &self,
        strong: &[Perm],
        draft: &mut Draft,
        _rng: &mut Rng,
        control: &Control,
    ) -> Result<()> {
        (strong.iter()).try_for_each(|image| draft.add(self.preimage(image), control))
    }

    fn spell_kernel(&self, members: &[Perm], _: &mut Rng, _: &Control) -> Result<Vec<Recipe>> {
        Ok(vec![Recipe::identity(); members.len()])
    }
}

impl Lifting for Domain {
    fn image_points(&self, points: &[u32]) -> Vec<u32> {
        points.iter().filter_map(|&p| self.place(p)).collect()
    }

    fn source_points(&self, sequence: &[u32]) -> Vec<u32> {
        self.points(sequence)
    }
}

impl Footprint for Domain {
    fn name_methods(&self, _: &mut BTreeSet<String>) {}

    fn memory_bytes(&self) -> usize {
        size_of::<u32>() * self.len()
    }
}

/// What a method made of a piece.
pub(crate) enum Found {
    Solved(Structure),
    Reduced(Descent),
}

/// A reduction whose image is yet to be solved.
pub(crate) struct Descent {
    map: Arc<dyn Lifting>,
    /// With the kernel, these generate the group.
    source: Piece,
    pub(super) images: Traced,
}

impl Found {
    /// `None` if a generator lies outside the overgroup, so that `map` is no reduction after all.
    pub(super) fn reduced(
        map: impl Lifting + 'static,
        source: Piece,
        control: &Control,
    ) -> Result<Option<Self>> {
        Ok(Descent::new(Arc::new(map), source, control)?.map(Self::Reduced))
    }
}

impl Descent {
    /// Whether the image has at most half the points.
    pub(super) fn halves_the_degree(&self) -> bool {
        (self.images.iter()).all(|image| 2 * image.degree() <= self.source.degree)
    }

    pub(super) fn new(
        map: Arc<dyn Lifting>,
        source: Piece,
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut images = Traced::default();
        for (generator, recipe) in source.generators.pairs() {
            control.reserve(generator.memory_bytes())?;
            let Some(image) = map.image(&generator, control)? else {
                return Ok(None);
            };
            images.push(image, recipe);
        }
        Ok(Some(Self {
            map,
            source,
            images,
        }))
    }

    /// `image` is the group of the images.
    pub(super) fn over(self, image: Structure) -> Structure {
        let (degree, order) = (self.source.degree, self.map.kernel_order() * &image.order);
        let preimage = Preimage {
            is_faithful: order == image.order,
            map: self.map,
            source: self.source,
            image: Arc::new(image),
        };
        Structure::new(degree, order, preimage)
    }
}

pub(super) struct Preimage {
    pub(super) map: Arc<dyn Lifting>,
    source: Piece,
    pub(super) image: Arc<Structure>,
    pub(super) is_faithful: bool,
}

impl Footprint for Preimage {
    fn name_methods(&self, methods: &mut BTreeSet<String>) {
        self.map.name_methods(methods);
        self.image.node.name_methods(methods);
    }

    fn memory_bytes(&self) -> usize {
        self.map.memory_bytes() + self.source.memory_bytes() + self.image.memory_bytes()
    }

    fn cost(&self) -> usize {
        self.map.cost().saturating_add(self.image.cost)
    }

    fn list_sections(&self, times: usize, sections: &mut Sections) {
        self.image.node.list_sections(times, sections);
        self.map.list_sections(times, sections);
    }
}

impl Node for Preimage {
    fn contains(&self, perm: &Perm, control: &Control) -> Result<bool> {
        control.check()?;
        match self.map.image(perm, control)? {
            Some(image) => self.image.contains(&image, control),
            None => Ok(false),
        }
    }

    fn random(&self, rng: &mut Rng, control: &Control) -> Result<Perm> {
        let lift = self.map.preimage(&self.image.random(rng, control)?);
        Ok(match self.is_faithful {
            true => lift,
            false => self.map.random_in_kernel(rng, control)? * lift,
        })
    }

    /// The word for a member's image, read in the source, is off by an element of the kernel.
    fn spell(&self, members: &[Perm], rng: &mut Rng, control: &Control) -> Result<Vec<Recipe>> {
        let image = |member| Ok(self.map.image(member, control)?.expect("it is a member"));
        let images = members.iter().map(image).collect::<Result<Vec<_>>>()?;
        let words = self.image.spell(&images, rng, control)?;
        if self.is_faithful {
            return Ok(words);
        }
        let Piece { degree, generators } = &self.source;
        let Some(lifts) = generators.evaluate(&words, *degree, control)? else {
            return Ok(vec![Recipe::unknown(); members.len()]);
        };
        let rests = members
            .iter()
            .zip(lifts)
            .map(|(g, lift)| g * lift.inverse());
        let rests = self
            .map
            .spell_kernel(&rests.collect::<Vec<_>>(), rng, control)?;
        let joined = rests.into_iter().zip(words);
        Ok(joined.map(|(a, b)| Recipe::product([a, b])).collect())
    }

    fn preferred_points(&self, prefix: &[u32]) -> Vec<u32> {
        let sequence = self.image.sequence(&self.map.image_points(prefix));
        self.map.source_points(&sequence)
    }

    fn propose(&self, draft: &mut Draft, rng: &mut Rng, control: &Control) -> Result<()> {
        let prefix = self.map.image_points(draft.sequence());
        let strong = self.image.strong_generators(&prefix, rng, control)?;
        self.map.propose(&strong, draft, rng, control)
    }

    fn as_preimage(&self) -> Option<&Preimage> {
        Some(self)
    }
}

/// The faithful reductions at the top of a tree, one after another, each with its source's degree.
#[derive(Clone)]
pub(crate) struct Isomorphism(Vec<(Arc<dyn Lifting>, usize)>);

impl Isomorphism {
    /// With the image; `None` if the top of the tree is no faithful reduction.
    pub(super) fn below(mut structure: &Structure) -> Option<(Self, Arc<Structure>)> {
        let (mut maps, mut image) = (Vec::new(), None);
        while let Some(step) = structure.node.as_preimage().filter(|p| p.is_faithful) {
            maps.push((Arc::clone(&step.map), structure.degree));
            structure = image.insert(&step.image);
        }
        Some((Self(maps), Arc::clone(image?)))
    }

    /// The group of `members`, which must lie in the source: `solve` is given their images.
    pub(super) fn pull_back(
        &self,
        members: &[Perm],
        solve: impl FnOnce(&Traced) -> Result<Structure>,
        control: &Control,
    ) -> Result<Structure> {
        let (mut descents, mut generators) = (Vec::new(), Traced::inputs(members));
        for &(ref map, degree) in &self.0 {
            let source = Piece { degree, generators };
            let descent =
                Descent::new(Arc::clone(map), source, control)?.expect("they are members");
            generators = descent.images.clone();
            descents.push(descent);
        }
        let image = solve(&generators)?;
        Ok(descents.into_iter().rfold(image, |image, d| d.over(image)))
    }

    /// For each point of the source that may be moved, the image's points that it is made of.
    pub(crate) fn letters(&self) -> Vec<Vec<u32>> {
        let mut steps = self.0.iter().map(|(map, degree)| map.letters(*degree));
        let first = steps.next().expect("there is a map");
        steps.fold(first, |letters, next| {
            let expanded = letters.iter().map(|own| {
                let finer = own.iter().filter_map(|&letter| next.get(letter as usize));
                BTreeSet::from_iter(finer.flatten().copied())
            });
            expanded.map(Vec::from_iter).collect()
        })
    }
}

impl Homomorphism for Isomorphism {
    fn image(&self, perm: &Perm, control: &Control) -> Result<Option<Perm>> {
        let mut image = Some(perm.clone());
        for (map, _) in &self.0 {
            let Some(perm) = image else { break };
            image = map.image(&perm, control)?;
        }
        Ok(image)
    }

    fn preimage(&self, image: &Perm) -> Perm {
        let maps = self.0.iter().rev();
        maps.fold(image.clone(), |image, (map, _)| map.preimage(&image))
    }
}
