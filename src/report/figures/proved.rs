//! How many instances were proved within each time.

use super::{HEIGHT, WIDTH};
use crate::report::draw::{Axis, Color, Drawing, LegendEntry, Pen, Plot, Point, SeriesStyle};
use crate::report::measure::{Solved, Study};
use crate::report::render::Figure;

/// In seconds. The axis is logarithmic, so a shorter time, such as zero, is drawn at its left end.
const SHORTEST: f64 = 1e-6;
/// In points. Narrower steps are joined.
const NARROWEST_STEP: f64 = 0.3;
const ALL: Pen = Pen { color: Color::GREY, width: 0.6, dashes: &[1.0, 2.0] };

/// A curve for each study. They must have equally many rows.
pub fn proved_by_time(name: &str, studies: &[Study]) -> Option<Figure> {
    let total = studies.first()?.rows.len();
    let solved = || studies.iter().flat_map(Study::solved);
    let longest = solved().map(seconds).reduce(f64::max)?.max(SHORTEST);
    let shortest = solved().map(seconds).filter(|&time| time >= SHORTEST).fold(longest, f64::min);
    let curves = studies.iter().enumerate().map(|(index, study)| {
        let label = if studies.len() > 1 { &study.dataset.name } else { "proved optimal" };
        LegendEntry::line(label, SeriesStyle::nth(index).pen)
    });
    let legend: Vec<_> = curves.chain([LegendEntry::line(&format!("all {total}"), ALL)]).collect();
    let title = "Instances proved against time";
    let (mut drawing, top) = Drawing::with_legend(title, WIDTH, HEIGHT, &legend);
    let x = Axis::logarithmic("time for one instance (s)", shortest, longest);
    let y = Axis::linear("instances proved", 0.0, total as f64, 1.0);
    let plot = Plot::draw(&mut drawing, x, y, (0.0, top), (WIDTH, top + HEIGHT));
    drawing.line(&[plot.x.low, plot.x.high].map(|x| plot.at(x, total as f64)), ALL);
    for (index, study) in studies.iter().enumerate() {
        drawing.line(&steps(&plot, study), SeriesStyle::nth(index).pen);
    }
    let caption = format!("{title}: how many were each proved optimal within a given wall time.");
    Some(Figure { name: name.into(), caption, drawing })
}

fn seconds(solved: &Solved) -> f64 {
    solved.record.seconds
}

fn steps(plot: &Plot, study: &Study) -> Vec<Point> {
    let mut times: Vec<_> = study.solved().filter(|s| s.is_proved()).map(seconds).collect();
    times.sort_unstable_by(f64::total_cmp);
    let strip = |time: &f64| (plot.at(*time, 0.0).0 / NARROWEST_STEP) as i64;
    let (mut corners, mut count) = (vec![plot.at(plot.x.low, 0.0)], 0.0);
    for together in times.chunk_by(|a, b| strip(a) == strip(b)) {
        corners.push(plot.at(together[0], count));
        count += together.len() as f64;
        corners.push(plot.at(together[0], count));
    }
    corners.push(plot.at(plot.x.high, count));
    corners
}
