//! The general step from a rung `N` to `<N, g>`.
//!
//! Each point of the larger block gets a coset of `H`. If `N` and `g` permute these cosets as they
//! permute the points, the stabiliser of `a` is that of the coset `H`, which is `H`. For `N` this
//! takes one check for each generator of a point stabiliser in each of its orbits. For `g` it takes
//! at most one for each orbit of the symmetries, the elements `x` of `N` with `g x g^-1` in `N`.

use std::collections::HashSet;

use super::deduction::Edges;
use super::point_stabiliser::{self, RootedOrbit};
use crate::chain::Level;
use crate::orbit::{Orbits, Tree, orbit_of};
use crate::perm::{Element, Rng, Word};
use crate::proof::claim::{Claim, Verdict};

/// The orbits of `N` are numbered with the block of `a` first and the orbit of `a^g` second.
const BLOCK: usize = 0;
const NEIGHBOURS: usize = 1;

/// How an orbit of `N` was first reached: by `g` from a point of an earlier orbit.
#[derive(Clone, Copy)]
struct Entry {
    from: u32,
    /// How often `g` occurs in the orbit's representatives.
    steps: u32,
}

pub(super) struct CosetStep<'a> {
    claim: &'a Claim<'a>,
    rung: &'a Level,
    step: &'a Element,
    /// The orbits of `N` on the larger block, their roots, and a tree in `N` from each root.
    orbits: Orbits,
    roots: Vec<u32>,
    forest: Tree,
    entries: Vec<Entry>,
    /// They start with generators of the stabiliser of `a^g` in `N`.
    symmetries: Vec<Element>,
    /// The orbits of the symmetries on the larger block.
    classes: Orbits,
}

impl<'a> CosetStep<'a> {
    /// Lays the step out, and checks nothing yet.
    pub(super) fn new(
        claim: &'a Claim<'a>,
        rung: &'a Level,
        step: &'a Element,
        rng: &mut Rng,
    ) -> Verdict<Self> {
        let (degree, base_point) = (claim.degree, rung.point());
        let first_roots = [base_point, step.image(base_point)];
        let generators = [rung.generators(), std::slice::from_ref(step)].concat();
        let span = orbit_of(base_point, degree, &generators);
        let seeds = first_roots.into_iter().chain(span.iter().copied());
        let orbits = Orbits::through(degree, rung.generators(), seeds);
        let later = orbits.iter().skip(first_roots.len());
        let later = later.map(|orbit| point_stabiliser::convenient_point(orbit, claim.below()));
        let roots: Vec<u32> = first_roots.into_iter().chain(later).collect();

        let trees = claim
            .below()
            .first()
            .into_iter()
            .chain([rung])
            .map(Level::tree);
        let labels = rung.generators().iter().chain(trees.flat_map(Tree::labels));
        let mut seen = HashSet::new();
        let labels = labels
            .filter(|label| seen.insert(label.storage_id()))
            .cloned()
            .collect();
        let forest = Tree::forest(&roots, Some(&span), labels, degree, claim.control)?;

        let mut cosets = Self {
            entries: entries(&orbits, step),
            classes: Orbits::new(0, &[]),
            symmetries: Vec::new(),
            claim,
            rung,
            step,
            orbits,
            roots,
            forest,
        };
        cosets.symmetries = cosets.find_symmetries(rng)?;
        cosets.classes = Orbits::through(degree, &cosets.symmetries, span);
        Ok(cosets)
    }

    /// The length of the larger block.
    pub(super) fn count(&self) -> usize {
        self.forest.len()
    }

    fn orbit_number(&self, point: u32) -> usize {
        self.orbits.numbers()[point as usize] as usize
    }

