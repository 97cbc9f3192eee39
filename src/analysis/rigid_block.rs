//! The rigid-block method: choosing the blocks, and searching the depth of a footing's slip.

use super::adaptive::{Ending, cloud_of};
use super::load_factor::{collapsed, upper_bound, without_its_factor};
use super::run::{Findings, Run};
use super::safety_factor;
use super::summary::Status;
use crate::assembly::upper::UpperProgram;
use crate::check::{Claim, UpperBound};
use crate::geometry::Extent;
use crate::material::Site;
use crate::mesh::Mesh;
use crate::mesh::footing::{Footing, Pattern};
use crate::mesh::partition::Partition;
use crate::numeric::{bisect, minimise};
use crate::problem::{Blocks, Quantity};
use rayon::prelude::*;

/// Sectors in the fan during the search, and in the final pattern.
const SECTORS: [usize; 2] = [16, 160];
const TOLERANCE: f64 = 1e-6;

fn bound_on(run: &Run, blocks: &Partition, stress: f64) -> Option<UpperBound> {
    let assemble = |setup: crate::assembly::Setup| UpperProgram::of_rigid_blocks(setup, blocks);
    match run.settings.find {
        Quantity::SafetyFactor => safety_factor::least_failing_factor(run, &blocks.mesh, &assemble),
        _ => Some(
            upper_bound(run, &blocks.mesh, &run.timed("assemble", || assemble(run.setup(stress))), TOLERANCE, false)
                .bound()?
                .0,
        ),
    }
}

/// The best pattern of each family. Over layered ground the load has a trough in each layer, so the whole
/// range of depths is scanned, and its two deepest troughs are then narrowed.
fn best_patterns(run: &Run, footing: &Footing, stress: f64) -> Vec<(f64, Pattern)> {
    const SAMPLES: usize = 24;
    let domain = run.domain;
    let mut frictions: Vec<f64> = (0..domain.zones.len())
        .map(|zone| domain.material(zone).criterion.dilation(Site { depth: 0.0, reduction: 1.0 }).0.asin())
        .collect();
    frictions.sort_by(f64::total_cmp);
    frictions.dedup();
    let search = |(friction, wedges): (f64, usize)| {
        let pattern = |angle: f64| Pattern { wedges, steepness: angle.tan(), friction, sectors: SECTORS[0] };
        let load = |angle: f64| {
            let bound = Partition::cut(domain, &footing.lines(pattern(angle)))
                .ok()
                .and_then(|blocks| bound_on(run, &blocks, stress));
            bound.map_or(f64::INFINITY, |bound| {
                if bound.claim() == Claim::LoadFactor { bound.value() } else { f64::NEG_INFINITY }
            })
        };
        // A pattern that the model cuts short forms no mechanism.
        let overrun = |angle: f64| {
            let reach = Extent::of(footing.lines(pattern(angle)).into_iter().flatten());
            (reach.max - domain.extent.max).sup(&(domain.extent.min - reach.min)).max() - 1e-9 * domain.size()
        };
        let steepest = bisect(2e-3, 1.57, overrun);
        let angle = |sample: usize| 1e-3 + (steepest - 1e-3) * sample.min(SAMPLES) as f64 / SAMPLES as f64;
        let scan: Vec<f64> = (0..=SAMPLES).map(|sample| load(angle(sample))).collect();
        let mut troughs: Vec<usize> = (0..=SAMPLES)
            .filter(|&at| {
                scan[at] < f64::INFINITY && scan[at] <= scan[at.saturating_sub(1)].min(scan[(at + 1).min(SAMPLES)])
            })
            .collect();
        troughs.sort_by(|&a, &b| scan[a].total_cmp(&scan[b]));
        let narrowed =
            troughs.into_iter().take(2).map(|at| minimise(angle(at.saturating_sub(1)), angle(at + 1), 12, load));
        narrowed.map(|(angle, load)| (load, pattern(angle))).collect::<Vec<_>>()
    };
    let families: Vec<(f64, usize)> =
        frictions.into_iter().flat_map(|friction| (1..=4).map(move |wedges| (friction, wedges))).collect();
    let mut found: Vec<(f64, Pattern)> = families.into_par_iter().flat_map_iter(search).collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found
}

fn try_blocks(run: &Run, blocks: Partition, stress: f64, findings: &mut Findings) {
    let mut bound = bound_on(run, &blocks, stress);
    if let Some(negative) =
        bound.as_ref().filter(|bound| run.settings.find == Quantity::LoadFactor && bound.value() < 0.0)
    {
        bound = without_its_factor(run, negative).or(bound);
    }
    // A proof that the fixed loads bring collapse outranks any bound.
    let rank = |bound: &UpperBound| match (bound.claim(), run.settings.find) {
        (Claim::Reduction(_), Quantity::LoadFactor | Quantity::LeastLoadFactor) => f64::NEG_INFINITY,
        _ => bound.value(),
    };
    let count = blocks.count;
    if bound.as_ref().is_some_and(|new| findings.proofs.mechanism.as_ref().is_none_or(|old| rank(new) < rank(old))) {
        (findings.proofs.mechanism, findings.cells) = (bound, Some(blocks));
    }
    run.report(findings, count);
}

pub(super) fn analyse(run: &Run, given: Mesh, keep_given: bool, findings: &mut Findings) -> Result<Ending, Ending> {
    let (domain, settings) = (run.domain, run.settings);
    let stress = run.likely_stress(&given);
    if let Some(footing) =
        Footing::find(domain).filter(|_| !keep_given && settings.blocks.is_none_or(|blocks| blocks == Blocks::Footing))
    {
        for (_, pattern) in best_patterns(run, &footing, stress).into_iter().take(3) {
            // The coarse pattern is the answer if the time runs out before the fine one is solved.
            let sectors = if findings.history.is_empty() { &SECTORS[..] } else { &SECTORS[1..] };
            for blocks in sectors
                .iter()
                .filter_map(|&sectors| Partition::cut(domain, &footing.lines(Pattern { sectors, ..pattern })).ok())
            {
                try_blocks(run, blocks, stress, findings);
            }
        }
    }
    if findings.proofs.mechanism.is_none() {
        let mesh = if keep_given {
            Ok(given)
        } else {
            cloud_of(
                domain,
                &given,
                settings.nodes.unwrap_or(if settings.blocks == Some(Blocks::Voronoi) { 400 } else { 1500 }),
            )
        };
        let blocks = mesh.and_then(|mesh| {
            if settings.blocks == Some(Blocks::Voronoi) {
                Partition::voronoi_sectors(domain, &mesh.points)
            } else {
                Ok(Partition::of_triangles(mesh))
            }
        });
        try_blocks(run, blocks.map_err(Ending::unmeshable)?, stress, findings);
    }
    Ok(Ending::if_stopped(run).unwrap_or_else(|| match (&findings.proofs.mechanism, settings.find) {
        (None, _) => Ending::because(
            Status::Failed,
            "these blocks form no mechanism: use more `nodes`, or method = \"finite_element\"",
        ),
        (Some(_), Quantity::SafetyFactor) => Ending::CONVERGED,
        (Some(bound), find)
            if bound.claim() != Claim::LoadFactor || (find == Quantity::LoadFactor && bound.value() <= 0.0) =>
        {
            collapsed(run)
        }
        _ => Ending::CONVERGED,
    }))
}
