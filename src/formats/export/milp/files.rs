//! The LP and MPS formats, in the forms that every solver reads.

use std::io::{self, Write};

use ethnum::I256;

use super::model::{Linear, Model};

/// Some readers of LP files cut long lines.
const TERMS_PER_LINE: usize = 6;
/// CBC refuses a number of 25 characters, and a float has no room for so many digits.
const LONGEST_NUMBER: usize = 20;

/// `count` steps of 10^-`places`: exactly, or else the nearest float, as any solver would take it.
fn number(count: I256, places: u32) -> String {
    let places = places as usize;
    let digits = format!("{:0>width$}", count.unsigned_abs().to_string(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if count < 0 { "-" } else { "" };
    let exact = match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    };
    if exact.len() <= LONGEST_NUMBER {
        return exact;
    }
    exact.parse().map_or(exact, |nearest: f64| format!("{nearest:?}"))
}

pub fn write_lp(out: &mut impl Write, model: &Model, comments: &[String]) -> io::Result<()> {
    comments.iter().try_for_each(|comment| writeln!(out, "\\ {comment}"))?;
    write!(out, "Minimize\n cost:")?;
    if model.objective.terms.is_empty() {
        write!(out, " 0 {}", model.variables[0].name)?;
    }
    write_terms(out, model, &model.objective, model.cost_places)?;
    writeln!(out, "\nSubject To")?;
    for row in &model.rows {
        write!(out, " {}:", row.name)?;
        write_terms(out, model, &row.left, row.places)?;
        let sense = if row.is_equation { "=" } else { ">=" };
        writeln!(out, " {sense} {}", number(-row.left.constant, row.places))?;
    }
    writeln!(out, "Binaries")?;
    for variable in model.variables.iter().filter(|variable| variable.is_binary) {
        writeln!(out, " {}", variable.name)?;
    }
    writeln!(out, "End")
}

fn write_terms(
    out: &mut impl Write,
    model: &Model,
    linear: &Linear,
    places: u32,
) -> io::Result<()> {
    for (position, &(variable, coefficient)) in linear.terms.iter().enumerate() {
        if position > 0 && position % TERMS_PER_LINE == 0 {
            write!(out, "\n  ")?;
        }
        let (sign, name) =
            (if coefficient < 0 { '-' } else { '+' }, &model.variables[variable].name);
        match number(coefficient.abs(), places).as_str() {
            "1" => write!(out, " {sign} {name}")?,
            size => write!(out, " {sign} {size} {name}")?,
        }
    }
    Ok(())
}

pub fn write_mps(out: &mut impl Write, model: &Model, comments: &[String]) -> io::Result<()> {
    comments.iter().try_for_each(|comment| writeln!(out, "* {comment}"))?;
    // COIN-OR's reader expects fixed columns unless it is told.
    writeln!(out, "NAME tbs FREE\nROWS\n N cost")?;
    for row in &model.rows {
        writeln!(out, " {} {}", if row.is_equation { 'E' } else { 'G' }, row.name)?;
    }
    let rows = model.rows.iter().map(|row| (row.name.as_str(), &row.left, row.places));
    let rows: Vec<_> =
        [("cost", &model.objective, model.cost_places)].into_iter().chain(rows).collect();
    let mut columns = vec![Vec::new(); model.variables.len()];
    for (row, (_, linear, _)) in rows.iter().enumerate() {
        linear.terms.iter().for_each(|(variable, value)| columns[*variable].push((row, value)));
    }
    writeln!(out, "COLUMNS")?;
    for are_binary in [true, false] {
        writeln!(out, " MARKER 'MARKER' '{}'", if are_binary { "INTORG" } else { "INTEND" })?;
        let own = model.variables.iter().zip(&columns).filter(|own| own.0.is_binary == are_binary);
        for (variable, column) in own {
            for &(row, &value) in column {
                let (row, _, places) = rows[row];
                writeln!(out, " {} {row} {}", variable.name, number(value, places))?;
            }
        }
    }
    writeln!(out, "RHS")?;
    for row in model.rows.iter().filter(|row| row.left.constant != 0) {
        writeln!(out, " RHS {} {}", row.name, number(-row.left.constant, row.places))?;
    }
    writeln!(out, "BOUNDS")?;
    for variable in model.variables.iter().filter(|variable| variable.is_binary) {
        writeln!(out, " UP BOUND {} 1", variable.name)?;
    }
    writeln!(out, "ENDATA")
}