    /// A word in `N` and `g` that takes `a` to `point`. Its coset of `H` is the point's.
    pub(super) fn representative(&self, point: u32) -> Word<'_> {
        let mut back = Word::new();
        let mut at = point;
        loop {
            back.extend(self.forest.path_to_root(at));
            let orbit = self.orbit_number(at);
            if orbit == BLOCK {
                return back.inverse();
            }
            at = self.entries[orbit].from;
            back.append(&self.forest.transversal(self.step.image(at)));
            back.push(self.step.letter().inverse());
        }
    }

    fn stabiliser_of_root(&self, orbit: usize, rng: &mut Rng) -> Verdict<Vec<Element>> {
        let own_level = (self.rung.tree().len() > 1).then_some(self.rung);
        let levels: Vec<&Level> = own_level.into_iter().chain(self.claim.below()).collect();
        let orbit = RootedOrbit {
            forest: &self.forest,
            root: self.roots[orbit],
            len: self.orbits.orbit(orbit).len(),
        };
        if self.is_regular(orbit.len) {
            return Ok(Vec::new());
        }
        let (degree, control) = (self.claim.degree, self.claim.control);
        point_stabiliser::generators(&levels, orbit, degree, rng, control)
    }

    /// Whether an orbit of this length is as long as `N` is large. Exact, as lengths are below 2^53.
    fn is_regular(&self, len: usize) -> bool {
        len as f64 == self.rung.tree().len() as f64 * self.claim.order_below()
    }

    /// Generators of the stabiliser in `N` of the block's image under `g`.
    fn find_symmetries(&self, rng: &mut Rng) -> Verdict<Vec<Element>> {
        let mut symmetries = self.stabiliser_of_root(NEIGHBOURS, rng)?;
        let mut reached: Option<Orbits> = None;
        for &point in &self.rung.tree().points()[1..] {
            let image = self.step.image(point);
            if self.orbit_number(image) != NEIGHBOURS
                || reached.as_ref().is_some_and(|r| r.covers(image))
            {
                continue;
            }
            let word = self.forest.transversal(image);
            symmetries.push(word.evaluate(self.claim.degree, self.claim.control)?);
            reached = Some(Orbits::through(
                self.claim.degree,
                &symmetries,
                [self.roots[NEIGHBOURS]],
            ));
        }
        Ok(symmetries)
    }

    /// Deduction spreads from a few checked edges once a relator is likely to meet several of them.
    pub(super) fn expected_edge_checks(&self) -> f64 {
        let classes = self.classes.count() as f64;
        if !Edges::worth_deducing(self.claim) {
            return classes;
        }
        let class_size = (self.count() as f64 / classes).min(100.0);
        let length = f64::from(2 * self.typical_steps()).max(3.0);
        let rarity = (4.0 * length * class_size).ln();
        let seeds = (((length - 2.0) * classes.ln() - rarity) / (length - 1.0)).exp();
        classes.min(seeds + 3.0)
    }

    fn typical_steps(&self) -> u32 {
        let total: u64 = self
            .entries
            .iter()
            .map(|entry| u64::from(entry.steps))
            .sum();
        total.div_ceil(self.entries.len() as u64) as u32
    }

    /// In table look-ups.
    pub(super) fn cost(&self) -> f64 {
        let letters = self.typical_steps() as usize * (self.forest.depth() + 1);
        let stabilised = NEIGHBOURS + 1 + self.unsettled_orbits().count();
        let stabiliser_checks = (stabilised * self.symmetries.len().clamp(1, 2)) as f64;
        (stabiliser_checks + self.expected_edge_checks()) * self.claim.check_cost(letters)
    }

    pub(super) fn verify(&self, rng: &mut Rng) -> Verdict {
        self.claim.credit("sims-verification");
        self.verify_symmetries()?;
        for orbit in self.unsettled_orbits() {
            self.verify_orbit(orbit, rng)?;
        }
        self.verify_edges()
    }

    /// The orbits of `N` that need checks of their own.
    ///
    /// If `H` fixes the whole larger block, it is normal in `N` and the symmetries show that `g`
    /// normalises it too. It then fixes every coset, which settles each orbit as long as the block.
    fn unsettled_orbits(&self) -> impl Iterator<Item = usize> {
        let fixes_all = |h: &Element| self.forest.points().iter().all(|&p| h.image(p) == p);
        let is_normal = self.claim.generators_below().iter().all(fixes_all);
        (NEIGHBOURS + 1..self.orbits.count()).filter(move |&orbit| {
            let len = self.orbits.orbit(orbit).len();
            !(self.is_regular(len) || is_normal && len == self.rung.tree().len())
        })
    }

    /// Shows that `g x g^-1` lies in `N` for each symmetry `x`. For those that fix `a^g` this is
    /// also what `verify_orbit` would ask.
    fn verify_symmetries(&self) -> Verdict {
        let (block, step) = (self.rung.tree(), self.step.letter());
        let mut words = Vec::new();
        for symmetry in &self.symmetries {
            let mut word = Word::of([step, symmetry.letter(), step.inverse()]);
            let image = word.image(block.root());
            word.extend(block.path_to_root(image));
            words.push(word);
        }
        self.claim.require(words)
    }

    /// Shows that the stabiliser in `N` of the orbit's root also fixes the root's coset.
    fn verify_orbit(&self, orbit: usize, rng: &mut Rng) -> Verdict {
        let stabiliser = self.stabiliser_of_root(orbit, rng)?;
        let mut to_root = self.representative(self.roots[orbit]);
        let multiplied_out;
        if stabiliser.len() > 1 {
            multiplied_out = to_root.evaluate(self.claim.degree, self.claim.control)?;
            to_root = Word::from(&multiplied_out);
        }
        self.claim.require(stabiliser.iter().map(|generator| {
            let mut word = to_root.clone();
            word.push(generator.letter());
            word.append(&to_root.inverse());
            word
        }))
    }

    /// Shows that `g` takes each point's coset to that of its image.
    fn verify_edges(&self) -> Verdict {
        let source = |target: u32| self.step.letter().inverse().image(target);
        let relator = |target: u32| {
            let mut word = self.representative(source(target));
            word.push(self.step.letter());
            word.append(&self.representative(target).inverse());
            word
        };
        let steps = |point: u32| self.entries[self.orbit_number(point)].steps;
        let length = |target: u32| steps(source(target)) + steps(target);
        let mut edges = Edges::new(self.claim, self.step, &self.classes);
        for entry in &self.entries[NEIGHBOURS..] {
            edges.holds_by_definition(self.step.image(entry.from));
        }
        edges.settle(relator, length)
    }
}

/// A breadth-first search through the orbits, along the edges of `g`.
fn entries(orbits: &Orbits, step: &Element) -> Vec<Entry> {
    let mut entries = vec![None; orbits.count()];
    let from = orbits.orbit(BLOCK)[0];
    entries[BLOCK] = Some(Entry { from, steps: 0 });
    let mut queue = vec![(BLOCK, 0)];
    let mut next = 0;
    while queue.len() < orbits.count() {
        let (orbit, steps) = queue[next];
        for &from in orbits.orbit(orbit) {
            let reached = orbits.numbers()[step.image(from) as usize] as usize;
            if entries[reached].is_none() {
                entries[reached] = Some(Entry {
                    from,
                    steps: steps + 1,
                });
                queue.push((reached, steps + 1));
            }
        }
        next += 1;
    }
    entries.into_iter().flatten().collect()
}
