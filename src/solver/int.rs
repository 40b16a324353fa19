//! The integers that the search computes in: the narrowest type that no bound can overflow.

use std::fmt::Debug;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};

use ethnum::I256;

use crate::model::Instance;

/// Calls `function::<N>(…)` with the narrowest [`Int`] that suits an instance and has `least_bits`.
macro_rules! with_narrowest_int {
    ($instance:expr, $least_bits:expr, $function:ident($($argument:expr),*)) => {
        match $crate::solver::int::bits_needed($instance).max($least_bits) {
            ..64 => $function::<i64>($($argument),*),
            64..128 => $function::<i128>($($argument),*),
            _ => $function::<ethnum::I256>($($argument),*),
        }
    };
}
pub(super) use with_narrowest_int;

/// The bits of the largest number in any bound: a mix is a cost times less than 64·c·m.
pub fn bits_needed(instance: &Instance) -> u32 {
    let bits = |number: u128| u128::BITS - number.leading_zeros();
    let ceiling = instance.cost_ceiling().expect("an instance's costs are in range");
    bits(ceiling) + bits(64 * instance.capacity() as u128 * instance.vehicles() as u128)
}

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

    /// The nearest float, for hints only.
    fn real(self) -> f64 {
        self.unsigned() as f64 - (Self::ZERO - self).unsigned() as f64
    }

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
                #[cfg(test)]
                assert!(Self::try_from(value).is_ok());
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
