//! A row of sums or means must not become one more job, in whatever language it is labelled.

use crate::formats::read::fault::{Fault, excerpt};
use crate::formats::read::names::simplified;
use crate::formats::read::statement::names_parameter;
use crate::formats::read::words::{is_among, letters};

const SUMMARIES: &str = "total totals totale totales totaal totalt subtotal subtotals grandtotal \
    overall sum sums summe summen gesamt gesamtsumme zwischensumme insgesamt ergebnis ukupno \
    teilergebnis gesamtergebnis somme somma soma suma summa razem celkem toplam összesen \
    yhteensä итого итог всего сумма σ 合计 总计 小计 合計 小計 総計 합계 소계 mean average avg median minimum \
    maximum stdev std stddev variance count mittelwert durchschnitt moyenne promedio média \
    gemiddelde średnia среднее 平均 平均值 평균";
/// These may also be a job's name.
const STATISTICS: &str = "min max range sd sem iqr";

/// A sheet sums the values that it stores, which may miss the sum of those that it shows.
const HIDDEN_DIGITS: f64 = 1e-3;
const NOISE: f64 = 1e-14;
/// However coarsely a sum or a mean is shown, it is taken to be this near.
const COARSEST: f64 = 0.1;

/// Whether `label` has a word such as `Total`.
pub fn is_summary(label: &str) -> bool {
    letters(label).any(|word| word.len() > 1 && is_among(SUMMARIES, word)) || label.contains('∑')
}

/// Refuses a label that is such a word and no more.
pub fn check_label(label: &str) -> Result<(), String> {
    if is_summary(label) && is_among(SUMMARIES, &simplified(label)) {
        return Err(format!("{:?} looks like a row of sums; remove or rename it", excerpt(label)));
    }
    Ok(())
}

/// A number, and the size of its last digit.
type Shown = (f64, f64);

/// Some transport times, or some weights.
#[derive(Clone, Copy, Default)]
struct Tally {
    rows: f64,
    sum: f64,
    least: f64,
    most: f64,
    finest: f64,
}

impl Tally {
    fn add(&mut self, (own, step): Shown) {
        let (least, finest) = if self.rows > 0.0 { (self.least, self.finest) } else { (own, step) };
        (self.least, self.finest) = (least.min(own), finest.min(step));
        (self.rows, self.sum, self.most) = (self.rows + 1.0, self.sum + own, self.most.max(own));
    }

    fn has_sum(&self, (own, step): Shown) -> bool {
        let rounding = (step / 2.0).min(COARSEST * self.sum).max(HIDDEN_DIGITS * self.sum);
        (own - self.sum).abs() <= if self.finest < 1.0 { rounding } else { NOISE * self.sum }
    }

    fn has_mean(&self, (own, step): Shown) -> bool {
        let rounding = (self.rows * step / 2.0).min(COARSEST * self.sum);
        (own * self.rows - self.sum).abs() <= rounding + NOISE * self.sum
    }
}

/// Some rows, which another may sum up.
#[derive(Clone, Copy, Default)]
struct Rows {
    count: usize,
    columns: [Tally; 2],
    /// The [`shape`] of the labels, while they all have the same.
    shape: Option<[bool; 4]>,
}

impl Rows {
    fn add(&mut self, label: &str, numbers: &[Shown]) {
        self.shape = Some(shape(label)).filter(|&own| self.count == 0 || self.shape == Some(own));
        self.columns.iter_mut().zip(numbers).for_each(|(column, &own)| column.add(own));
        self.count += 1;
    }

    fn are_unlike(&self, label: &str) -> bool {
        self.shape.is_some_and(|common| common != shape(label))
    }

