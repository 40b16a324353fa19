//! The searches under a network. Each has a tentative upper bound between the root bound and the
//! cutoff, and runs on the network fixed there, whose windows are much tighter.
//!
//! A *dive* is a narrow beam search for any better schedule. A *proof* is a wide one that drops
//! whatever reaches the tentative bound, and so raises the lower bound to it, as in iterative
//! deepening. That takes far fewer nodes than a dive that proves as much.

use std::sync::Arc;

use super::brancher::NetworkBrancher;
use super::climb::Tables;
use super::deepening::Deepening;
use super::tables::Network;
use crate::solver::int::Int;
use crate::solver::parameters::Parameters;
use crate::solver::rules::Rule;
use crate::solver::search::Blocks;
use crate::solver::state::State;
use crate::solver::step::{Context, Offer, Outcome, Phase, Series, Task};
use crate::system::StopReason;

/// Fixing the network for a search takes about so many passes.
const FIXING_PASSES: u64 = 4;
/// Less work than this is too little to tell by. A search has the patience for this much, and a proof
/// aims as if the last had taken at least this and a pass.
const LEAST_WORK: u64 = 2_000_000;
/// With a gap over this share of the last, a search would need about as much memory again.
const RETRY_GAP: f64 = 0.9;

#[derive(Clone, Copy)]
pub struct Searches {
    /// What they have proved.
    bound: u128,
    dives: Series,
    /// The share of the gap by which the last dive lowered the cost.
    dive_gain: f64,
    proofs: Series,
    deepening: Deepening,
    /// Proofs are far cheaper below a good incumbent, so a dive on their grid comes first.
    pub needs_dive: bool,
    retried_gap: u128,
}

impl Searches {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            bound: 0,
            dives: Series::new(parameters.first_dive_width, 0),
            dive_gain: 0.0,
            proofs: Series::new(parameters.first_proof_width, 0),
            deepening: Deepening::default(),
            needs_dive: true,
            retried_gap: u128::MAX,
        }
    }

    /// Searches that have filled the memory get another try once the root `gap` has shrunk enough.
    pub fn change_bound(&mut self, gap: u128) {
        if (gap as f64) < RETRY_GAP * self.retried_gap as f64 {
            self.retried_gap = gap;
            self.dives.change_bound();
            self.proofs.change_bound();
        }
    }

    /// Under a network with this `root` bound, whose `pass` takes so much work.
    pub fn offers<N: Int>(
        &self,
        context: Context<N>,
        state: &State,
        root: u128,
        pass: u64,
        may_prove: bool,
    ) -> impl Iterator<Item = Offer> {
        let with_passes = |work: u64| work.saturating_add(fixing_work(context, pass));
        let dive = self.dives.offer(Phase::Dive, state).map(|offer| {
            // A dive that has closed much of the gap may have left more, unless a finer grid is near.
            let promise = if may_prove { self.dive_gain } else { 0.0 };
            let offer = Offer { work: with_passes(offer.work), promise, ..offer };
            offer.needed_if(may_prove && self.needs_dive)
        });
        let proof =
            self.proofs.offer(Phase::Search, state).filter(|_| may_prove).map(|offer| Offer {
                work: with_passes(self.next_proof(context, state.cutoff(), root, pass).1),
                ..offer
            });
        dive.into_iter().chain(proof)
    }

    /// The next proof's tentative bound, and about its work.
    fn next_proof<N: Int>(
        &self,
        Context { method, .. }: Context<N>,
        cutoff: u128,
        root: u128,
        pass: u64,
    ) -> (u128, u64) {
        let [gap, proved] = [cutoff, self.bound].map(|cost| cost.saturating_sub(root));
        let (height, work) =
            self.deepening.next(proved, gap, pass + LEAST_WORK, &method.parameters);
        (if method.rules.has(Rule::Tentative) { cutoff.min(root + height) } else { cutoff }, work)
    }

    /// A dive or a proof, in the `memory` that the `tables` leave.
    pub fn take<'a, N: Int>(
        &mut self,
        context: Context<N>,
        state: &State,
        offer: Offer,
        tables: &Tables<N>,
        memory: u64,
        may_prove: bool,
    ) -> Result<Outcome<'a>, StopReason> {
        let (method, cutoff) = (context.method, state.cutoff());
        let root = tables.bound.min(cutoff);
        let mut task =
            Task { root, work: offer.work.max(LEAST_WORK), ..Task::new(offer, state, memory) };
        let mut outcome = if offer.phase == Phase::Dive {
            let (gap, proved) = (cutoff - root, self.bound.saturating_sub(root));
            let least = (method.parameters.dive_height * gap as f64).ceil() as u128;
            if method.rules.has(Rule::Tentative) {
                task.tentative_bound = root + proved.saturating_mul(3).max(least).min(gap);
            }
            let outcome = search(context, state, &mut self.dives, tables, task)?;
            let found = outcome.schedule.as_ref().map(|best| best.cost(context.problem.instance));
            self.dive_gain = (state.cost - found.unwrap_or(state.cost)) as f64 / state.gap() as f64;
            self.needs_dive &= !may_prove;
            self.deepening.note_dive(outcome.statistics.work);
            outcome
        } else {
            task.cutoff = self.next_proof(context, cutoff, root, tables.network.graph.work).0;
            task.tentative_bound = task.cutoff;
            let width = self.proofs.width;
            let outcome = search(context, state, &mut self.proofs, tables, task)?;
            let (is_reached, statistics) = (outcome.bound >= task.cutoff, &outcome.statistics);
            self.deepening.note_proof(task.cutoff - root, statistics.work, is_reached);
            // A proof's work is set by its height. Its width need only stay out of the way.
            let needed = if is_reached { 16 * statistics.nodes } else { width.saturating_mul(2) };
            self.proofs.width = width.max(needed);
            outcome
        };
        self.bound = self.bound.max(outcome.bound);
        outcome.statistics.work += fixing_work(context, tables.network.graph.work);
        Ok(outcome)
    }
}

