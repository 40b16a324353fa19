//! The options of the search, as the command line and Python take them and as results keep them.

use std::collections::BTreeMap;
use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, ValueEnum};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::argument::{decimal, fraction};
use super::number::float;
use crate::model::Decimal;
use crate::paper::Ties;
use crate::solver::{Bound, Options, ParameterError, Rule};

/// Rules and parameters go by name, so that a result still opens once a release has dropped one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, clap::Args)]
pub struct SearchOptions {
    /// Stop once the lower bound is within this fraction of the cost
    #[arg(long, value_name = "FRACTION", default_value = "0", value_parser = fraction)]
    #[serde(deserialize_with = "number_or_text")]
    pub gap: Decimal,
    /// The strongest lower bound to use
    #[arg(long, value_enum, default_value_t)]
    pub bound: Bound,
    /// Switch off the dominance rules
    #[arg(long = "no-dominance", action = ArgAction::SetFalse)]
    pub dominance: bool,
    /// How to settle ties in order (13)
    #[arg(long, value_enum, default_value_t)]
    pub ties: Ties,
    /// Switch off these rules, to see what they are worth
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleName)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<String>,
    /// Change one of the numbers that steer the search, which tbs parameters lists
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[serde(serialize_with = "to_object", deserialize_with = "from_object")]
    pub parameters: Vec<(String, f64)>,
}

impl SearchOptions {
    /// `limits` with this search, unless any of it is wrong.
    pub fn options(&self, mut limits: Options) -> Result<Options, String> {
        self.apply(&mut limits)?.into_iter().next().map_or(Ok(limits), Err)
    }

    /// Puts this search into `options`. Returns why it passed over each rule and parameter that this
    /// release cannot take.
    pub fn apply(&self, options: &mut Options) -> Result<Vec<String>, String> {
        // Python's gap has not passed through the command line's parser.
        fraction(&self.gap.to_string()).map_err(|cause| format!("gap: {cause}"))?;
        (options.gap, options.bound, options.ties) = (self.gap, self.bound, self.ties);
        options.dominance = self.dominance;
        let mut passed_over = Vec::new();
        for name in &self.without {
            match Rule::from_str(name, true) {
                Ok(rule) => options.without.push(rule),
                Err(_) => {
                    let all = Vec::from_iter(Rule::value_variants().iter().map(Rule::to_string));
                    let cause = format!("there is no rule named {name:?} to do without");
                    passed_over.push(format!("{cause}; the rules are {}", all.join(", ")));
                }
            }
        }
        for (name, value) in &self.parameters {
            passed_over.extend(match options.parameters.set(name, *value) {
                Ok(()) => None,
                Err(cause @ ParameterError::Unknown(_)) => {
                    Some(format!("{cause}; tbs parameters lists them"))
                }
                Err(cause) => Some(cause.to_string()),
            });
        }
        Ok(passed_over)
    }

    /// With each name once and in order, so that two spellings of one search are equal.
    pub fn sorted(mut self) -> Self {
        self.without.sort();
        self.without.dedup();
        self.parameters = BTreeMap::from_iter(self.parameters).into_iter().collect();
        self
    }

    /// Whether two sorted searches differ at most in when they stop.
    pub fn has_method_of(&self, other: &Self) -> bool {
        let Self { gap: _, bound, dominance, ties, without, parameters } = other;
        (&self.bound, &self.dominance, &self.ties, &self.without, &self.parameters)
            == (bound, dominance, ties, without, parameters)
    }
}

/// It is sorted, and has only the parameters that differ from their defaults.
impl From<&Options> for SearchOptions {
    fn from(options: &Options) -> Self {
        let &Options { gap, bound, dominance, ties, .. } = options;
        let without = options.without.iter().map(Rule::to_string).collect();
        let changed = options.parameters.changed();
        let parameters = changed.map(|(name, value)| (name.to_owned(), value)).collect();
        Self { gap, bound, dominance, ties, without, parameters }.sorted()
    }
}

/// Offers this release's rules in the help, and takes any name.
#[derive(Clone)]
struct RuleName;

impl TypedValueParser for RuleName {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        name: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue>>> {
        Some(Box::new(Rule::value_variants().iter().filter_map(Rule::to_possible_value)))
    }
}

fn assignment(text: &str) -> Result<(String, f64), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or("it must be a parameter's name, = and a number")
}

/// Python hands over an exact number as its text.
fn number_or_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Decimal, D::Error> {
    let value = Value::deserialize(deserializer)?;
    let text = value.as_str().or(value.as_number().map(|number| number.as_str()));
    decimal(text.unwrap_or_default()).map_err(D::Error::custom)
}

fn to_object<S: Serializer>(pairs: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

fn from_object<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, f64)>, D::Error> {
    float::<D, BTreeMap<_, _>>(deserializer).map(Vec::from_iter)
}
