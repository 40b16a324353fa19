//! What the paper says of an instance, in the user's units, and the result of `tbs approx`.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{FORMAT, Fraction, NamedSchedule, VERSION, instance_hash};
use crate::model::{Decimal, Instance, Schedule};
use crate::paper::Ties;
use crate::paper::algorithm1::schedule_order;
use crate::paper::lemma2::{alpha, lemma2};
use crate::paper::order::{has_ties, order13};
use crate::paper::theorem2::{beta, guarantee};
use crate::verify::{Violation, check};

/// Algorithm 1's checked schedule and cost, with the paper's bounds.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub schedule: Schedule,
    pub algorithm1: Decimal,
    /// Whether the way that ties in order (13) are settled can matter.
    pub has_ties: bool,
    /// Without the ratios, which need a search.
    pub exact: Exact,
}

/// The exact values of a result's floats.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exact {
    pub lemma2: Option<Fraction>,
    pub alpha: Fraction,
    pub beta: Fraction,
    pub guarantee: Option<Fraction>,
    pub ratio_min: Option<Fraction>,
    pub ratio_max: Option<Fraction>,
}

impl Analysis {
    pub fn new(instance: &Instance, ties: Ties) -> Result<Self, Violation> {
        let order = order13(instance, ties);
        let schedule = schedule_order(instance, &order);
        let cost_unit = instance.cost_unit();
        let exact = Exact {
            lemma2: lemma2(instance, &order).map(|bound| Fraction::in_unit(bound, cost_unit)),
            alpha: Fraction::in_unit(alpha(instance), instance.time_unit()),
            beta: instance.time_unit().decimal(beta(instance)).into(),
            guarantee: guarantee(instance).map(Fraction),
            ratio_min: None,
            ratio_max: None,
        };
        let algorithm1 = cost_unit.decimal(check(instance, &schedule)?);
        Ok(Self { schedule, algorithm1, has_ties: has_ties(instance, &order), exact })
    }

    /// The fields of a result that the analysis decides. With the cost and the lower bound of a
    /// `search`, they include the ratios.
    pub fn fields(&self, search: Option<(Decimal, Option<Decimal>)>) -> Map<String, Value> {
        let Exact { lemma2, alpha, beta, guarantee, .. } = self.exact.clone();
        let mut fractions = vec![
            ("lemma2", lemma2),
            ("alpha", Some(alpha)),
            ("beta", Some(beta)),
            ("guarantee", guarantee),
        ];
        if let Some((cost, bound)) = search {
            let ratio = |under| Fraction::ratio(self.algorithm1, under);
            fractions.extend([("ratio_min", ratio(cost)), ("ratio_max", bound.and_then(ratio))]);
        }
        let (mut fields, mut exact) = (Map::new(), Map::new());
        fields.insert("algorithm1".into(), json!(self.algorithm1));
        for (name, fraction) in fractions {
            fields.insert(name.into(), json!(fraction.as_ref().map(Fraction::to_f64)));
            exact.insert(name.into(), json!(fraction));
        }
        fields.insert("has_ties".into(), self.has_ties.into());
        fields.insert("exact".into(), exact.into());
        fields
    }
}

/// A result without the search's fields, and with Algorithm 1's schedule.
#[derive(Debug, Serialize)]
pub struct ApproxRecord<'a> {
    format: u32,
    name: &'a str,
    instance_hash: String,
    #[serde(flatten)]
    analysis: Map<String, Value>,
    options: Value,
    version: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounding: Option<String>,
    schedule: NamedSchedule<&'a str>,
}

impl<'a> ApproxRecord<'a> {
    pub fn new(instance: &'a Instance, ties: Ties, analysis: &Analysis) -> Self {
        Self {
            format: FORMAT,
            name: instance.name(),
            instance_hash: instance_hash(instance),
            analysis: analysis.fields(None),
            options: json!({ "ties": ties }),
            version: VERSION,
            rounding: instance.rounding(),
            schedule: NamedSchedule::new(instance, &analysis.schedule),
        }
    }
}
