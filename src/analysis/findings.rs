//! All that an analysis has found so far.

use crate::field::StressField;
use crate::geometry::Point;
use crate::mesh::partition::Partition;
use crate::proof::{Pass, Proofs};

/// An answer that proves nothing, with its stresses on [`Findings::cells`].
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub value: f64,
    pub load_factor: f64,
    pub stresses: StressField,
    pub nodes: Vec<Point>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub proofs: Proofs,
    /// For the fixed loads alone.
    pub standing: Proofs,
    pub estimate: Option<Estimate>,
    /// The rigid blocks of the mechanism, or the Voronoi cells of the estimate.
    pub cells: Option<Partition>,
    pub history: Vec<Pass>,
}
