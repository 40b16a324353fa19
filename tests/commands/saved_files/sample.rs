//! The tables that the tests vary, and what is asked of them. Optima are from a separate brute force.

use serde_json::Value;
use tbs::{Instance, Options};

use super::{read, refusal};
use crate::common::{Run, Sandbox};

pub const PARAMETERS: &str = "capacity = 2, batch_time = 30, return_time = 5\n";
pub const JOBS: &str = "id,transport,weight\nA,12,7\nB,20,3\nC,9,8\nD,25,6\nE,15,4\n";

pub fn base() -> String {
    format!("{PARAMETERS}{JOBS}")
}

#[track_caller]
pub fn optimum(content: impl AsRef<[u8]>) -> String {
    let [instance]: [Instance; 1] = read(content).try_into().unwrap();
    instance.cost_unit().decimal(tbs::solve(&instance, &Options::default()).cost).to_string()
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, message: &str) {
    let refusal = refusal(content);
    assert!(refusal.contains(message), "no {message:?} in {refusal}");
}

/// The base table with one more column.
pub fn with_column(name: &str, cells: [&str; 5]) -> String {
    let cells = [name].into_iter().chain(cells);
    let rows = JOBS.lines().zip(cells).map(|(row, cell)| format!("{row},{cell}\n"));
    PARAMETERS.to_owned() + &rows.collect::<String>()
}

pub const FURNACE: &str = "capacity = 3, batch time = 132, return time = 10\n";
pub const OVEN: &str = "capacity = 2, batch time = 30, return time = 5\n";

pub fn solve(content: &str, options: &str) -> Run {
    Sandbox::new().pipe(content, &format!("solve - --json {options}"))
}

#[track_caller]
pub fn result(run: Run) -> Value {
    run.exits(0).json().remove(0)
}

/// An empty `warning` means that there is none.
#[track_caller]
pub fn assert_costs(content: &str, cost: &str, warning: &str) {
    let run = solve(content, "").says(warning);
    assert_eq!(run.stderr.is_empty(), warning.is_empty(), "{content}: {run:?}");
    assert_eq!(result(run)["cost"].to_string(), cost, "{content}");
}
