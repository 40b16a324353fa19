//! The statistics of a group of rows: of a heuristic, of Algorithm 1 beside the paper's bounds, of
//! a pair of heuristics, and of a lower bound. `members` are the indices of the group's rows.

use super::input::NOT_APPLICABLE;
use super::measure::{Solved, Study};
use super::stats::{
    MeanAndMax, Range, Sample, SignedRank, mean, shifted_geometric_mean, signed_rank, unit_totals,
};

/// How many of the instances where a value reaches all that is known surely have it as their
/// optimum, and how many may.
fn count_optima<'a>(reached: impl Iterator<Item = Solved<'a>>) -> Range {
    let add = |(sure, all), solved: Solved| (sure + usize::from(solved.is_proved()), all + 1);
    let (surely, possibly) = reached.fold((0, 0), add);
    Range { min: surely as f64, max: possibly as f64, known: surely == possibly }
}

/// The ratios of Algorithm 1 or of another heuristic.
pub struct MethodSummary<'a> {
    pub study: &'a str,
    pub name: &'a str,
    pub instances: usize,
    /// The instances that have a ratio, over which the statistics are.
    pub measured: usize,
    /// The independent units among them.
    pub units: usize,
    pub cut_short: usize,
    pub failed_runs: usize,
    pub missing_runs: usize,
    pub optimal: Range,
    pub mean: Option<Range>,
    pub interval: Option<Range>,
    pub median: Option<Range>,
    pub largest: Option<Range>,
    /// The first instance with the largest lower end.
    pub worst: Option<&'a str>,
    pub mean_seconds: Option<f64>,
    pub sgm_seconds: Option<f64>,
}

impl<'a> MethodSummary<'a> {
    /// Algorithm 1's, and then each heuristic's.
    pub fn of_each(study: &Study<'a>, members: &[usize]) -> Vec<Self> {
        (0..study.methods.len()).map(|method| Self::new(study, members, method)).collect()
    }

    fn new(study: &Study<'a>, members: &[usize], method: usize) -> Self {
        let runs = || study.select(members).map(|row| (row, &row.outcomes[method]));
        let outcomes = || runs().map(|(_, outcome)| outcome);
        let ratios: Sample = runs().filter_map(|(row, own)| Some((row.unit, own.ratio?))).collect();
        let largest = ratios.largest();
        let worst =
            runs().find(|(_, own)| own.ratio.zip(largest).is_some_and(|(a, b)| a.min == b.min));
        Self {
            study: &study.dataset.name,
            name: study.methods[method],
            instances: members.len(),
            measured: ratios.len(),
            units: ratios.units(),
            cut_short: outcomes().map(|outcome| outcome.cut_short).sum(),
            failed_runs: outcomes().map(|outcome| outcome.failed).sum(),
            missing_runs: outcomes().map(|outcome| outcome.missing).sum(),
            optimal: count_optima(
                runs().filter_map(|(row, own)| row.solved.filter(|_| own.is_best)),
            ),
            mean: ratios.mean(),
            interval: ratios.interval(),
            median: ratios.median(),
            largest,
            worst: worst.map(|(row, _)| &*row.row.name),
            mean_seconds: mean(outcomes().filter_map(|outcome| outcome.seconds)),
            sgm_seconds: shifted_geometric_mean(outcomes().filter_map(|outcome| outcome.seconds)),
        }
    }

    /// The share by which the cost lies above the optimum.
    pub fn mean_excess(&self) -> Option<Range> {
        self.mean.map(Range::excess)
    }

    pub fn largest_excess(&self) -> Option<Range> {
        self.largest.map(Range::excess)
    }
}

/// What is proved, and Algorithm 1 beside the paper's bounds.
pub struct RatioSummary<'a> {
    pub algorithm1: MethodSummary<'a>,
    pub proved: usize,
    /// The proved optima that have a certificate.
    pub certified: usize,
    pub guarantee: MeanAndMax,
    /// (ratio − 1)/(guarantee − 1).
    pub share: MeanAndMax,
    /// Algorithm 1's cost over Lemma 2's bound.
    pub over_lemma2: MeanAndMax,
    /// The solver's.
    pub sgm_seconds: Option<f64>,
}

