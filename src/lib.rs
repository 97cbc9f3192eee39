//! Checked lower and upper bounds on collapse loads and safety factors.

mod analysis;
mod assembly;
mod check;
mod error;
mod field;
mod files;
mod geometry;
mod limits;
mod material;
mod mesh;
mod numeric;
mod problem;
mod solver;
mod stop;

pub use analysis::{Analysis, Checks, Effort, Pass, Solution, Status, Summary, solve};
pub use error::{Error, ErrorKind, Result};
pub use problem::{Problem, Quantity};
pub use stop::Interrupt;

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_string(), v.parse().ok()?))).collect());
    ALL.iter().find(|(k, _)| k == name).map_or(default, |(_, v)| *v)
}
