//! Many combinations of one basis at once, by the method of the four Russians.

use std::ops::Range;

use super::{LANES, Planes};

/// The most places that one table covers.
const WINDOW: usize = 8;
/// Tables in use at once, all within one chunk. More would not stay in the cache.
const TABLES: usize = 4;
/// A table has at most one entry for this many combinations.
const USES: usize = 5;

/// Elements that vectors give the exponents of. They need not commute.
pub(crate) trait Basis {
    fn identity(&self) -> Planes;

    /// Whether there is an element at this place.
    fn has(&self, place: usize) -> bool;

    fn multiply(&self, place: usize, product: &mut Planes);
}

/// All products of the elements at a few neighbouring places.
struct Table {
    first_lane: usize,
    products: Vec<Planes>,
    /// For each set of the places, the number of the product that holds each of them once.
    numbers: Vec<usize>,
}

impl Table {
    /// Takes the first of `places`, and more while the products are at most `most`.
    fn new(basis: &impl Basis, places: &mut Range<usize>, most: usize) -> Self {
        let (first, mut products, mut numbers) = (places.start, vec![basis.identity()], vec![0]);
        let prime = products[0].prime() as usize;
        for place in places.take(WINDOW) {
            let step = if basis.has(place) { products.len() } else { 0 };
            for earlier in 0..step * (prime - 1) {
                let mut product = products[earlier].clone();
                basis.multiply(place, &mut product);
                products.push(product);
            }
            (0..numbers.len()).for_each(|set| numbers.push(numbers[set] + step));
            if products.len() * prime > most {
                break;
            }
        }
        Self {
            first_lane: first % LANES,
            products,
            numbers,
        }
    }

    /// The product for the exponents in a chunk, unless it is the empty one.
    #[inline]
    fn product(&self, chunk: &[u64]) -> Option<&Planes> {
        let set = |digit: &u64| (digit >> self.first_lane) as usize & (self.numbers.len() - 1);
        let number = (chunk.iter()).rfold(0, |number, digit| 2 * number + self.numbers[set(digit)]);
        (number > 0).then(|| &self.products[number])
    }
}

/// For each of `exponents`, `apply` is handed its number and some factors, several times. Together
/// they hold each element of `basis` as often as its entry among `places` says.
pub(crate) fn combine(
    basis: &impl Basis,
    exponents: &[&Planes],
    places: Range<usize>,
    mut apply: impl FnMut(usize, &[&Planes]),
) {
    let mut first = places.start;
    while first < places.end {
        let end = (first + 1).next_multiple_of(LANES).min(places.end);
        let (mut rest, mut tables) = (first..end, Vec::new());
        while !rest.is_empty() && tables.len() < TABLES {
            tables.push(Table::new(basis, &mut rest, exponents.len() / USES));
        }
        tables.retain(|table| table.products.len() > 1);
        let mut factors = Vec::with_capacity(tables.len());
        for (number, own) in exponents.iter().enumerate().filter(|_| !tables.is_empty()) {
            let chunk = own.chunk(first);
            factors.clear();
            factors.extend(tables.iter().filter_map(|table| table.product(chunk)));
            apply(number, &factors);
        }
        first = rest.start;
    }
}
