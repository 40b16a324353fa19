//! Where the values of a key lie along a horizontal axis.

use crate::report::draw::Axis;
use crate::report::group::Factor;

/// With more values than this, neighbouring numbers share a place.
const MOST_PLACES: usize = 24;
/// With more names than this, there is no figure.
const MOST_NAMES: usize = 8;
/// Numbers are to scale unless their range is more than this many times their closest distance.
const MOST_GAPS: f64 = 20.0;

pub struct Places<'a> {
    factor: &'a Factor,
    /// How many of its levels have a place. Among numbers, the lack of a value has none.
    count: usize,
    /// It has a tick at each place.
    pub axis: Axis,
}

impl<'a> Places<'a> {
    pub fn new(factor: &'a Factor) -> Option<Self> {
        let numbers: Vec<_> = factor.levels.iter().map_while(|level| level.number).collect();
        let are_names = !factor.is_numeric();
        let count = if are_names { factor.levels.len() } else { numbers.len() };
        if count < 2 || (are_names && count > MOST_NAMES) {
            return None;
        }
        let sharing = count.div_ceil(MOST_PLACES);
        let to_scale = !are_names
            && sharing == 1
            && numbers[count - 1] - numbers[0] < (MOST_GAPS + 0.5) * closest(&numbers);
        let ticks = factor.levels[..count].chunks(sharing).enumerate().map(|(index, levels)| {
            let label = match levels {
                [first, .., last] => format!("{}–{}", first.shown(), last.shown()),
                _ => levels[0].shown(),
            };
            (if to_scale { numbers[index] } else { index as f64 }, label)
        });
        let warning = if are_names || to_scale { "" } else { " (not to scale)" };
        let axis = Axis::marked(&(factor.key.label() + warning), ticks.collect(), are_names);
        Some(Self { factor, count, axis })
    }

    /// Each place, with those of `rows` that lie there.
    pub fn sort(&self, rows: &[usize]) -> Vec<(f64, Vec<usize>)> {
        let mut places: Vec<_> = self.axis.ticks.iter().map(|tick| (tick.0, Vec::new())).collect();
        for &row in rows.iter().filter(|&&row| self.factor.level_of[row] < self.count) {
            places[self.factor.level_of[row] / self.count.div_ceil(MOST_PLACES)].1.push(row);
        }
        places
    }

    /// How far the series with this index stands from each place, so that the markers and bars of
    /// `count` series do not cover each other.
    pub fn shift(&self, index: usize, count: usize) -> f64 {
        let Axis { ticks, low, high, has_names, .. } = &self.axis;
        let usual = (high - low) * if *has_names { 0.025 } else { 0.012 };
        let room = closest(&Vec::from_iter(ticks.iter().map(|tick| tick.0)));
        (index as f64 - (count - 1) as f64 / 2.0) * usual.min(0.6 * room / count as f64)
    }
}

fn closest(rising: &[f64]) -> f64 {
    rising.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min)
}
