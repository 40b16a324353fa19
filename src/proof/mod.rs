//! Every check of one result: making its certificate, and holding all that it states against its
//! instance. The checkers that have the last word are in `verify`.

pub mod audit;
pub mod make;
