//! Numbers as people write them: `18,5`, `1.234,5`, `1 234.5`.
//!
//! Only a number like `1,234` or `1.234` can be read in two ways. The file's other numbers decide.

use crate::formats::read::fault::excerpt;
use crate::model::{Decimal, DecimalError};

/// What spreadsheets put between thousands, beside a point or a comma.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What a file shows of its decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub struct Notation {
    has_point: bool,
    has_comma: bool,
    /// Spreadsheets separate cells by semicolons where the comma is the decimal mark.
    has_semicolons: bool,
    /// A program stored the numbers, so their point says nothing of those that were typed as text.
    is_stored: bool,
    /// Some cell is as open as `1.234`.
    has_open_point: bool,
}

impl Notation {
    pub fn with_semicolons(self, has_semicolons: bool) -> Self {
        Self { has_semicolons, ..self }
    }

    /// For text in which tbs itself has written the numbers, with a point.
    pub fn of_program() -> Self {
        Self { has_point: true, is_stored: true, ..Self::default() }
    }

    /// For stored numbers among the texts seen. A typed `1.234` needs another text's decimal point.
    pub fn beside_stored(self) -> Self {
        Self { has_comma: self.has_open_point && !self.has_point, ..Self::of_program() }
    }

    pub fn has_decimal_comma(self) -> bool {
        self.mark(",") == Some(',')
    }

    /// Notes the decimal mark of `cell`, if it is a number or an amount that leaves no doubt.
    pub fn learn(&mut self, cell: &str) {
        let is_news = |byte| (byte == b'.' && !self.has_point) || byte == b',';
        // Several points are those of thousands.
        if cell.bytes().any(is_news) || cell.bytes().filter(|&byte| byte == b'.').count() > 1 {
            let number =
                cell.trim_start_matches(|c: char| !c.is_ascii_digit() && !".,".contains(c));
            match readings(number.trim_end_matches(|c: char| !c.is_ascii_digit())) {
                (Ok(_), Err(_)) => self.has_point = true,
                (Err(_), Ok(_)) => self.has_comma = true,
                (Ok(one), Ok(other)) => {
                    self.has_open_point |= one != other && is_number(cell) && cell.contains('.')
                }
                _ => {}
            }
        }
    }

    /// `key` names the number in a message.
    pub fn read(self, key: &str, cell: &str) -> Result<Decimal, String> {
        if cell.is_empty() {
            return Err(format!("{key} is missing"));
        } else if let Ok(whole) = cell.parse::<u64>() {
            return Ok(u128::from(whole).into());
        } else if let (true, false, Ok(number)) = (self.has_point, self.has_comma, cell.parse()) {
            return Ok(number);
        }
        let refusal = |cause: &dyn std::fmt::Display| format!("{key} {:?} {cause}", excerpt(cell));
        match readings(cell) {
            (Ok(by_point), Ok(by_comma)) if by_point != by_comma => match self.mark(cell) {
                Some('.') => Ok(by_point),
                Some(_) => Ok(by_comma),
                None => {
                    let (whole, decimal) = (cell.replace(['.', ','], ""), cell.replace(',', "."));
                    Err(refusal(&format_args!("is ambiguous; write {whole} or {decimal}0")))
                }
            },
            (Ok(number), _) | (_, Ok(number)) => Ok(number),
            (Err(DecimalError::Malformed), Err(cause)) | (Err(cause), _) => Err(refusal(&cause)),
        }
    }

    fn mark(self, cell: &str) -> Option<char> {
        let usual = if self.has_semicolons { ',' } else { '.' };
        match (self.has_point, self.has_comma) {
            (true, false) if self.is_stored && cell.contains(',') => None,
            (true, false) => Some('.'),
            (false, true) => Some(','),
            (false, false) => cell.contains(usual).then_some(usual),
            (true, true) => None,
        }
    }
}

/// Whether `cell` is meant as a number, even one that is negative or too long.
pub fn is_number(cell: &str) -> bool {
    let may_be = cell.starts_with(|first: char| first.is_ascii_digit() || "+-.,".contains(first));
    let reads = |mark, thousands| reading(cell, mark, thousands) != Err(DecimalError::Malformed);
    may_be && (reads('.', ',') || reads(',', '.'))
}

/// With a decimal point, and with a decimal comma.
fn readings(cell: &str) -> (Result<Decimal, DecimalError>, Result<Decimal, DecimalError>) {
    (reading(cell, '.', ','), reading(cell, ',', '.'))
}

fn reading(cell: &str, mark: char, thousands: char) -> Result<Decimal, DecimalError> {
    let (whole, fraction) = cell.split_at(cell.find(mark).unwrap_or(cell.len()));
    let is_separator = |c| c == thousands || SPACERS.contains(&c);
    let mut groups = whole.split(is_separator);
    let first = groups.next().unwrap_or_default();
    if first.len() == whole.len() && !fraction.starts_with(',') {
        return cell.parse();
    }
    let lead = first.trim_start_matches(['+', '-']);
    let is_group = |group: &str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
    let is_grouped =
        (1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups.all(is_group);
    if first.len() < whole.len() && !is_grouped {
        return Err(DecimalError::Malformed);
    }
    (whole.replace(is_separator, "") + &fraction.replacen(mark, ".", 1)).parse()
}
