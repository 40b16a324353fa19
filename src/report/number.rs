//! Numbers as people see them. A range is rounded outward, so that it still holds its value.

use super::stats::Range;

/// What stands where there is no value.
pub const NOTHING: &str = "–";
pub const WHOLE: Format = Format::Fixed(0);
pub const RATIO: Format = Format::Fixed(3);
pub const RATIO_INTERVAL: Format = Format::Interval(3);
/// The share of the guarantee that Algorithm 1 uses.
pub const SHARE: Format = Format::Percent(1);

/// How a number is shown, and with how many decimals.
#[derive(Clone, Copy)]
pub enum Format {
    Fixed(usize),
    /// In brackets, to tell a confidence interval from the range of an unproved value.
    Interval(usize),
    /// A share in percent, without the sign. A share above zero never looks like zero.
    Percent(usize),
    /// This and the times are never zero, so a small one is shown as `<0.001`.
    Probability(usize),
    Seconds(usize),
    Milliseconds(usize),
}

impl Format {
    /// For a column of times: milliseconds if all are short, or if seconds would hide the digits
    /// of the shortest.
    pub fn for_times(seconds: impl Iterator<Item = f64>) -> Self {
        let widen = |(least, most): (f64, f64), time| (least.min(time), most.max(time));
        match seconds.fold((f64::MAX, 0.0), widen) {
            (_, ..1.0) => Self::Milliseconds(2),
            (..0.01, ..10.0) => Self::Milliseconds(1),
            _ => Self::Seconds(3),
        }
    }

    /// `None` unless it is for times.
    pub fn time_unit(self) -> Option<&'static str> {
        match self {
            Self::Seconds(_) => Some("s"),
            Self::Milliseconds(_) => Some("ms"),
            _ => None,
        }
    }

    pub fn show(self, value: Option<impl Into<Range>>) -> String {
        let Some(value) = value.map(Into::into) else { return NOTHING.into() };
        match self {
            Self::Fixed(places) => range(value, places),
            Self::Interval(places) => {
                let (min, max) = outward(value, places);
                format!("[{}, {}]", fixed(min, places), fixed(max, places))
            }
            Self::Percent(places) if value.known && value.min > 0.0 => {
                above_zero(100.0 * value.min, places)
            }
            Self::Percent(places) => range(value.map(|share| 100.0 * share), places),
            Self::Probability(places) | Self::Seconds(places) => above_zero(value.min, places),
            Self::Milliseconds(places) => above_zero(1000.0 * value.min, places),
        }
    }
}

/// The decimals of a percentage: at least two, and up to six if that gives each of `shares` two
/// digits that count and a text of its own.
pub fn telling_apart(shares: impl IntoIterator<Item = Option<Range>>) -> usize {
    let sizes = shares.into_iter().flatten().map(|share| 100.0 * share.min.abs());
    let mut sizes: Vec<_> = sizes.filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes.dedup_by(|next, kept| *next - *kept < 1e-9);
    let suffices = |&places: &usize| {
        sizes.first().is_none_or(|least| least * 10f64.powi(places as i32) >= 9.5)
            && sizes.windows(2).all(|pair| fixed(pair[0], places) != fixed(pair[1], places))
    };
    (2..6).find(suffices).unwrap_or(6)
}

/// A time to three digits that count, but with at most `most_places` decimals.
pub fn three_digits(time: f64, most_places: usize) -> String {
    let is_short = |&places: &i32| time * 10f64.powi(places) < 100.0;
    above_zero(time, (0..most_places as i32).take_while(is_short).count())
}

/// One time in a sentence, with its unit.
pub fn duration(seconds: f64) -> String {
    let (time, unit) = if seconds >= 1.0 { (seconds, "s") } else { (1000.0 * seconds, "ms") };
    format!("{} {unit}", three_digits(time, 2))
}

