//! A table in JSON, as data frames write it: an object for each job, or a list for each column.

use serde_json::value::RawValue;

use super::syntax::{Fields, fields, list};
use crate::formats::read::fault::excerpt;
use crate::formats::read::lines::MAX_COLUMNS;
use crate::formats::read::names::names_transport;
use crate::formats::read::rows::tabbed_cell;

/// A row's name in the frame's index, and its fields.
type Record<'a> = (String, Fields<'a>);

/// The table with tabs between its cells, or `None` if `values` are not meant as one.
pub fn as_table(values: &[&RawValue]) -> Option<Result<String, String>> {
    let first = fields(values.first()?)?;
    let keys: Vec<_> = first.iter().map(|(key, _)| key.as_str()).collect();
    let part = |key| Some(first.iter().find(|(own, _)| own == key)?.1);
    let has_transport = |fields: &Fields| fields.iter().any(|(key, _)| names_transport(key));
    let records = match keys[..] {
        _ if keys.contains(&"jobs") => return None,
        _ if values.len() > 1 => objects(values.iter().map(|&value| (String::new(), value)))?,
        _ if has_transport(&first) => return Some(by_columns(&first).and_then(|own| tabbed(&own))),
        // The layouts `split`, `table` and `index` of pandas.
        ["columns", "index", "data"] | ["index", "columns", "data"] | ["columns", "data"] => {
            let names: Vec<String> = serde_json::from_str(part("columns")?.get()).ok()?;
            let mut index = part("index").and_then(list).unwrap_or_default().into_iter();
            let record = |row| {
                let cells = list(row).filter(|cells| cells.len() == names.len())?;
                let name = index.next().map_or("", |name| name.get().trim_matches('"'));
                Some((name.to_owned(), names.iter().cloned().zip(cells).collect()))
            };
            list(part("data")?)?.into_iter().map(record).collect::<Option<_>>()?
        }
        ["schema", "data"] => objects(rows(part("data")?)?)?,
        _ => objects(first)?,
    };
    has_transport(&records.first()?.1).then(|| tabbed(&records))
}

fn objects<'a>(rows: impl IntoIterator<Item = (String, &'a RawValue)>) -> Option<Vec<Record<'a>>> {
    rows.into_iter().map(|(name, value)| Some((name, fields(value)?))).collect()
}

/// The items of a list, or of an object that is keyed by row.
fn rows(value: &RawValue) -> Option<Fields<'_>> {
    fields(value).or_else(|| Some((0..).map(|at| at.to_string()).zip(list(value)?).collect()))
}

/// Each column has rows, or one value for them all.
fn by_columns<'a>(frame: &Fields<'a>) -> Result<Vec<Record<'a>>, String> {
    let index = frame.iter().find_map(|(_, value)| rows(value));
    let empty = |index: Fields| index.into_iter().map(|(name, _)| (name, Vec::new())).collect();
    let mut records: Vec<Record> = index.map_or(vec![Record::default()], empty);
    for (key, all) in frame {
        let (cells, names) = (rows(all), records.iter().map(|record| &record.0));
        if cells.as_ref().is_some_and(|cells| !cells.iter().map(|cell| &cell.0).eq(names)) {
            return Err(format!("{:?} has other rows than the column before it", excerpt(key)));
        }
        for (at, (_, record)) in records.iter_mut().enumerate() {
            record.push((key.clone(), cells.as_ref().map_or(all, |cells| cells[at].1)));
        }
    }
    Ok(records)
}

/// An index that has names, and not only numbers, is a first column without a name.
fn tabbed(records: &[Record]) -> Result<String, String> {
    let has_names = records.iter().any(|(name, _)| !name.bytes().all(|b| b.is_ascii_digit()));
    let (mut keys, mut body) = (Vec::from_iter(has_names.then_some("")), String::new());
    for ((name, record), number) in records.iter().zip(1..) {
        let mut cells = Vec::from_iter(has_names.then(|| Some(quoted(name))));
        for (key, value) in record {
            let at = keys.iter().position(|known| known == key).unwrap_or(keys.len());
            if at == MAX_COLUMNS {
                return Err(format!("there are more than {MAX_COLUMNS} keys"));
            }
            keys.extend((at == keys.len()).then_some(key.as_str()));
            cells.resize(keys.len(), None);
            let cell = match serde_json::from_str::<Option<String>>(value.get()) {
                Ok(text) => text.as_deref().map(quoted).unwrap_or_default(),
                Err(_) => tabbed_cell(value.get()),
            };
            if cells[at].replace(cell).is_some() {
                return Err(format!("record {number}: the key {:?} comes twice", excerpt(key)));
            }
        }
        body += &(cells.into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>().join("\t")
            + "\n");
    }
    Ok(keys.into_iter().map(tabbed_cell).collect::<Vec<_>>().join("\t") + "\n" + &body)
}

/// So that `"# 1"` is no comment.
fn quoted(text: &str) -> String {
    if text.contains('"') { tabbed_cell(text) } else { format!("\"{}\"", tabbed_cell(text)) }
}
