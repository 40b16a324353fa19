//! The main table: Algorithm 1's measured ratio beside its guarantee.

use super::heuristics::ratio_columns;
use super::listing::Listing;
use super::table::Table;
use crate::report::number::{RATIO, SHARE};
use crate::report::subject::Subject;
use crate::report::summary::RatioSummary;

const GUARANTEE: &str =
    "guarantee: Theorem 2's 3β/(α + β). % used: the mean of (ratio − 1)/(guarantee − 1).";
const OVER_LEMMA2: &str = "Alg. 1 / Lemma 2: the mean of Algorithm 1's cost over Lemma 2's bound, \
    which is what Theorem 2 bounds.";
const PARTIAL: &str = "Lemma 2 needs c ≥ 2 and one vehicle, and the guarantee also needs no batch \
    cost. Their columns cover only the instances where they apply. With a batch cost, nothing \
    bounds Alg. 1 / Lemma 2.";
const EXTENDED: &str = "With several vehicles, Algorithm 1 is this project's extension: order \
    (13), with each job on the first free vehicle.";

pub fn ratios(subject: &Subject) -> Option<Table> {
    let study = subject.study();
    let list = Listing::new(&subject.grouping, |members| [RatioSummary::new(study, members)]);
    let [optimal, mean, interval, kind, median, largest, worst] =
        ratio_columns(&list, |row| &row.algorithm1, 3);
    let columns = [
        list.instances(|row| row.algorithm1.instances),
        list.column("proved", |row| row.proved).headed("", "proved"),
        list.rare("certified", "certified", |row| row.certified),
        list.missing(|row| row.algorithm1.missing_runs),
        optimal.headed("Alg. 1", "optimal"),
        mean.note("ratio: Algorithm 1's cost over the optimum."),
        interval.shown_if(false),
        kind,
        median.shown_if(false),
        largest,
        worst.shown_if(false),
        list.column("with_guarantee", |row| row.guarantee.count),
        (list.column("mean_guarantee", |row| row.guarantee.mean).format(RATIO))
            .headed("guarantee", "mean")
            .note(GUARANTEE),
        list.range("mean_share", |row| row.share.mean).format(SHARE).headed("guarantee", "% used"),
        list.range("largest_share", |row| row.share.max),
        (list.column("mean_over_lemma2", |row| row.over_lemma2.mean).format(RATIO))
            .headed("Alg. 1 /", "Lemma 2")
            .note(OVER_LEMMA2),
        list.column("largest_over_lemma2", |row| row.over_lemma2.max),
        list.sgm_time("the solver's", |row| row.sgm_seconds),
        list.column("units", |row| row.algorithm1.units),
    ];
    let covered = |row: &RatioSummary| row.guarantee.count.min(row.over_lemma2.count);
    let workers = study.dataset.workers.unwrap_or(1);
    let table = (list.table("Algorithm 1's measured ratio beside its guarantee", columns))
        .note_if(workers > 1, format!("Up to {workers} instances ran at once."))
        .note_if(list.any(|row| covered(row) < row.algorithm1.measured), PARTIAL)
        .note_if(study.rows.iter().any(|row| row.row.vehicles > 1), EXTENDED);
    Some(table)
}
