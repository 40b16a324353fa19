//! Each heuristic against Algorithm 1 and against each other heuristic, instance by instance.

use super::{Listing, RANGE_NOTE, Tabulated, note_if};
use crate::report::group::Grouping;
use crate::report::measure::Study;
use crate::report::number;
use crate::report::stats::MOST_FOR_EXACT;
use crate::report::summary::PairSummary;

pub fn pair_table(study: &Study, grouping: &Grouping) -> Tabulated {
    let methods = &study.methods;
    let listing = Listing::new(grouping, &["heuristic", "against"], |members| {
        let rows = study.select(members);
        let pairs = (0..methods.len()).flat_map(|b| (b + 1..methods.len()).map(move |a| (a, b)));
        pairs.map(|(a, b)| (vec![methods[a], methods[b]], PairSummary::new(&rows, a, b))).collect()
    });
    let columns = [
        listing.counts("wins", |row| row.wins),
        listing.counts("ties", |row| row.ties),
        listing.counts("losses", |row| row.losses),
        listing.mishaps("left out", |row| row.left_out),
        listing.column("mean", "difference", |row| number::range(row.difference, 4)),
        listing.column("Wilcoxon", "p", |row| number::small(row.test.map(|test| test.p_value), 3)),
    ];
    let test = format!(
        "p: Wilcoxon's signed-rank test, two-sided, on the differences in cost over the best \
         known cost, without the ties. It is exact for up to {MOST_FOR_EXACT} differences and a \
         normal approximation for more, and is not adjusted for multiple comparisons."
    );
    let notes = [
        note_if(
            true,
            "wins: instances where the heuristic costs less than the one that it is set against. \
             difference: its ratio minus the other's.",
        ),
        note_if(listing.any(|row| row.test.is_some()), &test),
        note_if(listing.any(|row| row.difference.is_some_and(|mean| !mean.known)), RANGE_NOTE),
        note_if(
            listing.any(|row| row.left_out > 0),
            "left out: instances where one of the two failed or is missing.",
        ),
    ];
    let csv = listing.csv(|sheet| {
        sheet
            .column("wins", |line| line.summary.wins)
            .column("ties", |line| line.summary.ties)
            .column("losses", |line| line.summary.losses)
            .column("left_out", |line| line.summary.left_out)
            .range("mean_difference", |line| line.summary.difference)
            .column("wilcoxon_statistic", |line| Some(line.summary.test?.statistic))
            .column("wilcoxon_p", |line| Some(line.summary.test?.p_value))
            .column("wilcoxon_method", |line| {
                Some(if line.summary.test?.exact { "exact" } else { "normal" })
            })
    });
    (listing.table("pairs", "Heuristics compared in pairs", columns, notes), csv)
}
