//! Every command but those of a study, run as a user runs them.

mod approx;
mod bad_input;
mod bounds;
mod certificates;
mod fuzz;
mod generate;
mod help;
mod hunt;
mod reduce;
mod saved_files;
mod solve;
mod solve_files;
mod system;
mod verify;
