//! The finite-element method.

use super::adaptive::{Start, refine};
use super::ending::Ending;
use super::findings::Findings;
use super::load_factor::LoadFactorSearch;
use super::run::Run;
use super::safety_factor::SafetyFactorSearch;
use crate::mesh::Mesh;

pub(super) fn analyse(run: &Run, start: Start, findings: &mut Findings) -> Result<Ending, Ending> {
    if run.settings.find.divides_strength() {
        refine(run, start, |_| SafetyFactorSearch::default(), findings)
    } else {
        let search_on = |mesh: &Mesh| LoadFactorSearch::new(run.likely_stress(mesh));
        refine(run, start, search_on, findings)
    }
}
