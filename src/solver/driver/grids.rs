//! The choice of grids: sketches to tune on, and then true grids, each within what pruning has left
//! of the one before. A grid's resolution is the number of its units in the mean trip.

use super::Driver;
use super::tuning::Relaxation;
use crate::solver::bounds::Fluid;
use crate::solver::int::Int;
use crate::solver::network::{Grid, Network, Scale, Size, Tuner};
use crate::solver::rules::Rule;
use crate::solver::standing::End;

/// A network whose first pass takes more work than this is not built.
const MAX_PASS_WORK: u64 = 20_000_000_000;
/// A grid with fewer units in the mean trip gives no better bound than the fluid one.
const LEAST_RESOLUTION: u128 = 12;
/// The grid that prunes the first true one is this many times as coarse.
const COARSENING: f64 = 4.0;
/// A pass on a grid twice as fine costs about six times as much, and tuning there needs several.
const PASSES_BEFORE_REFINING: u64 = 30;
/// With more rows, the 32-bit costs lose more than a finer unit gains.
const MAX_REFINED_ROWS: usize = 1 << 17;
/// The resolution of each sketch. A pass costs about the cube of this.
const SKETCHES: [f64; 2] = [4.0, 15.0];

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

    /// Tunes on the sketches, and evaluates the true network with about this `unit`.
    pub(super) fn relax<'f>(
        &mut self,
        fluid: &'f Fluid,
        unit: u128,
    ) -> Result<Relaxation<'f>, End> {
        let (problem, kernel) = (self.problem, self.method.kernel);
        // The margin is for sketches, whose costs are not true ones.
        let most = (N::of(self.standing.cost) - problem.network_offset()).unsigned();
        let scale = Scale::up_to(most + most / 16 + 1);
        let mut tuner = Tuner::new(problem, self.method.rules, fluid.values());
        let wanted = problem.batch_time.unsigned().div_ceil(unit) as usize;
        for units in SKETCHES.map(|resolution| self.units_in_p(resolution)) {
            if 3 * units < 2 * wanted {
                let sketch = Grid::sketch(problem, units, fluid, scale);
                self.tune_on_sketch(Network::new(sketch, kernel), &mut tuner)?;
            }
        }
        let grid = |units: usize| Grid::new(problem, units, fluid, scale);
        let coarse = self.units_in_p(self.method.resolution as f64 / COARSENING);
        let mut network = if wanted < 2 * coarse {
            Network::new(grid(wanted), kernel)
        } else {
            // Pruning a coarse grid costs little, and spares the fine one most of its states.
            let mut network = Network::new(grid(coarse), kernel);
            self.evaluate(&mut network, &tuner)?;
            let fine = if unit == problem.exact_unit() { wanted } else { wanted / coarse * coarse };
            self.pruned(&network)?.refined(grid(fine))
        };
        self.evaluate(&mut network, &tuner)?;
        Ok(Relaxation { network, tuner, fluid, pruned_gap: u128::MAX })
    }

    /// Halves the unit of a rounded grid, once a sweep of this much `work` has cost many passes.
    pub(super) fn refine(&mut self, relaxation: &mut Relaxation, work: u64) -> Result<(), End> {
        let Relaxation { network, tuner, fluid, pruned_gap } = relaxation;
        let (problem, grid) = (self.problem, &network.grid);
        let is_due = work / PASSES_BEFORE_REFINING > network.work() || !self.method.takes_shortcuts;
        if grid.is_exact() || !is_due || grid.rows() > MAX_REFINED_ROWS {
            return Ok(());
        }
        let exact = problem.batch_time.unsigned() / problem.exact_unit();
        let units_in_p =
            if exact <= 3 * grid.batch_time as u128 { exact as usize } else { 2 * grid.batch_time };
        let finer = network.refined(Grid::new(problem, units_in_p, fluid, grid.scale));
        let fits = finer.bytes() <= self.method.memory / 3;
        self.standing.memory_bound |= !fits;
        if fits && finer.work() <= MAX_PASS_WORK {
            (*network, *pruned_gap) = (finer, u128::MAX);
            tuner.change_grid();
            self.evaluate(network, tuner)?;
        }
        Ok(())
    }

    fn mean_trip(&self) -> u128 {
        self.problem.total_trips.unsigned() / self.problem.jobs as u128
    }

    /// The units in p on a grid with about this `resolution`.
    fn units_in_p(&self, resolution: f64) -> usize {
        let p = self.problem.batch_time.unsigned() as f64;
        (p * resolution / self.mean_trip().max(1) as f64).round().max(1.0) as usize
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
