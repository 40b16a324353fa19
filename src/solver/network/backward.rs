//! One pass: h, from the last row down to the first.
//!
//! Where the machine is busy, t = s + p, and row s is a min-plus convolution of row t with g(t, ·).
//! Where it idles, t = Q + L, and a running minimum for each Q covers every such arc. Any p
//! neighbouring rows, a wave, depend on each other only through that minimum.

use rayon::prelude::*;

use super::Network;
use super::kernel::{Buffers, INFINITY, Strip, relax_all};
use crate::budget::{Stop, StopReason};

impl Network {
    /// Computes the tables for these multipliers.
    pub fn evaluate(&mut self, multipliers: &[f64], stop: &Stop) -> Result<(), StopReason> {
        self.set_prices(multipliers);
        let (mut arcs, mut paths) =
            (std::mem::take(&mut self.arcs), std::mem::take(&mut self.paths));
        if paths.is_empty() {
            (arcs, paths) = (vec![0; self.shape.arcs], vec![0; self.shape.states]);
        }
        self.price_arcs(&mut arcs, stop)?;
        self.arcs = arcs;
        self.root = self.find_paths(&mut paths, stop)?;
        self.paths = paths;
        Ok(())
    }

    /// Fills `paths`, and returns h at the root.
    fn find_paths(&self, paths: &mut [i32], stop: &Stop) -> Result<i32, StopReason> {
        let (rows, p, total) = (&self.shape.rows, self.grid.batch_time, self.grid.total);
        // The cheapest way on through an idle machine, by T − Q, over the rows taken in so far.
        let mut idle = vec![INFINITY; total + 1];
        let mut buffers = Buffers::default();
        for (wave, end) in
            rows.rchunks(self.wave()).zip((0..=rows.len()).rev().step_by(self.wave()))
        {
            stop.poll()?;
            let split = wave[wave.len() - 1].lags.places().end;
            let (mut earlier, later) = paths.split_at_mut(split);
            let mut busy = Vec::with_capacity(wave.len());
            self.kernel.run(
                #[inline(always)]
                || {
                    for (row, shape) in (end - wave.len()..end).zip(wave).rev() {
                        self.take_in(&mut idle, row + p, later, split);
                        let lags = shape.lags.range();
                        if !lags.is_empty() {
                            let out = earlier.split_off_mut(shape.lags.place..).unwrap_or_default();
                            out.copy_from_slice(&idle[total + lags.start - row..][..lags.len()]);
                            if row == total + lags.start {
                                out[0] = out[0].min(0);
                            }
                            busy.push((row, out));
                        }
                    }
                },
            );
            let convolve = |buffers: &mut Buffers, (row, out): (usize, &mut [i32])| {
                let next = rows.get(row + p).copied().unwrap_or_default();
                let rest =
                    &later[next.lags.place.saturating_sub(split)..][..next.lags.len as usize];
                let rest = Strip::new(next.lags.first as usize, rest).shifted(-(p as isize));
                let strips = [rest, next.lengths.strip(&self.arcs)];
                self.kernel.convolve(
                    (rows[row].lags.first as usize, out),
                    strips,
                    self.limits(),
                    buffers,
                );
            };
            if busy.len() < 2 * self.rows_per_task() {
                busy.into_iter().for_each(|row| convolve(&mut buffers, row));
            } else {
                let busy = busy.into_par_iter().with_min_len(self.rows_per_task());
                busy.for_each_init(Buffers::default, convolve);
            }
        }
        (0..p).for_each(|row| self.take_in(&mut idle, row, paths, 0));
        Ok(self.limits().clamp(idle[total]))
    }

    /// Lowers `idle` by the arcs that end in `row` without lag. `paths` begins at the place `from`.
    #[inline(always)]
    fn take_in(&self, idle: &mut [i32], row: usize, paths: &[i32], from: usize) {
        let Some(shape) = self.shape.rows.get(row) else { return };
        if let Some(place) = shape.lags.place(0) {
            let first = self.grid.total - row + shape.lengths.first as usize;
            relax_all(&mut idle[first..], &self.arcs[shape.lengths.places()], paths[place - from]);
        }
    }
}
