//! CSV files, declared a column at a time.

use std::borrow::{Borrow, Cow};
use std::fmt::Write as _;
use std::io;

use super::escape::spreadsheet;
use super::stats::Range;
use crate::model::Decimal;

/// The version of every CSV file that a report has, in its last column.
const FORMAT: &str = "1";
/// What follows a range's name in those of its two columns.
pub const MIN_AND_MAX: [&str; 2] = ["min", "max"];

/// What a field can hold.
#[derive(Clone)]
pub enum Value<'a> {
    Empty,
    Flag(bool),
    Count(u64),
    Exact(Decimal),
    Number(Range),
    Text(Cow<'a, str>),
}

macro_rules! fields {
    ($($kind:ty: $value:ident => $field:expr),*) => {
        $(impl<'a> From<$kind> for Value<'a> {
            fn from($value: $kind) -> Self {
                $field
            }
        })*
    };
}

fields!(
    bool: flag => Self::Flag(flag),
    u64: count => Self::Count(count),
    usize: count => Self::Count(count as u64),
    Decimal: number => Self::Exact(number),
    f64: number => Self::Number(number.into()),
    Range: range => Self::Number(range),
    &'a str: text => Self::Text(text.into()),
    String: text => Self::Text(text.into()),
    Cow<'a, str>: text => Self::Text(text)
);

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl Value<'_> {
    pub fn number(&self) -> Option<Range> {
        match *self {
            Self::Count(count) => Some((count as f64).into()),
            Self::Number(range) => Some(range),
            _ => None,
        }
    }

    /// All text is defused. Only a known number may be given one column.
    fn write(&self, out: &mut String) -> std::fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Flag(flag) => write!(out, "{flag}"),
            Self::Count(count) => write!(out, "{count}"),
            Self::Exact(number) => write!(out, "{number}"),
            Self::Number(Range { min, .. }) if *min == 0.0 || (1e-9..1e21).contains(&min.abs()) => {
                write!(out, "{min}")
            }
            Self::Number(Range { min, .. }) => write!(out, "{min:e}"),
            Self::Text(text) => out.write_str(&spreadsheet(text)),
        }
    }
}

struct Column<'a, T> {
    name: String,
    /// Whether the name is the user's, and must give way to one of ours.
    yields: bool,
    value: Box<dyn Fn(&T) -> Value<'a> + 'a>,
}

/// The columns of a file that has a row for each `T`.
pub struct Sheet<'a, T>(Vec<Column<'a, T>>);

impl<'a, T> Sheet<'a, T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn column<F: Into<Value<'a>>>(mut self, name: &str, value: impl Fn(&T) -> F + 'a) -> Self {
        let value = Box::new(move |row: &T| value(row).into());
        self.0.push(Column { name: name.into(), yields: false, value });
        self
    }

    /// A column that the user named. It becomes `meta.NAME` if another has that name.
    pub fn user_column<F: Into<Value<'a>>>(self, name: &str, value: impl Fn(&T) -> F + 'a) -> Self {
        let mut sheet = self.column(name, value);
        sheet.0.last_mut().expect("a column was added").yields = true;
        sheet
    }

    /// A column for each end of a range.
    pub fn range(
        self,
        name: &str,
        [low, high]: [&str; 2],
        value: impl Fn(&T) -> Option<Range> + Copy + 'a,
    ) -> Self {
        self.column(&format!("{name}_{low}"), move |row| Some(value(row)?.min))
            .column(&format!("{name}_{high}"), move |row| Some(value(row)?.max))
    }

    /// Writes each row as it comes.
    pub fn write(
        self,
        rows: impl IntoIterator<Item = impl Borrow<T>>,
        out: impl io::Write,
    ) -> io::Result<()> {
        let mut writer = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out);
        writer.write_record(self.header())?;
        let mut text = String::new();
        for row in rows {
            for column in &self.0 {
                text.clear();
                (column.value)(row.borrow()).write(&mut text).map_err(io::Error::other)?;
                writer.write_field(&text)?;
            }
            writer.write_record([FORMAT])?;
        }
        writer.flush()
    }

    pub fn bytes(self, rows: impl IntoIterator<Item = impl Borrow<T>>) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(rows, &mut bytes).expect("rows of equal length are written to memory");
        bytes
    }

    fn header(&self) -> Vec<String> {
        let ours = |column: &Column<T>| {
            if column.yields { String::new() } else { spreadsheet(&column.name).into() }
        };
        let mut names: Vec<_> = self.0.iter().map(ours).chain(["format".into()]).collect();
        for (index, column) in self.0.iter().enumerate().filter(|(_, column)| column.yields) {
            let mut name = spreadsheet(&column.name).to_string();
            while names.contains(&name) {
                name.insert_str(0, "meta.");
            }
            names[index] = name;
        }
        names
    }
}
