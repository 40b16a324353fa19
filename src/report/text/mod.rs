//! What a report says in sentences, and the numbers that a paper's sentences can quote.

mod design;
pub mod findings;
pub mod macros;
mod methods;
mod setup;

pub use methods::{LAZY_BOUNDS, commands, methods, root_sources};
pub use setup::Setup;
