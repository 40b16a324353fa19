//! Seeded instance sets: a factorial design in, instances out.

mod draw;
mod family;
mod origin;

pub use draw::GenerateError;
pub use family::{Family, Span, object};
pub use origin::origin;

use crate::formats::MAX_JOBS;
use crate::model::{Decimal, Instance, InstanceSpec};
use crate::system::Interrupt;
use draw::{Cell, Pace, USUAL_RETURN_TIME};

/// The lists whose every combination is generated. The defaults are those of `tbs generate`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// How the jobs are made.
    pub families: Vec<Family>,
    /// n.
    pub jobs: Vec<usize>,
    /// c.
    pub capacities: Vec<usize>,
    /// The batch time, as a multiple of c × the mean round trip.
    pub loads: Vec<Decimal>,
    /// p. If there are any, they stand in for `loads`.
    pub batch_times: Vec<Decimal>,
    /// The ranges of transport times.
    pub transports: Vec<Span>,
    /// The ranges of weights. Only the uniform family is crossed with them.
    pub weights: Vec<Span>,
    /// τ.
    pub return_times: Vec<Decimal>,
    /// k, which with the capacity is all that a tight family's jobs and times depend on.
    pub scales: Vec<usize>,
    /// m.
    pub vehicles: Vec<usize>,
    /// λ, the cost of each batch.
    pub batch_costs: Vec<Decimal>,
    /// The replicates of each combination.
    pub count: usize,
    /// The seed of the whole set.
    pub seed: u64,
    /// Times count in steps of 1/`resolution` of the ranges' unit. Weights keep their size.
    pub resolution: u64,
    /// Whether no two combinations share random numbers.
    pub independent: bool,
}

impl Default for Design {
    fn default() -> Self {
        Self {
            families: vec![Family::Uniform],
            jobs: vec![20],
            capacities: vec![3],
            loads: vec![1.into()],
            batch_times: Vec::new(),
            transports: vec![Span::default()],
            weights: vec![Span::default()],
            return_times: vec![USUAL_RETURN_TIME.into()],
            scales: Vec::new(),
            vehicles: vec![1],
            batch_costs: vec![0.into()],
            count: 1,
            seed: 1,
            resolution: 1,
            independent: false,
        }
    }
}

