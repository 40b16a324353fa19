//! Ratios against the guarantee, and at each value of a key such as n or the batch cost.

use std::rc::Rc;

use super::chart::{Chart, Layer, Mark};
use super::places::Places;
use super::series::{Series, series, unproved_entry};
use crate::report::draw::{Axis, Color, LegendEntry, Marker, Paint, Pen};
use crate::report::group::Factor;
use crate::report::measure::{ALGORITHM1, method_label};
use crate::report::stats::{Range, Sample};
use crate::report::subject::Subject;
use crate::report::theorems::BOUND_OF_TWO;
use crate::report::words::counted;

const GUARANTEE: Pen = Pen::solid(Color::BLACK, 1.0);
const LINE_AT_TWO: Pen = Pen { color: Color::GREY, width: 0.8, dashes: &[4.0, 2.5] };
/// Below this ratio, a line at 2 would only flatten the curves.
const NEAR_TWO: f64 = 1.6;

/// Each instance's ratio against its guarantee: at the guarantee's scale, and enlarged.
pub fn against_guarantee(subject: &Subject) -> Option<Chart> {
    let (mut legend, mut scatter) = (Vec::new(), Vec::new());
    for Series { label, style, rows, .. } in series(subject, &[method_label(ALGORITHM1)], None).0 {
        let rows = subject.study().select(&rows);
        let marks = Vec::from_iter(rows.filter_map(|row| row.solved?.guarantee.zip(row.ratio())));
        legend.extend((!marks.is_empty()).then(|| LegendEntry::series(&label, style, false)));
        scatter.push((style, marks));
    }
    let scatter: Rc<[_]> = scatter.into();
    let marks = || scatter.iter().flat_map(|(_, marks)| marks);
    let least = marks().map(|mark| mark.0).reduce(f64::min)?;
    let most = marks().map(|mark| mark.0).fold(least, f64::max);
    let x = Axis::linear("guarantee 3β/(α + β)", least.min(most - 0.1), most, 0.02);
    let at_two = subject.options.line_at_two;
    let panels = [("ratio", x.high), ("ratio, enlarged", 1.0)].map(|(label, reach)| {
        let y = ratio_axis(label, marks().map(|mark| mark.1), reach);
        let layers = [
            (y.high >= x.high)
                .then_some(Layer::Line([(x.low, x.low), (x.high, x.high)], GUARANTEE)),
            (at_two && y.high >= 2.0).then(|| Layer::level(&x, 2.0, LINE_AT_TWO)),
            Some(Layer::Scatter(scatter.clone())),
        ];
        (y, layers.into_iter().flatten().collect())
    });
    let title = "Algorithm 1's ratio against its guarantee".to_owned();
    let caption = format!(
        "{title}, for the {} that ran and that Theorem 2 covers. The second panel enlarges the first.",
        counted(marks().count(), "instance")
    );
    legend.push(LegendEntry::line("guarantee", GUARANTEE));
    let mut chart = Chart { title, caption, legend, x, panels: panels.into() };
    explain(&mut chart, marks().any(|mark| !mark.1.known), at_two);
    Some(chart)
}

