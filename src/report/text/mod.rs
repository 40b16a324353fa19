//! What a report says in sentences, and the numbers that a paper's sentences can quote.

mod design;
mod document;
pub mod findings;
pub mod macros;
mod methods;
mod setup;

pub use document::document;
pub use methods::{LAZY_BOUNDS, root_sources};
pub use setup::Setup;
