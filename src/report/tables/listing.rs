//! The summaries that a table has its lines from, and the columns that several tables share.

use super::column::{Column, Role};
use super::table::Table;
use crate::report::escape;
use crate::report::group::Grouping;
use crate::report::key::Key;
use crate::report::number::{Format, telling_apart};
use crate::report::sheet::{MIN_AND_MAX, Value};
use crate::report::stats::{Range, TIME_SHIFT};

/// A summary for each line of a table, group by group.
pub struct Listing<'a, T> {
    /// `None` if the lines are not by groups.
    pub grouping: Option<&'a Grouping>,
    pub lines: Vec<T>,
}

impl<'a, T> Listing<'a, T> {
    /// `summarize` gives as many lines for each group, from the indices of its rows.
    pub fn new<L: IntoIterator<Item = T>>(
        grouping: &'a Grouping,
        summarize: impl Fn(&'a [usize]) -> L,
    ) -> Self {
        let lines = grouping.groups.iter().flat_map(|members| summarize(members));
        Self { grouping: Some(grouping), lines: lines.collect() }
    }

    pub fn lines_per_group(&self) -> usize {
        self.lines.len() / self.grouping.map_or(1, |grouping| grouping.groups.len())
    }

    /// The lines of the last group, which has all instances.
    pub fn totals(&self) -> &[T] {
        &self.lines[self.lines.len() - self.lines_per_group()..]
    }

    pub fn each<V>(&self, value: impl Fn(&T) -> V) -> impl Iterator<Item = V> {
        self.lines.iter().map(value)
    }

    pub fn any(&self, test: impl Fn(&T) -> bool) -> bool {
        self.lines.iter().any(test)
    }

    /// The decimals of a percentage that tell the totals apart.
    pub fn places(&self, share: impl Fn(&T) -> Option<Range>) -> usize {
        telling_apart(self.totals().iter().map(share))
    }

    /// The format that suits these times, and its unit.
    pub fn time_format(&self, seconds: impl Fn(&T) -> Option<f64>) -> (Format, &'static str) {
        let format = Format::for_times(self.each(seconds).flatten());
        (format, format.time_unit().unwrap_or_default())
    }

    pub fn column<V: Into<Value<'static>>>(&self, key: &str, value: impl Fn(&T) -> V) -> Column {
        Column::new(key, Role::Statistic, self.each(value).map(Into::into).collect())
    }

    /// A value that may rest on an unproved optimum.
    pub fn range(&self, key: &str, value: impl Fn(&T) -> Option<Range>) -> Column {
        Column { ends: Some(MIN_AND_MAX), ..self.column(key, value) }
    }

    /// A count that is shown only if it is not zero throughout, such as that of failures.
    pub fn rare(&self, key: &str, heading: &str, count: impl Fn(&T) -> usize) -> Column {
        Column { is_optional: true, ..self.column(key, count).always(heading) }
    }

    /// People see each name as `shown` gives it.
    pub fn label(&self, key: &str, name: impl Fn(&T) -> &str, shown: fn(&str) -> &str) -> Column {
        let column = self.column(key, |line| name(line).to_owned()).headed("", key);
        Column {
            role: Role::Label,
            ..column.texts(self.each(|line| escape::name(shown(name(line)))))
        }
    }

    pub fn instances(&self, count: impl Fn(&T) -> usize) -> Column {
        Column { role: Role::GroupStatistic, ..self.column("instances", count).always("instances") }
    }

    /// The instances without a result of the solver.
    pub fn missing(&self, count: impl Fn(&T) -> usize) -> Column {
        self.rare("missing", "missing", count).note(
            "missing: instances that have not run, or whose run is refuted. No statistic includes them.",
        )
    }

    /// The independent units, shown only if they are fewer than the `instances` that they hold.
    pub fn units(&self, units: impl Fn(&T) -> usize, instances: impl Fn(&T) -> usize) -> Column {
        let note = "units: the independent samples, which intervals and tests count. Instances \
            that were drawn from the same random numbers are one.";
        let are_shared = self.any(|line| units(line) < instances(line));
        self.column("units", units).headed("", "units").note(note).shown_if(are_shared)
    }

    pub fn time(&self, key: &str, seconds: impl Fn(&T) -> Option<f64>) -> Column {
        let (format, unit) = self.time_format(&seconds);
        self.column(key, seconds).format(format).headed("time", &format!("({unit})"))
    }

    /// The shifted geometric mean of the times of `whose` runs.
    pub fn sgm_time(&self, whose: &str, seconds: impl Fn(&T) -> Option<f64>) -> Column {
        self.time("sgm_seconds", seconds).note(format!(
            "time: the shifted geometric mean of {whose} wall time, with a shift of {} ms. A run \
             that a limit stopped counts with the time that it took.",
            TIME_SHIFT * 1000.0
        ))
    }

    /// The table of the groups' keys and of `columns`.
    pub fn table(&self, title: &str, columns: impl IntoIterator<Item = Column>) -> Table {
        let keys = self.grouping.into_iter().flat_map(|grouping| self.keys(grouping));
        Table {
            title: title.into(),
            columns: keys.chain(columns).collect(),
            notes: Vec::new(),
            pooling_note: self.grouping.and_then(Grouping::pooling_note),
            lines_per_group: self.lines_per_group(),
            has_total: self.grouping.is_some_and(|grouping| grouping.has_total),
            is_side_by_side: false,
        }
    }

    fn keys(&self, grouping: &Grouping) -> Vec<Column> {
        let named = &grouping.groups[..grouping.groups.len() - usize::from(grouping.has_total)];
        // A row of each line's group, or `None` on the lines of the total.
        let rows =
            (0..self.lines.len()).map(|line| Some(named.get(line / self.lines_per_group())?[0]));
        let keys = grouping.factors.iter().enumerate().map(|(index, factor)| {
            let levels = rows.clone().map(|row| Some(&factor.levels[factor.level_of[row?]]));
            let values = levels.clone().map(|level| level.map(|level| level.text.clone()).into());
            let total = if index == 0 { "all" } else { "" };
            let role = Role::Group {
                is_meta: matches!(factor.key, Key::Meta(_)),
                is_numeric: factor.is_numeric(),
            };
            Column::new(&factor.key.name(), role, values.collect())
                .always(&factor.key.heading())
                .texts(levels.map(|level| level.map_or(total.into(), |level| level.shown())))
        });
        keys.collect()
    }
}
