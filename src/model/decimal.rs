//! Exact decimal numbers, and the units that turn them into integers.

use std::fmt;
use std::str::FromStr;

/// The most decimal places that a time, a weight or a batch cost may have.
const MAX_PLACES: u32 = 38;

/// A number that is not negative, held exactly as `digits / 10^places`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    digits: u128,
    /// As small as possible, so that equal numbers have equal fields.
    places: u32,
}

/// Why a text is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecimalError {
    /// The text is not a number.
    #[error("is not a number")]
    Malformed,
    /// The number is below zero.
    #[error("is negative")]
    Negative,
    /// The number is too large or too fine to hold exactly.
    #[error("has more than 38 digits")]
    TooManyDigits,
}

impl Decimal {
    fn new(mut digits: u128, mut places: u32) -> Self {
        while places > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            places -= 1;
        }
        Self { digits, places }
    }

    pub(crate) fn places(self) -> u32 {
        self.places
    }

    /// To `places` decimals, with a half rounded up.
    pub(crate) fn rounded(self, places: u32) -> Self {
        match 10u128.checked_pow(self.places.saturating_sub(places)) {
            Some(1) => self,
            Some(step) => {
                Self::new(self.digits / step + u128::from(self.digits % step >= step / 2), places)
            }
            None => Self::default(),
        }
    }

    /// Whether it has decimals and 15 or more digits, as a float has when it is written in full.
    pub(crate) fn is_long(self) -> bool {
        self.places > 0 && self.digits >= 10u128.pow(14)
    }

    /// The decimals that its first `digits` digits need.
    pub(crate) fn places_within(self, digits: u32) -> u32 {
        let beyond = self.digits.checked_ilog10().map_or(0, |log| (log + 1).saturating_sub(digits));
        self.rounded(self.places.saturating_sub(beyond)).places
    }

    /// The exact product, if it can be held.
    pub(crate) fn times(self, other: Self) -> Option<Self> {
        Some(Self::new(self.digits.checked_mul(other.digits)?, self.places + other.places))
    }

    /// The exact sum, if it can be held.
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        let unit = Unit { places: self.places.max(other.places) };
        Some(unit.decimal(unit.count(self)?.checked_add(unit.count(other)?)?))
    }

    /// This share of `whole`, rounded down, and at most all of it.
    pub(crate) fn share_of(self, whole: u128) -> u128 {
        let share =
            ethnum::U256::from(self.digits) * whole / ethnum::U256::new(10).pow(self.places);
        share.min(whole.into()).as_u128()
    }

    /// The nearest float, for display and statistics.
    pub fn to_f64(self) -> f64 {
        self.digits as f64 / 10f64.powi(self.places as i32)
    }
}

impl From<u128> for Decimal {
    fn from(digits: u128) -> Self {
        Self { digits, places: 0 }
    }
}

impl FromStr for Decimal {
    type Err = DecimalError;

    /// Reads `12`, `18.50`, `.5` or `1e3`.
    fn from_str(text: &str) -> Result<Self, DecimalError> {
        if let Ok(whole) = text.parse::<u64>() {
            return Ok(u128::from(whole).into());
        }
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let written = format!("{whole}{fraction}");
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        if !is_digits(&written) || !is_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent))
        {
            return Err(DecimalError::Malformed);
        }
        let significant = written.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self::default());
        }
        if text.starts_with('-') {
            return Err(DecimalError::Negative);
        }
        let exact = || {
            let digits: u128 = significant.parse().ok()?;
            let power = i64::from(exponent.parse::<i32>().ok()?) + whole.len() as i64
                - significant.len() as i64;
            let size = u32::try_from(power.abs()).ok()?;
            if power >= 0 {
                digits.checked_mul(10u128.checked_pow(size)?).map(Self::from)
            } else {
                (size <= 2 * MAX_PLACES).then_some(Self { digits, places: size })
            }
        };
        exact().ok_or(DecimalError::TooManyDigits)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let unit = Unit { places: self.places.max(other.places) };
        // Only the coarser of the two can overflow, and it is then the greater.
        let count = |number| unit.count(number).map_or((true, 0), |count| (false, count));
        count(*self).cmp(&count(*other))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.places == 0 {
            return self.digits.fmt(f);
        }
        let places = self.places as usize;
        let text = format!("{:0>width$}", self.digits, width = places + 1);
        let (whole, fraction) = text.split_at(text.len() - places);
        f.pad(&format!("{whole}.{fraction}"))
    }
}

/// A power of ten, `10^-places`, in which an instance's numbers are whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Unit {
    pub(crate) places: u32,
}

impl Unit {
    /// The largest unit in which all of `numbers` are whole, unless that is too fine.
    pub(crate) fn fitting(numbers: impl Iterator<Item = Decimal>) -> Option<Self> {
        let places = numbers.map(Decimal::places).max().unwrap_or(0);
        (places <= MAX_PLACES).then_some(Self { places })
    }

    /// The user's number for `count` of this unit.
    pub fn decimal(self, count: u128) -> Decimal {
        Decimal::new(count, self.places)
    }

    /// How many of this unit make `number`, if that is whole and fits.
    pub fn count(self, number: Decimal) -> Option<u128> {
        if number.digits == 0 {
            return Some(0);
        }
        let shift = self.places.checked_sub(number.places)?;
        number.digits.checked_mul(10u128.checked_pow(shift)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_ordered_by_value() {
        let rising = ["0", "1e-70", "0.25", "0.3", "2", "10", "1e38"];
        let rising = rising.map(|text| text.parse::<Decimal>().unwrap());
        for (a, b) in (0..rising.len()).flat_map(|a| (0..rising.len()).map(move |b| (a, b))) {
            assert_eq!(rising[a].cmp(&rising[b]), a.cmp(&b));
        }
    }

    #[test]
    fn spellings_of_a_number_read_alike() {
        for (text, shown) in [
            ("18.50", "18.5"),
            ("1e3", "1000"),
            (".5", "0.5"),
            ("25E-3", "0.025"),
            ("-0.0", "0"),
            ("1200e-2", "12"),
            ("7.", "7"),
        ] {
            assert_eq!(text.parse::<Decimal>().unwrap().to_string(), shown);
        }
    }

    #[test]
    fn each_refusal_has_its_cause() {
        use DecimalError::*;
        for (text, cause) in [
            ("", Malformed),
            ("1.2.3", Malformed),
            ("NaN", Malformed),
            ("1e", Malformed),
            ("-1", Negative),
            ("1e39", TooManyDigits),
            ("1e-99999999999", TooManyDigits),
        ] {
            assert_eq!(text.parse::<Decimal>(), Err(cause), "{text}");
        }
    }

    #[test]
    fn a_half_is_rounded_up() {
        let rounded = |text: &str, places| text.parse::<Decimal>().unwrap().rounded(places);
        let cases = [("2.5", 0), ("0.1249", 2), ("9.996", 2), ("1.5", 7), ("7e-60", 3)];
        let shown = cases.map(|(text, places)| rounded(text, places).to_string());
        assert_eq!(shown, ["3", "0.12", "10", "1.5", "0"]);
    }

    #[test]
    fn a_share_rounds_down_however_fine_it_is() {
        let share = |text: &str, whole| text.parse::<Decimal>().unwrap().share_of(whole);
        assert_eq!([share("0.25", 7), share("3", 7), share("1e-39", u128::MAX)], [1, 7, 0]);
    }
}
