//! An axis: its extent, its ticks and its label.

/// Maps values to shares of a plot's side.
pub struct Axis {
    pub(super) label: String,
    pub ticks: Vec<(f64, String)>,
    pub low: f64,
    pub high: f64,
    /// Whether its ticks are names, between which nothing lies.
    pub has_names: bool,
    logarithmic: bool,
}

/// The share of an axis that is left free at each end, so that markers clear the frame.
const MARGIN: f64 = 0.03;

impl Axis {
    fn new(label: &str, ticks: Vec<(f64, String)>, low: f64, high: f64) -> Self {
        Self { label: label.into(), ticks, low, high, has_names: false, logarithmic: false }
    }

    /// From `low` to `high` with a margin, and ticks at round values at least `finest` apart.
    pub fn linear(label: &str, low: f64, high: f64, finest: f64) -> Self {
        let span = (high - low).max(2.0 * finest).max(high.abs() * 1e-9);
        let step = round_step((span / 6.0).max(finest));
        let (low, high) = (low - MARGIN * span, low + (1.0 + MARGIN) * span);
        let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
        let ticks = multiples.map(|k| k as f64 * step).map(|at| (at, tick_label(at, step)));
        Self::new(label, ticks.collect(), low, high)
    }

    /// The whole powers of ten around `low` and `high`, which are above zero.
    pub fn logarithmic(label: &str, low: f64, high: f64) -> Self {
        let first = low.log10().floor() as i32;
        let last = (high.log10().ceil() as i32).max(first + 1);
        let powers = (first..=last).step_by(1 + (last - first) as usize / 9).map(power_of_ten);
        let ticks = powers.map(|at| (at, tick_label(at, at))).collect();
        Self {
            logarithmic: true,
            ..Self::new(label, ticks, power_of_ten(first), power_of_ten(last))
        }
    }

    /// A logarithmic axis, with room for markers beyond its powers of ten.
    pub fn with_margin(self) -> Self {
        let factor = (self.high / self.low).powf(MARGIN);
        Self { low: self.low / factor, high: self.high * factor, ..self }
    }

    /// With just these ticks, which rise and are at least two.
    pub fn marked(label: &str, ticks: Vec<(f64, String)>, has_names: bool) -> Self {
        let (first, last) = (ticks[0].0, ticks[ticks.len() - 1].0);
        let margin = if has_names { 0.5 } else { 0.06 * (last - first) };
        Self { has_names, ..Self::new(label, ticks, first - margin, last + margin) }
    }

    /// From 0 at the low end to 1 at the high end. Values beyond the ends stay at them.
    pub fn share(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.logarithmic { value.ln() } else { value };
        let value = value.max(self.low).min(self.high);
        (scaled(value) - scaled(self.low)) / (scaled(self.high) - scaled(self.low))
    }
}

fn power_of_ten(exponent: i32) -> f64 {
    10f64.powi(exponent)
}

/// The least of 1, 2 and 5 times a power of ten that reaches `least`.
fn round_step(least: f64) -> f64 {
    let power = power_of_ten(least.log10().floor() as i32);
    [1.0, 2.0, 5.0].into_iter().find(|&k| k * power >= least * 0.999).unwrap_or(10.0) * power
}

fn tick_label(value: f64, step: f64) -> String {
    let places = (-step.log10() - 0.01).ceil().max(0.0) as usize;
    if value == 0.0 && places > 3 {
        "0".into()
    } else if value.abs() >= 1e7 || (value != 0.0 && value.abs() < 1e-6) {
        let digits = (value.abs() / step).log10().ceil().max(0.0) as usize;
        format!("{value:.digits$e}")
    } else {
        format!("{value:.places$}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> Vec<String> {
        axis.ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(
            labels(Axis::linear("", 1.0, 1.23, 0.01)),
            ["1.00", "1.05", "1.10", "1.15", "1.20"]
        );
        assert_eq!(labels(Axis::linear("", 0.0, 0.0, 1.0)), ["0", "1", "2"]);
        assert_eq!(labels(Axis::logarithmic("", 0.02, 7.0)), ["0.01", "0.1", "1", "10"]);
    }

    #[test]
    fn zero_and_infinity_stay_on_the_axis() {
        let axis = Axis::logarithmic("", 0.001, 1.0);
        assert_eq!((axis.share(0.0), axis.share(f64::INFINITY)), (0.0, 1.0));
    }
}
