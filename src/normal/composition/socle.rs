//! What the order and degree of a primitive group allow its socle to be.

use num_bigint::BigUint;

use super::lie::{Family, Lie};
use super::numbers::{PrimePowers, divides, exact_root, log2, prime_powers};
use super::simple::{SPORADIC, Simple};
use crate::number::factorial;
use crate::{Control, Result};

/// Logarithms only rule out groups that miss by this much, far more than they can be off.
const SLACK_BITS: f64 = 1.0;
/// Five to the next power is more than any degree.
const MOST_COPIES: u32 = 13;

/// A socle that is a power of a simple group other than a cyclic one.
#[derive(Debug, Clone)]
pub(super) struct Socle {
    pub(super) factor: Simple,
    pub(super) copies: u32,
    /// The order of the group over that of this socle.
    pub(super) index: BigUint,
    /// The number whose `copies`-th power is the degree, if the factor can act on so many points.
    pub(super) letters: Option<usize>,
    /// The power of the factor's order that the degree is, if it is one.
    pub(super) diagonal_exponent: Option<u32>,
}

/// The vector space of an affine group.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Space {
    pub(super) prime: u32,
    pub(super) dimension: usize,
}

/// The space on which a group of this order can be affine.
pub(super) fn possible_space(
    order: &BigUint,
    degree: usize,
    control: &Control,
) -> Result<Option<Space>> {
    let [(prime, dimension)] = prime_powers(&degree.into(), control)?[..] else {
        return Ok(None);
    };
    let choices = (0..dimension as u32).map(|i| degree - (prime as usize).pow(i));
    let affine_group = choices.product::<BigUint>() * degree;
    Ok(divides(order, &affine_group).then_some(Space { prime, dimension }))
}

/// Every socle that is not abelian and that a primitive group of this order and degree can have.
pub(super) fn possible_socles(
    order: &BigUint,
    degree: usize,
    control: &Control,
) -> Result<Vec<Socle>> {
    let primes = prime_powers(order, control)?;
    let twos = order.trailing_zeros().unwrap_or(0);
    let (points, mut socles) = (BigUint::from(degree), Vec::new());
    for copies in (1..=MOST_COPIES).take_while(|&copies| u64::from(2 * copies) <= twos) {
        for (factor, factor_order) in factors_of_socles(order, &primes, copies, control)? {
            let acts_on =
                |&letters: &usize| letters >= 5 && divides(&letters.into(), &factor_order);
            let letters = exact_root(degree, copies).filter(acts_on);
            let diagonal_exponent = (copies.div_ceil(2)..=copies)
                .find(|&exponent| copies > 1 && factor_order.pow(exponent) == points);
            if letters.is_some() || diagonal_exponent.is_some() {
                socles.push(Socle {
                    factor,
                    copies,
                    index: order / factor_order.pow(copies),
                    letters,
                    diagonal_exponent,
                });
            }
        }
    }
    Ok(socles)
}

/// Every simple group T, with its order, for which `order` is a multiple of |T|^k and divides
/// |Aut(T)|^k k!, where k is `copies`. Cyclic groups are left out, and so are those over fields of
/// 2^32 elements or more, which need more points than any degree.
pub(super) fn factors_of_socles(
    order: &BigUint,
    primes: &PrimePowers,
    copies: u32,
    control: &Control,
) -> Result<Vec<(Simple, BigUint)>> {
    let arrangements = factorial(copies as usize, control)?;
    let most = log2(order) / f64::from(copies) + SLACK_BITS;
    let least = (log2(order) - log2(&arrangements)) / f64::from(copies) - SLACK_BITS;
    let mut near = Vec::new();
    let mut consider = |simple: Simple, bits: f64| {
        if bits <= most && bits + f64::from(simple.outer()).log2() >= least {
            near.push(simple);
        }
    };
    let (mut degree, mut bits) = (5, 60f64.log2());
    while bits <= most {
        consider(Simple::Alternating(degree), bits);
        degree += 1;
        bits += (degree as f64).log2();
    }
    for sporadic in SPORADIC.iter().map(Simple::Sporadic) {
        consider(sporadic, sporadic.bits());
    }
    for &(prime, exponent) in primes {
        control.check()?;
        for lie in lie_groups(prime, exponent / copies as usize) {
            consider(Simple::Lie(lie), lie.bits());
        }
    }
    let mut found = Vec::new();
    for simple in near {
        let own = simple.order(control)?;
        let largest = (&own * simple.outer()).pow(copies) * &arrangements;
        if divides(&own.pow(copies), order) && divides(order, &largest) {
            found.push((simple, own));
        }
    }
    Ok(found)
}

/// The groups of characteristic `prime` whose order has it at most `exponent` times.
pub(super) fn lie_groups(prime: u32, exponent: usize) -> impl Iterator<Item = Lie> {
    let fields = (1..).map_while(move |degree| Some((prime.checked_pow(degree)?, degree as usize)));
    fields.flat_map(move |(q, degree)| {
        Family::ALL.into_iter().flat_map(move |family| {
            let fits =
                move |&rank: &u32| family.unipotent_exponent(rank) as usize * degree <= exponent;
            let ranks = family.ranks().take_while(fits);
            let groups = ranks.map(move |rank| Lie {
                family,
                rank,
                q,
                prime,
            });
            groups.filter(|lie| lie.is_listed())
        })
    })
}
