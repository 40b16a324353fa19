//! Theorem 1: the optimum is Q exactly when the numbers split into triples of equal sum.

use serde_json::json;

use crate::common::Sandbox;
use crate::{answer, instance, whole};

/// A search for the triples that knows nothing of scheduling.
fn splits(numbers: &[u64], sum: u64) -> bool {
    let [first, rest @ ..] = numbers else {
        return true;
    };
    let mut pairs = (0..rest.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
    pairs.any(|(i, j)| {
        first + rest[i] + rest[j] == sum
            && splits(&[&rest[..i], &rest[i + 1..j], &rest[j + 1..]].concat(), sum)
    })
}

/// Lists of 3t numbers from `least` up, each with the sum t × `sum`.
fn lists(triples: usize, sum: u64, least: u64) -> impl Iterator<Item = Vec<u64>> {
    let mut state = triples as u64;
    let mut draw = move |count: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % count
    };
    let most = sum - 2 * least;
    let drawn = std::iter::repeat_with(move || {
        let numbers: Vec<_> =
            (1..3 * triples).map(|_| least + draw(sum * 2 / 3 - 2 * least)).collect();
        let last = (triples as u64 * sum).checked_sub(numbers.iter().sum())?;
        (least..=most).contains(&last).then(|| [numbers, vec![last]].concat())
    });
    drawn.take(100_000).flatten()
}

#[test]
fn the_optimum_meets_the_threshold_on_yes_instances_alone() {
    const SUM: u64 = 60;
    // Within the paper's range of B/4 to B/2, and beyond it.
    for (triples, least) in (2..=6).map(|t| (t, SUM / 4 + 1)).chain([(2, 1), (3, 1)]) {
        for is_yes in [true, false] {
            let numbers = lists(triples, SUM, least).find(|list| splits(list, SUM) == is_yes);
            let numbers = json!(numbers.expect("there is such a list"));
            let reduced = answer(&numbers, &format!("reduce - --capacity {}", 3 + triples % 2));
            let result = answer(&reduced, "solve - --json");
            assert_eq!(result["status"], "optimal");
            let excess = whole(&result["cost"]).checked_sub(whole(&reduced["meta"]["threshold"]));
            assert_eq!(excess.expect("no optimum is below Q") == 0, is_yes, "{numbers}");
        }
    }
}

#[test]
fn the_instance_is_the_papers() {
    // t = 1 and B = 6, so Δ = 37, p = 117, M = 4p² and Q = Mp + 2p².
    let reduced = answer(&"", "reduce 1 2 3");
    let expected = instance(3, 117, 0, &[(0, 54_756), (38, 38), (39, 39), (40, 40)]);
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&reduced[key], value);
    }
    assert_eq!(reduced["meta"]["threshold"], 6_433_830);
    assert_eq!(answer(&"# sizes\r\n0.1, 0.2\r\n0.3\r\n", "reduce -"), reduced);
    assert_eq!(answer(&"", "reduce 1,2,3"), reduced);
}

#[test]
fn a_threshold_of_100_bits_is_exact() {
    let reduced = answer(&"250 300 450\n".repeat(20), "reduce -");
    let p = 3 * (400 * 1000 * 1000 + 1) + 1000_u128;
    assert_eq!(whole(&reduced["meta"]["threshold"]), 460 * p * p * p + 230 * p * p);
}

#[test]
fn what_is_not_3_partition_is_refused() {
    for (numbers, cause) in [
        ("1 2 3 4", "there are 4"),
        ("1 1 1 1 1 2", "the sum 7 does not divide among 2 triples"),
        ("1 -2 3", "\"-2\" is negative"),
        ("1 x 3", "\"x\" is not a number"),
        ("1,5 2 3", "may be one number or several"),
        ("1e7 1e7 1e7", "too large"),
        ("3e38 3e38 3e38", "too large"),
        ("1 2 3 --capacity 2", "at least 3"),
        ("absent.txt", "absent.txt: No such file"),
    ] {
        Sandbox::new().run(&format!("reduce {numbers}")).exits(2).says(cause);
    }
}
