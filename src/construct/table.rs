//! What the constructions that store their transversals share: the points renumbered so that the
//! base is 0, 1, 2, ..., a table of coset representatives, and the forecast of its size.

use num_bigint::BigUint;

use super::random::{self, Goal};
use crate::chain::Chain;
use crate::chain::augment::Augmented;
use crate::orbit::orbit_of;
use crate::perm::{Domain, Element, kernel, seeded};
use crate::{Control, Error, Perm, Result};

/// The images of the renumbered points.
pub(super) type Images = Vec<u32>;

pub(super) fn product(first: &[u32], next: &[u32]) -> Images {
    let mut images = first.to_vec();
    kernel::apply(next, &mut images);
    images
}

/// The first point from `from` on that is moved.
pub(super) fn first_moved(images: &[u32], from: usize) -> Option<usize> {
    (from..images.len()).find(|&point| images[point] as usize != point)
}

/// The memory that an algorithm needs.
pub(crate) struct Footprint {
    pub(super) name: &'static str,
    /// The permutations that it keeps, from the entries of the table and the moved points.
    pub(super) stored: fn(usize, usize) -> usize,
}

impl Footprint {
    fn check(&self, entries: usize, points: usize, control: &Control) -> Result<()> {
        let bytes = (self.stored)(entries, points).saturating_mul(points * size_of::<u32>());
        control.reserve(bytes).map_err(|error| match error {
            Error::Limit(_) => Error::Limit(format!(
                "`{}` stores its transversals, which for this group take {} MiB or more and pass \
                 the memory limit; choose `auto`, or `sims` for a deterministic algorithm that \
                 keeps Schreier trees",
                self.name,
                bytes.div_ceil(1 << 20)
            )),
            other => other,
        })
    }

    /// Whether the symmetric group on so many points would be refused.
    pub(crate) fn may_not_fit(&self, points: usize, control: &Control) -> bool {
        let entries = points.saturating_mul(points) / 2;
        self.check(entries, points, control).is_err()
    }

    /// Refuses a group that is too large for any base: the rows' lengths multiply to the order, so
    /// their mean is at least that root of it.
    pub(crate) fn check_order(
        &self,
        order: &BigUint,
        points: usize,
        control: &Control,
    ) -> Result<()> {
        let mean = ((order.bits() - 1) as f64 / points as f64).exp2();
        self.check((points as f64 * (mean - 1.0)) as usize, points, control)
    }
}

/// A group on its moved points, numbered in the order in which they may become base points.
pub(super) struct Renumbered<'a> {
    degree: usize,
    prefix: &'a [u32],
    domain: Domain,
    /// Takes the new number of a point to its place in the domain.
    order: Perm,
    pub(super) generators: Vec<Images>,
}

