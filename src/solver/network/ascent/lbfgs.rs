//! Limited-memory BFGS (Liu and Nocedal, 1989), to climb a smooth concave function.

use std::collections::VecDeque;

use crate::solver::lagrange::{add, dot};
use crate::system::{Stop, StopReason};

/// The steps that L-BFGS remembers, and the share of a promised gain that accepts a step.
const LBFGS_MEMORY: usize = 10;
const SUFFICIENT_GAIN: f64 = 0.01;

/// One step, and how the gradient fell along it.
struct Pair {
    step: Vec<f64>,
    fall: Vec<f64>,
    curvature: f64,
}

/// The best point found from the origin within this many `evaluations`, or once a step promises less
/// than `tolerance`; and what it gains. `function` returns its value at a point, and fills in the gradient.
pub fn maximise(
    dimensions: usize,
    (evaluations, tolerance): (usize, f64),
    stop: &Stop,
    mut function: impl FnMut(&[f64], &mut [f64]) -> f64,
) -> Result<(Vec<f64>, f64), StopReason> {
    let (mut point, mut gradient) = (vec![0.0; dimensions], vec![0.0; dimensions]);
    let mut value = function(&point, &mut gradient);
    let (first_value, mut pairs) = (value, VecDeque::new());
    let mut step = direction(&pairs, &gradient);
    for _ in 1..evaluations {
        stop.poll()?;
        let promised = dot(&step, &gradient);
        if promised.is_nan() || promised <= tolerance {
            break;
        }
        let trial: Vec<_> = point.iter().zip(&step).map(|(from, by)| from + by).collect();
        let mut fall = vec![0.0; dimensions];
        let gain = function(&trial, &mut fall) - value;
        if gain.is_nan() || gain < SUFFICIENT_GAIN * promised {
            // The top of the parabola with this slope and this end, within reason.
            let share = (promised / (2.0 * (promised - gain))).clamp(0.1, 0.5);
            step.iter_mut().for_each(|part| *part *= share);
            continue;
        }
        for (fall, old) in fall.iter_mut().zip(&mut gradient) {
            (*fall, *old) = (*old - *fall, *fall);
        }
        (point, value) = (trial, value + gain);
        let curvature = dot(&step, &fall);
        if curvature > 0.0 {
            pairs.truncate(LBFGS_MEMORY - 1);
            pairs.push_front(Pair { step, fall, curvature });
        }
        step = direction(&pairs, &gradient);
    }
    Ok((point, value - first_value))
}

/// The two-loop recursion, over `pairs` from the latest back.
fn direction(pairs: &VecDeque<Pair>, gradient: &[f64]) -> Vec<f64> {
    let mut direction = gradient.to_vec();
    let mut shares = Vec::with_capacity(pairs.len());
    for pair in pairs {
        let share = dot(&pair.step, &direction) / pair.curvature;
        add(&mut direction, -share, &pair.fall);
        shares.push(share);
    }
    let scale = pairs.front().map_or(0.25, |pair| pair.curvature / dot(&pair.fall, &pair.fall));
    direction.iter_mut().for_each(|part| *part *= scale);
    for (pair, share) in pairs.iter().zip(shares).rev() {
        let back = dot(&pair.fall, &direction) / pair.curvature;
        add(&mut direction, share - back, &pair.step);
    }
    direction
}