fn fixing_work<N>(context: Context<N>, pass: u64) -> u64 {
    if context.method.rules.has(Rule::Fixing) { FIXING_PASSES * pass } else { 0 }
}

/// The next search of a `series`, on the network fixed at the `task`'s tentative bound.
fn search<'a, N: Int>(
    context: Context<N>,
    state: &State,
    series: &mut Series,
    tables: &Tables<N>,
    mut task: Task,
) -> Result<Outcome<'a>, StopReason> {
    let may_fix = context.method.rules.has(Rule::Fixing);
    let narrowed = if may_fix { narrow(context, tables, task)? } else { None };
    let (mut network, mut blocks) = (&tables.network, None);
    if let Some((narrow, pivots)) = &narrowed {
        (network, blocks) = (narrow, pivots.as_ref());
        task.memory = task.memory.saturating_sub(narrow.bytes());
        // Nodes inherit the root's bound. A higher one than this network's would make them tie.
        task.root = task.root.min(tables.fees.bound(narrow.grid().scale, narrow.value()));
    }
    let brancher = NetworkBrancher::new(context.space, network, &tables.fees, blocks);
    let mut outcome = series.search(context, state, &brancher, task);
    outcome.memory_bound |= may_fix && narrowed.is_none();
    Ok(outcome)
}

/// The network fixed at the `task`'s tentative bound, with its time-dependent multipliers and the
/// block rule's pivots, if it fits the memory.
fn narrow<N: Int>(
    Context { problem, method, stop, .. }: Context<N>,
    tables: &Tables<N>,
    task: Task,
) -> Result<Option<(Network, Option<Blocks>)>, StopReason> {
    let limit = tables.limit(task.tentative_bound);
    let (graph, reduced_costs) = tables.network.fixed(limit, stop)?;
    if graph.bytes_with_tables() > task.memory / 2 {
        return Ok(None);
    }
    let (graph, multipliers) = (Arc::new(graph), tables.network.multipliers.clone());
    let mut blocks = None;
    if method.rules.has(Rule::Block) && graph.grid.is_exact() && Blocks::are_likely(problem) {
        let in_tail =
            Network::new(graph.clone(), multipliers.clone(), stop)?.tail_jobs(limit, stop)?;
        blocks = Some(Blocks::new(problem, |job| in_tail[job]));
    }
    let fixed = if method.rules.has(Rule::Surcharge) {
        reduced_costs.charge_for_lateness(graph, &multipliers, stop)?
    } else {
        Network::new(graph, multipliers, stop)?
    };
    Ok(Some((fixed, blocks)))
}
