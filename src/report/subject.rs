//! What a report is about. Every table and figure is made from this alone.

use super::exact::{EffortSummary, ExactMethod};
use super::group::Grouping;
use super::input::ReportOptions;
use super::measure::Study;

pub struct Subject<'a> {
    /// One, or those that are compared, whose rows are the same instances in the same order.
    pub studies: &'a [Study<'a>],
    /// A study's solver and its rivals, or the solver of each compared study.
    pub exact: Vec<ExactMethod<'a>>,
    pub grouping: Grouping,
    pub options: &'a ReportOptions,
}

impl<'a> Subject<'a> {
    /// The only one, or the first.
    pub fn study(&self) -> &'a Study<'a> {
        &self.studies[0]
    }

    /// Each of `exact`, on all instances.
    pub fn exact_totals(&self) -> Vec<EffortSummary<'a>> {
        self.exact.iter().map(|method| EffortSummary::new(method, &method.study.all())).collect()
    }

    pub fn has_heuristics(&self) -> bool {
        self.studies.iter().any(Study::has_heuristics)
    }
}
