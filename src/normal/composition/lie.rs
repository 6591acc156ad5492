//! The simple groups of Lie type: their names, orders and outer automorphisms.

use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Linear,
    Unitary,
    Symplectic,
    Orthogonal,
    OrthogonalPlus,
    OrthogonalMinus,
    G2,
    F4,
    E6,
    E7,
    E8,
    TwistedE6,
    Triality,
    Suzuki,
    SmallRee,
    LargeRee,
}

use Family::*;

impl Family {
    pub(super) const ALL: [Self; 16] = [
        Linear,
        Unitary,
        Symplectic,
        Orthogonal,
        OrthogonalPlus,
        OrthogonalMinus,
        G2,
        F4,
        E6,
        E7,
        E8,
        TwistedE6,
        Triality,
        Suzuki,
        SmallRee,
        LargeRee,
    ];

    /// The ranks of the root systems that give groups of no earlier family.
    pub(super) fn ranks(self) -> std::ops::RangeInclusive<u32> {
        match self {
            Linear => 1..=u32::MAX,
            Unitary | Symplectic => 2..=u32::MAX,
            Orthogonal => 3..=u32::MAX,
            OrthogonalPlus | OrthogonalMinus => 4..=u32::MAX,
            G2 | Suzuki | SmallRee => 2..=2,
            F4 | Triality | LargeRee => 4..=4,
            E6 | TwistedE6 => 6..=6,
            E7 => 7..=7,
            E8 => 8..=8,
        }
    }

    /// The power of q in the order.
    pub(super) fn unipotent_exponent(self, rank: u32) -> u32 {
        match self {
            Linear | Unitary => rank * (rank + 1) / 2,
            Symplectic | Orthogonal => rank * rank,
            OrthogonalPlus | OrthogonalMinus => rank * (rank - 1),
            G2 => 6,
            F4 => 24,
            E6 | TwistedE6 => 36,
            E7 => 63,
            E8 => 120,
            Triality | LargeRee => 12,
            Suzuki => 2,
            SmallRee => 3,
        }
    }
}

/// A group over the field of q elements, a power of `prime`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lie {
    pub(super) family: Family,
    pub(super) rank: u32,
    pub(super) q: u32,
    pub(super) prime: u32,
}

impl Lie {
    /// Whether this is a simple group, and the one name under which it is listed.
    pub(super) fn is_listed(self) -> bool {
        let odd_power_of =
            |prime| self.prime == prime && self.q > prime && self.field_degree() % 2 == 1;
        match (self.family, self.rank, self.q) {
            // Not simple. The derived groups of the last two are A6 and PSU(3,3).
            (Linear, 1, 2 | 3) | (Unitary | Symplectic | G2, 2, 2) => false,
            // A5 twice, A6, PSL(2,7), A8 and PSp(4,3).
            (Linear, 1, 4 | 5 | 9) | (Linear, 2 | 3, 2) | (Unitary, 3, 2) => false,
            // For even q it is symplectic.
            (Orthogonal, ..) => self.prime != 2,
            (Suzuki | LargeRee, ..) => odd_power_of(2),
            (SmallRee, ..) => odd_power_of(3),
            _ => true,
        }
    }

    fn field_degree(self) -> u32 {
        self.q.ilog(self.prime)
    }

    /// The factors q^i + sign of the order, as pairs (i, sign).
    fn cyclotomic_factors(self) -> Vec<(u32, i8)> {
        let rank = self.rank;
        let minus = |degrees: &[u32]| degrees.iter().map(|&i| (i, -1)).collect();
        let twisted = |i: u32| (i, if i.is_multiple_of(2) { -1 } else { 1 });
        let even = |count: u32| (1..=count).map(|i| (2 * i, -1));
        match self.family {
            Linear => (2..=rank + 1).map(|i| (i, -1)).collect(),
            Unitary => (2..=rank + 1).map(twisted).collect(),
            Symplectic | Orthogonal => even(rank).collect(),
            OrthogonalPlus => even(rank - 1).chain([(rank, -1)]).collect(),
            OrthogonalMinus => even(rank - 1).chain([(rank, 1)]).collect(),
            G2 => minus(&[2, 6]),
            F4 => minus(&[2, 6, 8, 12]),
            E6 => minus(&[2, 5, 6, 8, 9, 12]),
            TwistedE6 => [2, 5, 6, 8, 9, 12].map(twisted).into(),
            E7 => minus(&[2, 6, 8, 10, 12, 14, 18]),
            E8 => minus(&[2, 8, 12, 14, 18, 20, 24, 30]),
            // With the divisor, q^12 - 1 gives q^8 + q^4 + 1.
            Triality => minus(&[2, 6, 12]),
            Suzuki => vec![(1, -1), (2, 1)],
            SmallRee => vec![(1, -1), (3, 1)],
            LargeRee => vec![(1, -1), (3, 1), (4, -1), (6, 1)],
        }
    }

