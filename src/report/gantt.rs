//! The Gantt chart: Algorithm 1's schedule above the best one, on one time axis.

use super::draw::{
    Anchor, Axis, Color, Drawing, FOOT, LABEL_SIZE, LegendEntry, Paint, Pen, SeriesStyle, fit_text,
    text_width,
};
use crate::model::{Instance, Schedule};

const LEFT: f64 = 56.0;
const RIGHT_MARGIN: f64 = 14.0;
const HEADING: f64 = 20.0;
const LANE: f64 = 20.0;
/// Beyond this many, neighbouring vehicles share a lane.
const MOST_LANES: usize = 12;
const ID_SIZE: f64 = 7.0;
/// Narrower bars cannot be told apart, and are drawn as one stretch.
const NARROWEST: f64 = 1.0;
const RETURN: Pen = Pen::solid(Color::GREY, 0.7);

/// Draws both schedules. `best` is called the optimum only if it costs `lower_bound`.
pub fn gantt(
    instance: &Instance,
    algorithm1: &Schedule,
    best: &Schedule,
    lower_bound: u128,
) -> Drawing {
    let width = (14.0 * instance.jobs().len() as f64).clamp(470.0, 940.0);
    let schedules = [algorithm1, best];
    let height: f64 = schedules.iter().map(|schedule| panel_height(schedule)).sum();
    let starts = schedules.iter().filter_map(|schedule| schedule.batches.last());
    let end = starts.map(|batch| batch.start).max().unwrap_or(0) + instance.batch_time();
    let time = |count| instance.time_unit().decimal(count).to_f64();
    let mut axis = Axis::linear("time", 0.0, time(end), time(1));
    axis.low = 0.0;
    let right = width - RIGHT_MARGIN;
    let shortest =
        instance.jobs().iter().map(|job| job.transport).fold(instance.batch_time(), u128::min);
    let has_stretches = axis.share(time(shortest)) * (right - LEFT) < NARROWEST
        || schedules.iter().any(|schedule| vehicles_per_lane(schedule) > 1);
    let (title, legend) = (format!("Schedules of {}", instance.name()), legend(has_stretches));
    let (drawing, mut top) = Drawing::with_legend(&title, width, height + FOOT + 4.0, &legend);
    let mut chart = Chart { instance, drawing, axis, right };
    for (schedule, heading) in schedules.into_iter().zip(headings(instance, schedules, lower_bound))
    {
        chart.panel(schedule, &heading, top);
        top += panel_height(schedule);
    }
    chart.axis.draw_horizontal(&mut chart.drawing, LEFT, chart.right, top + 4.0);
    chart.drawing
}

fn legend(has_stretches: bool) -> Vec<LegendEntry> {
    let bar = |label, color| LegendEntry::line(label, Pen::solid(color, 7.0));
    let mut legend = vec![
        bar("loaded trip or batch, coloured by batch", batch_color(0)),
        LegendEntry::line("empty return", RETURN),
    ];
    legend.extend(has_stretches.then(|| bar("too short or too many to show", Color::GREY.tint())));
    legend
}

fn headings(instance: &Instance, schedules: [&Schedule; 2], lower_bound: u128) -> [String; 2] {
    let [first, best] = schedules.map(|schedule| schedule.cost(instance));
    let shown = |cost| instance.cost_unit().decimal(cost);
    let extension =
        if instance.vehicles() > 1 { ", our extension to several vehicles" } else { "" };
    let below = if best == lower_bound {
        format!("Optimum: cost {}", shown(best))
    } else {
        format!("Best found, not proved: cost {}, lower bound {}", shown(best), shown(lower_bound))
    };
    [format!("Algorithm 1{extension}: cost {}", shown(first)), below]
}

fn vehicles_per_lane(schedule: &Schedule) -> usize {
    schedule.routes.len().div_ceil(MOST_LANES).max(1)
}

fn panel_height(schedule: &Schedule) -> f64 {
    let lanes = schedule.routes.len().div_ceil(vehicles_per_lane(schedule)) + 1;
    HEADING + LANE * lanes as f64
}

fn batch_color(batch: usize) -> Color {
    SeriesStyle::nth(batch % 5).pen.color.tint()
}

/// A loaded trip or a batch.
struct Bar<'a> {
    start: u128,
    end: u128,
    batch: usize,
    jobs: &'a [usize],
}

struct Chart<'a> {
    instance: &'a Instance,
    drawing: Drawing,
    axis: Axis,
    right: f64,
}

