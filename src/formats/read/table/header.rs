//! Finding a table's header among titles and comments.

use std::cmp::Reverse;

use crate::formats::read::fault::{Fault, excerpt};
use crate::formats::read::lines::{MAX_TITLE_BYTES, MAX_TITLE_LINES, comment, numbered, words};
use crate::formats::read::names::{Field, names_first_line, names_transport, split_remark};
use crate::formats::read::preamble::block;
use crate::formats::read::rows::{DELIMITERS, Delimiter};
use crate::formats::read::value::{TimeUnit, is_number, is_time};
use crate::formats::read::words::squeezed;

pub struct Header {
    pub line: usize,
    /// The line after it. A quoted name may span lines, and a row of units may follow.
    pub next_line: usize,
    pub delimiter: Delimiter,
    pub labels: Vec<String>,
    /// The cells of the row below it.
    pub below: Vec<String>,
}

impl Header {
    /// The row above the numbers that names a transport column and the most other known ones.
    pub fn find(text: &str) -> Option<Self> {
        // Far cheaper than splitting every line in every way.
        let may_be = |line: &str| {
            line.split(|c: char| !c.is_alphanumeric()).any(names_transport)
                || line.matches('"').count() % 2 == 1
        };
        let headers = Self::candidates(text, may_be)
            .filter(|header| header.labels.iter().any(|label| names_transport(label)));
        headers.min_by_key(|own| Reverse((own.known(), own.known() == own.labels.len())))
    }

    /// Each way to read as a header each line that `may_be` one, down to the first line of numbers.
    fn candidates(text: &str, may_be: impl Fn(&str) -> bool) -> impl Iterator<Item = Self> {
        let top = match text.as_bytes().get(..MAX_TITLE_BYTES) {
            Some(start) => &text[..start.iter().rposition(|&byte| byte == b'\n').unwrap_or(0)],
            None => text,
        };
        let (mut start, mut above) = (0, "");
        let lines = numbered(top).take(MAX_TITLE_LINES).map_while(move |(number, line)| {
            let words = words(line);
            let is_numbers = words.len() > 1 && words.iter().all(|word| is_number(word));
            let place = (!is_numbers || block(above, line).is_some()).then(|| &top[start..]);
            (start, above) = (start + line.len() + 1, line);
            Some((number, line, place?))
        });
        lines.filter(move |(_, line, _)| may_be(line)).flat_map(|(number, _, rest)| {
            DELIMITERS.into_iter().filter_map(move |delimiter| Self::new(rest, number, delimiter))
        })
    }

    /// The header at the start of `text`, which is line `line`.
    fn new(text: &str, line: usize, delimiter: Delimiter) -> Option<Self> {
        let own = delimiter.rows(text, line).next()?.text.trim_end_matches('\n');
        // NumPy writes its header as a comment. A mark before an unknown name is part of that name.
        let commented = comment(text.split('\n').next()?).map(|names| delimiter.split(names));
        let is_known =
            |names: &Vec<String>| names.first().and_then(|own| Field::named(own)).is_some();
        let is_comment = commented
            .as_ref()
            .is_some_and(|names| is_known(names) || own.starts_with("# ") || !own.starts_with('#'));
        let labels = commented.filter(is_known).unwrap_or_else(|| delimiter.split(own));

        let lines = own.split('\n').count();
        let is_open = lines > 1 && own.matches('"').count() % 2 == 1;
        let is_cut_wrongly = (labels.len() == 1 || delimiter == Delimiter::Spaces)
            && labels.iter().any(|label| label.trim_matches([',', ';', '|']) != label);
        if is_open || is_cut_wrongly || names_first_line(&labels) {
            return None;
        }
        let mut header =
            Self { line, next_line: line + lines, delimiter, labels, below: Vec::new() };
        let mut rows = (line..).zip(text.split('\n')).skip(lines);
        let mut next_row = || rows.find(|(_, row)| !words(row).is_empty()).unwrap_or_default();
        let (number, mut row) = next_row();
        if header.take_units(row) {
            (header.next_line, row) = (header.next_line.max(number + 1), next_row().1);
        }
        header.below = delimiter.split(row);
        if own.starts_with('"') && header.is_above_row_name(row) {
            header.labels.insert(0, String::new());
        }
        // A title that only mentions transport has other words, and not the shape of the row below.
        let (known, all) = (header.known(), header.labels.len());
        let is_header = match (is_comment, delimiter) {
            (true, _) => header.below.len() == all && 2 * known >= all,
            (_, Delimiter::Spaces) if own.starts_with('\t') && !row.starts_with('\t') => false,
            (_, Delimiter::Spaces) => header.below.len() == all || (known == all && all > 2),
            _ => true,
        };
        (is_header && (known > 2 || !header.labels.iter().any(|label| is_number(label))))
            .then_some(header)
    }

    /// If `row` has only units, or is a ruled line, adds the units to the labels and returns true.
    fn take_units(&mut self, row: &str) -> bool {
        let units = self.delimiter.split(row);
        let transport = self.labels.iter().position(|label| names_transport(label));
        let has_unit = transport.and_then(|at| TimeUnit::named(units.get(at)?)).is_some();
        if row.contains(if has_unit { char::is_numeric } else { char::is_alphanumeric }) {
            return false;
        }
        for (label, unit) in self.labels.iter_mut().zip(&units) {
            if !squeezed(unit).is_empty() && squeezed(unit) != squeezed(split_remark(label).1) {
                *label = format!("{label} ({unit})");
            }
        }
        true
    }

    /// R leaves its column of row names without a name. It quotes them, and no number. After a name,
    /// the cell too many may be the work of a decimal comma.
    fn is_above_row_name(&self, row: &str) -> bool {
        row.starts_with('"')
            && self.below.len() == self.labels.len() + 1
            && row.matches('"').count() < 2 * self.below.len()
            && (self.delimiter != Delimiter::Byte(b',') || is_number(&self.below[0]))
    }

    fn known(&self) -> usize {
        self.labels.iter().filter_map(|label| Field::named(label)).count()
    }
}

/// The fault of a header that has no transport column, if `text` seems to be meant as a table.
pub fn without_transport(text: &str) -> Option<Fault> {
    let heads_a_job = |Header { labels, below, delimiter, .. }: &Header| {
        let is_job = |own: &String| matches!(Field::named(own), Some(Field::Id | Field::Weight));
        labels.len() > 1
            && below.len() == labels.len()
            && below.iter().any(|cell| is_time(cell))
            && (*delimiter != Delimiter::Spaces || labels.iter().any(is_job))
            && !labels.iter().all(|label| Field::parameter(label).is_some())
    };
    let may_be = |line: &str| !words(line).is_empty() && !line.contains('=');
    let header = Header::candidates(text, may_be).find(heads_a_job)?;
    let labels: Vec<_> = header.labels.iter().take(12).map(|label| excerpt(label)).collect();
    let remedy = "name the times of the trips \"transport\"";
    Some(Fault::at(header.line, format!("there is no transport column among {labels:?}; {remedy}")))
}
