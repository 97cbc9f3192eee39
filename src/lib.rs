//! Checked lower and upper bounds on collapse loads and safety factors.

mod analysis;
mod assembly;
mod check;
pub mod classical;
mod error;
mod field;
mod files;
mod geometry;
mod inspect;
mod limits;
mod material;
mod mesh;
mod numeric;
mod output;
mod problem;
mod solver;
mod stop;
mod sweep;
mod validation;

pub use analysis::{Analysis, Checks, Effort, Pass, Solution, Status, Summary, solve};
pub use error::{Error, ErrorKind, Result};
pub use problem::{Problem, Quantity};
pub use stop::Interrupt;
pub use inspect::{Group, Inspection};
pub use output::{Figure, Grid, Verification, verify};
pub use sweep::{Outcome, Sweep};
pub use validation::{Validation, ValidationReport};

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_string(), v.parse().ok()?))).collect());
    ALL.iter().find(|(k, _)| k == name).map_or(default, |(_, v)| *v)
}