impl Chart<'_> {
    fn x(&self, time: u128) -> f64 {
        let time = self.instance.time_unit().decimal(time).to_f64();
        LEFT + self.axis.share(time) * (self.right - LEFT)
    }

    fn panel(&mut self, schedule: &Schedule, heading: &str, top: f64) {
        let heading = fit_text(heading, LABEL_SIZE, self.right - LEFT);
        self.drawing.text(&heading, (LEFT, top + HEADING - 5.0), LABEL_SIZE, Anchor::Start);
        let mut batch_of = vec![0; self.instance.jobs().len()];
        let mut batches = Vec::new();
        for (batch, timed) in schedule.batches.iter().enumerate() {
            timed.jobs.iter().for_each(|&job| batch_of[job] = batch);
            let end = timed.start + self.instance.batch_time();
            batches.push(Bar { start: timed.start, end, batch, jobs: &timed.jobs });
        }
        let arrival = Schedule::arrivals(self.instance, &schedule.routes);
        let sharing = vehicles_per_lane(schedule);
        let mut middle = top + HEADING + LANE / 2.0;
        for (lane, routes) in schedule.routes.chunks(sharing).enumerate() {
            let trips = routes.iter().flatten().map(|job| Bar {
                start: arrival[*job] - self.instance.jobs()[*job].transport,
                end: arrival[*job],
                batch: batch_of[*job],
                jobs: std::slice::from_ref(job),
            });
            let mut trips: Vec<_> = trips.collect();
            trips.sort_by_key(|trip| trip.start);
            let last_arrival = trips.iter().map(|trip| trip.end).max().unwrap_or(0);
            self.drawing.line(&[(LEFT, middle), (self.x(last_arrival), middle)], RETURN);
            let name = self.lane_name(lane * sharing + 1, routes.len());
            self.lane(&name, &trips, middle, routes.len() > 1);
            middle += LANE;
        }
        self.lane("machine", &batches, middle, false);
    }

    fn lane_name(&self, first: usize, vehicles: usize) -> String {
        match (self.instance.vehicles(), vehicles) {
            (1, _) => "vehicle".into(),
            (_, 1) => format!("vehicle {first}"),
            _ => format!("{first}–{}", first + vehicles - 1),
        }
    }

    /// Draws `bars`, which are in order of start. Those of a `shared` lane overlap.
    fn lane(&mut self, name: &str, bars: &[Bar], middle: f64, shared: bool) {
        let name = fit_text(name, 8.0, LEFT - 7.0);
        self.drawing.text(&name, (LEFT - 5.0, middle + 2.8), 8.0, Anchor::End);
        let (top, bottom) = (middle - LANE / 2.0 + 2.0, middle + LANE / 2.0 - 2.0);
        let mut stretches: Vec<(f64, f64)> = Vec::new();
        for bar in bars {
            let (left, right) = (self.x(bar.start), self.x(bar.end));
            if shared || right - left < NARROWEST {
                match stretches.last_mut() {
                    Some((_, end)) if left - *end < NARROWEST => *end = end.max(right),
                    _ => stretches.push((left, right)),
                }
            } else {
                let edge = if right - left < 4.0 { 0.15 } else { 0.4 };
                let paint = Paint::outlined(batch_color(bar.batch), Color::BLACK, edge);
                self.drawing.rectangle((left, top), (right, bottom), paint);
                self.label(bar.jobs, ((left + right) / 2.0, middle), right - left);
            }
        }
        for (left, right) in stretches {
            let paint = Paint::outlined(Color::GREY.tint(), Color::GREY, 0.4);
            self.drawing.rectangle((left, top), (right, bottom), paint);
        }
    }

    /// Writes the jobs' ids in a bar, across or upright, or else their number, if there is room.
    fn label(&mut self, jobs: &[usize], (x, y): (f64, f64), room: f64) {
        let ids: Vec<_> = jobs.iter().map(|&job| self.instance.jobs()[job].id.as_str()).collect();
        let (ids, count) = (ids.join(" "), jobs.len().to_string());
        let fits = |text: &str, room: f64| text_width(text, ID_SIZE) + 2.0 <= room;
        let across = if fits(&ids, room) {
            ids
        } else if room >= ID_SIZE && fits(&ids, LANE - 3.0) {
            return self.drawing.text(&ids, (x + 2.5, y), ID_SIZE, Anchor::Upright);
        } else if jobs.len() > 1 {
            let counts = [format!("{count} jobs"), format!("×{count}")];
            counts.into_iter().find(|text| fits(text, room)).unwrap_or_default()
        } else if room >= 4.0 * ID_SIZE {
            fit_text(&ids, ID_SIZE, room - 2.0)
        } else {
            String::new()
        };
        if !across.is_empty() {
            self.drawing.text(&across, (x, y + 2.5), ID_SIZE, Anchor::Middle);
        }
    }
}
