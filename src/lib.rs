//! Numerical limit analysis: a checked lower and upper bound on a collapse load or a safety factor.
//!
//! ```
//! let problem = geolimit::Problem::from_file("examples/slope.toml")?;
//! let solution = geolimit::solve(&problem)?;
//! println!("{}", solution.summary());
//!
//! let folder = tempfile::tempdir().unwrap();
//! solution.save(&folder)?;
//! assert_eq!(geolimit::verify(&folder)?.lower, solution.summary().lower);
//! # Ok::<(), geolimit::Error>(())
//! ```
//!
//! The manual in `docs/` describes the problem file, the methods and the architecture.

#![warn(missing_docs)]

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
pub use inspect::{Group, Inspection};
pub use output::{Figure, Grid, Verification, verify};
pub use problem::{Problem, Quantity};
pub use stop::Interrupt;
pub use sweep::{Outcome, Sweep};
pub use validation::{Validation, ValidationReport};
