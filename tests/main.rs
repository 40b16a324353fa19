//! tbs as a user meets it. These tests are one program, since linking each costs seconds.

mod commands;
mod common;
mod imports;
mod library;
mod manual;
mod study;

use common::Sandbox;
use serde_json::{Value, json};
use study::bench;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// c, p, τ and jobs written (transport, weight), as JSON.
fn instance(capacity: u64, batch_time: u64, return_time: u64, jobs: &[(u64, u64)]) -> Value {
    let jobs: Vec<_> = jobs.iter().map(|&(t, w)| json!({"transport": t, "weight": w})).collect();
    json!({"capacity": capacity, "batch_time": batch_time, "return_time": return_time, "jobs": jobs})
}

/// The one result of a command that reads `input` and succeeds.
#[track_caller]
fn answer(input: &impl ToString, command: &str) -> Value {
    let results = Sandbox::new().pipe(&input.to_string(), command).exits(0).json();
    let [result] = results.try_into().expect("one line");
    result
}

/// A file of the repository.
fn bundled(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

#[track_caller]
fn whole(number: &Value) -> u128 {
    number.to_string().parse().unwrap()
}
