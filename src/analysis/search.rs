//! What the adaptive loop asks of a search, on each mesh.

use super::ending::Ending;
use super::guides::Guides;
use super::run::Run;
use crate::assembly::{Setup, UpperProgram};
use crate::mesh::Mesh;
use crate::proof::Proofs;
use std::sync::Arc;

/// One mesh to solve on.
pub(super) struct Step {
    pub mesh: Arc<Mesh>,
    /// The points of the mesh that are singular.
    pub fans: Vec<usize>,
    /// The degree of the stresses.
    pub degree: usize,
    pub expected_gap: f64,
    /// The duality gap to solve to.
    pub tolerance: f64,
    /// The duality gap at which the lower bound's dual solution is read, to steer by.
    pub early_gap: f64,
    pub may_be_last: bool,
}

impl Step {
    pub fn upper_program(&self, setup: Setup) -> UpperProgram {
        UpperProgram::new(setup, &self.mesh, self.degree + 1, &self.fans)
    }
}

/// The way to both bounds on one mesh. It ends the analysis if it finds that there is no finite
/// answer.
pub(super) trait Search {
    fn solve(&mut self, run: &Run, step: &Step, proofs: &mut Proofs) -> Result<Guides, Ending>;
}