impl<'a> RatioSummary<'a> {
    pub fn new(study: &Study<'a>, members: &[usize]) -> Self {
        let solved = || study.select(members).filter_map(|row| row.solved.as_ref());
        let shares = study.select(members).filter_map(|row| {
            let guarantee = row.solved.as_ref()?.guarantee?;
            Some(row.ratio()?.map(|ratio| (ratio - 1.0) / (guarantee - 1.0)))
        });
        let over_lemma2 = solved().filter_map(|solved| {
            let (cost, bound) = (solved.record.algorithm1.to_f64(), solved.lemma2?);
            Some(if cost == bound { 1.0 } else { cost / bound })
        });
        Self {
            algorithm1: MethodSummary::new(study, members, 0),
            proved: solved().filter(|solved| solved.is_proved()).count(),
            certified: solved().filter(|solved| solved.is_certified_optimum()).count(),
            guarantee: solved().filter_map(|solved| solved.guarantee).collect(),
            share: shares.collect(),
            over_lemma2: over_lemma2.collect(),
            sgm_seconds: shifted_geometric_mean(solved().map(|solved| solved.record.seconds)),
        }
    }
}

/// One heuristic against another, on the instances where both have a ratio.
pub struct PairSummary<'a> {
    pub names: [&'a str; 2],
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    pub left_out: usize,
    /// The mean of the first ratio minus the second.
    pub difference: Option<Range>,
    /// The independent units among the instances. The test is on their mean differences.
    pub units: usize,
    pub test: Option<SignedRank>,
    /// The test's p-value, once it is adjusted for the other tests of its table.
    pub adjusted: Option<f64>,
}

impl<'a> PairSummary<'a> {
    pub fn new(study: &Study<'a>, members: &[usize], pair: [usize; 2]) -> Self {
        let differences = study.select(members).filter_map(|row| {
            let [first, second] = pair.map(|method| &row.outcomes[method]);
            first.ratio.and(second.ratio)?;
            Some((row.unit, row.solved.as_ref()?.difference(first, second)))
        });
        let (units, differences): (Vec<_>, Vec<_>) = differences.unzip();
        // The end nearer to zero is the difference over the best known cost.
        let over_best = || differences.iter().map(|d| if d.max < 0.0 { d.max } else { d.min });
        let wins = over_best().filter(|&difference| difference < 0.0).count();
        let losses = over_best().filter(|&difference| difference > 0.0).count();
        let totals = unit_totals(units.into_iter().zip(over_best()));
        Self {
            names: pair.map(|method| study.methods[method]),
            wins,
            ties: differences.len() - wins - losses,
            losses,
            left_out: members.len() - differences.len(),
            difference: MeanAndMax::from_iter(differences.iter().copied()).mean,
            units: totals.len(),
            test: signed_rank(totals.iter().map(|&(sum, count)| sum / count as f64)),
            adjusted: None,
        }
    }
}

/// A lower bound as a subject of study.
pub struct BoundSummary<'a> {
    pub name: &'a str,
    pub instances: usize,
    /// (optimum − bound)/optimum, for the instances that have both.
    pub gap: MeanAndMax,
    /// The instances where it rounds up to the optimum.
    pub tight: Range,
    pub not_applicable: usize,
    pub failed: usize,
    /// The runs that their time limit stopped, and whose last value counts.
    pub cut_short: usize,
    pub refuted: usize,
    /// The runs that have not happened, or that have no solver's result to be measured against.
    pub missing: usize,
    pub mean_seconds: Option<f64>,
}

impl<'a> BoundSummary<'a> {
    pub fn of_each(study: &Study<'a>, members: &[usize]) -> Vec<Self> {
        (0..study.dataset.lower_bounds.len()).map(|at| Self::new(study, members, at)).collect()
    }

    fn new(study: &Study<'a>, members: &[usize], bound: usize) -> Self {
        let runs =
            || study.select(members).filter_map(|row| Some((row, row.row.bound_run(bound)?)));
        let applying = || runs().map(|(_, run)| run).filter(|run| run.status != NOT_APPLICABLE);
        let values = || runs().filter_map(|(row, run)| Some((row, run.value?)));
        let gap: MeanAndMax = values().filter_map(|(row, value)| row.gap_of(value)).collect();
        let sound = values().filter(|(row, value)| !row.refutes(*value));
        let reaching = sound.filter_map(|(row, value)| {
            row.solved.filter(|solved| row.row.ceiling(value) >= solved.bound.unwrap_or(0))
        });
        let not_applicable = runs().count() - applying().count();
        let failed = applying().filter(|run| run.value.is_none()).count();
        let refuted = values().filter(|(row, value)| row.refutes(*value)).count();
        Self {
            name: &study.dataset.lower_bounds[bound].name,
            instances: members.len(),
            gap,
            tight: count_optima(reaching),
            not_applicable,
            failed,
            cut_short: runs().filter(|(_, run)| run.cut_short).count(),
            refuted,
            missing: members.len().saturating_sub(gap.count + not_applicable + failed + refuted),
            mean_seconds: mean(applying().map(|run| run.seconds)),
        }
    }
}
