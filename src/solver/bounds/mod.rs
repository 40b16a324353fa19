//! Lower bounds that need no table.

mod fluid;
mod simple;

pub use fluid::Fluid;
pub use simple::{Rest, SimpleBounds};
