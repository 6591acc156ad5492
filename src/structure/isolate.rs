//! Finds elements that move the points of one block only.
//!
//! Among elements that fix every block, a commutator is trivial on each block on which either
//! factor is. A power of prime-power order is trivial on many blocks, so each commutator with one
//! cuts the support down. What is found lies in the group; failing to find proves nothing.

use std::collections::BTreeSet;

use rand::Rng as _;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::NONE;
use super::cycles::{Cycles, Order};
use super::partition::Partition;
use super::sampler::{Sampler, commutator, conjugate};
use super::suborbits::restricted;
use crate::perm::{Element, Rng};
use crate::{Control, Perm, Result};

/// Commutators in a row that may fail to shrink a support.
const PATIENCE: usize = 20;
/// A few elements may not generate the kernel, so a new one comes in after this many misses.
const STALE: usize = 5;
/// Kernel elements from which the search starts.
const STARTS: usize = 3;

#[derive(Default)]
pub(super) struct Isolated {
    /// Each moves one block, and no two the same orbit.
    pub(super) local: Vec<Perm>,
    /// Each moves several blocks that could not be told apart.
    pub(super) linked: Vec<Perm>,
}

/// The kernel on some of the blocks. An element that moves only these is kept on their points.
struct View {
    points: Vec<u32>,
    blocks: Partition,
    kernel: Sampler,
}

struct Search<'a> {
    /// The orbit of each point, and whether that orbit still waits for an element.
    orbit: &'a [u32],
    waiting: Vec<bool>,
    isolated: Isolated,
    kernel: &'a mut Sampler,
    group: &'a mut Sampler,
    rng: &'a mut Rng,
    control: &'a Control,
}

/// `kernel` samples elements of `group` that fix all `blocks`, each of which lies in one `orbit`.
pub(super) fn isolate(
    kernel: &mut Sampler,
    group: &mut Sampler,
    blocks: &Partition,
    orbit: &[u32],
    rng: &mut Rng,
    control: &Control,
) -> Result<Isolated> {
    let mut view = View {
        points: (0..orbit.len() as u32).collect(),
        blocks: blocks.clone(),
        kernel: kernel.clone(),
    };
    let mut search = Search {
        orbit,
        waiting: Vec::new(),
        isolated: Isolated::default(),
        kernel,
        group,
        rng,
        control,
    };
    for _ in 0..STARTS {
        search.isolated.linked.clear();
        search.waiting = vec![true; blocks.count()];
        for found in &search.isolated.local {
            search.waiting[orbit[found.degree() - 1] as usize] = false;
        }
        let start = view.kernel.next(search.rng, control)?;
        let moved = view.blocks_moved(&start);
        if search.waits_on(&view, &moved) {
            search.narrow(&view, &moved, &start)?;
        }
    }
    Ok(search.isolated)
}