impl<'a> Renumbered<'a> {
    /// Refuses if the algorithm would not fit in memory.
    pub(super) fn new(
        footprint: &Footprint,
        degree: usize,
        generators: &[Element],
        prefix: &'a [u32],
        control: &Control,
    ) -> Result<Self> {
        let perms: Vec<Perm> = generators.iter().map(Element::to_perm).collect();
        let domain = Domain::moved_by(&perms, control)?;
        let mut is_taken = vec![false; domain.len()];
        let first = prefix.iter().filter_map(|&point| domain.place(point));
        let mut places: Vec<u32> = first.chain(0..domain.len() as u32).collect();
        places.retain(|&place| !std::mem::replace(&mut is_taken[place as usize], true));
        let fits = |entries| footprint.check(entries, domain.len(), control);
        let doubtful = footprint.may_not_fit(domain.len(), control);
        if let Some(&first) = places.first().filter(|_| doubtful) {
            fits(orbit_of(domain.point(first), degree, generators).len())?;
            forecast(degree, generators, prefix, fits, control)?;
        }
        let order = Perm::from_images(places).expect("each place is taken once");
        let (restricted, inverse) = (domain.restrict(&perms, control)?, order.inverse());
        let renumbered = |g: &Perm| g.conjugate_by(&inverse).images(domain.len());
        Ok(Self {
            degree,
            prefix,
            generators: restricted.iter().map(renumbered).collect(),
            domain,
            order,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.domain.len()
    }

    /// The chain of a set that is strong for the base 0, 1, 2, ..., on the old points.
    pub(super) fn chain<'b>(
        &self,
        strong: impl IntoIterator<Item = &'b Images>,
        control: &Control,
    ) -> Result<Chain> {
        let strong: Vec<&[u32]> = strong.into_iter().map(Vec::as_slice).collect();
        let mut base: Vec<usize> = strong.iter().filter_map(|g| first_moved(g, 0)).collect();
        base.sort_unstable();
        base.dedup();
        let base: Vec<u32> = base.into_iter().map(|point| point as u32).collect();
        let reduced = Augmented::new(self.len(), &base, &strong, control)?;
        control.reserve(reduced.kept().len() * Element::bytes(self.degree))?;
        let restored = reduced.kept().iter().map(|&(place, _)| {
            let perm = Perm::from_images(strong[place].to_vec()).expect("a permutation");
            let lifted = self.domain.lift(&perm.conjugate_by(&self.order));
            Element::from_perm(&lifted, self.degree)
        });
        let later = (base.iter()).map(|&point| self.domain.point(self.order.image(point)));
        let later = later.filter(|point| !self.prefix.contains(point));
        let base: Vec<u32> = self.prefix.iter().copied().chain(later).collect();
        Chain::from_strong_generators(self.degree, &base, &restored.collect::<Vec<_>>(), control)
    }
}

/// A random chain takes next to no time beside a table, and foretells how many entries it needs.
fn forecast(
    degree: usize,
    generators: &[Element],
    prefix: &[u32],
    fits: impl Fn(usize) -> Result<()>,
    control: &Control,
) -> Result<()> {
    let entries = |chain: &Chain| chain.orbit_lengths().iter().map(|len| len - 1).sum();
    let refusal = std::cell::Cell::new(None);
    let gives_up = |chain: &Chain| {
        fits(entries(chain))
            .map_err(|e| refusal.set(Some(e)))
            .is_err()
    };
    let goal = Goal {
        prefix,
        ..Goal::default()
    };
    let chain = random::build_unless(degree, generators, goal, gives_up, &mut seeded(0), control)?;
    match chain {
        Some(chain) => fits(entries(&chain)),
        None => Err(refusal.take().expect("it gave up for a reason")),
    }
}

/// Row `i`, column `j` holds an element that fixes the points before `i` and maps `i` to `j`.
/// The identities on the diagonal are not stored.
pub(super) struct Table {
    /// Places in `entries`. A row without entries is empty.
    rows: Vec<Vec<Option<u32>>>,
    /// In the order in which they were entered, each with its inverse.
    entries: Vec<(Images, Images)>,
}

impl Table {
    pub(super) fn new(points: usize) -> Self {
        Self {
            rows: vec![Vec::new(); points],
            entries: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn entry(&self, place: usize) -> &Images {
        &self.entries[place].0
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Images> {
        self.entries.iter().map(|(entry, _)| entry)
    }

    /// The places of the entries of a row.
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = usize> {
        self.rows[row].iter().flatten().map(|&place| place as usize)
    }

    /// Divides an element that fixes the points before `row` by that row's entry, if there is one.
    pub(super) fn divide(&self, element: &mut [u32], row: usize) -> bool {
        let column = element[row] as usize;
        if column == row {
            return true;
        }
        let Some(&Some(place)) = self.rows[row].get(column) else {
            return false;
        };
        kernel::apply(&self.entries[place as usize].1, &mut element[row..]);
        true
    }

    /// Divides by one entry a row from `from` on, and gives the row that has none for the residue.
    pub(super) fn strip(&self, element: &mut [u32], mut from: usize) -> Option<usize> {
        loop {
            from = first_moved(element, from)?;
            if !self.divide(element, from) {
                return Some(from);
            }
        }
    }

    /// Fills an empty cell of `row`, and gives the entry's place.
    pub(super) fn enter(
        &mut self,
        element: Images,
        row: usize,
        control: &Control,
    ) -> Result<usize> {
        control.reserve(Element::bytes(element.len()))?;
        self.rows[row].resize(element.len(), None);
        self.rows[row][element[row] as usize] = Some(self.entries.len() as u32);
        let inverse = kernel::invert(&element);
        self.entries.push((element, inverse));
        Ok(self.entries.len() - 1)
    }
}
