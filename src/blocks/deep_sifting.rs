//! Deep sifting: short transversals, or else a long nonredundant partial base.
//!
//! Beals, "Finding blocks of imprimitivity when there is a small-base action on blocks" (2025),
//! section 2. It is deterministic, and no answer can be wrong.

use crate::orbit::CubeOrbit;
use crate::perm::{Element, Word};
use crate::{Control, Result};

impl CubeOrbit {
    fn root(&self) -> u32 {
        self.points()[0]
    }

    /// `middle`, led in from the root by way of `from`, and back to it from `to`.
    pub(super) fn round_trip<'a>(&'a self, from: u32, middle: &Word<'a>, to: u32) -> Word<'a> {
        let mut word = self.to_root(from).inverse();
        word.append(middle);
        word.append(&self.to_root(to));
        word
    }
}

/// Level i holds the paper's list X_i and the set Δ_i, which has 2^|X_i| points.
pub(super) struct DeepSifter {
    degree: usize,
    /// The paper's L.
    limit: usize,
    levels: Vec<CubeOrbit>,
}

impl DeepSifter {
    pub(super) fn new(root: u32, degree: usize, limit: usize) -> Self {
        Self {
            degree,
            limit,
            levels: vec![CubeOrbit::new(root, degree)],
        }
    }

    pub(super) fn is_past_limit(&self) -> bool {
        self.levels.len() > self.limit
    }

    /// Each base point, with an element that moves it and fixes those before it.
    pub(super) fn certificate(&self) -> Vec<(u32, Element)> {
        let witness = |level: &CubeOrbit| (level.root(), level.factors()[0].clone());
        self.levels.iter().map(witness).collect()
    }

    /// The paper's X_2^*, which generates a subgroup of the root's stabiliser.
    pub(super) fn stabiliser(&self) -> impl Iterator<Item = &Element> {
        self.levels[1..].iter().flat_map(|level| level.factors())
    }

    /// Makes `element`, which must move the root, the only one on the first level.
    pub(super) fn replace_first_level(&mut self, element: Element) {
        self.levels[0] = CubeOrbit::new(self.levels[0].root(), self.degree);
        self.levels[0].append(element);
    }

    /// Figure 1. Afterwards `element` lies in the deep cube (Lemma 2.6).
    pub(super) fn sift(&mut self, mut element: Element, control: &Control) -> Result<()> {
        for level in &mut self.levels {
            if element.image(level.root()) == level.root() {
                continue;
            }
            let mut pairs = level.points().iter().map(|&p| (p, element.image(p)));
            let Some((from, to)) = pairs.find(|&(_, image)| level.contains(image)) else {
                level.append(element);
                return Ok(());
            };
            let word = level.round_trip(from, &Word::from(&element), to);
            element = word.evaluate(self.degree, control)?;
        }
        if let Some(point) = element.first_moved() {
            control.reserve(Element::bytes(self.degree))?;
            let mut level = CubeOrbit::new(point, self.degree);
            level.append(element);
            self.levels.push(level);
        }
        Ok(())
    }

    /// The paper's Ω_1: the root's images under the deep cube.
    pub(super) fn deep_orbit(&self, control: &Control) -> Result<CubeOrbit> {
        let deepest_first = self.levels.iter().rev().flat_map(|level| level.factors());
        let inverses = deepest_first.clone().rev().map(Element::inverse);
        let mut orbit = CubeOrbit::new(self.levels[0].root(), self.degree);
        for factor in inverses.chain(deepest_first.cloned()) {
            control.check()?;
            if orbit.points().len() < self.degree {
                orbit.append(factor);
            }
        }
        Ok(orbit)
    }

    /// Lemma 2.7: a transversal, or `None` once the base has passed the limit. `way_out` names a
    /// point and a generator that takes it out of the orbit so far, for as long as more is wanted.
    pub(super) fn transversal(
        &mut self,
        way_out: impl Fn(&CubeOrbit) -> Option<(u32, Element)>,
        control: &Control,
    ) -> Result<Option<CubeOrbit>> {
        while !self.is_past_limit() {
            control.report("deep sifting", self.levels.len() as u64, 0);
            let orbit = self.deep_orbit(control)?;
            let Some((point, generator)) = way_out(&orbit) else {
                return Ok(Some(orbit));
            };
            let mut word = orbit.to_root(point).inverse();
            word.push(generator.letter());
            self.sift(word.evaluate(self.degree, control)?, control)?;
        }
        Ok(None)
    }
}
