//! The choice of grids: sketches to tune on, and then the finest true grid that can be afforded.

use super::{Driver, FIRST_WIDTH};
use crate::solver::bounds::Fluid;
use crate::solver::int::Int;
use crate::solver::network::{Grid, Network, Scale, Size, Tuner};
use crate::solver::rules::Rule;
use crate::solver::search::Space;
use crate::solver::standing::End;

/// A network whose first pass takes more work than this is not built.
const MAX_PASS_WORK: u64 = 20_000_000_000;
/// A grid with fewer units in the mean trip gives no better bound than the fluid one.
const LEAST_RESOLUTION: u128 = 12;
/// The units in the mean trip on each sketch. A pass costs about the cube of this.
const SKETCHES: [f64; 2] = [4.0, 15.0];

/// What the simple bounds have proved, at the root and in their sweeps.
#[derive(Clone, Copy)]
pub struct Rival {
    pub root: u128,
    pub searched: u128,
}

impl<N: Int> Driver<'_, '_, N> {
    /// The unit and the size of the first true grid, if a network can be built.
    pub(super) fn first_grid(&mut self) -> Option<(u128, Size)> {
        let (problem, p) = (self.problem, self.problem.batch_time.unsigned());
        if !self.method.rules.has(Rule::Network) || problem.vehicles > 1 || p == 0 {
            return None;
        }
        let coarsest = p.min(self.mean_trip() / LEAST_RESOLUTION.min(self.method.resolution));
        let mut unit = self.unit_for(self.method.resolution);
        loop {
            if let Some(size) = self.affordable(unit as f64) {
                return Some((unit, size));
            }
            unit += unit.div_ceil(2);
            if unit > coarsest {
                return None;
            }
        }
    }

    /// Searches under the network bound, on finer grids as the search gets dearer. Returns
    /// only if rounding, of the times or of the costs, leaves the network weaker than its `rival`.
    pub(super) fn with_network(
        &mut self,
        space: &Space<N>,
        fluid: &Fluid,
        mut unit: u128,
        rival: Rival,
    ) -> Result<(), End> {
        let (problem, kernel) = (self.problem, self.method.kernel);
        // The margin is for sketches, whose costs are not true ones.
        let most = (N::of(self.standing.cost) - problem.offset).unsigned();
        let scale = Scale::up_to(most + most / 16 + 1);
        let mut tuner = Tuner::new(problem, fluid.values());
        let p = problem.batch_time.unsigned() as f64;
        for resolution in SKETCHES {
            let units_in_p = (p * resolution / self.mean_trip().max(1) as f64).round().max(1.0);
            if p / units_in_p > 1.5 * unit as f64 {
                let sketch = Grid::sketch(problem, units_in_p as usize, fluid, scale);
                self.tune_on_sketch(Network::new(sketch, kernel), &mut tuner)?;
            }
        }
        let (exact, mut width) = (problem.exact_unit(), FIRST_WIDTH);
        loop {
            let mut network = Network::new(Grid::rounded_down(problem, unit, scale), kernel);
            let bound = self.evaluate(&mut network, &tuner)?;
            // On an exact grid, tuning may still make up for a poor start.
            let gap = |bound: u128| self.standing.cost - bound;
            let is_weak = if unit == exact {
                gap(bound) / 2 > gap(rival.root)
            } else {
                bound < rival.searched
            };
            if is_weak && self.method.takes_shortcuts {
                return Ok(());
            } else if unit == exact {
                match self.on_exact_grid(space, network, &mut tuner, width)? {}
            }
            unit = self.unit_for(2 * self.mean_trip() / unit).clamp(exact, unit - 1);
            let finer_pass = self.affordable(unit as f64).map_or(u64::MAX, |size| size.work);
            width = self.on_rounded_grid(space, network, &mut tuner, width, finer_pass)?;
        }
    }

    fn mean_trip(&self) -> u128 {
        self.problem.total_trips.unsigned() / self.problem.jobs as u128
    }

    /// The unit that gives about this `resolution`, or the exact one if that is not much finer.
    fn unit_for(&self, resolution: u128) -> u128 {
        let exact = self.problem.exact_unit();
        let wanted = (self.mean_trip() / resolution).min(self.problem.batch_time.unsigned());
        if wanted / 3 < exact { exact } else { wanted }
    }

    /// The size of a grid with this `unit`, if it leaves the search a quarter of the memory.
    fn affordable(&mut self, unit: f64) -> Option<Size> {
        let size = Some(Size::of(self.problem, unit)).filter(|size| size.work <= MAX_PASS_WORK)?;
        let fits = size.bytes <= self.method.memory / 4 * 3;
        self.standing.memory_bound |= !fits;
        fits.then_some(size)
    }
}
