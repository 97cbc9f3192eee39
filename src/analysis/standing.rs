//! Whether the model stands under its fixed loads alone.
//!
//! The safe load factors form an interval, and a bound is on one end of it. Zero need not lie inside: an
//! earthquake may push a failing slope back into its hill. So zero gets a proof of its own.

use super::adaptive::{Ending, Search, Step, refine};
use super::indicator::Guides;
use super::run::{Findings, Proofs, Run};
use super::safety_factor::try_full_strength;
use crate::check::{Claim, check_stresses};
use crate::field::{Stress, StressField, bernstein};
use crate::mesh::Mesh;
use crate::mesh::domain::FIXED;
use crate::problem::{BackendKind, Definition, Quantity, Settings};
use std::sync::Arc;

/// The limits on the finest mesh, which is otherwise as fine as that of the answer.
const ELEMENTS: [usize; 2] = [1000, 4000];
const DEGREE: usize = 2;

/// What the proofs of the answer, and those for the fixed loads `alone`, show.
pub(crate) fn verdict(definition: &Definition, answer: &Proofs, alone: &Proofs) -> Option<bool> {
    if definition.settings.find == Quantity::SafetyFactor && definition.has_factored_loads() {
        // The answer takes them all at their full size.
        return None;
    }
    let stands = |proofs: &Proofs| {
        proofs.stresses.as_ref().is_some_and(|bound| bound.claim() != Claim::LoadFactor && bound.value() >= 1.0)
    };
    let collapses = |proofs: &Proofs| {
        proofs.mechanism.as_ref().is_some_and(|bound| match bound.claim() {
            Claim::LoadFactor => bound.value() < 0.0,
            Claim::Reduction(factor) => factor <= 1.0,
        })
    };
    if collapses(answer) || collapses(alone) { Some(false) } else { (stands(answer) || stands(alone)).then_some(true) }
}

/// A field for [`Domain::without_factored_loads`](crate::mesh::domain::Domain::without_factored_loads), if a
/// few coarse meshes give one.
pub(super) fn prove(main: &Run, elements: usize) -> Proofs {
    let domain = main.domain.without_factored_loads();
    let Ok(coarsest) = Mesh::coarsest(&domain) else { return Proofs::default() };
    let mesh = Arc::new(coarsest.clone());
    if domain.load_stress[FIXED] == 0.0 {
        let values = vec![Stress::zeros(); mesh.triangles.len() * bernstein::count(DEGREE)];
        let unstressed = check_stresses(&domain, &mesh, &StressField { degree: DEGREE, values }, Claim::Reduction(1.0));
        return Proofs { stresses: unstressed.ok(), ..Proofs::default() };
    }
    let settings = Settings {
        find: Quantity::SafetyFactor,
        gap: 0.01,
        backend: BackendKind::Native,
        max_elements: elements.clamp(ELEMENTS[0], ELEMENTS[1]),
        adapt: true,
        degree: Some(DEGREE),
        sides: None,
        ..main.settings.clone()
    };
    let run = Run::new(&domain, &settings, main.stop.clone(), main.started, &|_| {});

    // Level ground needs no more than the fewest triangles.
    let step = Step { mesh, fans: Vec::new(), degree: DEGREE, expected_gap: 0.0, tolerance: 0.0, may_be_last: false };
    let mut findings = Findings { proofs: try_full_strength(&run, &step, false).0, ..Findings::default() };
    if findings.proofs.stresses.is_none() && !run.stop.is_due() {
        // It ends early, with its proof in the findings, as soon as it has one.
        _ = refine(&run, coarsest, false, |_| Box::new(StandingSearch), &mut findings);
    }
    findings.proofs
}

struct StandingSearch;

impl Search for StandingSearch {
    fn solve(&mut self, run: &Run, step: &Step, proofs: &mut Proofs) -> Result<Guides, Ending> {
        let (found, guides) = try_full_strength(run, step, true);
        *proofs = found;
        if proofs.stresses.is_some() || proofs.mechanism.is_some() { Err(Ending::CONVERGED) } else { Ok(guides) }
    }
}
