//! The adaptive loop: solve, see where the gap comes from, remesh, until the gap is met.

use super::ending::Ending;
use super::findings::Findings;
use super::guides::Guides;
use super::indicator::Indicator;
use super::progress::Progress;
use super::run::Run;
use super::search::{Search, Step};
use super::sizes::next_sizes;
use crate::mesh::singular::{SingularPoint, singular_points};
use crate::mesh::{Mesh, graded_mesh, remesh};
use crate::problem::{BackendKind, Quantity};
use crate::proof::{Proofs, Status};
use std::sync::Arc;
use std::sync::atomic::Ordering;

const MOST_PASSES: usize = 40;
/// The gap falls about as the number of triangles to minus this power.
const RATE: f64 = 1.4;
/// The usual growth from one mesh to the next. Beyond it, the old mesh says too little about the
/// new.
const GROWTH: f64 = 2.2;

/// The growth while a bound is missing, and the least that is worth a pass.
const BLIND_GROWTH: f64 = 1.6;
const LEAST_GROWTH: f64 = 1.3;
/// The next mesh aims at a gap this many times narrower than the target.
const OVERSHOOT: f64 = 1.3;
/// Meshes are asked for up to this share of `max_elements`, since remeshing overshoots.
const FILL: f64 = 0.92;
/// A first mesh with fewer triangles is finished whatever the time limit.
const SMALL_MESH: usize = 1000;
/// The gap to expect where the last mesh gave none.
const WIDE_GAP: f64 = 0.1;
/// Structures give rise to small mechanisms between them, which the plainest first mesh cannot see.
const FINENESS_FOR_STRUCTURES: f64 = 1.3;

/// The mesh to start from.
pub(super) enum Start {
    /// A graded one is made, given the coarsest.
    Graded(Mesh),
    /// The user's own.
    AsGiven(Mesh),
}

impl Start {
    pub fn mesh(&self) -> &Mesh {
        let (Self::Graded(mesh) | Self::AsGiven(mesh)) = self;
        mesh
    }
}

/// Runs a search on finer and finer meshes. `search_on` is given the first.
pub(super) fn refine<S: Search>(
    run: &Run,
    start: Start,
    search_on: impl Fn(&Mesh) -> S,
    findings: &mut Findings,
) -> Result<Ending, Ending> {
    let singular = singular_points(run.model, start.mesh());
    let mut mesh = match start {
        Start::AsGiven(mesh) => mesh,
        Start::Graded(_) => {
            let fineness = if run.model.has_structures() {
                FINENESS_FOR_STRUCTURES
            } else {
                1.0
            };
            let graded = run.timed("mesh", || {
                graded_mesh(run.model, &singular, fineness, run.settings.max_elements)
            });
            graded.map_err(Ending::unmeshable)?
        }
    };
    let mut search = search_on(&mesh);
    let mut passes = Passes {
        run,
        singular,
        progress: Progress::new(run.patience),
        expected_gap: run.settings.gap,
        at_limit: 0,
    };
    loop {
        let step = passes.begin(mesh, findings);
        let is_last = passes.is_last(findings);
        let guides = solve(run, &mut search, &step, findings)?;
        if let Some(ending) = passes.judge(&guides, &findings.proofs) {
            return Ok(ending);
        }
        if is_last || passes.progress.has_stalled() {
            return Ok(passes.cut_short(&findings.proofs));
        }
        mesh = passes.next_mesh(&step.mesh, &guides)?;
    }
}

/// One pass. It is reported, unless it was stopped before it found anything.
fn solve(
    run: &Run,
    search: &mut impl Search,
    step: &Step,
    findings: &mut Findings,
) -> Result<Guides, Ending> {
    let elements = step.mesh.triangles.len();
    let is_quick = elements < SMALL_MESH && run.settings.backend != BackendKind::Highs;
    run.grace
        .store(findings.history.is_empty() && is_quick, Ordering::Relaxed);
    let before = findings.proofs.bounds(run.settings.find);
    let guides = search.solve(run, step, &mut findings.proofs);
    if guides.is_err() || !run.stop.is_due() || findings.proofs.bounds(run.settings.find) != before
    {
        run.report(findings, elements);
    }
    guides
}

/// What is carried from one pass to the next.
struct Passes<'a> {
    run: &'a Run<'a>,
    singular: Vec<SingularPoint>,
    progress: Progress,
    expected_gap: f64,
    /// How many meshes have been within a fifth of `max_elements`.
    at_limit: usize,
}

