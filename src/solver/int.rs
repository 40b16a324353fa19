//! The integers that the search computes in: the narrowest type that no bound can overflow.

use std::fmt::Debug;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};

use ethnum::I256;

/// A signed integer of some width.
pub trait Int:
    'static
    + Copy
    + Debug
    + Default
    + Ord
    + Send
    + Sync
    + Sum
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;
    const ONE: Self;

    /// `value` must fit.
    fn of(value: u128) -> Self;

    /// The nearest `u128`.
    fn unsigned(self) -> u128;

    fn count(count: usize) -> Self {
        Self::of(count as u128)
    }

    /// The quotient rounded up, for a positive divisor. Costs are whole, so bounds round up.
    fn div_up(self, divisor: Self) -> Self {
        if self > Self::ZERO { (self + divisor - Self::ONE) / divisor } else { self / divisor }
    }
}

macro_rules! primitive {
    ($int:ty) => {
        impl Int for $int {
            const ZERO: Self = 0;
            const ONE: Self = 1;

            fn of(value: u128) -> Self {
                debug_assert!(Self::try_from(value).is_ok());
                value as Self
            }

            fn unsigned(self) -> u128 {
                self.max(0) as u128
            }
        }
    };
}

primitive!(i64);
primitive!(i128);

impl Int for I256 {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    fn of(value: u128) -> Self {
        value.into()
    }

    fn unsigned(self) -> u128 {
        self.clamp(Self::ZERO, u128::MAX.into()).as_u128()
    }
}
