//! Curves that count the instances within some limit: of time, of the fastest time, or of cost.

use super::chart::{Chart, Layer};
use crate::report::draw::{Axis, Color, LegendEntry, Pen, SeriesStyle};
use crate::report::exact::ExactMethod;
use crate::report::measure::method_label;
use crate::report::subject::Subject;
use crate::report::words::counted;

/// In seconds. The axes are logarithmic, so a shorter time, such as zero, counts as this.
const SHORTEST: f64 = 1e-6;
/// In percent. A smaller excess is drawn at the left end of its axis.
const LEAST_EXCESS: f64 = 1e-4;
const ALL: Pen = Pen { color: Color::GREY, width: 0.6, dashes: &[1.0, 2.0] };

/// Each label, with a value for each instance that its curve counts.
type Curves<'a> = Vec<(&'a str, Vec<f64>)>;

pub fn proved_by_time(subject: &Subject) -> Option<Chart> {
    let (methods, rows) = (&subject.exact, 0..subject.study().rows.len());
    let efforts =
        methods.iter().flat_map(|method| rows.clone().filter_map(|row| method.effort(row)));
    let times: Vec<_> = efforts.map(|effort| effort.seconds).collect();
    let longest = times.iter().copied().reduce(f64::max)?.max(SHORTEST);
    let shortest = times.into_iter().filter(|&time| time >= SHORTEST).fold(longest, f64::min);
    let curves = methods.iter().map(|method| {
        let label = if methods.len() > 1 { method.name } else { "proved optimal" };
        (label, rows.clone().filter_map(|row| proof_time(method, row)).collect())
    });
    let (x, all) = (Axis::logarithmic("time for one instance (s)", shortest, longest), rows.len());
    let y = Axis::linear("instances proved", 0.0, all as f64, 1.0);
    let how =
        format!("how many were each proved optimal within a given wall time.{}", claims(methods));
    let mut chart = profile("Instances proved against time", &how, [x, y], curves.collect(), 1.0);
    chart.legend.push(LegendEntry::line(&format!("all {all}"), ALL));
    chart.panels[0].1.insert(0, Layer::level(&chart.x, all as f64, ALL));
    Some(chart)
}

/// Dolan and Moré's performance profile, over the instances on which every method has run.
pub fn performance(subject: &Subject) -> Option<Chart> {
    let methods = Some(&subject.exact).filter(|methods| methods.len() > 1)?;
    let mut common = subject.study().all();
    common.retain(|&row| methods.iter().all(|method| method.effort(row).is_some()));
    let mut curves: Curves = methods.iter().map(|method| (method.name, Vec::new())).collect();
    for &row in &common {
        let times: Vec<_> = methods.iter().map(|method| proof_time(method, row)).collect();
        let fastest = times.iter().flatten().copied().fold(f64::MAX, f64::min);
        for ((_, curve), time) in curves.iter_mut().zip(times) {
            curve.extend(time.map(|time| time / fastest));
        }
    }
    let slowest = curves.iter().flat_map(|curve| &curve.1).copied().reduce(f64::max)?;
    let x = Axis::logarithmic("time over that of the fastest method", 1.0, 1.05 * slowest);
    let y = Axis::linear("instances proved (%)", 0.0, 100.0, 1.0);
    let how = format!(
        "the share of the {} that each method proved within a given multiple of the fastest \
         method's wall time.{}",
        counted(common.len(), "instance"),
        claims(methods),
    );
    Some(profile("Performance profile", &how, [x, y], curves, 100.0 / common.len() as f64))
}

/// A curve for each heuristic, if the study has any.
pub fn quality(subject: &Subject) -> Option<Chart> {
    let study = Some(subject.study()).filter(|study| study.has_heuristics())?;
    let instances = Some(study.solved().count()).filter(|&count| count > 0)?;
    let curves = study.methods.iter().enumerate().map(|(method, name)| {
        let ratios = study.rows.iter().filter_map(|row| row.outcomes[method].ratio);
        let excess = ratios.map(|ratio| 100.0 * ratio.excess().min);
        (method_label(name), excess.filter(|excess| excess.is_finite()).collect())
    });
    let curves: Curves = curves.collect();
    let above = || curves.iter().flat_map(|curve| &curve.1).copied().filter(|&excess| excess > 0.0);
    let least = (0.99 * above().fold(0.1, f64::min)).max(LEAST_EXCESS);
    let is_proved = study.solved().all(|solved| solved.is_proved());
    let base = if is_proved { "the optimum" } else { "the best known cost" };
    let x =
        Axis::logarithmic(&format!("cost above {base} (%)"), least, above().fold(1.0, f64::max));
    let y = Axis::linear("instances (%)", 0.0, 100.0, 1.0);
    let how = format!(
        "the share of the {} on which it came within a given percentage of {base}.",
        counted(instances, "instance")
    );
    Some(profile("The quality of each heuristic", &how, [x, y], curves, 100.0 / instances as f64))
}

fn proof_time(method: &ExactMethod, row: usize) -> Option<f64> {
    Some(method.proof_time(row)?.max(SHORTEST))
}

fn claims(methods: &[ExactMethod]) -> &'static str {
    let has_rivals = methods.iter().any(|method| method.rival.is_some());
    if has_rivals { " A rival's proofs are its own claims." } else { "" }
}

/// Each instance takes its curve up by `rise`.
fn profile(title: &str, how: &str, [x, y]: [Axis; 2], curves: Curves, rise: f64) -> Chart {
    let steps = curves.into_iter().enumerate().map(|(index, (label, mut values))| {
        let pen = SeriesStyle::nth(index).pen;
        values.sort_unstable_by(f64::total_cmp);
        (LegendEntry::line(label, pen), Layer::Steps(values, rise, pen))
    });
    let (legend, steps) = steps.unzip();
    Chart {
        title: title.into(),
        caption: format!("{title}: {how}"),
        legend,
        x,
        panels: vec![(y, steps)],
    }
}
