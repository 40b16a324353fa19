//! Exact ratios and bounds, and how they are rounded for display.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::{Decimal, Unit, rational};

/// An exact rational number. It is displayed in lowest terms, as `5/6` or `2`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction(pub(crate) BigRational);

/// Which way to round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Down,
    Nearest,
    Up,
}

impl Fraction {
    /// The user's number for `count` of `unit`.
    pub(crate) fn in_unit(count: BigRational, unit: Unit) -> Self {
        let (over, under) = count.into_raw();
        Self(rational(over, under * BigInt::from(10).pow(unit.places)))
    }

    /// `over`/`under`, where 0/0 is 1, and more than 0 over 0 is `None`.
    pub(crate) fn ratio(over: impl Into<Self>, under: impl Into<Self>) -> Option<Self> {
        let (Self(over), Self(under)) = (over.into(), under.into());
        if under.is_zero() {
            over.is_zero().then(|| Self(BigRational::one()))
        } else {
            Some(Self(rational(over.numer() * under.denom(), over.denom() * under.numer())))
        }
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }

    /// The nearest float on the given side.
    pub(crate) fn rounded_f64(&self, rounding: Rounding) -> f64 {
        let nearest = self.to_f64();
        match (rounding, BigRational::from_float(nearest)) {
            (Rounding::Down, Some(float)) if float > self.0 => nearest.next_down(),
            (Rounding::Up, Some(float)) if float < self.0 => nearest.next_up(),
            _ => nearest,
        }
    }

    /// The number with exactly `places` decimal places.
    pub(crate) fn fixed(&self, places: usize, rounding: Rounding) -> String {
        let scaled = &self.0 * num_traits::pow(BigInt::from(10), places);
        let rounded = match rounding {
            Rounding::Down => scaled.floor(),
            Rounding::Nearest => scaled.round(),
            Rounding::Up => scaled.ceil(),
        };
        let sign = if rounded.is_negative() { "-" } else { "" };
        let digits = format!("{:0>width$}", rounded.numer().abs(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" })
    }
}

/// A proved ratio as one number, and an unproved one as a range rounded outward. `None` is ∞.
pub fn ratio_range(min: Option<&Fraction>, max: Option<&Fraction>, places: usize) -> String {
    let show = |ratio: Option<&Fraction>, rounding| {
        ratio.map_or_else(|| "∞".to_owned(), |ratio| ratio.fixed(places, rounding))
    };
    if min == max {
        show(min, Rounding::Nearest)
    } else {
        format!("{}–{}", show(min, Rounding::Down), show(max, Rounding::Up))
    }
}

impl From<u128> for Fraction {
    fn from(whole: u128) -> Self {
        Self(BigRational::from_integer(whole.into()))
    }
}

impl From<Decimal> for Fraction {
    fn from(number: Decimal) -> Self {
        let unit = Unit { places: number.places() };
        let count = unit.count(number).expect("a number is whole in its own unit");
        Self::in_unit(Self::from(count).0, unit)
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Fraction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        /// Far above any that tbs writes. Reducing a fraction takes quadratic time.
        const MAX_LENGTH: usize = 1000;
        let text = String::deserialize(deserializer)?;
        let parse = || {
            let (over, under) = text.split_once('/').unwrap_or((&text, "1"));
            let under = under.parse::<BigInt>().ok().filter(|under| !under.is_zero())?;
            Some(rational(over.parse::<BigInt>().ok()?, under))
        };
        let number = (text.len() <= MAX_LENGTH).then(parse).flatten();
        number.map(Self).ok_or_else(|| D::Error::custom("expected a fraction such as \"5/6\""))
    }
}
