//! Text and numbers arrive as they were written.

use serde_json::json;

use super::sample::{OVEN, PARAMETERS, assert_costs, assert_refused, base, optimum, result, solve};
use super::{read, refusal};
use crate::common::Sandbox;

#[test]
fn an_ambiguous_time_gets_its_own_remedy_and_no_other() {
    let refusal = refusal(base().replace("A,12", "A,\"1,200\""));
    assert!(refusal.ends_with("is ambiguous; write 1200 or 1.2000"), "{refusal}");
}

#[test]
fn other_text_than_utf8_needs_its_encoding() {
    let text = base().replace("A,", "Печь,");
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", encoding_rs::WINDOWS_1251.encode(&text).0);
    sandbox.run("solve jobs.csv").exits(2).says("line 3, column 1: ").says("--encoding");
    sandbox.run("solve jobs.csv --encoding klingon").exits(2).says("no encoding is called");
    let read =
        sandbox.run("export jobs.csv --encoding windows-1251 --format jsonl").exits(0).json();
    assert_eq!(read[0]["jobs"][0]["id"], "Печь");
    sandbox.run("study jobs.csv --encoding windows-1251 --out s").exits(0);
    sandbox.run("study s --encoding windows-1251 --out t").exits(0);
    assert!(sandbox.read("t/manifest.json").contains("Печь"));
}

#[test]
fn a_code_with_leading_zeros_stays_text() {
    let read = read(format!("{PARAMETERS}instance,meta.line,t\nfirst,007,12\nsecond,7,9"));
    assert_eq!(
        [&json!(read[0])["meta"]["line"], &json!(read[1])["meta"]["line"]],
        [&json!("007"), &json!(7)]
    );
}

#[test]
fn nan_in_json_is_named() {
    for word in ["NaN", "Infinity"] {
        let text = format!("{{\"capacity\": 2,\n\"jobs\": [{{\"transport\": {word}}}]}}");
        assert_refused(text, &format!("line 2, column 24: {word} is not a number"));
    }
}

#[test]
fn digits_are_kept_or_the_refusal_names_decimals() {
    let long = base().replace("12", "12.333333333333333333333333");
    assert!(optimum(&long).starts_with("2198.66666"));
    // Only 10 decimals would fit, which leaves this weight two digits.
    let fine = format!("{PARAMETERS}t,w\n1234567.3333333333,0.0000000012345678901234567\n1,1e11");
    assert_refused(fine, "--decimals");
}

#[test]
fn floats_are_rounded_only_as_far_as_they_must_be() {
    let floats = format!(
        "{OVEN}job,transport,weight\nA,12.333333333333334,0.014285714285714285\n\
         B,40.166666666666664,0.3333333333333333\nC,0.30000000000000004,0.5238095238095238\n\
         D,85.5,0.0012345679012345679"
    );
    // Costs reach 278·10¹⁷ × 0.87·10¹⁸, and ten times that is above 2¹²⁶.
    let run = solve(&floats, "");
    let (fitted, asked) = (result(run), result(solve(&floats, "--decimals 18")));
    assert_eq!(fitted["instance_hash"], asked["instance_hash"]);
    assert!(fitted["rounding"].to_string().contains("18 decimals"), "{fitted}");
    assert_eq!(result(solve(&floats, "--decimals 19"))["rounding"], fitted["rounding"]);
    let coarse = format!("{OVEN}t,w\n12.33,0.01\n40.17,0.33\n0.3,0.52\n85.5,0");
    let hash = |run| result(run)["instance_hash"].clone();
    assert_eq!(hash(solve(&floats, "--decimals 2")), hash(solve(&coarse, "")));
    assert_costs(&format!("{OVEN}t,w\n0.30000000000000004,1"), "30.30000000000000004", "");
}
