//! What the whole study found, in a sentence or two for each method.

use super::bounds::{BoundSummary, bound_label};
use super::escape;
use super::exact::{EffortSummary, ExactMethod};
use super::input::Heuristic;
use super::measure::Study;
use super::methods::certificates;
use super::number::{self, Percent, TimeUnit, counted, listed, ratio};
use super::stats::{Range, Sample};
use super::summary::{MethodSummary, Summary};

/// What stands for an instance's value, if a method ran on it more than once.
pub const OVER_REPEATS: &str = "mean over repeats";

/// The summaries of all instances.
pub struct Totals<'a> {
    pub all: Summary<'a>,
    /// One for each of the dataset's heuristics.
    pub heuristics: Vec<MethodSummary<'a>>,
    /// For each of them, the largest ratio of any one run.
    pub worst_runs: Vec<Option<Range>>,
    /// The solver's, then each rival's, with its name.
    pub exact: Vec<(&'a str, EffortSummary<'a>)>,
    pub bounds: Vec<BoundSummary>,
}

impl<'a> Totals<'a> {
    pub fn new(study: &'a Study<'a>) -> Self {
        let (rows, members) = (study.rows.iter().collect::<Vec<_>>(), study.all());
        let exact = ExactMethod::of_study(study).into_iter();
        let bounds = 0..study.dataset.lower_bounds.len();
        let worst_run = |heuristic| {
            rows.iter().flat_map(|row| row.run_ratios(heuristic)).collect::<Sample>().largest()
        };
        Self {
            worst_runs: (0..study.dataset.heuristics.len()).map(worst_run).collect(),
            all: Summary::new(&rows),
            heuristics: (1..study.methods.len()).map(|m| MethodSummary::new(&rows, m)).collect(),
            exact: exact
                .map(|method| (method.name, EffortSummary::new(&method, &members)))
                .collect(),
            bounds: bounds.map(|bound| BoundSummary::new(&rows, bound)).collect(),
        }
    }

    /// Has the digits to tell the heuristics apart.
    pub fn excess_percent(&self) -> Percent {
        Percent::telling_apart(self.heuristics.iter().map(MethodSummary::mean_excess))
    }

    /// Has the digits to tell the bounds apart.
    pub fn gap_percent(&self) -> Percent {
        Percent::telling_apart(self.bounds.iter().map(|bound| bound.gaps.mean()))
    }
}

pub fn findings(study: &Study, totals: &Totals) -> Vec<String> {
    let mut findings = vec![headline(study, &totals.all)];
    let bad_inputs = study.dataset.bad_inputs.iter().map(|why| escape::shorten(why, 300));
    findings.extend(bad_inputs.map(|why| format!("Unreadable, and left out: {why}.")));
    findings.extend(certificates(study));
    let heuristics = &study.dataset.heuristics;
    findings.extend(heuristics.iter().zip(0..).map(|(one, index)| heuristic(one, index, totals)));
    findings.extend(totals.exact.iter().filter_map(|(name, all)| {
        let repeats = heuristics.iter().any(|one| one.name == *name && one.repeats > 1);
        exact_method(name, all, all.is_rival && repeats)
    }));
    let bounds = study.dataset.lower_bounds.iter().zip(&totals.bounds);
    findings.extend(bounds.map(|(b, all)| lower_bound(&b.name, all, totals.gap_percent())));
    findings
}

fn headline(study: &Study, all: &Summary) -> String {
    let mut text = format!("Proved {} of {}", all.proved, counted(all.instances(), "instance"));
    let unsolved = study.rows.iter().filter(|row| row.solved.is_none());
    let refuted = unsolved.filter(|row| !row.row.refuted.is_empty()).count();
    let absent = each_of(&[(all.missing() - refuted, "still to run"), (refuted, "refuted")]);
    text.extend(absent.map(|absent| format!(", with {absent}")));
    let method = &all.algorithm1;
    if let Some(worst) = method.worst {
        text += &format!(
            ". Algorithm 1 is optimal on {} of them. Its ratio is {} on average and {} at worst ({})",
            number::count(method.optimal.0, method.optimal.1),
            ratio(method.mean),
            ratio(method.largest),
            escape::name(worst),
        );
    }
    if all.guaranteed > 0 && all.guaranteed == method.measured {
        text +=
            &format!(", against a mean guarantee of {}", ratio(all.guarantee.map(Range::known)));
    }
    text + "."
}

