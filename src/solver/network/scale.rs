//! The network's unit of cost.

use ethnum::U256;

/// The cost of the incumbent, once scaled, has this many bits.
pub const COST_BITS: i32 = 27;

/// A power of two that takes costs to 32-bit lanes. Costs round down on the way in, so a bound in
/// the lanes is a bound outside them.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    shift: i32,
    ceiling: i32,
}

impl Scale {
    /// For costs of at most `most`.
    pub fn up_to(most: u128) -> Self {
        let shift = COST_BITS - (u128::BITS - most.leading_zeros()) as i32;
        Self { shift, ceiling: shifted(most.into(), shift).as_i32() }
    }

    pub fn ceiling(self) -> i32 {
        self.ceiling
    }

    pub fn factor(self) -> f64 {
        2f64.powi(self.shift)
    }

    /// `numerator`/`denominator`, scaled and rounded down, with `bits` bits after the point.
    pub fn quotient(self, numerator: U256, denominator: u128, bits: u32) -> u64 {
        (shifted(numerator, self.shift + bits as i32) / denominator).min(u64::MAX.into()).as_u64()
    }

    /// `cost`, scaled and rounded down, or more than the ceiling.
    #[inline]
    pub fn down(self, cost: u128) -> i32 {
        let most = self.ceiling as u128 + 1;
        match self.shift {
            ..0 => (cost >> -self.shift).min(most) as i32,
            shift => (cost.min(most) << shift).min(most) as i32,
        }
    }

    /// The least whole cost that `value` allows.
    #[inline]
    pub fn up(self, value: i32) -> u128 {
        let value = value.clamp(0, self.ceiling + 1) as u128;
        match self.shift {
            ..0 => value << -self.shift,
            shift => (value + (1 << shift) - 1) >> shift,
        }
    }
}

fn shifted(value: U256, shift: i32) -> U256 {
    if shift < 0 { value >> -shift } else { value << shift }
}
