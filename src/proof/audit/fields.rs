//! The fields of a result that follow from its instance, its cost and its bound.

use serde_json::Value;

use super::Refutation;
use super::claim::Claim;
use crate::formats::{Analysis, Fraction};
use crate::model::Decimal;

const DURATIONS: [&str; 3] = ["seconds", "cpu_seconds", "certificate_seconds"];
/// Floats are rounded, and a range of ratios is rounded outward.
const TOLERANCE: f64 = 1e-9;

/// A field that is absent or null states nothing.
pub fn audit(
    claim: &Claim,
    analysis: &Analysis,
    cost: Decimal,
    bound: Option<Decimal>,
) -> Result<(), Refutation> {
    for (field, actual) in analysis.fields(Some((cost, bound))) {
        let claimed = claim.field(&field)?;
        if field == "algorithm1" {
            let agree =
                |claimed: &Value, _: &Value| claimed.to_string().parse() == Ok(analysis.algorithm1);
            compare(&field, &claimed, &actual, agree)?;
        } else if let (Value::Object(claimed), Value::Object(actual)) = (&claimed, &actual) {
            for (name, actual) in actual {
                let claimed = claimed.get(name).unwrap_or_default();
                compare(&format!("{field}.{name}"), claimed, actual, are_equal_fractions)?;
            }
        } else {
            compare(&field, &claimed, &actual, are_close)?;
        }
    }
    for field in DURATIONS {
        let is_duration = |claimed: &Value, _: &Value| claimed.as_f64().is_some_and(|s| s >= 0.0);
        compare(field, &claim.field(field)?, &"0 or more".into(), is_duration)?;
    }
    Ok(())
}

fn are_close(claimed: &Value, actual: &Value) -> bool {
    match claimed.as_f64().zip(actual.as_f64()) {
        Some((claimed, actual)) => (claimed - actual).abs() <= TOLERANCE * actual.abs(),
        None => claimed == actual,
    }
}

fn are_equal_fractions(claimed: &Value, actual: &Value) -> bool {
    let fraction = |value: &Value| serde_json::from_value::<Fraction>(value.clone()).ok();
    fraction(claimed).is_some_and(|claimed| Some(claimed) == fraction(actual))
}

fn compare(
    field: &str,
    claimed: &Value,
    actual: &Value,
    agree: impl Fn(&Value, &Value) -> bool,
) -> Result<(), Refutation> {
    if claimed.is_null() || agree(claimed, actual) {
        return Ok(());
    }
    let shown = |value: &Value| match value {
        Value::String(text) => text.clone(),
        value => value.to_string().trim_end_matches(".0").to_owned(),
    };
    let (claimed, actual) = (shown(claimed), shown(actual));
    Err(Refutation::WrongField { field: field.to_owned(), claimed, actual })
}
