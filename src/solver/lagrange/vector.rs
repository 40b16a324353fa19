//! Vectors of floats, which only ever suggest multipliers.

/// What lies this many temperatures above the least has no share in a soft minimum.
const NEGLIGIBLE: f64 = 14.0;

/// Several sums run side by side, in the same order on every processor.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let [(a, a_rest), (b, b_rest)] = [a, b].map(|own| own[..a.len().min(b.len())].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a * b).chain(sums).sum()
}

/// Adds `factor` × `vector` to `sum`.
pub fn add(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, part)| *sum += factor * part);
}

/// −ln Σ e^−x over `values`, each of which is replaced by its share of the sum.
#[inline]
pub fn soft_minimum(values: &mut [f64]) -> f64 {
    if let [only] = values {
        return std::mem::replace(only, 1.0);
    }
    let least = values
        .iter()
        .fold(f64::INFINITY, |least, &value| if value < least { value } else { least });
    let mut sum = 0.0;
    for value in values.iter_mut() {
        let excess = *value - least;
        *value = if excess < NEGLIGIBLE { f64::from((-excess as f32).exp()) } else { 0.0 };
        sum += *value;
    }
    let share = sum.recip();
    values.iter_mut().for_each(|value| *value *= share);
    least - f64::from((sum as f32).ln())
}
