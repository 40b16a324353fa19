//! Sets of jobs as slices of words: bit j stands for job j.

#[inline]
pub fn words_for(jobs: usize) -> usize {
    jobs.div_ceil(64)
}

#[inline]
pub fn contains(set: &[u64], job: usize) -> bool {
    set[job / 64] >> (job % 64) & 1 == 1
}

#[inline]
pub fn toggle(set: &mut [u64], job: usize) {
    set[job / 64] ^= 1 << (job % 64);
}

#[inline]
pub fn size(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// How many jobs of `set` are not in `other`.
#[inline]
pub fn count_outside(set: &[u64], other: &[u64]) -> usize {
    set.iter().zip(other).map(|(own, others)| (own & !others).count_ones() as usize).sum()
}

#[inline]
pub fn is_subset(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).all(|(own, others)| own & !others == 0)
}

/// The jobs below `jobs` that are not in `set`, in order.
#[inline]
pub fn missing(set: &[u64], jobs: usize) -> impl Iterator<Item = usize> {
    let in_word = move |(index, &word): (usize, &u64)| {
        let mut absent = !word & u64::MAX >> (64 * (index + 1)).saturating_sub(jobs);
        std::iter::from_fn(move || {
            let bit = (absent != 0).then(|| absent.trailing_zeros() as usize)?;
            absent &= absent - 1;
            Some(64 * index + bit)
        })
    };
    set.iter().take(words_for(jobs)).enumerate().flat_map(in_word)
}
