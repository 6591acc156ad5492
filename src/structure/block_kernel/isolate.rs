//! Finds elements that move the points of one block only.
//!
//! Among elements that fix every block, a commutator is trivial on each block on which either
//! factor is. A power of prime-power order is trivial on many blocks, so each commutator with one
//! cuts the support down. What is found lies in the group; failing to find proves nothing.

use std::collections::BTreeSet;

use rand::Rng as _;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::orbit::Partition;
use crate::perm::{Cycles, Element, NONE, Order, ProductReplacement, Rng, Traced};
use crate::structure::survey::restricted;
use crate::{Control, Perm, Result};

/// Commutators in a row that may fail to shrink a support.
const PATIENCE: usize = 20;
/// A few elements may not generate the kernel, so a new one comes in after this many misses.
const STALE: usize = 5;
/// Kernel elements from which the search starts.
const STARTS: usize = 3;

#[derive(Default)]
pub(crate) struct Isolated {
    /// Each moves one block, and no two the same orbit.
    pub(crate) local: Traced,
    /// Each moves several blocks that could not be told apart.
    pub(crate) linked: Traced,
}

/// The kernel on some of the blocks. An element that moves only these is kept on their points.
struct View {
    points: Vec<u32>,
    blocks: Partition,
    kernel: ProductReplacement,
}

struct Search<'a> {
    /// The orbit of each point, and whether that orbit still waits for an element.
    orbit: &'a [u32],
    waiting: Vec<bool>,
    isolated: Isolated,
    shunned: Option<usize>,
    kernel: &'a mut ProductReplacement,
    group: &'a mut ProductReplacement,
    rng: &'a mut Rng,
    control: &'a Control,
}

/// `kernel` samples elements of `group` that fix all `blocks`, each of which lies in one `orbit`.
/// With a `shunned` prime, only elements of an order prime to it are kept. They lie outside any
/// normal subgroup of that prime's power order, into which commutators otherwise tend to fall.
pub(crate) fn isolate(
    kernel: &mut ProductReplacement,
    group: &mut ProductReplacement,
    blocks: &Partition,
    orbit: &[u32],
    shunned: Option<usize>,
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
        shunned,
        kernel,
        group,
        rng,
        control,
    };
    for _ in 0..STARTS {
        search.isolated.linked = Traced::default();
        search.waiting = vec![true; blocks.count()];
        for found in search.isolated.local.iter() {
            search.waiting[orbit[found.degree() - 1] as usize] = false;
        }
        let start = view.kernel.next(search.rng, control)?;
        let start = search.kept_part(start);
        let moved = view.blocks.moved_by(&start);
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

    /// The largest power whose order is prime to the shunned prime.
    fn kept_part(&self, element: Element) -> Element {
        let Some(prime) = self.shunned else {
            return element;
        };
        let cycles = Cycles::of(element.table());
        let exponent = cycles.order().0.get(&prime).copied().unwrap_or(0);
        cycles.power_of(&element, &prime.pow(exponent).into())
    }

    fn waits_on(&self, view: &View, blocks: &[bool]) -> bool {
        let mut leaders = view.blocks.leaders().zip(blocks);
        leaders.any(|(leader, &chosen)| chosen && self.is_waiting(view.points[leader as usize]))
    }

    /// Ends the wait of every orbit that `element` moves, with or without success.
    fn narrow(&mut self, wider: &View, moved: &[bool], element: &Element) -> Result<()> {
        let (mut view, mut element) = wider.keeping(moved, element, self.control)?;
        let mut misses = 0;
        while view.blocks.count() > 1 && misses < PATIENCE {
            let leaders = view.blocks.leaders();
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
            1 => self
                .isolated
                .local
                .push(view.lift(&element), element.recipe()),
            _ => self
                .isolated
                .linked
                .push(view.lift(&element), element.recipe()),
        }
        Ok(())
    }

    /// One try at an element that moves fewer blocks; says whether it found and narrowed one.
    fn cut(&mut self, view: &mut View, element: &mut Element, target: u32) -> Result<bool> {
        let random = view.kernel.next(self.rng, self.control)?;
        let thin = view.thin(&self.kept_part(random.clone()), target, self.rng);
        let thinner = self.kept_part(element.commutator(&thin, self.control)?);
        if self.narrow_if_smaller(view, &thinner)? {
            return Ok(true);
        }
        // Commutators also thin an element inside its blocks, where it should stay large.
        let other = element.conjugate(&random, self.control)?;
        let thicker = self.kept_part(element.then(&other, self.control)?);
        if view.blocks.moved_by(&thicker).contains(&false) {
            return self.narrow_if_smaller(view, &thicker);
        }
        *element = thicker;
        Ok(false)
    }

    fn narrow_if_smaller(&mut self, view: &View, element: &Element) -> Result<bool> {
        let moved = view.blocks.moved_by(element);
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
    /// The view of the chosen blocks, and `element` in it.
    fn keeping(
        &self,
        chosen: &[bool],
        element: &Element,
        control: &Control,
    ) -> Result<(Self, Element)> {
        let block = |point: u32| self.blocks.number(point);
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
        let block = |point: u32| self.blocks.number(point);
        let inside = cycles.iter().filter(|c| block(c[0]) == block(target));
        let lengths: BTreeSet<usize> = inside.map(<[u32]>::len).collect();
        let Some((prime, exponent)) = Order::of(lengths).0.into_iter().choose(rng) else {
            return element.clone();
        };
        let mut order = cycles.order();
        order.0.insert(prime, rng.random_range(0..exponent));
        cycles.power_of(element, &order.value())
    }

    fn commutes_with(&self, element: &Element) -> bool {
        (self.kernel.slots().iter()).all(|slot| element.commutes_with(slot))
    }

    fn lift(&self, element: &Element) -> Perm {
        let images = element.table().iter().map(|&q| self.points[q as usize]);
        let pairs = self.points.iter().copied().zip(images);
        Perm::from_sorted_pairs(pairs.filter(|(p, q)| p != q).collect())
    }
}
