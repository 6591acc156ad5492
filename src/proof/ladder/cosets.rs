//! The general step from a rung `N` to `<N, g>`.
//!
//! Each point of the larger block gets a coset of `H`. If `N` and `g` permute these cosets as they
//! permute the points, the stabiliser of `a` is that of the coset `H`, which is `H`. For `N` this
//! takes one check for each generator of a point stabiliser in each of its orbits. For `g` it takes
//! at most one for each orbit of the symmetries, the elements `x` of `N` with `g x g^-1` in `N`.

use std::collections::HashSet;

use super::deduction::Edges;
use super::point_stabiliser::{self, RootedOrbit, Stabiliser};
use crate::chain::Level;
use crate::orbit::{Orbits, Tree, orbit_of};
use crate::perm::{Domain, Element, NONE, Rng, Word};
use crate::proof::claim::{Claim, Verdict};
use crate::proof::cost::Lookups;

/// The orbits of `N` are numbered with the block of `a` first and the orbit of `a^g` second.
pub(super) const BLOCK: u32 = 0;
pub(super) const NEIGHBOURS: u32 = 1;
/// Stabilisers are sought on these two orbits alone if they have at most one point in this many.
const NEARBY: usize = 12;
/// On a short base, building a relator from its representatives takes several times its check.
const HANDLING: f64 = 4.0;
/// From this many orbits on, it repays a check to halve the classes.
const MANY_ORBITS: usize = 12;

/// How an orbit of `N` was first reached: by `g` from a point of an earlier orbit.
#[derive(Clone, Copy)]
struct Entry {
    from: u32,
    /// How often `g` occurs in the orbit's representatives.
    steps: u32,
}

pub(super) struct CosetStep<'a> {
    pub(super) claim: &'a Claim<'a>,
    pub(super) rung: &'a Level,
    pub(super) step: Element,
    /// Whether the square of `g` fixes `a`. It is then a symmetry too.
    swaps: bool,
    /// The orbits of `N` on the larger block, their roots, and a tree in `N` from each root.
    pub(super) orbits: Orbits,
    roots: Vec<u32>,
    pub(super) forest: Tree,
    entries: Vec<Entry>,
    /// The first two orbits, if they are short and `N` seems faithful on them.
    nearby: Option<Domain>,
    /// They start with generators of the stabiliser of `a^g` in `N`.
    symmetries: Vec<Element>,
    /// The orbits of the symmetries on the larger block.
    pub(super) classes: Orbits,
}

impl<'a> CosetStep<'a> {
    /// Lays the step out, and checks nothing yet. `suborbits` are those of `H` on the level's orbit.
    pub(super) fn new(
        claim: &'a Claim<'a>,
        rung: &'a Level,
        step: &Element,
        suborbits: &Orbits,
        rng: &mut Rng,
    ) -> Verdict<Self> {
        let (degree, base_point) = (claim.degree, rung.point());
        let first_roots = [base_point, step.image(base_point)];
        let orbits = if rung.tree().len() == 1 {
            reached(suborbits, step, base_point)
        } else {
            let generators = [rung.generators(), std::slice::from_ref(step)].concat();
            let span = orbit_of(base_point, degree, &generators);
            Orbits::through(
                degree,
                rung.generators(),
                first_roots.into_iter().chain(span),
            )
        };
        let later = orbits.cells().skip(first_roots.len());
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
        let forest = Tree::forest(&roots, Some(orbits.points()), labels, degree, claim.control)?;

        let behind = step.letter().inverse().image(base_point);
        let swaps = rung.tree().len() == 1
            && orbits.number(behind) == NEIGHBOURS
            && orbits.count() >= MANY_ORBITS;
        let mut step = step.clone();
        if swaps && behind != first_roots[1] {
            let mut word = forest.transversal(behind);
            word.push(step.letter());
            step = word.evaluate(degree, claim.control)?;
        }
        let nearby = [orbits.cell(BLOCK), orbits.cell(NEIGHBOURS)];
        let nearby = (NEARBY * (nearby[0].len() + nearby[1].len()) <= degree)
            .then(|| Domain::of(nearby.concat(), claim.control));
        let mut entries = entries(&orbits, &step, base_point);
        entries.sort_unstable_by_key(|&(orbit, _)| orbit);
        let mut cosets = Self {
            entries: entries.into_iter().map(|(_, entry)| entry).collect(),
            nearby: nearby.transpose()?,
            classes: Orbits::new(0, &[]),
            symmetries: Vec::new(),
            claim,
            rung,
            step,
            swaps,
            orbits,
            roots,
            forest,
        };
        cosets.symmetries = cosets.find_symmetries(rng)?;
        let mut joining = cosets.symmetries.clone();
        joining.extend(swaps.then(|| cosets.step.clone()));
        cosets.classes = Orbits::through(degree, &joining, cosets.orbits.points().iter().copied());
        Ok(cosets)
    }