/// The mean and the largest ratio at each value of `along`.
pub fn by(subject: &Subject, along: &Factor) -> Option<Chart> {
    let (study, places) = (subject.study(), Places::new(along)?);
    let names: Vec<_> = study.methods.iter().map(|name| method_label(name)).collect();
    let (series, pooled) = series(subject, &names, Some(&along.key));
    let (mut legend, mut curves, mut is_partial) = (Vec::new(), Vec::new(), false);
    for (index, Series { label, style, method, rows }) in series.iter().enumerate() {
        let samples = places.sort(rows).into_iter().map(|(x, rows)| {
            let ratios = study
                .select(&rows)
                .filter_map(|row| Some((row.unit, row.outcomes[*method].ratio?)));
            (x + places.shift(index, series.len()), Sample::from_iter(ratios))
        });
        let samples: Vec<_> = samples.collect();
        let left_out = rows.len() - samples.iter().map(|(_, sample)| sample.len()).sum::<usize>();
        let label = if left_out > 0 { &format!("{label} ({left_out} left out)") } else { label };
        is_partial |= left_out > 0;
        legend.push(LegendEntry::series(label, *style, !places.axis.has_names));
        curves.push((*style, samples));
    }
    let samples = || curves.iter().flat_map(|(_, samples)| samples).map(|(_, sample)| sample);
    let top = samples().filter_map(Sample::largest).map(|ratio| ratio.min).reduce(f64::max)?;
    let is_basic = study.rows.iter().all(|row| row.row.is_basic());
    let at_two = subject.options.line_at_two && top >= NEAR_TWO && is_basic;
    let is_proved = |sample: &Sample| sample.mean().is_none_or(|mean| mean.known);

    type Statistic = fn(&Sample) -> Option<Range>;
    let panel = |label, value: Statistic, interval: Statistic| {
        let whiskers = samples().filter(|sample| is_proved(sample)).filter_map(interval);
        let ratios = samples().filter_map(value).chain(whiskers);
        let y = ratio_axis(label, ratios, if at_two { 2.0 } else { 1.0 });
        let curves = curves.iter().map(|(style, samples)| {
            let marks = |statistic: Statistic| -> Vec<Mark> {
                samples.iter().filter_map(|(x, sample)| Some((*x, statistic(sample)?))).collect()
            };
            Layer::Curve(*style, marks(value), marks(interval))
        });
        let line = at_two.then(|| Layer::level(&places.axis, 2.0, LINE_AT_TWO));
        (y, line.into_iter().chain(curves).collect())
    };
    let whose = if study.has_heuristics() { "Each heuristic's" } else { "Algorithm 1's" };
    let title = format!("{whose} ratio by {}", along.key.label());
    let (mut caption, panels) = if samples().any(|sample| sample.len() > 1) {
        let means = panel("mean ratio", Sample::mean, Sample::interval);
        let largest = panel("largest ratio", Sample::largest, |_| None);
        (format!("{title}: the mean and the largest{pooled}."), vec![means, largest])
    } else {
        (format!("{title}."), vec![panel("ratio", Sample::mean, |_| None)])
    };
    if samples().any(|sample| sample.interval().is_some()) {
        let black = Paint::filled(Color::BLACK);
        legend.push(LegendEntry::marker("95% CI (Student's t)", Marker::Whisker, black));
        caption += " Thin whiskers are 95% confidence intervals of the mean (Student's t).";
    }
    if is_partial {
        caption +=
            " Instances are left out if their run failed or is missing, or they lack the key.";
    }
    let mut chart = Chart { title, caption, legend, x: places.axis, panels };
    explain(&mut chart, !samples().all(is_proved), at_two);
    Some(chart)
}

/// An axis from 1 that reaches `at_least` and every finite lower end. It follows upper ends only so
/// far, or one weak bound would flatten the plot.
fn ratio_axis(label: &str, ratios: impl Iterator<Item = Range>, at_least: f64) -> Axis {
    let (mut lower, mut upper) = (at_least, at_least);
    for ratio in ratios.filter(|ratio| ratio.min.is_finite()) {
        (lower, upper) = (lower.max(ratio.min), upper.max(ratio.max));
    }
    Axis::linear(label, 1.0, upper.min(lower + (lower - 1.0).max(0.1)), 0.002)
}

/// Adds unproved values and the line at 2 to the legend and the caption.
fn explain(chart: &mut Chart, has_unproved: bool, at_two: bool) {
    if has_unproved {
        chart.legend.push(unproved_entry());
        chart.caption += " A hollow marker is the lower end of an unproved value, and its bar \
            reaches the upper end, or ends in an arrow if that is off the scale.";
    }
    if at_two {
        let label = "bound of 2 (machine-checked, not peer-reviewed)";
        chart.legend.push(LegendEntry::line(label, LINE_AT_TWO));
        chart.caption += &format!(" For Algorithm 1, the dashed line is {BOUND_OF_TWO}.");
    }
}
