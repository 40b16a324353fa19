//! The library, as another crate sees it.

mod bench;
mod results;

use tbs::{Instance, InstanceSpec, JobSpec};

/// c = 2, p = 10, τ = 0, and the jobs (0, 10) and (0.5, 9). One batch at 0.5 costs 19 × 10.5 = 199.5.
/// Algorithm 1 does not wait, and pays 10 × 10 + 9 × 20 = 280.
fn pair() -> Instance {
    let jobs =
        vec![JobSpec::new(0.into(), 10.into()), JobSpec::new("0.5".parse().unwrap(), 9.into())];
    InstanceSpec::new(2, 10.into(), 0.into(), jobs).build().unwrap()
}
