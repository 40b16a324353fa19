//! Each heuristic against Algorithm 1 and against each other heuristic, instance by instance.

use super::listing::Listing;
use super::table::Table;
use crate::report::measure::method_label;
use crate::report::number::Format;
use crate::report::stats::{MOST_FOR_EXACT, holm};
use crate::report::subject::Subject;
use crate::report::summary::PairSummary;

const WINS: &str = "wins: instances where the heuristic costs less than the one that it is set \
    against. difference: the mean of its cost minus the other's, in percent of the optimum.";
const LEFT_OUT: &str = "left out: instances where one of the two failed or is missing.";
const P_VALUE: Format = Format::Probability(3);

pub fn pairs(subject: &Subject) -> Option<Table> {
    let study = Some(subject.study()).filter(|study| study.has_heuristics())?;
    let methods = study.methods.len();
    let mut list = Listing::new(&subject.grouping, |members| {
        let pairs = (0..methods).flat_map(|b| (b + 1..methods).map(move |a| [a, b]));
        pairs.map(|pair| PairSummary::new(study, members, pair))
    });
    // The groups' tests are one family. The totals test the same instances again, and are another.
    let before_totals = list.lines.len() - list.lines_per_group();
    let (groups, totals) = list.lines.split_at_mut(before_totals);
    [groups, totals].into_iter().for_each(adjust);
    let test = format!(
        "p: Wilcoxon's signed-rank test, two-sided, on the differences in cost over the best \
         known cost, without the ties. It is exact for up to {MOST_FOR_EXACT} differences and a \
         normal approximation for more. Holm: p, adjusted by Holm's method for all the tests in \
         the table{}.",
        if before_totals > 0 {
            ", with those of the last rows as a family of their own"
        } else {
            ""
        }
    );
    let columns = [
        list.label("heuristic", |row| row.names[0], method_label),
        list.label("against", |row| row.names[1], method_label),
        list.column("wins", |row| row.wins).headed("", "wins").note(WINS),
        list.column("ties", |row| row.ties).headed("", "ties"),
        list.column("losses", |row| row.losses).headed("", "losses"),
        list.rare("left_out", "left out", |row| row.left_out).note(LEFT_OUT),
        list.units(|row| row.units, |row| row.wins + row.ties + row.losses),
        (list.range("mean_difference", |row| row.difference))
            .format(Format::Percent(list.places(|row| row.difference)))
            .headed("difference", "(%)"),
        list.column("wilcoxon_statistic", |row| Some(row.test?.statistic)),
        (list.column("wilcoxon_p", |row| Some(row.test?.p_value)).format(P_VALUE))
            .headed("Wilcoxon", "p")
            .note(test),
        list.column("wilcoxon_method", |row| {
            Some(if row.test?.exact { "exact" } else { "normal" })
        }),
        list.column("holm_p", |row| row.adjusted).format(P_VALUE).headed("Wilcoxon", "Holm"),
    ];
    Some(list.table("Heuristics compared in pairs", columns))
}

fn adjust(family: &mut [PairSummary]) {
    let p_values: Vec<_> = family.iter().filter_map(|pair| Some(pair.test?.p_value)).collect();
    let tested = family.iter_mut().filter(|pair| pair.test.is_some());
    tested.zip(holm(&p_values)).for_each(|(pair, adjusted)| pair.adjusted = Some(adjusted));
}
