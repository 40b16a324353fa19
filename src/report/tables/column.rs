//! A column of a table. A CSV file has every column in full, and people see those with a heading.

use crate::report::number::{Format, NOTHING, WHOLE};
use crate::report::render::Cells;
use crate::report::sheet::Value;

pub struct Column {
    /// Its name in CSV files, which no release changes.
    pub key: String,
    pub role: Role,
    /// One for each line of the table.
    pub values: Vec<Value<'static>>,
    /// What follows the key in the names of a range's two CSV columns.
    pub ends: Option<[&'static str; 2]>,
    pub format: Format,
    /// What people see in place of the values, unless those are numbers.
    pub texts: Option<Vec<String>>,
    /// The upper heading, which neighbours share.
    pub over: String,
    pub heading: String,
    /// Its heading under a method's name, where the methods stand side by side.
    pub beside: String,
    /// These two are empty, or have an entry for each line.
    pub is_bold: Vec<bool>,
    pub is_blank: Vec<bool>,
    /// The legend has it if the column is shown.
    pub note: Option<String>,
    /// Whether it is left out if all its values are zero.
    pub is_optional: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Names a line's group. The user chose its key if it is one of `meta`.
    Group {
        is_meta: bool,
        is_numeric: bool,
    },
    /// Tells the lines of a group apart.
    Label,
    /// Is the same for all lines of a group.
    GroupStatistic,
    Statistic,
}

impl Column {
    pub fn new(key: &str, role: Role, values: Vec<Value<'static>>) -> Self {
        Self {
            key: key.into(),
            role,
            values,
            ends: None,
            format: WHOLE,
            texts: None,
            over: String::new(),
            heading: String::new(),
            beside: String::new(),
            is_bold: Vec::new(),
            is_blank: Vec::new(),
            note: None,
            is_optional: false,
        }
    }

    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    pub fn headed(self, over: &str, heading: &str) -> Self {
        Self { over: over.into(), heading: heading.into(), ..self }
    }

    pub fn beside(self, heading: &str) -> Self {
        Self { beside: heading.into(), ..self }
    }

    /// Has the same heading wherever the methods stand.
    pub fn always(self, heading: &str) -> Self {
        self.headed("", heading).beside(heading)
    }

    pub fn texts(self, texts: impl Iterator<Item = String>) -> Self {
        Self { texts: Some(texts.collect()), ..self }
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    /// Shows a dash on the lines where it `applies` to nothing.
    pub fn only_where(self, applies: impl Iterator<Item = bool>) -> Self {
        Self { is_blank: applies.map(|applies| !applies).collect(), ..self }
    }

    pub fn shown_if(self, is_shown: bool) -> Self {
        if is_shown { self } else { self.always("") }
    }

    /// What people see of every `step`th line from the `first`, unless that tells nothing.
    pub fn cells(&self, [over, heading]: [&str; 2], first: usize, step: usize) -> Option<Cells> {
        let is_key = matches!(self.role, Role::Group { .. });
        if heading.is_empty() && !is_key {
            return None;
        }
        let texts = (first..self.values.len()).step_by(step).map(|line| match &self.texts {
            _ if self.is_blank.get(line) == Some(&true) => NOTHING.into(),
            Some(texts) => texts[line].clone(),
            None => self.format.show(self.values[line].number()),
        });
        let texts: Vec<_> = texts.collect();
        let is_empty = |text: &String| text == NOTHING || (self.is_optional && text == "0");
        (self.texts.is_some() || !texts.iter().all(is_empty)).then(|| Cells {
            over: over.into(),
            heading: heading.into(),
            is_text: self.texts.is_some()
                && !matches!(self.role, Role::Group { is_numeric: true, .. }),
            is_bold: self.is_bold.iter().skip(first).step_by(step).copied().collect(),
            texts,
        })
    }
}
