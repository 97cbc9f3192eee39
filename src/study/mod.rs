//! Many answers: sweeps and validation. They share one runner, and a journal.

mod journal;
mod outcome;
mod runner;
mod sweep;
mod validation;

pub use outcome::Outcome;
pub use sweep::Sweep;
pub use validation::{Validation, ValidationReport};
