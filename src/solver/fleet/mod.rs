//! The Lagrangian state-space relaxation for several vehicles. `docs/internals/fleet.md` explains it.
//!
//! A [`Grid`](grid::Grid) puts times and costs into whole units. A [`Network`](network::Network)
//! holds the shortest paths on it: for one vehicle that is m times as fast, and perhaps also with a
//! clock for each vehicle. The [`DualAscent`](ascent::DualAscent) chooses its multipliers, the
//! [`FleetBrancher`](brancher::FleetBrancher) searches under it, and [`Fleet`] offers these as steps.

mod ascent;
mod brancher;
mod grid;
mod knapsack;
mod multipliers;
mod network;
mod planner;
mod prices;
mod relaxation;
mod shape;
mod table;
#[cfg(test)]
mod tests;

pub use relaxation::Fleet;