impl Design {
    /// The instances, each made when it is asked for.
    pub fn instances<'a>(
        &'a self,
        interrupt: &'a Interrupt,
    ) -> Result<impl Iterator<Item = Result<Instance, GenerateError>> + 'a, GenerateError> {
        self.check().map_err(GenerateError::Design)?;
        let of_family = move |family: Family| -> Box<dyn Iterator<Item = _>> {
            if family.is_tight() {
                Box::new(self.tight_specs(family))
            } else {
                Box::new(self.cells(family).map(move |cell| cell.draw(self.describes(), interrupt)))
            }
        };
        Ok(distinct(&self.families).flat_map(of_family).map(|spec: Result<InstanceSpec, _>| {
            spec?.build_unless(|| interrupt.is_raised())?.ok_or(GenerateError::Interrupted)
        }))
    }

    /// The keys that the instances' `meta` has.
    pub(crate) fn meta_keys(&self) -> Vec<String> {
        let has = |is_tight| self.families.iter().any(|family| family.is_tight() == is_tight);
        let [transport, weight] = self.describes();
        let random = [
            ("load", self.batch_times.is_empty()),
            ("seed", true),
            ("replicate", true),
            ("transport", transport),
            ("weight", weight),
            ("resolution", self.resolution != 1),
            ("independent", self.independent),
        ];
        let random = random.into_iter().filter(|key| key.1 && has(false)).map(|key| key.0);
        let keys = ["family"].into_iter().chain(random).chain(has(true).then_some("k"));
        keys.map(str::to_owned).collect()
    }

    /// Whether `meta` gives the ranges of transport times and weights. The first release's sets,
    /// which must stay byte for byte the same, have the usual ranges and do not.
    fn describes(&self) -> [bool; 2] {
        [&self.transports, &self.weights].map(|spans| spans[..] != [Span::default()])
    }

    fn check(&self) -> Result<(), String> {
        let has_tight = self.families.iter().any(|family| family.is_tight());
        let is_too_large = |&k: &usize| k.saturating_mul(k.saturating_add(1)) > MAX_JOBS;
        let mut sizes = self.jobs.iter().chain(&self.capacities).chain(&self.scales);
        Err(match (has_tight, self.scales.is_empty()) {
            (true, true) => "a tight family needs its scale, such as --k 10,100".to_owned(),
            (false, false) => "--k is only for --family tight-many and tight-few".to_owned(),
            _ if sizes.any(|size| !(1..=MAX_JOBS).contains(size)) => {
                format!("--jobs, --capacity and --k must be from 1 to {MAX_JOBS}")
            }
            _ if self.resolution == 0 => "--resolution must be at least 1".to_owned(),
            _ if self.families.contains(&Family::TightMany)
                && self.scales.iter().any(is_too_large) =>
            {
                format!("--k is too large: tight-many has k² + k jobs, and the limit is {MAX_JOBS}")
            }
            _ => return Ok(()),
        })
    }

    fn cells(&self, family: Family) -> impl Iterator<Item = Cell> {
        let paces: Vec<_> = match self.batch_times[..] {
            [] => self.loads.iter().copied().map(Pace::Load).collect(),
            _ => self.batch_times.iter().copied().map(Pace::BatchTime).collect(),
        };
        // The other families would give each instance once for each range.
        let is_crossed = family == Family::Uniform || self.weights.len() == 1;
        let weights = if is_crossed { self.weights.clone() } else { vec![Span::default()] };
        let Self { seed, resolution, independent, count, .. } = *self;
        let cells = [Cell { family, seed, resolution, independent, ..Cell::default() }].into_iter();
        let cells = cross(cells, &self.jobs, |cell, jobs| cell.jobs = jobs);
        let cells = cross(cells, &self.capacities, |cell, capacity| cell.capacity = capacity);
        let cells = cross(cells, &paces, |cell, pace| cell.pace = pace);
        let cells = cross(cells, &self.transports, |cell, span| cell.transport = span);
        let cells = cross(cells, &weights, |cell, span| cell.weight = span);
        let cells = cross(cells, &self.return_times, |cell, time| cell.return_time = time);
        let cells = cells
            .flat_map(move |cell| (1..=count).map(move |replicate| Cell { replicate, ..cell }));
        let cells = cross(cells, &self.vehicles, |cell, vehicles| cell.vehicles = vehicles);
        cross(cells, &self.batch_costs, |cell, cost| cell.batch_cost = cost)
    }

    fn tight_specs(
        &self,
        family: Family,
    ) -> impl Iterator<Item = Result<InstanceSpec, GenerateError>> {
        let cells = distinct(&self.scales).map(|k| (k, Cell::default()));
        let cells = cross(cells, &self.capacities, |(_, cell), capacity| cell.capacity = capacity);
        let cells = cross(cells, &self.vehicles, |(_, cell), vehicles| cell.vehicles = vehicles);
        let cells = cross(cells, &self.batch_costs, |(_, cell), cost| cell.batch_cost = cost);
        cells.map(move |(k, cell)| {
            draw::check_room_for(if family == Family::TightMany {
                k * k + k
            } else {
                cell.capacity
            })?;
            let mut spec = family::tight(family, k, cell.capacity);
            spec.name += &cell.extension_suffix();
            Ok(cell.extended(spec))
        })
    }
}

/// Each of `cells` with each of `levels`.
fn cross<C: Copy, L: Copy + PartialEq, I: Iterator<Item = C>>(
    cells: I,
    levels: &[L],
    set: fn(&mut C, L),
) -> impl Iterator<Item = C> + use<C, L, I> {
    let levels: Vec<_> = distinct(levels).collect();
    cells.flat_map(move |mut cell| {
        levels.clone().into_iter().map(move |level| {
            set(&mut cell, level);
            cell
        })
    })
}

/// A repeated value would repeat its instances, and count them twice in a study.
fn distinct<T: Copy + PartialEq>(list: &[T]) -> impl Iterator<Item = T> {
    (0..list.len()).filter(|&at| !list[..at].contains(&list[at])).map(|at| list[at])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interrupt_ends_an_instance_before_it_is_drawn() {
        let (design, interrupt) = (Design::default(), Interrupt::default());
        interrupt.raise();
        let first = design.instances(&interrupt).unwrap().next();
        assert!(matches!(first, Some(Err(GenerateError::Interrupted))));
    }
}
