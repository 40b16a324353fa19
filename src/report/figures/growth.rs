//! How the time and the nodes of the exact methods grow with the number of jobs.

use super::chart::{Chart, Layer};
use super::places::Places;
use super::series::{series, unproved_entry};
use crate::report::draw::{Axis, LegendEntry};
use crate::report::exact::Effort;
use crate::report::group::Factor;
use crate::report::key::Key;
use crate::report::stats::{Range, mean};
use crate::report::subject::Subject;

pub fn time(subject: &Subject) -> Option<Chart> {
    growth(subject, ["wall time", "mean time (s)"], 1e-6, |effort| Some(effort.seconds))
}

pub fn nodes(subject: &Subject) -> Option<Chart> {
    growth(subject, ["number of nodes", "mean nodes"], 1.0, |effort| effort.nodes)
}

/// The axis is logarithmic, so a mean below `least` is drawn there.
fn growth(
    subject: &Subject,
    [noun, label]: [&str; 2],
    least: f64,
    quantity: fn(&Effort) -> Option<f64>,
) -> Option<Chart> {
    let jobs =
        Factor::new(Key::Jobs, &Vec::from_iter(subject.study().rows.iter().map(|row| row.row)));
    let places = Places::new(&jobs)?;
    let names: Vec<_> = subject.exact.iter().map(|method| method.name).collect();
    let (series, pooled) = series(subject, &names, Some(&Key::Jobs));
    let (mut legend, mut curves, mut means) = (Vec::new(), Vec::new(), Vec::new());
    for one in series {
        let marks = places.sort(&one.rows).into_iter().filter_map(|(x, rows)| {
            let efforts = || rows.iter().filter_map(|&row| subject.exact[one.method].effort(row));
            let mean = mean(efforts().filter_map(|effort| quantity(&effort)))?;
            let known = efforts().all(|effort| effort.proved);
            means.push((mean, known));
            Some((x, Range { known, ..mean.max(least).into() }))
        });
        let marks: Vec<_> = marks.collect();
        legend
            .extend((!marks.is_empty()).then(|| LegendEntry::series(&one.label, one.style, true)));
        curves.push(Layer::Curve(one.style, marks, Vec::new()));
    }
    let low = means.iter().map(|mean| mean.0).reduce(f64::min)?;
    let high = means.iter().map(|mean| mean.0).fold(least, f64::max);
    let title = format!("The mean {noun} against the number of jobs");
    let mut caption = format!("{title}{pooled}.");
    if means.iter().any(|&(_, is_proved)| !is_proved) {
        legend.push(unproved_entry());
        caption += " A hollow marker includes runs that ended without a proof.";
    }
    if low < least {
        caption += &format!(" A mean below {least} is drawn at {least}.");
    }
    let y = Axis::logarithmic(label, low.max(least), high).with_margin();
    Some(Chart { title, caption, legend, x: places.axis, panels: vec![(y, curves)] })
}