    /// The length of the larger block.
    pub(super) fn count(&self) -> usize {
        self.forest.len()
    }

    pub(super) fn root(&self, orbit: u32) -> u32 {
        self.roots[orbit as usize]
    }

    /// A word in `N` and `g` that takes `a` to `point`. Its coset of `H` is the point's.
    pub(super) fn representative(&self, point: u32) -> Word<'_> {
        let mut back = Word::new();
        let mut at = point;
        loop {
            back.extend(self.forest.path_to_root(at));
            let orbit = self.orbits.number(at);
            if orbit == BLOCK {
                return back.inverse();
            }
            at = self.entries[orbit as usize].from;
            back.append(&self.forest.transversal(self.step.image(at)));
            back.push(self.step.letter().inverse());
        }
    }

    /// Each orbit but the block, after the one it is entered from, with that one and the word that
    /// leads from its root's representative to this root's.
    pub(super) fn entrances(&self) -> impl Iterator<Item = (u32, u32, Word<'_>)> {
        let mut orbits: Vec<u32> = (NEIGHBOURS..self.orbits.count() as u32).collect();
        orbits.sort_by_key(|&orbit| self.entries[orbit as usize].steps);
        orbits.into_iter().map(|orbit| {
            let from = self.entries[orbit as usize].from;
            let mut word = self.forest.transversal(from);
            word.push(self.step.letter());
            word.extend(self.forest.path_to_root(self.step.image(from)));
            (orbit, self.orbits.number(from), word)
        })
    }

    /// Generators of the stabiliser of the orbit's root in `N`. They are cheap to find if it is
    /// faithful on `domain`, which must be orbits of `N`.
    pub(super) fn stabiliser(
        &self,
        orbit: u32,
        domain: Option<&Domain>,
        rng: &mut Rng,
    ) -> Verdict<Stabiliser<'_>> {
        let own_level = (self.rung.tree().len() > 1).then_some(self.rung);
        let levels: Vec<&Level> = own_level.into_iter().chain(self.claim.below()).collect();
        let orbit = RootedOrbit {
            forest: &self.forest,
            root: self.root(orbit),
            len: self.orbits.cell(orbit).len(),
        };
        if self.is_regular(orbit.len) {
            return Ok(Stabiliser::Words(Vec::new()));
        }
        let (degree, control) = (self.claim.degree, self.claim.control);
        if let Some(domain) = domain
            && let Some(words) = point_stabiliser::words(&levels, orbit, domain, rng, control)?
        {
            return Ok(Stabiliser::Words(words));
        }
        point_stabiliser::generators(&levels, orbit, degree, rng, control).map(Stabiliser::Elements)
    }

    /// Elements of `N` that generate the stabiliser of `a^g`.
    pub(super) fn fixing_neighbour(&self) -> Vec<Element> {
        let root = self.root(NEIGHBOURS);
        let fixing = self.symmetries.iter().filter(|x| x.image(root) == root);
        fixing.cloned().collect()
    }

    /// Whether an orbit of this length is as long as `N` is large. Exact, as lengths are below 2^53.
    fn is_regular(&self, len: usize) -> bool {
        len as f64 == self.rung.tree().len() as f64 * self.claim.order_below()
    }

    /// Generators of the stabiliser in `N` of the block's image under `g`.
    fn find_symmetries(&mut self, rng: &mut Rng) -> Verdict<Vec<Element>> {
        let (degree, control) = (self.claim.degree, self.claim.control);
        let is_next = self.claim.base().get(1) == Some(&self.root(NEIGHBOURS));
        let nearby = self.nearby.as_ref().filter(|_| !is_next);
        let mut symmetries = match self.stabiliser(NEIGHBOURS, nearby, rng)? {
            Stabiliser::Words(words) => Word::evaluate_all(&words, degree, control)?,
            Stabiliser::Elements(elements) => {
                // What failed here would likely fail for the other orbits.
                self.nearby.take_if(|_| !is_next);
                elements
            }
        };
        let mut reached: Option<Orbits> = None;
        for &point in &self.rung.tree().points()[1..] {
            let image = self.step.image(point);
            if self.orbits.number(image) != NEIGHBOURS
                || reached.as_ref().is_some_and(|r| r.covers(image))
            {
                continue;
            }
            let word = self.forest.transversal(image);
            symmetries.push(word.evaluate(degree, control)?);
            reached = Some(Orbits::through(
                degree,
                &symmetries,
                [self.root(NEIGHBOURS)],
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

    pub(super) fn cost(&self) -> Lookups {
        let letters = self.typical_steps() as usize * (self.forest.depth() + 1);
        let stabilised = 2 + self.unsettled_orbits().count();
        let stabiliser_checks = (stabilised * self.symmetries.len().clamp(1, 2)) as f64;
        let handling = if Edges::worth_deducing(self.claim) {
            1.0
        } else {
            HANDLING
        };
        handling
            * (stabiliser_checks + self.expected_edge_checks())
            * self.claim.check_cost(letters)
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
    pub(super) fn unsettled_orbits(&self) -> impl Iterator<Item = u32> {
        let fixes_all = |h: &Element| self.forest.points().iter().all(|&p| h.image(p) == p);
        let is_normal = self.claim.generators_below().iter().all(fixes_all);
        (NEIGHBOURS + 1..self.orbits.count() as u32).filter(move |&orbit| {
            let len = self.orbits.cell(orbit).len();
            !(self.is_regular(len) || is_normal && len == self.rung.tree().len())
        })
    }

    /// Shows that `g x g^-1` lies in `N` for each symmetry `x`. For those that fix `a^g` this is
    /// also what `verify_orbit` would ask. If `g` swaps two points, its square must lie in `H`.
    pub(super) fn verify_symmetries(&self) -> Verdict {
        let (block, step) = (self.rung.tree(), self.step.letter());
        let mut words = Vec::from_iter(self.swaps.then(|| Word::of([step, step])));
        for symmetry in &self.symmetries {
            let mut word = Word::of([step, symmetry.letter(), step.inverse()]);
            let image = word.image(block.root());
            word.extend(block.path_to_root(image));
            words.push(word);
        }
        self.claim.require(words)
    }

    /// Shows that the stabiliser in `N` of the orbit's root also fixes the root's coset.
    fn verify_orbit(&self, orbit: u32, rng: &mut Rng) -> Verdict {
        let stabiliser = self.stabiliser(orbit, self.nearby.as_ref(), rng)?;
        let mut to_root = self.representative(self.root(orbit));
        let multiplied_out;
        if stabiliser.words().count() > 1 && self.claim.traced() > self.claim.degree / 2 {
            multiplied_out = to_root.evaluate(self.claim.degree, self.claim.control)?;
            to_root = Word::from(&multiplied_out);
        }
        self.claim.require(stabiliser.words().map(|generator| {
            let mut word = to_root.clone();
            word.append(&generator);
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
        let steps = |point: u32| self.entries[self.orbits.number(point) as usize].steps;
        let length = |target: u32| steps(source(target)) + steps(target);
        let mut edges = Edges::new(self.claim, &self.step, &self.classes);
        for entry in &self.entries[NEIGHBOURS as usize..] {
            edges.holds_by_definition(self.step.image(entry.from));
        }
        edges.settle(relator, length)
    }
}

/// The orbits that `step` leads to from that of `start`, numbered as they are reached.
fn reached(orbits: &Orbits, step: &Element, start: u32) -> Orbits {
    let (found, mut numbers) = (entries(orbits, step, start), vec![NONE; orbits.count()]);
    for (number, &(orbit, _)) in (0..).zip(&found) {
        numbers[orbit as usize] = number;
    }
    let renumbered = |&old: &u32| numbers.get(old as usize).copied().unwrap_or(NONE);
    Orbits::from_numbers(
        orbits.numbers().iter().map(renumbered).collect(),
        found.len(),
    )
}

/// A breadth-first search through the orbits, along the edges of `g`. `start` leads its orbit.
fn entries(orbits: &Orbits, step: &Element, start: u32) -> Vec<(u32, Entry)> {
    let mut is_reached = vec![false; orbits.count()];
    is_reached[orbits.number(start) as usize] = true;
    let (from, steps) = (start, 0);
    let (mut found, mut done) = (vec![(orbits.number(start), Entry { from, steps })], 0);
    while done < found.len() && found.len() < orbits.count() {
        let (orbit, steps) = (found[done].0, found[done].1.steps + 1);
        for &from in orbits.cell(orbit) {
            let next = orbits.number(step.image(from));
            if !std::mem::replace(&mut is_reached[next as usize], true) {
                found.push((next, Entry { from, steps }));
            }
        }
        done += 1;
    }
    found
}
