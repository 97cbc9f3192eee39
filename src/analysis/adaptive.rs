//! The finite-element method: solve, see where the gap comes from, remesh, until the gap is met.

use super::indicator::{Guides, Indicator};
use super::load_factor::LoadFactorSearch;
use super::progress::Progress;
use super::refine::next_sizes;
use super::run::{Findings, Proofs, Run};
use super::safety_factor::SafetyFactorSearch;
use super::summary::{Status, gap_between};
use crate::assembly::Setup;
use crate::assembly::upper::UpperProgram;
use crate::mesh::domain::{Domain, FIXED};
use crate::mesh::singular::{SingularPoint, singular_points};
use crate::mesh::sizing::Sizing;
use crate::mesh::{Mesh, remesh};
use crate::problem::{BackendKind, Quantity};
use std::sync::Arc;

const MOST_PASSES: usize = 40;
/// The gap falls about as the number of triangles to minus this power.
const RATE: f64 = 1.4;
/// The usual growth from one mesh to the next. Beyond it, the old mesh says too little about the new.
const GROWTH: f64 = 2.2;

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
    pub may_be_last: bool,
}

impl Step {
    pub fn upper_program(&self, setup: Setup) -> UpperProgram {
        UpperProgram::new(setup, &self.mesh, self.degree + 1, &self.fans)
    }
}

pub(super) struct Ending {
    pub status: Status,
    pub reason: Option<String>,
}

impl Ending {
    pub const CONVERGED: Self = Self { status: Status::Converged, reason: None };

    pub fn because(status: Status, reason: impl Into<String>) -> Self {
        Self { status, reason: Some(reason.into()) }
    }

    pub fn unmeshable(fault: String) -> Self {
        Self::because(Status::Failed, format!("the model could not be meshed: {fault}"))
    }

    /// The ending of a run that was cut short, if it was.
    pub fn if_stopped(run: &Run) -> Option<Self> {
        let reason = if run.stop.interrupt.is_raised() { "interrupted" } else { "stopped at the time limit" };
        run.stop.is_due().then(|| Self::because(Status::Stopped, reason))
    }
}

/// The way to both bounds on one mesh. It ends the analysis if it finds that there is no finite answer.
pub(super) trait Search {
    fn solve(&mut self, run: &Run, step: &Step, proofs: &mut Proofs) -> Result<Guides, Ending>;
}

/// A mesh graded towards the singular points, with about `fineness` squared times the least sensible
/// number of triangles.
pub(crate) fn graded_mesh(
    domain: &Domain,
    singular: &[SingularPoint],
    fineness: f64,
    most: usize,
) -> Result<Mesh, String> {
    let mut mesh = Mesh::coarsest(domain)?;
    let area: f64 = (0..mesh.triangles.len()).map(|triangle| mesh.area(triangle)).sum();
    let largest = (area.sqrt() * 0.28).max(domain.size() / 30.0) / fineness;
    // Sizes are known only at the points of the last mesh, so they sharpen with each round.
    for round in 0..12 {
        let (before, least) = (mesh.triangles.len(), 0.2_f64.powi(round));
        mesh = remesh(domain, &Sizing::graded(&mesh, singular, largest, fineness, least), most)?;
        let is_deep_enough = singular.iter().all(|point| point.finest(least) == point.finest(0.0));
        if round > 0 && is_deep_enough && 10 * mesh.triangles.len() < 12 * before {
            break;
        }
    }
    Ok(mesh)
}

/// A graded mesh with close to the given number of points.
pub(super) fn cloud_of(domain: &Domain, coarsest: &Mesh, points: usize) -> Result<Mesh, String> {
    let singular = singular_points(domain, coarsest);
    let mut fineness = 1.0;
    let mut best = graded_mesh(domain, &singular, fineness, 4 * points)?;
    let mut count = best.points.len();
    for _ in 0..8 {
        fineness *= (points as f64 / count as f64).sqrt();
        let mesh = graded_mesh(domain, &singular, fineness, 4 * points)?;
        count = mesh.points.len();
        if count.abs_diff(points) < best.points.len().abs_diff(points) {
            best = mesh;
        }
        if 100 * count.abs_diff(points) <= points {
            break;
        }
    }
    Ok(best)
}

pub(super) fn analyse(run: &Run, given: Mesh, keep_given: bool, findings: &mut Findings) -> Result<Ending, Ending> {
    let search_from = |mesh: &Mesh| -> Box<dyn Search> {
        match run.settings.find {
            Quantity::SafetyFactor => Box::new(SafetyFactorSearch::default()),
            _ => Box::new(LoadFactorSearch::new(run.likely_stress(mesh))),
        }
    };
    refine(run, given, keep_given, search_from, findings)
}