impl Passes<'_> {
    fn begin(&mut self, mesh: Mesh, findings: &Findings) -> Step {
        let settings = self.run.settings;
        if mesh.triangles.len() * 10 >= settings.max_elements * 8 {
            self.at_limit += 1;
        }
        let usual_degree = if settings.backend == BackendKind::Highs {
            1
        } else {
            2
        };
        // The solver's own gap need only be small beside the mesh's. A single mesh is solved
        // closely.
        let tolerance = if settings.adapt {
            (0.2 * self.expected_gap).clamp(1e-7, 3e-3)
        } else {
            (1e-3 * settings.gap).clamp(1e-7, 1e-5)
        };
        // Each bay of a reinforced wall may fail at nearly the same load, and all need refining.
        let early_gap = match (self.run.model.has_structures(), findings.history.is_empty()) {
            (false, _) => 0.0,
            (true, true) => WIDE_GAP,
            (true, false) => self.expected_gap,
        };
        Step {
            fans: self
                .singular
                .iter()
                .map(|point| mesh.corners[point.corner])
                .collect(),
            mesh: Arc::new(mesh),
            degree: settings.degree.unwrap_or(usual_degree),
            expected_gap: self.expected_gap,
            tolerance,
            early_gap,
            may_be_last: self.is_last(findings) || self.progress.is_on_last_chance(),
        }
    }

    /// Of the pass that has begun, and is not yet in the findings.
    fn is_last(&self, findings: &Findings) -> bool {
        !self.run.settings.adapt || self.at_limit >= 2 || findings.history.len() + 1 >= MOST_PASSES
    }

    /// The ending, if the gap is met or the run is stopped. Otherwise it notes whether the pass
    /// helped.
    fn judge(&mut self, guides: &Guides, proofs: &Proofs) -> Option<Ending> {
        let target = self.run.settings.gap;
        let proven = proofs.gap(self.run.settings.find);
        if proven.is_some_and(|gap| gap <= target) {
            return Some(Ending::CONVERGED);
        }
        // A mesh that is fine enough helps only if its bounds can be proven.
        let both = guides.estimates.gap().map(f64::abs).zip(proven);
        self.progress
            .record(both.map(|(reached, proven)| if reached < target { proven } else { reached }));
        Ending::if_stopped(&self.run.stop)
    }

    fn next_mesh(&mut self, mesh: &Mesh, guides: &Guides) -> Result<Mesh, Ending> {
        let Run {
            model, settings, ..
        } = *self.run;
        let reached = guides.estimates.gap().map(f64::abs);
        let growth = match reached {
            _ if self.progress.is_barren() => BLIND_GROWTH,
            Some(gap) => growth_to_close(gap / settings.gap),
            None => GROWTH,
        };
        let elements = mesh.triangles.len() as f64;
        let wanted = (elements * growth).min(FILL * settings.max_elements as f64);
        self.expected_gap = reached
            .map_or(WIDE_GAP, |gap| gap * (elements / wanted).powf(RATE))
            .max(0.8 * settings.gap);
        let next = self.run.timed("mesh", || {
            let indicator = Indicator::new(model, mesh, guides);
            remesh(
                model,
                &next_sizes(mesh, &self.singular, &indicator, wanted),
                settings.max_elements,
            )
        });
        next.map_err(Ending::unmeshable)
    }

    /// Why the loop ends with the gap not met.
    fn cut_short(&self, proofs: &Proofs) -> Ending {
        let Run {
            model, settings, ..
        } = *self.run;
        let stopped = |reason: &str| Ending::because(Status::Stopped, reason);
        let (lower, upper) = proofs.bounds(settings.find);
        if lower.is_none() && upper.is_none() {
            return Ending::because(Status::Failed, "no field that passes the check was found");
        }
        if !settings.adapt {
            let has_both = lower.is_some() && upper.is_some();
            return if has_both {
                Ending::CONVERGED
            } else {
                stopped("this mesh gives only one of the bounds: let it adapt, or refine it")
            };
        }
        if lower.is_none() && settings.find == Quantity::LoadFactor && model.load_stress.fixed > 0.0
        {
            stopped(
                "no safe stress field was found, so the fixed loads alone may bring collapse: try \
                 find = \"safety_factor\"",
            )
        } else if self.at_limit > 0 {
            stopped(&format!(
                "stopped at the limit of {} elements (max_elements)",
                settings.max_elements
            ))
        } else if proofs.stresses.is_none() {
            stopped(
                "stopped, as finer meshes were finding no safe stress field. Some part may be \
                 unable to stand at all: see where the mechanism is",
            )
        } else if proofs.mechanism.is_none() {
            stopped(
                "stopped, as finer meshes were finding no mechanism. The soil may be too confined \
                 to collapse",
            )
        } else {
            stopped("stopped, as finer meshes were not closing the gap")
        }
    }
}

/// The growth of the next mesh, when the gap is this many times too wide. It aims a little past the
/// target, in even steps, because a last mesh that falls just short costs a whole pass more.
fn growth_to_close(excess: f64) -> f64 {
    let needed = (OVERSHOOT * excess).powf(1.0 / RATE);
    let passes = if needed > LEAST_GROWTH * GROWTH {
        (needed.ln() / GROWTH.ln()).ceil()
    } else {
        1.0
    };
    needed.powf(1.0 / passes).max(LEAST_GROWTH)
}
