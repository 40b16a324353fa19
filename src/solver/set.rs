//! Sets of jobs as slices of words: bit j stands for job j.

pub fn words_for(jobs: usize) -> usize {
    jobs.div_ceil(64)
}

pub fn contains(set: &[u64], job: usize) -> bool {
    set[job / 64] >> (job % 64) & 1 == 1
}

pub fn toggle(set: &mut [u64], job: usize) {
    set[job / 64] ^= 1 << (job % 64);
}

pub fn size(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// How many jobs of `set` are not in `other`.
pub fn count_outside(set: &[u64], other: &[u64]) -> usize {
    set.iter().zip(other).map(|(own, others)| (own & !others).count_ones() as usize).sum()
}

pub fn is_subset(set: &[u64], other: &[u64]) -> bool {
    set.iter().zip(other).all(|(own, others)| own & !others == 0)
}

/// The jobs below `jobs` that are not in `set`, in order.
pub fn missing(set: &[u64], jobs: usize) -> impl Iterator<Item = usize> {
    let in_word = |(index, &word): (usize, &u64)| {
        let mut absent = !word;
        std::iter::from_fn(move || {
            let bit = (absent != 0).then(|| absent.trailing_zeros() as usize)?;
            absent &= absent - 1;
            Some(64 * index + bit)
        })
    };
    set.iter().enumerate().flat_map(in_word).take_while(move |&job| job < jobs)
}