/// Runs a search on finer and finer meshes.
pub(super) fn refine(
    run: &Run,
    given: Mesh,
    keep_given: bool,
    search_from: impl Fn(&Mesh) -> Box<dyn Search>,
    findings: &mut Findings,
) -> Result<Ending, Ending> {
    let (domain, settings) = (run.domain, run.settings);
    let singular = singular_points(domain, &given);
    let mut mesh = if keep_given {
        given
    } else {
        run.timed("mesh", || graded_mesh(domain, &singular, 1.0, settings.max_elements)).map_err(Ending::unmeshable)?
    };
    let mut search = search_from(&mesh);
    let degree = settings.degree.unwrap_or(if settings.backend == BackendKind::Highs { 1 } else { 2 });
    let mut progress = Progress::new(run.patience);
    let (mut expected_gap, mut passes_at_limit) = (settings.gap, 0);
    loop {
        let elements = mesh.triangles.len();
        passes_at_limit += usize::from(elements * 10 >= settings.max_elements * 8);
        let is_last = !settings.adapt || passes_at_limit >= 2 || findings.history.len() + 1 >= MOST_PASSES;
        let step = Step {
            fans: singular.iter().map(|point| mesh.corners[point.corner]).collect(),
            mesh: Arc::new(mesh),
            degree,
            expected_gap,
            tolerance: if settings.adapt {
                (0.2 * expected_gap).clamp(1e-7, 3e-3)
            } else {
                (1e-3 * settings.gap).clamp(1e-7, 1e-5)
            },
            may_be_last: is_last || progress.is_on_last_chance(),
        };
        run.grace.store(
            findings.history.is_empty() && elements < 1000 && settings.backend != BackendKind::Highs,
            std::sync::atomic::Ordering::Relaxed,
        );
        let before = findings.proofs.bounds(settings.find);
        let guides = search.solve(run, &step, &mut findings.proofs);
        if guides.is_err() || !run.stop.is_due() || findings.proofs.bounds(settings.find) != before {
            run.report(findings, elements);
        }
        let (guides, proofs) = (guides?, &findings.proofs);
        if proofs.gap(settings.find).is_some_and(|gap| gap <= settings.gap) {
            return Ok(Ending::CONVERGED);
        }
        if let Some(ending) = Ending::if_stopped(run) {
            return Ok(ending);
        }
        let reached = gap_between(guides.estimates[0], guides.estimates[1]).map(f64::abs);
        // A mesh that is fine enough helps only if its bounds can be proven.
        let proven = proofs.gap(settings.find);
        progress
            .record(reached.zip(proven).map(|(reached, proven)| if reached < settings.gap { proven } else { reached }));
        if is_last || progress.has_stalled() {
            return Ok(cut_short(run, proofs, passes_at_limit > 0));
        }

        let growth =
            if progress.is_barren() { 1.6 } else { reached.map_or(GROWTH, |gap| growth_to_close(gap / settings.gap)) };
        let wanted = (elements as f64 * growth).min(0.92 * settings.max_elements as f64);
        expected_gap = reached.map_or(0.1, |gap| gap * (elements as f64 / wanted).powf(RATE)).max(0.8 * settings.gap);
        let next = run.timed("mesh", || {
            remesh(
                domain,
                &next_sizes(&step.mesh, &singular, &Indicator::new(domain, &step.mesh, &guides), wanted),
                settings.max_elements,
            )
        });
        mesh = next.map_err(Ending::unmeshable)?;
    }
}

/// The growth of the next mesh, when the gap is this many times too wide. It aims a little past the
/// target, in even steps, because a last mesh that falls just short costs a whole pass more.
fn growth_to_close(excess: f64) -> f64 {
    let needed = (1.3 * excess).powf(1.0 / RATE);
    let passes = if needed > 1.3 * GROWTH { (needed.ln() / GROWTH.ln()).ceil() } else { 1.0 };
    needed.powf(1.0 / passes).max(1.3)
}

fn cut_short(run: &Run, proofs: &Proofs, at_limit: bool) -> Ending {
    match proofs.bounds(run.settings.find) {
        (None, None) => Ending::because(Status::Failed, "no field that passes the check was found"),
        (Some(_), Some(_)) if !run.settings.adapt => Ending::CONVERGED,
        _ if !run.settings.adapt => {
            Ending::because(Status::Stopped, "this mesh gives only one of the bounds: let it adapt, or refine it")
        }
        (None, _) if run.settings.find == Quantity::LoadFactor && run.domain.load_stress[FIXED] > 0.0 => {
            Ending::because(
                Status::Stopped,
                "no safe stress field was found, so the fixed loads alone may bring collapse: try find = \"safety_factor\"",
            )
        }
        _ if at_limit => Ending::because(
            Status::Stopped,
            format!("stopped at the limit of {} elements (max_elements)", run.settings.max_elements),
        ),
        _ if proofs.stresses.is_none() => Ending::because(
            Status::Stopped,
            "stopped, as finer meshes were finding no safe stress field. Some part may be unable to stand at all: see where the mechanism is",
        ),
        _ if proofs.mechanism.is_none() => Ending::because(
            Status::Stopped,
            "stopped, as finer meshes were finding no mechanism. The soil may be too confined to collapse",
        ),
        _ => Ending::because(Status::Stopped, "stopped, as finer meshes were not closing the gap"),
    }
}
