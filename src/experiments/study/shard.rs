//! Which instances each of several processes runs.

use std::str::FromStr;

/// A share of a study's instances. It is parsed from `I/N`, share I of N, with I from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    /// All the instances.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Which of `count` shards holds this instance: its first 8 hex digits, modulo `count`.
    pub(crate) fn index_of(instance_hash: &str, count: u32) -> u32 {
        let digits = instance_hash.chars().filter_map(|digit| digit.to_digit(16)).take(8);
        digits.fold(0, |number, digit| 16 * number + digit) % count
    }

    pub(crate) fn holds(self, instance_hash: &str) -> bool {
        Self::index_of(instance_hash, self.count) == self.index
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (index, count) = text.split_once('/').unwrap_or_default();
        match (index.parse(), count.parse()) {
            (Ok(index), Ok(count)) if index < count => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 0 to N-1, such as 0/4"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shard_follows_from_the_first_eight_digits() {
        assert_eq!(Shard::index_of("000000ffabc", 100), 55);
        assert_eq!(Shard::index_of("ffffffff000", 10), 5);
    }

    #[test]
    fn shards_count_from_zero() {
        assert_eq!("0/1".parse(), Ok(Shard::WHOLE));
        for text in ["4/4", "0/0", "1", "-1/2", "a/b"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
