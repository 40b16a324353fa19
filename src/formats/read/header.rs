//! Finding a table's header among titles and comments, and what its columns mean.

use std::cmp::Reverse;

use super::draft::{excerpt, nearest};
use super::lines::{Line, MAX_TITLE_BYTES, MAX_TITLE_LINES, comment, numbered, words};
use super::names::{Field, Parameter, is_bare_tau, time_unit};
use super::notation::is_number;
use super::rows::{DELIMITERS, Delimiter};
use super::{MAX_COLUMNS, plain};

pub struct Header {
    pub line: usize,
    pub delimiter: Delimiter,
    pub labels: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    Known(Field),
    /// An entry of `meta`.
    Meta(String),
    /// It is skipped as long as it holds no number, which could be a misnamed weight.
    Unknown,
}

impl Header {
    /// The line above the numbers that names a transport column and the most other known ones.
    pub fn find(text: &str) -> Option<Self> {
        let text = match text.as_bytes().get(..MAX_TITLE_BYTES) {
            Some(start) => &text[..start.iter().rposition(|&byte| byte == b'\n')?],
            None => text,
        };
        let is_numbers = |line: &str| {
            let words = words(line);
            words.len() > 1 && words.iter().all(|word| is_number(word))
        };
        let lines = numbered(text).take(MAX_TITLE_LINES);
        let candidates = lines.take_while(|(_, line)| !is_numbers(line)).filter(|(_, line)| {
            // Far cheaper than splitting every line in every way.
            line.split(|c: char| !c.is_alphanumeric() && c != '_').any(names_transport)
        });
        let headers = candidates.flat_map(|line| {
            DELIMITERS.into_iter().filter_map(move |delimiter| Self::new(text, line, delimiter))
        });
        headers.min_by_key(|header| Reverse(header.fitness()))
    }

    fn new(text: &str, (line, own): Line, delimiter: Delimiter) -> Option<Self> {
        let mut labels = delimiter.split(comment(own).unwrap_or(own));
        // A mark that touches an unknown name skips that column.
        if let Some(first) = labels.first_mut().filter(|first| Field::named(first).is_none())
            && own.strip_prefix('#').is_some_and(|rest| rest.starts_with(first.as_str()))
        {
            first.insert(0, '#');
        }
        let borrowed: Vec<_> = labels.iter().map(String::as_str).collect();
        let is_other = plain::names_first_line(&borrowed) || borrowed.iter().any(|l| is_number(l));
        if is_other || !borrowed.iter().any(|label| names_transport(label)) {
            return None;
        }
        let mut below = text.split('\n').skip(line).filter(|line| !words(line).is_empty());
        let width = below.next().map(|row| delimiter.split(row).len());
        // NumPy writes its header as a comment. A comment or a title that only mentions transport
        // does not have the shape of the row below it.
        let is_doubtful = comment(own).is_some() || delimiter == Delimiter::Spaces;
        (!is_doubtful || width == Some(labels.len())).then_some(Self { line, delimiter, labels })
    }

    /// The known columns, and whether all are known.
    fn fitness(&self) -> (usize, bool) {
        let known = self.labels.iter().filter_map(|label| Field::named(label)).count();
        (known, known == self.labels.len())
    }

    pub fn columns(&self) -> Result<Vec<Column>, String> {
        if self.labels.len() > MAX_COLUMNS {
            return Err(format!("there are more than {MAX_COLUMNS} columns"));
        }
        let tau_is_return =
            self.labels.iter().any(|label| names_transport(label) && !is_bare_tau(label));
        let mut columns = Vec::new();
        for label in &self.labels {
            let column = match (label.strip_prefix("meta."), Field::named(label)) {
                (Some(key), _) => Column::Meta(key.to_owned()),
                _ if label.starts_with('#') => Column::Known(Field::Skipped),
                _ if tau_is_return && is_bare_tau(label) => {
                    Column::Known(Field::Parameter(Parameter::ReturnTime))
                }
                (_, Some(field)) => Column::Known(field),
                // Data frames write their row numbers first, under no name.
                _ if label.is_empty() && columns.is_empty() => Column::Known(Field::Skipped),
                _ => Column::Unknown,
            };
            let may_repeat = matches!(column, Column::Unknown | Column::Known(Field::Skipped));
            if let Some(twin) = columns.iter().position(|c| !may_repeat && *c == column) {
                let (first, second) = (excerpt(&self.labels[twin]), excerpt(label));
                return Err(format!(
                    "the columns {first:?} and {second:?} mean the same; put # before one name"
                ));
            }
            columns.push(column);
        }
        self.check_spelling(&columns)?;
        Ok(columns)
    }

    fn check_spelling(&self, columns: &[Column]) -> Result<(), String> {
        let is_absent = |field| !columns.contains(&Column::Known(field));
        let slip = self.labels.iter().zip(columns).find(|&(label, column)| {
            *column == Column::Unknown && Field::misspelt(label).is_some_and(is_absent)
        });
        slip.map_or(Ok(()), |(label, _)| Err(unknown_column(label)))
    }

    /// The units that the columns of times state.
    pub fn time_units(&self, columns: &[Column]) -> Vec<&'static str> {
        let known = self.labels.iter().zip(columns).filter(|(_, column)| {
            matches!(column, Column::Known(Field::Transport | Field::Parameter(_)))
        });
        known.filter_map(|(label, _)| time_unit(label)).collect()
    }
}

fn names_transport(label: &str) -> bool {
    Field::named(label) == Some(Field::Transport)
}

pub fn unknown_column(label: &str) -> String {
    let nearest =
        Field::misspelt(label).map_or_else(|| nearest(label, Field::own_names()), Field::name);
    format!(
        "unknown column {:?}; the nearest is {nearest:?}. To skip a column, put # before its name",
        excerpt(label)
    )
}