impl Search<'_> {
    fn is_waiting(&self, point: u32) -> bool {
        self.waiting[self.orbit[point as usize] as usize]
    }

    fn waits_on(&self, view: &View, blocks: &[bool]) -> bool {
        let mut leaders = view.blocks.leaders.iter().zip(blocks);
        leaders.any(|(&leader, &chosen)| chosen && self.is_waiting(view.points[leader as usize]))
    }

    /// Ends the wait of every orbit that `element` moves, with or without success.
    fn narrow(&mut self, wider: &View, moved: &[bool], element: &Element) -> Result<()> {
        let (mut view, mut element) = wider.keeping(moved, element, self.control)?;
        let mut misses = 0;
        while view.blocks.count() > 1 && misses < PATIENCE {
            let leaders = view.blocks.leaders.iter().copied();
            let waiting = leaders.filter(|&leader| self.is_waiting(view.points[leader as usize]));
            let Some(&target) = waiting.collect::<Vec<u32>>().choose(self.rng) else {
                return Ok(());
            };
            if view.commutes_with(&element) {
                misses = (misses + 1).next_multiple_of(STALE);
            } else if self.cut(&mut view, &mut element, target)? {
                misses = 0;
                continue;
            } else {
                misses += 1;
            }
            if misses % STALE == 0 {
                let fresh = (self.kernel).next_in_closure(self.group, self.rng, self.control)?;
                let fresh = restricted(&fresh, &view.points, &ranks(&view.points, fresh.degree()));
                view.kernel.stir(fresh, self.rng, self.control)?;
            }
        }
        for &point in &view.points {
            self.waiting[self.orbit[point as usize] as usize] = false;
        }
        match view.blocks.count() {
            1 => self.isolated.local.push(view.lift(&element)),
            _ => self.isolated.linked.push(view.lift(&element)),
        }
        Ok(())
    }

    /// One try at an element that moves fewer blocks; says whether it found and narrowed one.
    fn cut(&mut self, view: &mut View, element: &mut Element, target: u32) -> Result<bool> {
        let random = view.kernel.next(self.rng, self.control)?;
        let thin = view.thin(&random, target, self.rng);
        if self.narrow_if_smaller(view, &commutator(element, &thin, self.control)?)? {
            return Ok(true);
        }
        // Commutators also thin an element inside its blocks, where it should stay large.
        let other = conjugate(element, &random, self.control)?;
        let thicker = element.then(&other, self.control)?;
        if view.blocks_moved(&thicker).contains(&false) {
            return self.narrow_if_smaller(view, &thicker);
        }
        *element = thicker;
        Ok(false)
    }

    fn narrow_if_smaller(&mut self, view: &View, element: &Element) -> Result<bool> {
        let moved = view.blocks_moved(element);
        let left = moved.iter().filter(|&&moves| moves).count();
        let worthwhile = 8 * left <= 7 * moved.len() && self.waits_on(view, &moved);
        if worthwhile {
            self.narrow(view, &moved, element)?;
        }
        Ok(worthwhile)
    }
}

/// The place in `points` of each of them.
fn ranks(points: &[u32], degree: usize) -> Vec<u32> {
    let mut rank = vec![NONE; degree];
    for (number, &point) in (0..).zip(points) {
        rank[point as usize] = number;
    }
    rank
}

impl View {
    fn blocks_moved(&self, element: &Element) -> Vec<bool> {
        let mut moved = vec![false; self.blocks.count()];
        for ((point, &image), &block) in (0..).zip(element.table()).zip(&self.blocks.class) {
            moved[block as usize] |= point != image;
        }
        moved
    }

    /// The view of the chosen blocks, and `element` in it.
    fn keeping(
        &self,
        chosen: &[bool],
        element: &Element,
        control: &Control,
    ) -> Result<(Self, Element)> {
        let block = |point: u32| self.blocks.class[point as usize];
        let all = 0..self.points.len() as u32;
        let kept: Vec<u32> = all.filter(|&point| chosen[block(point) as usize]).collect();
        control.reserve(self.kernel.slots().len() * Element::bytes(kept.len()))?;
        let rank = ranks(&kept, self.points.len());
        let view = Self {
            points: kept.iter().map(|&p| self.points[p as usize]).collect(),
            blocks: Partition::by_names(chosen.len(), kept.iter().map(|&p| block(p))),
            kernel: self.kernel.map(|slot| restricted(slot, &kept, &rank)),
        };
        Ok((view, restricted(element, &kept, &rank)))
    }

    /// A random power of prime-power order, which moves `target`'s block if `element` does.
    fn thin(&self, element: &Element, target: u32, rng: &mut Rng) -> Element {
        let cycles = Cycles::of(element.table());
        let block = |point: u32| self.blocks.class[point as usize];
        let inside = cycles.iter().filter(|c| block(c[0]) == block(target));
        let lengths: BTreeSet<usize> = inside.map(<[u32]>::len).collect();
        let Some((prime, exponent)) = Order::of(lengths).0.into_iter().choose(rng) else {
            return element.clone();
        };
        let mut order = cycles.order();
        order.0.insert(prime, rng.random_range(0..exponent));
        cycles.power(&order.value())
    }

    fn commutes_with(&self, element: &Element) -> bool {
        let a = element.table();
        self.kernel.slots().iter().map(Element::table).all(|b| {
            let mut images = a.iter().zip(b);
            images.all(|(&under_a, &under_b)| b[under_a as usize] == a[under_b as usize])
        })
    }

    fn lift(&self, element: &Element) -> Perm {
        let images = element.table().iter().map(|&q| self.points[q as usize]);
        let pairs = self.points.iter().copied().zip(images);
        Perm::from_sorted_pairs(pairs.filter(|(p, q)| p != q).collect())
    }
}
