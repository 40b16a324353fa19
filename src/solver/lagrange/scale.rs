//! Costs in 32 bits. They are rounded down, so a bound in scaled costs is a bound on true ones.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};

use ethnum::U256;

/// A cost in a [`Scale`]. Debug builds check each sum for overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scaled(pub i32);

impl Scaled {
    pub const ZERO: Self = Self(0);
    /// The limit that nothing of interest is within.
    pub const NOTHING: Self = Self(-1);
}

impl Add for Scaled {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Scaled {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Scaled {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sum for Scaled {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::ZERO, Add::add)
    }
}

/// A power of two that takes true costs to scaled ones.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    shift: i32,
    ceiling: i32,
}

impl Scale {
    /// Takes costs of at most `most` to a ceiling of at most 29 `bits`.
    pub fn up_to(most: U256, bits: i32) -> Self {
        let shift = bits - (U256::BITS - most.leading_zeros()) as i32;
        Self { shift, ceiling: shifted(most, shift).as_i32() }
    }

    pub fn ceiling(self) -> Scaled {
        Scaled(self.ceiling)
    }

    /// `numerator`/`denominator`, scaled and rounded down, with `bits` bits after the point.
    pub fn quotient(self, numerator: U256, denominator: u128, bits: u32) -> u64 {
        (shifted(numerator, self.shift + bits as i32) / denominator).min(u64::MAX.into()).as_u64()
    }

    /// `cost`, scaled and rounded down, or just above the ceiling.
    #[inline]
    pub fn down(self, cost: u128) -> Scaled {
        let most = self.ceiling as u128 + 1;
        Scaled(match self.shift {
            ..0 => (cost >> -self.shift).min(most) as i32,
            shift => (cost.min(most) << shift).min(most) as i32,
        })
    }

    /// The least whole cost that `value` allows.
    #[inline]
    pub fn up(self, value: Scaled) -> u128 {
        let value = value.0.clamp(0, self.ceiling + 1) as u128;
        match self.shift {
            ..0 => value.saturating_mul(1 << -self.shift),
            shift => (value + (1 << shift) - 1) >> shift,
        }
    }

    /// The scaled value nearest to `cost`, and not negative. For hints only.
    pub fn nearest(self, cost: f64) -> Scaled {
        Scaled(((cost * self.factor()).round() as i32).max(0))
    }

    /// About the true cost that `value` stands for. For hints only.
    pub fn real(self, value: Scaled) -> f64 {
        f64::from(value.0) / self.factor()
    }

    pub fn factor(self) -> f64 {
        f64::from_bits(((1023 + self.shift) as u64) << 52)
    }
}

fn shifted(value: U256, shift: i32) -> U256 {
    if shift < 0 { value >> -shift } else { value << shift }
}