/// `value` to the nearest of `places` decimals.
fn fixed(value: f64, places: usize) -> String {
    let size = match value.abs() {
        f64::INFINITY => "∞".to_owned(),
        size if size >= 1e9 => format!("{size:.places$e}"),
        size => format!("{size:.places$}"),
    };
    let is_zero = size.chars().all(|character| matches!(character, '0' | '.'));
    if value < 0.0 && !is_zero { format!("−{size}") } else { size }
}

fn above_zero(value: f64, places: usize) -> String {
    let least = 10f64.powi(-(places as i32));
    if value < least { format!("<{}", fixed(least, places)) } else { fixed(value, places) }
}

/// The nearest number that [`fixed`] shows in full and that is not above `value`.
fn round_down(value: f64, places: usize) -> f64 {
    if value.is_infinite() {
        return value;
    }
    let exponent = if value.abs() >= 1e9 { value.abs().log10().floor() as i32 } else { 0 };
    let scale = 10f64.powi(places as i32 - exponent);
    let nearest = (value * scale).round();
    (if nearest / scale > value { nearest - 1.0 } else { nearest }) / scale
}

fn outward(range: Range, places: usize) -> (f64, f64) {
    (round_down(range.min, places), -round_down(-range.max, places))
}

/// A known value, or both ends of an unknown one.
fn range(range: Range, places: usize) -> String {
    if range.known {
        return fixed(range.min, places);
    }
    let (mut min, mut max) = outward(range, places);
    if min == max {
        // The ends differ by less than a float can tell, in a direction that it cannot tell.
        let step = 10f64.powi(-(places as i32));
        (min, max) = (if min == min.round() && min >= 0.0 { min } else { min - step }, max + step);
    }
    let between = if min < 0.0 { " to " } else { "–" };
    format!("{}{between}{}", fixed(min, places), fixed(max, places))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unknown(min: f64, max: f64) -> String {
        RATIO.show(Some(Range { min, max, known: false }))
    }

    #[test]
    fn a_range_is_rounded_outward() {
        assert_eq!(unknown(1.0999, 1.1001), "1.099–1.101");
        assert_eq!(unknown(1.1, 1.25), "1.100–1.250");
        assert_eq!(unknown(1.2, f64::INFINITY), "1.200–∞");
        assert_eq!(unknown(-0.0124, -0.0001), "−0.013 to 0.000");
        assert_eq!(unknown(1.0, 1.2341e12), "1.000–1.235e12");
    }

    #[test]
    fn percents_get_the_digits_that_tell_them_apart() {
        let shown = |shares: &[f64]| {
            let shares = shares.iter().map(|&share| Some(Range::from(share)));
            let percent = Format::Percent(telling_apart(shares.clone()));
            shares.map(|share| percent.show(share)).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(shown(&[0.0312, 0.0]), "3.12 0.00");
        assert_eq!(shown(&[0.0312, 0.000_012]), "3.1200 0.0012");
        assert_eq!(shown(&[0.010_01, 0.010_02]), "1.001 1.002");
        assert_eq!(shown(&[1e-12]), "<0.000001");
    }

    #[test]
    fn a_short_time_keeps_its_digits_beside_a_long_one() {
        let shown = |times: [f64; 2]| {
            let format = Format::for_times(times.into_iter());
            times.map(|time| format!("{} {}", format.show(Some(time)), format.time_unit().unwrap()))
        };
        assert_eq!(shown([0.0008, 2.0]), ["0.8 ms", "2000.0 ms"]);
        assert_eq!(shown([0.02, 2.0]), ["0.020 s", "2.000 s"]);
        let digits = [0.002_384, 0.4481, 61.27, 3600.4].map(|time| three_digits(time, 5));
        assert_eq!(digits, ["0.00238", "0.448", "61.3", "3600"]);
    }

    #[test]
    fn an_unproved_value_never_looks_proved() {
        assert_eq!(unknown(1.0, 1.0), "1.000–1.001");
        assert_eq!(unknown(1.5, 1.5), "1.499–1.501");
        assert_eq!(RATIO.show(Some(1.0996)), "1.100");
    }
}