/// "2 failed and 1 refuted", without the counts that are zero.
fn each_of(counts: &[(usize, &str)]) -> Option<String> {
    let each = counts.iter().filter(|(count, _)| *count > 0);
    let each: Vec<_> = each.map(|(count, what)| format!("{count} {what}")).collect();
    (!each.is_empty()).then(|| listed(&each, usize::MAX))
}

/// " Of its runs, 2 failed.", or nothing if every count is zero.
fn mishaps(counts: &[(usize, &str)]) -> String {
    each_of(counts).map(|each| format!(" Of its runs, {each}.")).unwrap_or_default()
}

fn heuristic(Heuristic { name, repeats, .. }: &Heuristic, index: usize, totals: &Totals) -> String {
    let (all, percent) = (&totals.heuristics[index], totals.excess_percent());
    let result = match all.measured {
        0 => "has no result".into(),
        measured if *repeats > 1 => format!(
            "is, by its {OVER_REPEATS}, {}% above the optimum on average and {}% on its worst \
             instance. Its worst single run is {}% above, and every run that succeeded is optimal \
             on {} of {}",
            percent.show(all.mean_excess()),
            percent.show(all.largest_excess()),
            percent.show(totals.worst_runs[index].map(Range::excess)),
            number::count(all.optimal.0, all.optimal.1),
            counted(measured, "instance"),
        ),
        measured => format!(
            "is {}% above the optimum on average and {}% at worst, and is optimal on {} of {}",
            percent.show(all.mean_excess()),
            percent.show(all.largest_excess()),
            number::count(all.optimal.0, all.optimal.1),
            counted(measured, "instance"),
        ),
    };
    let mishaps =
        mishaps(&[(all.failed_runs, "failed"), (all.cut_short, "reached the time limit")]);
    format!("The method “{}” {result}.{mishaps}", escape::name(name))
}

fn exact_method(name: &str, all: &EffortSummary, has_repeats: bool) -> Option<String> {
    let wall = all.wall?;
    let time = |seconds| TimeUnit::with_symbol(seconds);
    let mut times = format!("{} on average and {} at most", time(wall.mean), time(wall.largest));
    if has_repeats {
        times += &format!(", by its {OVER_REPEATS}");
    }
    if all.proved < all.instances - all.missing {
        times += ", counting the runs that ended without a proof";
    }
    Some(match all.is_rival {
        false => format!("The solver took {times}."),
        true => format!(
            "As an exact method, “{}” claims a proof on {} of {}, and took {times}.{}",
            escape::name(name),
            all.proved,
            counted(all.instances - all.missing, "instance"),
            mishaps(&[(all.refuted, "claimed a false bound")]),
        ),
    })
}

fn lower_bound(name: &str, all: &BoundSummary, percent: Percent) -> String {
    let result = match all.gaps.len() {
        0 => "has no result".into(),
        measured => format!(
            "is {}% below the optimum on average and {}% at worst, and is tight on {} of {}",
            percent.show(all.gaps.mean()),
            percent.show(all.gaps.largest()),
            number::count(all.tight.0, all.tight.1),
            counted(measured, "instance"),
        ),
    };
    let mishaps = mishaps(&[
        (all.failed, "failed"),
        (all.cut_short, "reached the time limit"),
        (all.refuted, "gave a false bound"),
    ]);
    format!("The bound “{}” {result}.{mishaps}", bound_label(name))
}
