//! What each column of a table means.

use rustc_hash::FxHashSet;

use super::header::Header;
use crate::formats::read::fault::excerpt;
use crate::formats::read::lines::{MAX_COLUMNS, check_cell};
use crate::formats::read::names::{
    Field, is_bare_tau, misspelt, names_transport, simplified, unread,
};
use crate::formats::read::options::ReadOptions;
use crate::formats::read::statement::speaks_of_model;
use crate::formats::read::title::is_plain;
use crate::formats::read::value::{Scale, is_time};
use crate::formats::read::words::is_among;
use Field::{Id, Meta, Notes, ReturnTime, RowNumber, Skipped, Transport, Unknown};

/// What jobs are also called. Such a column gives the ids if it has text, and no other gives them.
const THINGS: &str = "order orderid orderno task taskid item part lot auftrag";

pub const NO_PLACE: &str = "the model has no release dates, due dates, sizes or other data of a job; \
    name weights \"weight\" and ids \"id\"";

pub struct Column {
    /// `column 4` if the header has none.
    pub name: String,
    pub field: Field,
    pub scale: Scale,
    /// The last one, in a column of them.
    pub row_number: u64,
    /// The different texts of an unknown column.
    pub texts: FxHashSet<String>,
}

pub fn position(columns: &[Column], field: Field) -> Option<usize> {
    columns.iter().position(|column| column.field == field)
}

pub fn of(header: &Header, options: &ReadOptions) -> Result<Vec<Column>, String> {
    if header.labels.len() > MAX_COLUMNS {
        return Err(format!("there are more than {MAX_COLUMNS} columns"));
    }
    let read = || header.labels.iter().filter(|own| !options.ignores(own) && !own.starts_with('#'));
    let tau_is_return = read().any(|label| names_transport(label) && !is_bare_tau(label));
    let has = |field| read().any(|label| Field::named(label) == Some(field));
    let mut columns = Vec::<Column>::new();
    for (at, label) in header.labels.iter().enumerate() {
        let mut column = Column::new(label, at, options);
        let first = header.below.get(at).map_or("", String::as_str);
        // Data frames write their index first, under no name.
        let named = if label.is_empty() && at == 0 { Some(RowNumber) } else { Field::named(label) };
        let may_name = named == Some(RowNumber) || is_among(THINGS, &simplified(label));
        let has_names = may_name && !is_time(first) && !first.is_empty();
        let has_id = position(&columns, Id).is_some();
        // In `# of pallets` and `#vehicles` the mark means "number".
        let counts = label.starts_with("# of ") || (label.ends_with('s') && speaks_of_model(label));
        column.field = match named {
            _ if column.field == Skipped => Skipped,
            _ if label.starts_with("meta.") => Meta,
            _ if label.starts_with('#') => {
                check_cell(label).map(|()| if counts { Unknown } else { Skipped })?
            }
            _ if tau_is_return && is_bare_tau(label) => ReturnTime,
            _ if has_names && !has_id && !has(Id) => Id,
            _ if has_names || (named == Some(Id) && has_id) => Unknown,
            _ => check_cell(label).map(|()| named.unwrap_or(Unknown))?,
        };
        let is_twin = |other: &&Column| match column.field {
            Notes | RowNumber | Skipped | Unknown => false,
            field => other.field == field && (field != Meta || other.name == *label),
        };
        if let Some(twin) = columns.iter().find(is_twin) {
            let (twin, own) = (excerpt(&twin.name), excerpt(label));
            return Err(format!(
                "the columns {twin:?} and {own:?} mean the same; rename or remove one"
            ));
        } else if column.field == Unknown && first.is_empty() && !is_plain(label) {
            return Err(unread("column", label, "put parameters above the header"));
        } else if column.field == Unknown && misspelt(label).is_some_and(|field| !has(field)) {
            return Err(unread("column", label, NO_PLACE));
        }
        columns.push(Column { scale: column.field.scale(label)?, ..column });
    }
    position(&columns, Transport).ok_or("the transport column cannot be left unread")?;
    Ok(columns)
}

impl Column {
    /// One that is skipped or unknown.
    pub fn new(label: &str, at: usize, options: &ReadOptions) -> Self {
        let name = if label.is_empty() { format!("column {}", at + 1) } else { label.to_owned() };
        let field = if options.ignores(&name) { Skipped } else { Unknown };
        Self { name, field, scale: Scale::Unstated, row_number: 0, texts: FxHashSet::default() }
    }
}
