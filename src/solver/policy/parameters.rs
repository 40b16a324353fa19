//! The numbers that steer a solve's effort. Any values in their ranges give true bounds.

use std::ops::RangeInclusive;

/// Each line gives a parameter's name, its type, its default and its range.
macro_rules! parameters {
    ($($(#[doc = $help:literal])+ $name:ident: $type:ty = $default:literal in $range:expr;)*) => {
        /// The numbers that steer a solve's effort, and never its truth. Releases may add and drop some.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Parameters {
            $(pub(in crate::solver) $name: $type,)*
        }

        impl Default for Parameters {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        const TABLE: &[Parameter] = &[$(Parameter {
            name: stringify!($name),
            help: concat!($($help),+).trim_ascii(),
            default: $default as f64,
            range: *$range.start() as f64..=*$range.end() as f64,
            is_whole: 0.5 as $type == 0 as $type,
            get: |all| all.$name as f64,
            put: |all, value| all.$name = value as $type,
        },)*];
    };
}

parameters! {
    /// The units in the mean trip on the first grid
    first_resolution: f64 = 15.0 in 1..=1000;
}

/// One line of [`Parameters::table`].
#[derive(Debug)]
pub struct Parameter {
    /// As in `--set NAME=VALUE`.
    pub name: &'static str,
    /// What it steers.
    pub help: &'static str,
    /// Its value unless it is set.
    pub default: f64,
    /// The values that it may have.
    pub range: RangeInclusive<f64>,
    /// Whether those are whole numbers.
    pub is_whole: bool,
    get: fn(&Parameters) -> f64,
    put: fn(&mut Parameters, f64),
}

/// Why a parameter cannot be set.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    /// No parameter has this name.
    #[error("there is no parameter named {0:?}")]
    Unknown(String),
    /// The value is not one that this parameter may have.
    #[error("{} must be a {}number from {} to {}", .0.name, if .0.is_whole { "whole " } else { "" },
        .0.range.start(), .0.range.end())]
    OutOfRange(&'static Parameter),
}

impl Parameters {
    /// Every parameter, with its default and its range.
    pub fn table() -> &'static [Parameter] {
        TABLE
    }

    /// Gives the parameter of this `name` a `value`.
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), ParameterError> {
        let known = TABLE.iter().find(|parameter| parameter.name == name);
        let parameter = known.ok_or_else(|| ParameterError::Unknown(name.to_owned()))?;
        if !parameter.range.contains(&value) || parameter.is_whole && value.fract() != 0.0 {
            return Err(ParameterError::OutOfRange(parameter));
        }
        (parameter.put)(self, value);
        Ok(())
    }

    /// The names and values of those that differ from their defaults, in the table's order.
    pub fn changed(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let changed = TABLE.iter().filter(|parameter| (parameter.get)(self) != parameter.default);
        changed.map(|parameter| (parameter.name, (parameter.get)(self)))
    }
}
