//! CSV files, declared a column at a time.

use std::borrow::Cow;

use crate::model::Decimal;
use crate::report::escape::spreadsheet;
use crate::report::stats::Range;

/// The version of every CSV file that a report has, in its last column.
const FORMAT: &str = "1";

/// What a field can hold. All text is defused, and no value is an empty field.
pub trait Field {
    fn field(self) -> String;
}

macro_rules! displayed_fields {
    ($($kind:ty),*) => {
        $(impl Field for $kind {
            fn field(self) -> String {
                self.to_string()
            }
        })*
    };
}

displayed_fields!(bool, u64, usize, Decimal);

impl Field for f64 {
    fn field(self) -> String {
        let is_long = self != 0.0 && !(1e-9..1e21).contains(&self.abs());
        if is_long { format!("{self:e}") } else { self.to_string() }
    }
}

impl Field for &str {
    fn field(self) -> String {
        spreadsheet(self)
    }
}

impl Field for String {
    fn field(self) -> String {
        spreadsheet(&self)
    }
}

impl<F: Field> Field for Option<F> {
    fn field(self) -> String {
        self.map(F::field).unwrap_or_default()
    }
}

struct Column<'a, T> {
    name: String,
    /// Whether the name is the user's, and must give way to one of ours.
    yields: bool,
    value: Box<dyn Fn(T) -> String + 'a>,
}

/// The columns of a file that has a row for each `T`.
pub struct Sheet<'a, T>(Vec<Column<'a, T>>);

impl<'a, T: Copy + 'a> Sheet<'a, T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn column<F: Field>(mut self, name: &str, value: impl Fn(T) -> F + 'a) -> Self {
        let value = Box::new(move |row| value(row).field());
        self.0.push(Column { name: name.into(), yields: false, value });
        self
    }

    /// A column that the user named. It becomes `meta.NAME` if another has that name.
    pub fn user_column<F: Field>(self, name: &str, value: impl Fn(T) -> F + 'a) -> Self {
        let mut sheet = self.column(name, value);
        sheet.0.last_mut().expect("a column was added").yields = true;
        sheet
    }

    /// The columns `NAME_min` and `NAME_max`.
    pub fn range(self, name: &str, value: impl Fn(T) -> Option<Range> + Copy + 'a) -> Self {
        self.column(&format!("{name}_min"), move |row| Some(value(row)?.min))
            .column(&format!("{name}_max"), move |row| Some(value(row)?.max))
    }

    pub fn write(self, rows: impl Iterator<Item = T>) -> Vec<u8> {
        const IN_MEMORY: &str = "rows of equal length are written to memory";
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.header()).expect(IN_MEMORY);
        for row in rows {
            let fields = self.0.iter().map(|column| Cow::from((column.value)(row).into_bytes()));
            writer.write_record(fields.chain([FORMAT.as_bytes().into()])).expect(IN_MEMORY);
        }
        writer.into_inner().expect(IN_MEMORY)
    }

    fn header(&self) -> Vec<String> {
        let ours =
            |column: &Column<T>| if column.yields { String::new() } else { column.name.clone() };
        let mut names: Vec<_> = self.0.iter().map(ours).chain(["format".into()]).collect();
        for (index, column) in self.0.iter().enumerate().filter(|(_, column)| column.yields) {
            let mut name = spreadsheet(&column.name);
            while names.contains(&name) {
                name.insert_str(0, "meta.");
            }
            names[index] = name;
        }
        names
    }
}
