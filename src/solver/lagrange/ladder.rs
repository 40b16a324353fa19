//! The ladder of grids, from coarse to exact.
//!
//! A grid measures time in whole units, and its *resolution* is the number of units in the mean
//! trip. A pass over a table costs up to the cube of that, and rounding loses about its inverse. On
//! the exact grid every time is whole. The choice of a grid steers effort only.

use std::iter::successors;

use crate::model::Instance;
use crate::solver::reduce::gcd;

/// The exact grid is worth taking if it is at most this many times as fine as the one that is due, as
/// rounding doubles the work of a knapsack and weakens the bound.
const NEARLY_EXACT: u128 = 3;

#[derive(Clone, Copy)]
pub struct Ladder {
    pub mean_trip: f64,
    /// p.
    batch_time: u128,
    /// The greatest unit in which all times are whole.
    pub exact_unit: u128,
}

impl Ladder {
    pub fn new(instance: &Instance) -> Self {
        let (jobs, batch_time) = (instance.jobs().len(), instance.batch_time());
        let trips = || (0..jobs).map(|job| instance.round_trip(job));
        let mean_trip = trips().sum::<u128>() as f64 / jobs as f64;
        Self { mean_trip, batch_time, exact_unit: gcd(trips().chain([batch_time])).max(1) }
    }

    /// Multiples of the exact unit, from about the `first` resolution down to that unit. Each is
    /// finer than the last by about the `ratio`.
    pub fn units(self, first: f64, ratio: f64) -> impl Iterator<Item = u128> {
        let coarsest = (self.mean_trip / first) as u128 / self.exact_unit;
        let finer = move |&count: &u128| (count > 1).then(|| (count as f64 / ratio) as u128);
        successors(Some(coarsest), finer).map(move |count| count.max(1) * self.exact_unit)
    }

    /// Whether the exact grid is little finer than one with this `unit`.
    pub fn is_nearly_exact(self, unit: f64) -> bool {
        unit <= NEARLY_EXACT as f64 * self.exact_unit as f64
    }

    /// A grid whose unit divides p is known by the units in p, its *parts*.
    pub fn parts(self, resolution: f64) -> u128 {
        ((self.batch_time as f64 * resolution / self.mean_trip.max(1.0)).round() as u128).max(1)
    }

    pub fn exact_parts(self) -> u128 {
        self.batch_time / self.exact_unit
    }

    pub fn resolution(self, parts: usize) -> f64 {
        self.mean_trip.max(1.0) * parts as f64 / self.batch_time as f64
    }

    /// The exact grid's parts, unless they are many more than these.
    pub fn nearly_exact(self, parts: u128) -> u128 {
        let is_near = self.is_nearly_exact(self.batch_time as f64 / parts as f64);
        if is_near { self.exact_parts() } else { parts }
    }

    /// Ever fewer parts, from the `first` to the first that are at most the `last`.
    pub fn coarser(first: u128, last: u128) -> impl Iterator<Item = u128> {
        successors(Some(first), move |&parts| (parts > last).then(|| parts - parts.div_ceil(4)))
    }
}
