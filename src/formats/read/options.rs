//! What a caller says beside a file.

use super::names::simplified;
use super::time::Time;
use super::words::squeezed;
use crate::model::Decimal;

/// Parameters given beside a file. Each replaces the file's own value, or stands in for it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// c.
    pub capacity: Option<usize>,
    /// p, with or without a unit.
    pub batch_time: Option<Time>,
    /// τ, with or without a unit.
    pub return_time: Option<Time>,
    /// m.
    pub vehicles: Option<usize>,
    /// λ, the cost of each batch.
    pub batch_cost: Option<Decimal>,
    /// Rounds every time, weight and batch cost to this many decimals.
    pub decimals: Option<u32>,
    /// The encoding of text without a byte-order mark, such as `gbk`. The default is UTF-8.
    pub encoding: Option<String>,
    /// The columns, and the keys in JSON, that are left unread on purpose.
    pub ignore_columns: Vec<String>,
}

impl ReadOptions {
    /// A column may be named with or without its unit, and in any letter case.
    pub(super) fn ignores(&self, label: &str) -> bool {
        let names = |name: String| name == squeezed(label) || name == simplified(label);
        self.ignore_columns.iter().any(|name| names(squeezed(name)))
    }
}
