//! What the benchmarks in `benches/` measure inside the solver. None of it is a stable interface.

use std::hint::black_box;
use std::sync::Arc;

use super::graph::Graph;
use super::grid::Grid;
use super::kernel::{Buffers, Strip};
use super::multipliers::Multipliers;
use super::scaled::{INFINITY, Limits};
use super::setup::Setup;
use super::tables::Network;
use super::time_indexed::TimeIndexed;
use crate::model::Instance;
use crate::paper::{Ties, algorithm1};
use crate::solver::lagrange::Kernel;
use crate::solver::problem::Problem;
use crate::solver::reduce::Reduced;
use crate::system::Stop;

/// The instructions to measure.
#[derive(Clone, Copy, Debug)]
pub enum Instructions {
    /// The widest that the processor has.
    Fastest,
    /// Those that every processor of the target has.
    Portable,
}

impl Instructions {
    fn kernel(self) -> Kernel {
        match self {
            Self::Fastest => Kernel::fastest(),
            Self::Portable => Kernel::portable(),
        }
    }
}

/// The min-plus convolution of `a` and `b`, by the vector kernel.
pub fn convolve(instructions: Instructions, a: &[i32], b: &[i32]) -> Vec<i32> {
    let mut out = vec![INFINITY; a.len() + b.len() - 1];
    let limits = Limits { floor: -INFINITY, ceiling: INFINITY };
    let strips = [Strip::new(0, a), Strip::new(0, b)];
    instructions.kernel().convolve((0, &mut out), strips, limits, &mut Buffers::default());
    out
}

/// The same, one cell at a time.
pub fn convolve_scalar(a: &[i32], b: &[i32]) -> Vec<i32> {
    let mut out = vec![INFINITY; a.len() + b.len() - 1];
    for (first, add) in a.iter().enumerate() {
        for (best, value) in out[first..].iter_mut().zip(b) {
            *best = (*best).min(value + add);
            // Emits nothing, but keeps the compiler from using vectors.
            black_box(());
        }
    }
    out
}

/// A function that makes one pass over the whole exact network of a small-numbered `instance`.
pub fn pass(instance: &Instance, instructions: Instructions) -> impl FnMut() -> u128 + use<> {
    let (reduced, stop) = (Reduced::new(instance).instance, Stop::default());
    let problem = Problem::<i64>::new(&reduced);
    let schedule = algorithm1(&reduced, Ties::Input);
    let program = TimeIndexed::new(&problem, &schedule, &stop).expect("nothing stops it");
    let setup = Setup::new(&problem, program, &schedule, 0, instructions.kernel());
    let graph =
        Arc::new(Graph::whole(Grid::new(&setup, reduced.batch_time() as usize), setup.kernel));
    let multipliers = Multipliers::new(&graph.grid, &setup.first_dual(&[], schedule.batches.len()));
    let mut network = Network::new(graph, multipliers.clone(), &stop).ok();
    move || {
        network = network.take().and_then(|old| old.with(multipliers.clone(), &stop).ok());
        let network = network.as_ref().expect("nothing stops it");
        network.grid().scale.up(network.value())
    }
}
