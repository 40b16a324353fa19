//! Shor's r-algorithm: climbs a concave function that is known only through its subgradients.
//!
//! It steps along one direction until the subgradient turns, and then shrinks the space across the
//! ridge that it has just crossed. Floats are safe here: it only suggests prices, and any prices
//! give a true bound. N. Z. Shor, Minimization Methods for Non-Differentiable Functions, 1985.

use super::vector::{add, dot};

/// The factor by which the space shrinks across a ridge. Values from 2 to 3 are usual.
const DILATION: f64 = 2.3;
/// So many steps in one direction show that they are too short, and each next one is longer.
const STEPS_BEFORE_GROWTH: u32 = 3;
const GROWTH: f64 = 1.2;
/// A step that overshoots at once shrinks by this over the dimension, within the range.
const SHRINKAGE: f64 = 4.0;
const SHRINKAGE_RANGE: (f64, f64) = (0.03, 0.08);

#[derive(Clone)]
pub struct RAlgorithm {
    /// Where to evaluate next.
    pub point: Vec<f64>,
    step: f64,
    /// The symmetric matrix that turns a subgradient into a direction, row by row.
    metric: Vec<f64>,
    direction: Vec<f64>,
    /// The subgradient from which `direction` came, and the steps taken along it.
    slope: Vec<f64>,
    steps: u32,
}

impl RAlgorithm {
    /// `metric(i, j)` must be positive definite.
    pub fn new(point: Vec<f64>, step: f64, metric: impl Fn(usize, usize) -> f64) -> Self {
        let size = point.len();
        let metric = (0..size * size).map(|cell| metric(cell / size, cell % size)).collect();
        Self { point, step, metric, direction: Vec::new(), slope: Vec::new(), steps: 0 }
    }

    /// Moves on, given a subgradient at the current point. False if there is no way up.
    pub fn advance(&mut self, subgradient: &[f64]) -> bool {
        if self.steps == 0 || dot(subgradient, &self.direction) <= 0.0 {
            if self.steps > 0 {
                self.dilate(subgradient);
            }
            if self.steps == 1 {
                let share = SHRINKAGE / self.point.len() as f64;
                self.step *= 1.0 - share.clamp(SHRINKAGE_RANGE.0, SHRINKAGE_RANGE.1);
            }
            self.steps = 0;
            self.direction = self.transform(subgradient);
            let length = dot(&self.direction, subgradient).sqrt();
            if !length.is_normal() {
                return false;
            }
            self.direction.iter_mut().for_each(|part| *part /= length);
            subgradient.clone_into(&mut self.slope);
        } else if self.steps >= STEPS_BEFORE_GROWTH {
            self.step *= GROWTH;
        }
        self.steps += 1;
        add(&mut self.point, self.step, &self.direction);
        self.point.iter().all(|part| part.is_finite())
    }

    fn dilate(&mut self, subgradient: &[f64]) {
        let turn: Vec<_> =
            subgradient.iter().zip(&self.slope).map(|(new, old)| new - old).collect();
        let across = self.transform(&turn);
        let share = (DILATION.powi(-2) - 1.0) / dot(&across, &turn);
        if share.is_normal() {
            for (row, &part) in self.metric.chunks_mut(across.len()).zip(&across) {
                add(row, share * part, &across);
            }
        }
    }

    fn transform(&self, vector: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; vector.len()];
        for (row, &part) in self.metric.chunks(vector.len()).zip(vector) {
            if part != 0.0 {
                add(&mut image, part, row);
            }
        }
        image
    }
}