    /// The order of the centre of the simply connected group.
    fn centre(self) -> u32 {
        let (q, rank) = (u64::from(self.q), u64::from(self.rank));
        let power_modulo_4 = if rank % 2 == 0 { q * q % 4 } else { q % 4 };
        let centre = match self.family {
            Linear => (rank + 1).gcd(&(q - 1)),
            Unitary => (rank + 1).gcd(&(q + 1)),
            Symplectic | Orthogonal | E7 => 2.gcd(&(q - 1)),
            OrthogonalPlus => 4.gcd(&(power_modulo_4 + 3)),
            OrthogonalMinus => 4.gcd(&(power_modulo_4 + 1)),
            E6 => 3.gcd(&(q - 1)),
            TwistedE6 => 3.gcd(&(q + 1)),
            _ => 1,
        };
        centre as u32
    }

    fn divisor(self) -> BigUint {
        match self.family {
            Triality => BigUint::from(self.q).pow(4) - 1u32,
            _ => self.centre().into(),
        }
    }

    pub(super) fn order(self) -> BigUint {
        let power = |exponent| BigUint::from(self.q).pow(exponent);
        let factors = self
            .cyclotomic_factors()
            .into_iter()
            .map(|(i, sign)| match sign {
                1 => power(i) + 1u32,
                _ => power(i) - 1u32,
            });
        let unipotent = power(self.family.unipotent_exponent(self.rank));
        unipotent * factors.product::<BigUint>() / self.divisor()
    }

    /// The logarithm of the order, without multiplying it out.
    pub(super) fn bits(self) -> f64 {
        let q = f64::from(self.q);
        let factors = self.cyclotomic_factors().into_iter().map(|(i, sign)| {
            f64::from(i) * q.log2() + (1.0 + f64::from(sign) * q.powi(-(i as i32))).log2()
        });
        let unipotent = f64::from(self.family.unipotent_exponent(self.rank)) * q.log2();
        unipotent + factors.sum::<f64>() - super::numbers::log2(&self.divisor())
    }

    /// The order of the outer automorphism group: diagonal, field and graph automorphisms.
    pub(super) fn outer(self) -> u32 {
        let graph = match (self.family, self.rank, self.prime) {
            (OrthogonalPlus, 4, _) => 6,
            (Triality, ..) => 3,
            (Linear, 2.., _) | (Symplectic, 2, 2) | (F4, _, 2) | (G2, _, 3) => 2,
            (Unitary | OrthogonalPlus | OrthogonalMinus | E6 | TwistedE6, ..) => 2,
            _ => 1,
        };
        self.centre() * self.field_degree() * graph
    }
}

impl fmt::Display for Lie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rank, q, .. } = *self;
        match self.family {
            Linear => write!(f, "PSL({},{q})", rank + 1),
            Unitary => write!(f, "PSU({},{q})", rank + 1),
            Symplectic => write!(f, "PSp({},{q})", 2 * rank),
            Orthogonal => write!(f, "O({},{q})", 2 * rank + 1),
            OrthogonalPlus => write!(f, "O+({},{q})", 2 * rank),
            OrthogonalMinus => write!(f, "O-({},{q})", 2 * rank),
            G2 => write!(f, "G2({q})"),
            F4 => write!(f, "F4({q})"),
            E6 | E7 | E8 => write!(f, "E{rank}({q})"),
            TwistedE6 => write!(f, "2E6({q})"),
            Triality => write!(f, "3D4({q})"),
            Suzuki => write!(f, "Sz({q})"),
            SmallRee => write!(f, "2G2({q})"),
            LargeRee => write!(f, "2F4({q})"),
        }
    }
}
