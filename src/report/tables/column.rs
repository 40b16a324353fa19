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
    /// What people see. Without a heading, that is nothing.
    pub cells: Cells,
    /// Its heading under a method's name, where the methods stand side by side.
    pub beside: String,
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
            cells: Cells::default(),
            beside: String::new(),
            note: None,
            is_optional: false,
        }
        .format(WHOLE)
    }

    pub fn format(mut self, format: Format) -> Self {
        self.cells.texts = self.values.iter().map(|value| format.show(value.number())).collect();
        Self { format, ..self }
    }

    /// `over` is the upper heading, which neighbours share.
    pub fn headed(mut self, over: &str, heading: &str) -> Self {
        (self.cells.over, self.cells.heading) = (over.into(), heading.into());
        self
    }

    pub fn beside(self, heading: &str) -> Self {
        Self { beside: heading.into(), ..self }
    }

    /// Has the same heading wherever the methods stand.
    pub fn always(self, heading: &str) -> Self {
        self.headed("", heading).beside(heading)
    }

    /// Shows these texts, set to the left, in place of numbers.
    pub fn texts(mut self, texts: impl Iterator<Item = String>) -> Self {
        (self.cells.texts, self.cells.is_text) = (texts.collect(), true);
        self
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    pub fn unless_zero(self) -> Self {
        Self { is_optional: true, ..self }
    }

    /// Shows a dash on the lines where it `applies` to nothing.
    pub fn only_where(mut self, applies: impl Iterator<Item = bool>) -> Self {
        let others = self.cells.texts.iter_mut().zip(applies).filter(|(_, applies)| !applies);
        others.for_each(|(text, _)| *text = NOTHING.into());
        self
    }

    pub fn shown_if(self, is_shown: bool) -> Self {
        if is_shown { self } else { self.always("") }
    }
}
