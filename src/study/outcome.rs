//! What is kept of one solve among many.

use crate::analysis::{Analysis, Solution};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::proof::{Status, Summary};
use crate::stop::Interrupt;
use serde::{Deserialize, Serialize};

/// How one case of a sweep ended.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Outcome {
    /// `None` if the case could not be solved as given, or was not reached: see `message`.
    pub status: Option<Status>,
    /// A checked lower bound.
    pub lower: Option<f64>,
    /// A checked upper bound.
    pub upper: Option<f64>,
    /// As in [`Summary`](crate::Summary).
    pub gap: Option<f64>,
    /// The answer of a method that proves nothing.
    pub estimate: Option<f64>,
    /// The size of the last mesh.
    pub elements: usize,
    /// The error, or else the reason for the status and the warnings.
    pub message: String,
}

impl Outcome {
    /// Solves a problem, and keeps only what goes in a table.
    pub fn of(problem: &Problem, interrupt: &Interrupt) -> Self {
        Self::from_solve(Analysis::new().interruptible(interrupt).solve(problem))
    }

    pub(super) fn from_solve(solved: Result<Solution>) -> Self {
        let Summary {
            status,
            lower,
            upper,
            gap,
            estimate,
            elements,
            reason,
            warnings,
            ..
        } = match solved {
            Ok(solution) => solution.summary,
            Err(error) => return Self::refused(error),
        };
        let message = reason
            .into_iter()
            .chain(warnings)
            .collect::<Vec<_>>()
            .join("; ");
        Self {
            status: Some(status),
            lower,
            upper,
            gap,
            estimate,
            elements,
            message,
        }
    }

    pub(super) fn refused(error: Error) -> Self {
        Self {
            message: error.in_one_line(),
            ..Self::default()
        }
    }
}
