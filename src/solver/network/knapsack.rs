//! The arc costs g(t, ·): a knapsack with a limit on the number of jobs, for one row in each lane.

use rayon::prelude::*;

use super::Network;
use super::kernel::{INFINITY, LANES, Lanes, relax};
use crate::budget::{Stop, StopReason};

const NOTHING: Lanes = [0; LANES];

#[derive(Default)]
pub struct Knapsack {
    /// The jobs that may start in one of the rows, shortest first, and their reduced costs.
    pub items: Vec<(usize, Lanes)>,
    /// For each number of jobs and each length, the cheapest set.
    cells: Vec<Lanes>,
    /// For each number of jobs, the least and greatest length so far.
    reach: Vec<(usize, usize)>,
    width: usize,
}

impl Knapsack {
    /// Solves the knapsacks of up to [`LANES`] live `rows`.
    #[inline(always)]
    pub fn solve(&mut self, network: &Network, rows: &[usize]) {
        let (grid, shape) = (&network.grid, &network.shape);
        self.width = rows.iter().map(|&row| shape.rows[row].lengths.range().end).max().unwrap_or(0);
        self.items.clear();
        for &job in grid.by_length.iter().take_while(|&&job| grid.lengths[job] < self.width) {
            let window = &shape.windows[job];
            if window.start <= rows[rows.len() - 1] && rows[0] < window.end {
                let mut costs = [INFINITY; LANES];
                for (cost, row) in
                    costs.iter_mut().zip(rows).filter(|(_, row)| window.contains(row))
                {
                    *cost = network.reduced_cost(job, *row);
                }
                self.items.push((job, costs));
            }
        }
        let too_many = self.items.get(..=grid.capacity);
        let length = |items: &[(usize, Lanes)]| items.iter().map(|item| grid.lengths[item.0]).sum();
        let must_count = too_many.map(length).is_some_and(|length: usize| length < self.width);
        self.cells.clear();
        self.cells
            .resize(self.width * if must_count { grid.capacity + 1 } else { 1 }, [INFINITY; LANES]);
        self.cells[0] = [grid.rate; LANES];
        if must_count { self.fill_by_count(network) } else { self.fill(network) }
    }

    #[inline(always)]
    fn fill(&mut self, network: &Network) {
        let mut end = 1;
        for &(job, costs) in &self.items {
            let length = network.grid.lengths[job];
            end = (end + length).min(self.width);
            let cells = &mut self.cells[..end];
            for to in (length..end).rev() {
                let from = cells[to - length];
                relax(&mut cells[to], &from, &costs);
            }
        }
    }

    /// Afterwards the first table is for fewer than c jobs, and the last for exactly c.
    #[inline(always)]
    fn fill_by_count(&mut self, network: &Network) {
        let (width, capacity) = (self.width, network.grid.capacity);
        self.reach.clear();
        self.reach.push((0, 0));
        for &(job, costs) in &self.items {
            let length = network.grid.lengths[job];
            for count in (0..self.reach.len().min(capacity)).rev() {
                let (least, most) = self.reach[count];
                let most = most.min(width - 1 - length);
                if least > most {
                    continue;
                }
                let (fewer, more) = self.cells[count * width..].split_at_mut(width);
                for (to, from) in more[least + length..].iter_mut().zip(&fewer[least..=most]) {
                    relax(to, from, &costs);
                }
                match self.reach.get_mut(count + 1) {
                    Some(reach) => reach.1 = reach.1.max(most + length),
                    None => self.reach.push((least + length, most + length)),
                }
            }
        }
        let (merged, others) = self.cells.split_at_mut(width);
        for (table, &(least, most)) in others.chunks(width).zip(&self.reach[1..]).take(capacity - 1)
        {
            for (to, from) in merged[least..].iter_mut().zip(&table[least..=most]) {
                relax(to, from, &NOTHING);
            }
        }
    }

    /// For each length, a bound on the cheapest batch that has room for one more job.
    pub fn with_room(&self) -> &[Lanes] {
        &self.cells[..self.width]
    }

    /// For each length, the cheapest batch.
    #[inline(always)]
    fn cheapest(&mut self, network: &Network) -> &[Lanes] {
        let (merged, others) = self.cells.split_at_mut(self.width);
        for (to, full) in merged.iter_mut().zip(&others[others.len().saturating_sub(self.width)..])
        {
            relax(to, full, &NOTHING);
        }
        let limits = network.limits();
        for value in merged.as_flattened_mut() {
            *value = limits.clamp(*value);
        }
        merged
    }
}

impl Network {
    /// Fills `arcs` with g. The blocks of rows do not depend on each other.
    pub(super) fn price_arcs(&self, mut arcs: &mut [i32], stop: &Stop) -> Result<(), StopReason> {
        let size = |rows: &[usize]| {
            rows.iter().map(|&row| self.shape.rows[row].lengths.len as usize).sum()
        };
        let blocks = self.shape.live.chunks(LANES);
        let blocks: Vec<_> = blocks.map(|rows| (rows, cut(&mut arcs, size(rows)))).collect();
        let blocks = blocks.into_par_iter().with_min_len(self.rows_per_task().div_ceil(LANES));
        blocks.try_for_each_init(Knapsack::default, |knapsack, (rows, mut out)| {
            stop.poll()?;
            self.kernel.run(
                #[inline(always)]
                || {
                    knapsack.solve(self, rows);
                    let cheapest = knapsack.cheapest(self);
                    for (lane, &row) in rows.iter().enumerate() {
                        let lengths = self.shape.rows[row].lengths.range();
                        for (out, lanes) in
                            cut(&mut out, lengths.len()).iter_mut().zip(&cheapest[lengths])
                        {
                            *out = lanes[lane % LANES];
                        }
                    }
                },
            );
            Ok(())
        })
    }
}

/// Takes the first `len` values off `values`.
#[inline(always)]
fn cut<'a>(values: &mut &'a mut [i32], len: usize) -> &'a mut [i32] {
    values.split_off_mut(..len).unwrap_or_default()
}