    /// Why a row with this label and these numbers may sum them up.
    fn doubt(&self, label: &str, numbers: &[Shown]) -> Option<Doubt> {
        let pairs = || self.columns.iter().zip(numbers);
        let all = |holds: fn(&Tally, Shown) -> bool| pairs().all(|(rows, &own)| holds(rows, own));
        let any = |holds: fn(&Tally, Shown) -> bool| pairs().any(|(rows, &own)| holds(rows, own));
        let has_sum = any(|rows, own| rows.has_sum(own) && own.0 > rows.most);
        let is_sums = has_sum && all(Tally::has_sum);
        let is_varied = any(|rows, _| rows.least < rows.most);
        let is_statistic = (is_varied && self.count > 2)
            && (all(|rows, own| own.0 == rows.least)
                || all(|rows, own| own.0 == rows.most)
                || all(|rows, own| own.0 == rows.most - rows.least)
                || all(|rows, own| own.0 == rows.rows));
        let matches = has_sum || is_statistic || (is_varied && all(Tally::has_mean));
        let has_decimals = any(|rows, own| own.1 < rows.finest.min(1.0))
            || (numbers.len() == 2 && all(|_, own| own.1 < 1.0));
        let is_means = has_decimals && all(|rows, own| rows.has_mean(own) || rows.has_sum(own));
        // The third row of 1, 2, 3, 4 is a sum by chance.
        let may_be_chance = numbers.len() == 1 || all(|rows, own| own.0 == 3.0 * rows.least);

        let ([has_digit, is_word, ..], is_unlike) = (shape(label), self.are_unlike(label));
        // A label with a digit is more likely one more kind of id.
        let is_firm = (is_unlike && !has_digit && matches)
            || ((is_statistic || (is_unlike && self.count > 2)) && is_among(STATISTICS, label))
            || ((is_unlike || matches) && is_summary(label))
            || (is_sums && !(self.count == 2 && may_be_chance));
        let is_tally = has_sum && all(|rows, own| own.0 > rows.most || own.0 == rows.rows);
        let is_likely = (self.count > 2 && is_means) || (self.count > 4 && is_tally && is_word);
        (is_firm || is_sums || (is_varied && is_likely)).then_some(Doubt { is_sums, is_firm })
    }
}

struct Doubt {
    is_sums: bool,
    /// Whether it holds even in the middle of a table.
    is_firm: bool,
}

impl Doubt {
    fn refusal(&self, line: usize, side: &str, way: &str) -> Fault {
        let what = if self.is_sums { "has the sums" } else { "looks like a summary" };
        let remedy = format!("remove it, or move it {way} if it is a job");
        Fault::at(line, format!("this row {what} of the rows {side} it; {remedy}"))
    }
}

/// Judges each row by those above it, and the first by those below.
#[derive(Default)]
pub struct Sums {
    first: Option<(usize, Box<str>, [Shown; 2])>,
    below: Rows,
    /// The refusal that holds if no row follows.
    pub if_last: Option<Fault>,
}

impl Sums {
    pub fn add(&mut self, line: usize, label: &str, numbers: &[Shown]) -> Result<(), Fault> {
        let is_symbol = matches!(label, "c" | "p" | "m" | "n" | "τ" | "λ");
        if names_parameter(label) || (is_symbol && self.below.are_unlike(label)) {
            let remedy = "move it above the header, or rename it if it is a job";
            return Err(Fault::at(line, format!("{label:?} looks like a parameter; {remedy}")));
        }
        let Some((top_line, top_label, top)) = &self.first else {
            self.first = Some((line, label.into(), [numbers[0], numbers[numbers.len() - 1]]));
            return Ok(());
        };
        let (top, mut above) = (&top[..numbers.len()], self.below);
        above.add(top_label, top);
        self.below.add(label, numbers);
        // A table may end with the third of 10, 20, 30.
        let is_triple = |(top, own): (&Shown, &Shown)| (own.0 - 3.0 * top.0).abs() <= NOISE * own.0;
        let is_step = above.count == 2 && top.iter().zip(numbers).all(is_triple);
        let last = above.doubt(label, numbers).filter(|own| own.is_firm || !is_step);
        let last = last.map(|own| (own.is_firm, own.refusal(line, "above", "up")));

        let stands_out = top.len() == 2 && !label.is_empty() && self.below.are_unlike(top_label);
        let may_head = stands_out || self.below.columns[0].has_sum(top[0]);
        let first = may_head.then(|| self.below.doubt(top_label, top)).flatten().and_then(|own| {
            // A pivot table has each group's sums above it, so other groups may follow.
            let is_firm = stands_out && own.is_sums;
            let holds = is_firm || (self.below.count > 2 && (stands_out || own.is_sums));
            holds.then(|| (is_firm, own.refusal(*top_line, "below", "down")))
        });
        match last.into_iter().chain(first).max_by_key(|(is_firm, _)| *is_firm) {
            Some((true, refusal)) => return Err(refusal),
            other => self.if_last = other.map(|(_, refusal)| refusal),
        }
        Ok(())
    }
}

/// What tells `A` from `m`, from `17`, from `Anna`, from `Line 2` and from no label at all.
fn shape(label: &str) -> [bool; 4] {
    let has_digit = label.contains(char::is_numeric);
    [
        has_digit,
        !has_digit && label.len() > 1,
        if has_digit { label.contains(' ') } else { matches!(label.as_bytes(), [b'a'..=b'z']) },
        label.contains(char::is_alphanumeric),
    ]
}
