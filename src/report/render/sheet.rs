//! CSV files, declared a column at a time.

use std::borrow::{Borrow, Cow};
use std::fmt::Write as _;
use std::io;

use crate::model::Decimal;
use crate::report::escape::spreadsheet;
use crate::report::stats::Range;

/// The version of every CSV file that a report has, in its last column.
const FORMAT: &str = "1";

/// What a field can hold.
pub enum Field<'a> {
    Empty,
    Flag(bool),
    Count(u64),
    Exact(Decimal),
    Float(f64),
    Text(Cow<'a, str>),
}

macro_rules! fields {
    ($($kind:ty: $value:ident => $field:expr),*) => {
        $(impl<'a> From<$kind> for Field<'a> {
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
    f64: number => Self::Float(number),
    &'a str: text => Self::Text(text.into()),
    String: text => Self::Text(text.into()),
    Cow<'a, str>: text => Self::Text(text)
);

impl<'a, T: Into<Field<'a>>> From<Option<T>> for Field<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl Field<'_> {
    /// All text is defused.
    fn write(&self, out: &mut String) -> std::fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Flag(flag) => write!(out, "{flag}"),
            Self::Count(count) => write!(out, "{count}"),
            Self::Exact(number) => write!(out, "{number}"),
            Self::Float(number) if *number == 0.0 || (1e-9..1e21).contains(&number.abs()) => {
                write!(out, "{number}")
            }
            Self::Float(number) => write!(out, "{number:e}"),
            Self::Text(text) => out.write_str(&spreadsheet(text)),
        }
    }
}

struct Column<'a, T> {
    name: String,
    /// Whether the name is the user's, and must give way to one of ours.
    yields: bool,
    value: Box<dyn Fn(&T) -> Field<'a> + 'a>,
}

/// The columns of a file that has a row for each `T`.
pub struct Sheet<'a, T>(Vec<Column<'a, T>>);

impl<'a, T> Sheet<'a, T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn column<F: Into<Field<'a>>>(mut self, name: &str, value: impl Fn(&T) -> F + 'a) -> Self {
        let value = Box::new(move |row: &T| value(row).into());
        self.0.push(Column { name: name.into(), yields: false, value });
        self
    }

    /// A column that the user named. It becomes `meta.NAME` if another has that name.
    pub fn user_column<F: Into<Field<'a>>>(self, name: &str, value: impl Fn(&T) -> F + 'a) -> Self {
        let mut sheet = self.column(name, value);
        sheet.0.last_mut().expect("a column was added").yields = true;
        sheet
    }

    /// The columns `NAME_min` and `NAME_max`.
    pub fn range(self, name: &str, value: impl Fn(&T) -> Option<Range> + Copy + 'a) -> Self {
        self.column(&format!("{name}_min"), move |row| Some(value(row)?.min))
            .column(&format!("{name}_max"), move |row| Some(value(row)?.max))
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
        let ours =
            |column: &Column<T>| if column.yields { String::new() } else { column.name.clone() };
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
