//! An instance's `meta`, in a fifth of the memory that a map of JSON values takes.

use serde_json::{Map, Value};

use crate::model::Decimal;

/// Keys and values, one after the other in one text. A value that was a string begins with `"`.
#[derive(Clone, Debug, Default)]
pub struct Meta {
    text: Box<str>,
    /// Where each key ends, and where its value does.
    ends: Box<[(u32, u32)]>,
}

impl Meta {
    pub fn new(fields: &Map<String, Value>) -> Self {
        let mut text = String::new();
        let ends = fields.iter().map(|(key, value)| {
            text += key;
            let key_end = text.len();
            match value {
                Value::String(string) => text.extend(["\"", string]),
                // 0.50 and 0.5 are one load.
                Value::Number(number) => match number.as_str().parse::<Decimal>() {
                    Ok(decimal) => text += &decimal.to_string(),
                    Err(_) => text += number.as_str(),
                },
                other => text += &other.to_string(),
            }
            let offset =
                |at: usize| u32::try_from(at).expect("an input file is smaller than 4 GiB");
            (offset(key_end), offset(text.len()))
        });
        Self { ends: ends.collect(), text: text.into() }
    }

    fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.ends.iter().scan(0, |start, &(middle, end)| {
            let (middle, end) = (middle as usize, end as usize);
            let start = std::mem::replace(start, end);
            Some((&self.text[start..middle], &self.text[middle..end]))
        })
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries().map(|(key, _)| key)
    }

    /// Empty if there is no such key, or its value is null.
    pub fn get(&self, key: &str) -> &str {
        match self.entries().find(|entry| entry.0 == key) {
            None | Some((_, "null")) => "",
            Some((_, value)) => value.strip_prefix('"').unwrap_or(value),
        }
    }

    pub fn to_json(&self) -> Map<String, Value> {
        let json = |value: &str| match value.strip_prefix('"') {
            Some(string) => string.into(),
            None => serde_json::from_str(value).unwrap_or_default(),
        };
        self.entries().map(|(key, value)| (key.into(), json(value))).collect()
    }
}
