//! JSON's own syntax. Values stay slices of the text, so numbers are exact and faults have a place.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::formats::read::fault::Fault;
use crate::formats::read::lines::{comment, trimmed};

/// Whether `text` opens as JSON does, and not with a title such as `[draft] jobs`.
pub fn is_json(text: &str) -> bool {
    let mut lines = text.split('\n').filter(|line| comment(line).is_none());
    let mut marks = lines.by_ref().flat_map(|line| trimmed(line).chars());
    match marks.next() {
        Some('[') => matches!(marks.find(|c| !c.is_whitespace()), Some('{' | '[' | ']') | None),
        first => first == Some('{'),
    }
}

/// The values that follow one another in `text`. An array stands for its items.
pub fn values(text: &str) -> Result<Vec<&RawValue>, Fault> {
    let mut values = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value.map_err(|error| malformed(error, text))?;
        values.extend(list(value).unwrap_or_else(|| vec![value]));
    }
    Ok(values)
}

/// Names the usual slips, such as the `NaN` that Python writes. The parser only expects a value.
fn malformed(error: serde_json::Error, text: &str) -> Fault {
    let lines_above = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let at = lines_above.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let (before, rest) = text.split_at_checked(at).unwrap_or((text, ""));
    let cause = match ["NaN", "Infinity"].into_iter().find(|&word| rest.starts_with(word)) {
        Some(word) => format!("{word} is not a number; give one"),
        None if rest.starts_with(['}', ']']) && before.trim_end().ends_with(',') => {
            "JSON allows no comma after the last item; remove it".to_owned()
        }
        None => return error.into(),
    };
    Fault::before(rest, text, cause)
}

/// Empties the lines that are comments, and drops the byte-order marks of joined files. No string
/// spans lines, so none is touched.
pub fn without_comments(text: &str) -> Cow<'_, str> {
    fn kept(line: &str) -> &str {
        if comment(line).is_some() { "" } else { line.trim_start_matches('\u{feff}') }
    }
    if text.split('\n').all(|line| kept(line).len() == line.len()) {
        return text.into();
    }
    text.split('\n').map(kept).collect::<Vec<_>>().join("\n").into()
}

pub fn list(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(value.get()).ok()
}

/// An object's fields in order. A map would hide a key that comes twice.
pub type Fields<'a> = Vec<(String, &'a RawValue)>;

pub fn fields(value: &RawValue) -> Option<Fields<'_>> {
    serde_json::Deserializer::from_str(value.get()).deserialize_map(InOrder).ok()
}

struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = Fields<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| object.next_entry().transpose()).collect()
    }
}
