//! One pass: h, from the last row down to the first.
//!
//! Where the machine is busy, t = s + p, and row s is a min-plus convolution of row t with g(t, ·).
//! Where it idles, t = Q + L, and a running minimum for each Q covers every such arc. Any p
//! neighbouring rows, a wave, depend on each other only through that minimum.

use std::ops::Range;

use fearless_simd::{Simd, dispatch};

use super::graph::Span;
use super::kernel::{Buffers, Strip};
use super::scaled::INFINITY;
use super::tables::Network;
use crate::solver::lagrange::relax;
use crate::solver::parallel;
use crate::system::{Stop, StopReason};

/// The end of a table, from the place `from` on.
#[derive(Clone, Copy)]
struct Tail<'a> {
    from: usize,
    values: &'a [i32],
}

impl<'a> Tail<'a> {
    #[inline(always)]
    fn strip(self, span: Span) -> Strip<'a> {
        let values = &self.values[span.place.saturating_sub(self.from)..][..span.len as usize];
        Strip::new(span.first as usize, values)
    }
}

/// What a pass carries from row to row.
struct Pass {
    paths: Vec<i32>,
    /// The cheapest way on through an idle machine, by T − Q, over the rows taken in so far.
    idle: Vec<i32>,
}

impl Network {
    /// Computes the tables.
    ///
    /// Each stage finds the paths for the arcs of the stage before, while the other threads price the
    /// next arcs.
    pub(super) fn filled(mut self, stop: &Stop) -> Result<Self, StopReason> {
        let (mut arcs, paths) = (std::mem::take(&mut self.arcs), std::mem::take(&mut self.paths));
        let (p, total) = (self.grid().batch_time, self.grid().total);
        let mut pass = Pass { paths, idle: vec![INFINITY; total + 1] };
        // The arcs of the rows from `priced` on are known, and the paths from `found` on.
        let (mut priced, mut found) = (self.graph.rows.len(), self.graph.rows.len());
        let mut from = arcs.len();
        for rows in self.graph.live.rchunks(self.graph.stage()) {
            let (new, values) = arcs.split_at_mut(from);
            let (known, ready) = (Tail { from, values }, priced.saturating_sub(p));
            from = self.graph.rows[rows[0]].lengths.place;
            let (finding, pricing) = parallel::join(
                || self.find_paths(&mut pass, known, ready..found, stop),
                || self.price_arcs(rows, &mut new[from..], stop),
            );
            finding.and(pricing)?;
            (priced, found) = (rows[0], ready);
        }
        let known = Tail { from: 0, values: &arcs };
        self.find_paths(&mut pass, known, 0..found, stop)?;
        let paths = Tail { from: 0, values: &pass.paths };
        dispatch!(self.graph.kernel.0, simd => for row in (0..p).rev() {
            self.take_in(simd, &mut pass.idle, row, known, paths);
        });
        self.root = self.limits().clamp(pass.idle[total]);
        (self.arcs, self.paths) = (arcs, pass.paths);
        Ok(self)
    }

    fn find_paths(
        &self,
        pass: &mut Pass,
        arcs: Tail,
        rows: Range<usize>,
        stop: &Stop,
    ) -> Result<(), StopReason> {
        for last in rows.clone().rev().step_by(self.graph.wave()) {
            stop.poll()?;
            self.find_wave(
                pass,
                arcs,
                (last + 1).saturating_sub(self.graph.wave()).max(rows.start)..last + 1,
            );
        }
        Ok(())
    }

    fn find_wave(&self, pass: &mut Pass, arcs: Tail, wave: Range<usize>) {
        let (rows, p, total) = (&self.graph.rows, self.grid().batch_time, self.grid().total);
        let from = rows[wave.end - 1].lags.places().end;
        let (mut earlier, values) = pass.paths.split_at_mut(from);
        let later = Tail { from, values };
        let mut busy = Vec::with_capacity(wave.len());
        dispatch!(self.graph.kernel.0, simd => for row in wave.rev() {
            self.take_in(simd, &mut pass.idle, row + p, arcs, later);
            let lags = rows[row].lags;
            if lags.len > 0 {
                let out = earlier.split_off_mut(lags.place..).unwrap_or_default();
                let still_to_carry = total + lags.first as usize - row;
                out.copy_from_slice(&pass.idle[still_to_carry..][..out.len()]);
                if still_to_carry == 0 {
                    out[0] = out[0].min(0);
                }
                busy.push((row, out));
            }
        });
        let convolve = |buffers: &mut Buffers, (row, out): &mut (usize, &mut [i32])| {
            let row = *row;
            let next = rows.get(row + p).copied().unwrap_or_default();
            let strips = [later.strip(next.lags).shifted(-(p as isize)), arcs.strip(next.lengths)];
            self.graph.kernel.convolve(
                (rows[row].lags.first as usize, out),
                strips,
                self.limits(),
                buffers,
            );
            let left = total + rows[row].lags.first as usize - row;
            let periods = self.grid().periods_entered(row, row + p);
            dispatch!(self.graph.kernel.0, _ => self.prefixes.pay(periods, left, out, self.limits()));
        };
        let few = |buffers: &mut Buffers, few: &mut [_]| {
            few.iter_mut().for_each(|row| convolve(buffers, row))
        };
        parallel::map(busy.chunks_mut(self.graph.rows_per_task().div_ceil(4)), 8, few);
    }

    /// Lowers `idle` by the arcs that end in `row` without lag.
    #[inline(always)]
    fn take_in<S: Simd>(&self, simd: S, idle: &mut [i32], row: usize, arcs: Tail, paths: Tail) {
        for period in self.grid().periods_entered(row, row + 1) {
            self.prefixes.enter(period, idle, self.limits());
        }
        if let Some(own) = self.graph.rows.get(row).filter(|own| own.lags.place(0).is_some()) {
            let first = self.grid().total - row + own.lengths.first as usize;
            relax(
                simd,
                &mut idle[first..],
                arcs.strip(own.lengths).values,
                paths.strip(own.lags).values[0],
            );
        }
    }
}
