//! Finding a table's header among titles and comments.

use std::cmp::Reverse;

use super::lines::{MAX_TITLE_BYTES, MAX_TITLE_LINES, comment, numbered, words};
use super::names::{Field, names_first_line, split_remark};
use super::notation::is_number;
use super::preamble::block;
use super::rows::{DELIMITERS, Delimiter};
use super::source::{Fault, excerpt};
use super::time::{TimeUnit, is_time};
use super::words::squeezed;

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
        let first_line = text.split('\n').next()?;
        let (own, mut labels) = delimiter.first_row(text);
        // NumPy writes its header as a comment. A mark before an unknown name is part of that name.
        let names = comment(first_line)
            .map(|names| delimiter.split(names))
            .filter(|names| names.first().is_some_and(|first| Field::named(first).is_some()));
        let is_comment = comment(first_line).is_some()
            && (names.is_some() || own.starts_with("# ") || !own.starts_with('#'));
        labels = names.unwrap_or(labels);
        let lines = own.split('\n').count();
        let is_open = lines > 1 && own.matches('"').count() % 2 == 1;
        let is_cut_wrongly = (labels.len() == 1 || delimiter == Delimiter::Spaces)
            && labels.iter().any(|label| label.trim_matches([',', ';', '|']) != label);
        if is_open
            || is_cut_wrongly
            || names_first_line(&labels.iter().map(String::as_str).collect::<Vec<_>>())
        {
            return None;
        }
        let mut rows = (line..).zip(text.split('\n')).skip(lines);
        let mut next_row = || rows.find(|(_, row)| !words(row).is_empty()).unwrap_or_default();
        let (mut next_line, (below, mut row)) = (line + lines, next_row());
        let units = delimiter.split(row);
        let transport = labels.iter().position(|label| names_transport(label));
        let has_unit = transport.and_then(|at| TimeUnit::named(units.get(at)?)).is_some();
        if (has_unit && !row.contains(char::is_numeric)) || !row.contains(char::is_alphanumeric) {
            for (label, unit) in labels.iter_mut().zip(&units) {
                if !squeezed(unit).is_empty() && squeezed(unit) != squeezed(split_remark(label).1) {
                    *label = format!("{label} ({unit})");
                }
            }
            (next_line, row) = (next_line.max(below + 1), next_row().1);
        }
        let below = delimiter.split(row);
        // R leaves its column of row names without a name. It quotes them, and no number. After a
        // name, the cell too many may be the work of a decimal comma.
        if own.starts_with('"')
            && row.starts_with('"')
            && below.len() == labels.len() + 1
            && row.matches('"').count() < 2 * below.len()
            && (delimiter != Delimiter::Byte(b',') || is_number(&below[0]))
        {
            labels.insert(0, String::new());
        }
        let header = Self { line, next_line, delimiter, labels, below };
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

pub fn names_transport(label: &str) -> bool {
    Field::named(label) == Some(Field::Transport)
}
