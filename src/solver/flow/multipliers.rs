//! The duals as whole numbers, as they are when they bound.

use std::collections::BTreeMap;

use super::model::{Count, Limit, Model};

/// Multipliers count in units of 2 to the minus this power.
pub const FRACTION_BITS: u32 = 16;
/// The most that one step can be paid. So no walk's reduced cost comes near [`INFINITY`].
const MOST_PAID: i64 = 1 << 50;
pub const INFINITY: i64 = 1 << 62;

/// A row of the master problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Row {
    /// The jobs with this trip are batched, and the limit in this place is kept.
    Kind(usize),
    Limit(usize),
    /// There is one first batch and one end.
    First,
    End,
    /// The batches of this length meet the demand.
    Length(usize),
}

pub type Duals = BTreeMap<Row, f64>;

#[derive(Clone, Debug)]
pub struct Multipliers {
    /// λ, for each distinct trip.
    pub kinds: Vec<i64>,
    /// For each limit, what each step or job that it counts is paid: at most 0 under an upper limit, and at
    /// least 0 under a lower one.
    pub limits: Vec<i64>,
}

impl Multipliers {
    pub fn new(model: &Model, limits: &[Limit], duals: &Duals) -> Self {
        let most = MOST_PAID / ((model.capacity + 1) * (limits.len() + 1)) as i64;
        let whole = |row: Row| {
            let dual = duals.get(&row).copied().unwrap_or(0.0);
            ((dual * f64::from(1 << FRACTION_BITS)).round() as i64).clamp(-most, most)
        };
        let signed = |(place, limit): (usize, &Limit)| match whole(Row::Limit(place)) {
            paid if limit.is_upper => paid.min(0),
            paid => paid.max(0),
        };
        Self {
            kinds: model.kinds().map(|(trip, _)| whole(Row::Kind(trip))).collect(),
            limits: limits.iter().enumerate().map(signed).collect(),
        }
    }

    /// What the `limits` pay for something that they `count`.
    pub fn for_limits(&self, limits: &[Limit], counts: impl Fn(Count) -> bool) -> i64 {
        limits
            .iter()
            .zip(&self.limits)
            .filter(|(limit, _)| counts(limit.count))
            .map(|own| own.1)
            .sum()
    }

    /// What a schedule within the `limits` is paid, at least.
    pub fn total(&self, model: &Model, limits: &[Limit]) -> i128 {
        let counts = model.kinds().map(|(_, jobs)| jobs).chain(limits.iter().map(|own| own.value));
        let paid = self.kinds.iter().chain(&self.limits);
        counts.zip(paid).map(|(count, &paid)| count as i128 * i128::from(paid)).sum()
    }
}

pub fn real(cost: i64) -> f64 {
    cost as f64 / f64::from(1 << FRACTION_BITS)
}
