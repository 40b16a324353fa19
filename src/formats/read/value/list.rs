//! A bare list of numbers, as `tbs reduce` takes it.

use std::path::Path;

use super::notation::Notation;
use crate::formats::read::fault::{Fault, ReadError, excerpt};
use crate::formats::read::lines::{numbered, trimmed, uncommented};
use crate::formats::read::source::read_text;
use crate::model::Decimal;

/// The numbers in a file, or in standard input for `-`.
pub fn read_numbers(path: &Path) -> Result<Vec<Decimal>, ReadError> {
    let text = read_text(path)?;
    let mut numbers = Vec::new();
    for (number, line) in numbered(&text) {
        let on_line = parse_numbers(uncommented(line).split('#').next().unwrap_or_default());
        numbers.extend(on_line.map_err(|cause| Fault::at(number, cause).in_file(path))?);
    }
    Ok(numbers)
}

/// Numbers between spaces, commas or semicolons, also in a JSON array.
pub fn parse_numbers(text: &str) -> Result<Vec<Decimal>, String> {
    let mut numbers = Vec::new();
    for word in text.split(|c: char| c.is_whitespace() || matches!(c, ';' | '[' | ']')) {
        let word = trimmed(word).trim_matches(',');
        let is_padded =
            |item: &str| item.len() == 3 && item.starts_with('0') && !item.contains('.');
        if word.matches(',').count() == 1 || word.split(',').skip(1).any(is_padded) {
            return Err(format!(
                "{:?} may be one number or several; use a decimal point, or a space after each comma",
                excerpt(word)
            ));
        }
        for item in word.split(',').filter(|item| !item.is_empty()) {
            numbers.push(Notation::default().read("the entry", item)?);
        }
    }
    Ok(numbers)
}
