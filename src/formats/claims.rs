//! The optional fields of a rival's answer, which a study keeps and its report shows.

use crate::model::Decimal;

/// What an exact method says of its own search. Nothing here has been checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claims {
    /// No schedule costs less, in the user's units.
    pub lower_bound: Option<Decimal>,
    /// The nodes of its search.
    pub nodes: Option<u64>,
    /// Its time by its own clock, which can leave out its start-up.
    pub seconds: Option<Decimal>,
}
