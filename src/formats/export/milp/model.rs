//! A linear model with exact coefficients.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use ethnum::I256;

/// A linear expression in a model's variables.
#[derive(Clone, Default)]
pub struct Linear {
    pub terms: Vec<(usize, I256)>,
    pub constant: I256,
}

impl Linear {
    pub fn constant(constant: impl Into<I256>) -> Self {
        Self { terms: Vec::new(), constant: constant.into() }
    }

    /// With each variable once, and none whose coefficient is 0.
    fn collected(mut self) -> Self {
        self.terms.sort_by_key(|term| term.0);
        self.terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 += if is_same { next.1 } else { I256::ZERO };
            is_same
        });
        self.terms.retain(|term| term.1 != 0);
        self.terms.shrink_to_fit();
        self
    }
}

impl Add for Linear {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.terms.extend(other.terms);
        self.constant += other.constant;
        self
    }
}

impl Sub for Linear {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * I256::MINUS_ONE
    }
}

impl Mul<I256> for Linear {
    type Output = Self;

    fn mul(mut self, factor: I256) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        self.constant *= factor;
        self
    }
}

impl Sum for Linear {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

/// No variable is negative.
pub struct Variable {
    pub name: String,
    pub is_binary: bool,
}

/// `left` is 0, or at least 0. Its numbers count steps of 10^-`places`.
pub struct Row {
    pub name: String,
    pub left: Linear,
    pub is_equation: bool,
    pub places: u32,
}

/// Times are whole numbers of the instance's unit while the model is built. A variable for a time
/// stands in an expression times the steps in the file's unit of time, which is 10^`time_places`.
pub struct Model {
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
    pub objective: Linear,
    pub cost_places: u32,
    time_places: u32,
}

impl Model {
    pub fn new(time_places: u32, cost_places: u32) -> Self {
        let (variables, rows, objective) = Default::default();
        Self { variables, rows, objective, cost_places, time_places }
    }

    fn variable(&mut self, name: String, is_binary: bool) -> Linear {
        self.variables.push(Variable { name, is_binary });
        Linear { terms: vec![(self.variables.len() - 1, I256::ONE)], constant: I256::ZERO }
    }

    pub fn binary(&mut self, name: &str, indices: &[usize]) -> Linear {
        self.variable(indexed(name, indices), true)
    }

    pub fn continuous(&mut self, name: &str, indices: &[usize]) -> Linear {
        self.variable(indexed(name, indices), false)
    }

    pub fn time(&mut self, name: &str, indices: &[usize]) -> Linear {
        self.continuous(name, indices) * I256::new(10).pow(self.time_places)
    }

    fn add(&mut self, name: String, left: Linear, is_equation: bool, places: u32) {
        let left = left.collected();
        if left.terms.is_empty() {
            assert!(left.constant == 0 || (left.constant > 0 && !is_equation), "{name}");
        } else {
            self.rows.push(Row { name, left, is_equation, places });
        }
    }

    /// `left ≥ right`, between counts.
    pub fn at_least(&mut self, name: &str, indices: &[usize], left: Linear, right: Linear) {
        self.add(indexed(name, indices), left - right, false, 0);
    }

    /// `left = right`, between counts.
    pub fn equal(&mut self, name: &str, indices: &[usize], left: Linear, right: Linear) {
        self.add(indexed(name, indices), left - right, true, 0);
    }

    /// `left ≥ right`, between times.
    pub fn not_before(&mut self, name: &str, indices: &[usize], left: Linear, right: Linear) {
        self.add(indexed(name, indices), left - right, false, self.time_places);
    }

    /// Names the position of the one among `choices` that is 1, for whoever reads the solution.
    pub fn position(&mut self, name: &str, job: usize, choices: impl Iterator<Item = Linear>) {
        let variable = self.continuous(name, &[job]);
        let position = choices.zip(1..).map(|(choice, at)| choice * I256::new(at)).sum();
        self.equal(&format!("read_{name}"), &[job], variable, position);
    }

    pub fn minimise(&mut self, objective: Linear) {
        self.objective = objective.collected();
    }
}

/// Files count from 1.
fn indexed(name: &str, indices: &[usize]) -> String {
    indices.iter().fold(name.to_owned(), |name, index| format!("{name}_{}", index + 1))
}
