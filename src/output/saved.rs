//! A result's folder: writing it, and checking it again from what it holds.

use super::vtu::vtu;
use crate::analysis::summary::{FORMAT, gap_between, in_words};
use crate::analysis::{Checks, Proofs, Solution, Status, Summary, domain_from, section_from};
use crate::check::{Claim, Rejection, check_mechanism, check_stresses};
use crate::error::{Error, Result};
use crate::field::{Stress, StressField, VelocityField};
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::mesh::domain::Domain;
use crate::problem::{Problem, Quantity};
use crate::{files, limits};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

const RESULT: &str = "result.json";
const FIELDS: &str = "fields.json";
const PROBLEM: &str = "solved-problem.toml";
const MESH: &str = "solved-mesh.msh";
const PICTURES: [&str; 2] = ["stress.vtu", "velocity.vtu"];

/// The contents of `fields.json`.
#[derive(Serialize, Deserialize)]
struct Fields {
    format: u32,
    /// What was taken from every coordinate.
    origin: Point,
    stress: Option<Field<Stress>>,
    mechanism: Option<Field<Point>>,
    /// The CRC-32 of each VTU file, to tell if one belongs to another result.
    checksums: BTreeMap<String, u32>,
}

#[derive(Serialize, Deserialize)]
struct Field<T> {
    /// With a number, the field is offered for the fixed loads alone, with strengths divided by it.
    reduction: Option<f64>,
    points: Vec<Point>,
    triangles: Vec<[usize; 3]>,
    degree: usize,
    values: Vec<T>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    bodies: Vec<[f64; 3]>,
    /// The ends of a face, and its shares.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    shares: Vec<([usize; 2], Vec<Point>)>,
}

impl<T: Clone> Field<T> {
    fn new(claim: Claim, mesh: &Mesh, degree: usize, values: &[T]) -> Self {
        let reduction = (claim != Claim::LoadFactor).then(|| claim.reduction());
        Self {
            reduction,
            points: mesh.points.clone(),
            triangles: mesh.triangles.clone(),
            degree,
            values: values.to_vec(),
            bodies: Vec::new(),
            shares: Vec::new(),
        }
    }

    fn restore(&self, domain: &Domain, origin: Point) -> Result<(Arc<Mesh>, Claim), Rejection> {
        if self.reduction.is_some_and(|reduction| !(1e-9..1e9).contains(&reduction)) {
            return Err(Rejection("its reduction of strength is out of range".into()));
        }
        let points = self.points.iter().map(|p| p + (origin - domain.origin)).collect();
        Ok((
            Arc::new(Mesh::new(domain, points, self.triangles.clone()).map_err(Rejection)?),
            self.reduction.map_or(Claim::LoadFactor, Claim::Reduction),
        ))
    }
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

impl Solution {
    fn fields(&self, pictures: &[(&str, Vec<u8>)]) -> Fields {
        let proofs = &self.findings.proofs;
        let mechanism = proofs.mechanism.as_ref().map(|bound| {
            let (mesh, field) = (bound.mesh(), bound.field());
            let shares = field
                .shares
                .iter()
                .map(|(&face, shares)| (mesh.end_points(&mesh.faces[face]), shares.clone()))
                .collect();
            Field {
                bodies: field.bodies.clone(),
                shares,
                ..Field::new(bound.claim(), mesh, field.degree, &field.values)
            }
        });
        let stress = proofs
            .stresses
            .as_ref()
            .map(|bound| Field::new(bound.claim(), bound.mesh(), bound.field().degree, &bound.field().values));
        Fields {
            format: FORMAT,
            origin: self.domain.origin,
            stress,
            mechanism,
            checksums: pictures.iter().map(|(name, bytes)| (name.to_string(), checksum(bytes))).collect(),
        }
    }

    /// Writes `result.json`, the VTU files, `report.html` and what [`verify`] needs into a folder.
    ///
    /// Files are replaced atomically. An analysis that found nothing never replaces an earlier result:
    /// then nothing is written, and this returns `false`.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<bool> {
        let (folder, findings) = (folder.as_ref(), &self.findings);
        if findings.proofs.stresses.is_none()
            && findings.proofs.mechanism.is_none()
            && findings.estimate.is_none()
            && folder.join(RESULT).exists()
        {
            return Ok(false);
        }
        let encode = |grid: Option<super::Grid>| {
            grid.map(|grid| vtu(grid, &self.domain.materials)).transpose().map_err(|cause| Error::output(folder, cause))
        };
        let ((stresses, mechanism), report) =
            rayon::join(|| rayon::join(|| encode(self.stresses()), || encode(self.mechanism())), || self.report());
        let mut contents: Vec<(&str, Vec<u8>)> = PICTURES
            .into_iter()
            .zip([stresses?, mechanism?])
            .filter_map(|(name, bytes)| Some((name, bytes?)))
            .collect();
        contents
            .push((FIELDS, serde_json::to_vec(&self.fields(&contents)).map_err(|cause| Error::output(folder, cause))?));
        let mut problem = self.problem.clone();
        if let Some(mesh) = &self.mesh_file {
            problem.set("mesh.file", MESH)?;
            contents.push((MESH, mesh.clone()));
        }
        contents.extend([
            (PROBLEM, problem.to_toml().into()),
            ("report.html", report.into()),
            (RESULT, self.summary.to_json().into()),
        ]);
        files::replace_files(folder, &contents)?;
        for stale in PICTURES
            .into_iter()
            .filter(|name| contents.iter().all(|(written, _)| written != name))
            .map(|name| folder.join(name))
            .filter(|path| path.exists())
        {
            std::fs::remove_file(&stale).map_err(|cause| Error::output(&stale, cause))?;
        }
        Ok(true)
    }
}

/// The bounds of a saved result, as computed again from its fields.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// What the bounds are on.
    pub quantity: Quantity,
    /// `None` if the result claims no lower bound.
    pub lower: Option<f64>,
    /// `None` if the result claims no upper bound.
    pub upper: Option<f64>,
    /// The residuals of the fields.
    pub checks: Checks,
}

impl std::fmt::Display for Verification {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let verdict = match (self.lower, self.upper) {
            (Some(_), Some(_)) => "both bounds stand",
            (None, None) => return out.write_str("this result claims no bound"),
            _ => "this result has one bound only, which stands",
        };
        write!(out, "{verdict}: {} {}", self.quantity, in_words(self.lower, self.upper).unwrap_or_default())
    }
}

fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    let bytes = files::read_bytes(path, limits::MESH_FILE_BYTES)?;
    let bytes = if files::marked_encoding(&bytes).is_some() { files::decode(&bytes).text.into_bytes() } else { bytes };
    let damaged = |cause: serde_json::Error| {
        Error::rejected(format!("{}: is damaged or truncated ({cause}). Solve the problem again", path.display()))
    };
    match serde_json::from_slice::<Versioned>(&bytes).map_err(damaged)?.format {
        FORMAT => serde_json::from_slice(&bytes).map_err(damaged),
        format => Err(Error::in_file(
            path,
            format!("is in format {format}, and this geolimit reads format {FORMAT}. Upgrade geolimit"),
        )),
    }
}

fn recheck(domain: &Domain, fields: &Fields) -> Result<Proofs, String> {
    let stresses = fields.stress.as_ref().map(|saved| {
        let (mesh, claim) = saved.restore(domain, fields.origin)?;
        check_stresses(domain, &mesh, &StressField { degree: saved.degree, values: saved.values.clone() }, claim)
    });
    let mechanism = fields.mechanism.as_ref().map(|saved| {
        let (mesh, claim) = saved.restore(domain, fields.origin)?;
        let by_ends: BTreeMap<_, _> = saved.shares.iter().cloned().collect();
        let shares = mesh
            .faces
            .iter()
            .enumerate()
            .filter_map(|(index, face)| Some((index, by_ends.get(&mesh.end_points(face))?.clone())))
            .collect();
        check_mechanism(
            domain,
            &mesh,
            &VelocityField { degree: saved.degree, values: saved.values.clone(), bodies: saved.bodies.clone(), shares },
            claim,
        )
    });
    Ok(Proofs {
        stresses: stresses.transpose().map_err(|Rejection(why)| format!("the stress field is rejected: {why}"))?,
        mechanism: mechanism.transpose().map_err(|Rejection(why)| format!("the mechanism is rejected: {why}"))?,
    })
}

/// Checks a saved result from its problem and its fields alone, with no solver.
///
/// The error is of the kind [`Rejected`](crate::ErrorKind::Rejected) if any bound that the result claims
/// does not stand.
pub fn verify(folder: impl AsRef<Path>) -> Result<Verification> {
    let folder = folder.as_ref();
    if !folder.join(RESULT).is_file() {
        return Err(Error::in_file(folder, format!("holds no {RESULT}. Give the folder that `geolimit solve` wrote")));
    }
    let (summary, fields): (Summary, Fields) = (read_json(&folder.join(RESULT))?, read_json(&folder.join(FIELDS))?);
    let problem = Problem::from_file(folder.join(PROBLEM))?;
    let mesh =
        problem.mesh_file().map(|_| files::read_bytes(&folder.join(MESH), limits::MESH_FILE_BYTES)).transpose()?;
    let reject = |why: String| Error::rejected(format!("{}: {why}", folder.display()));
    let domain = domain_from(&problem, section_from(&problem, mesh.as_deref())?.as_ref())?;
    let proofs = recheck(&domain, &fields).map_err(reject)?;

    let quantity = problem.definition.settings.find;
    let (lower, upper) = proofs.bounds(quantity);
    // Another machine may round the last digits differently.
    let stands = |claimed: Option<f64>, proven: Option<f64>, side: f64| {
        claimed.is_none_or(|claimed| proven.is_some_and(|proven| side * (claimed - proven) >= -1e-11 * proven.abs()))
    };
    for (name, claimed, proven, side) in [("lower", summary.lower, lower, -1.0), ("upper", summary.upper, upper, 1.0)] {
        if !stands(claimed, proven, side) {
            let shown = |value: Option<f64>| value.map_or("none".into(), |value| value.to_string());
            return Err(reject(format!(
                "{RESULT} claims the {name} bound {}, but the fields prove {}",
                shown(claimed),
                shown(proven)
            )));
        }
    }
    let (lower, upper) = (summary.lower.and(lower), summary.upper.and(upper));
    let supports_status = match summary.status {
        // A bound of zero is known only to the solver's accuracy, so it is told by having no lower bound near it.
        Status::Collapsed => proofs
            .mechanism
            .as_ref()
            .is_some_and(|mechanism| mechanism.value() <= 0.0 || proofs.gap(quantity).is_none_or(|gap| gap > 0.5)),
        Status::NoCollapse => proofs.stresses.is_some() && proofs.mechanism.is_none(),
        _ => true,
    };
    if summary.quantity != quantity
        || !stands(summary.gap.map(|gap| gap + 1e-10), gap_between(lower, upper), 1.0)
        || !supports_status
    {
        return Err(reject(format!("the quantity, gap or status in {RESULT} is not what the fields prove")));
    }
    for name in PICTURES.into_iter().filter(|name| folder.join(name).exists()) {
        if fields.checksums.get(name)
            != Some(&checksum(&files::read_bytes(&folder.join(name), u64::from(u32::MAX) * 4)?))
        {
            return Err(reject(format!(
                "{name} was changed, or belongs to another result. Remove it, or solve the problem again"
            )));
        }
    }
    Ok(Verification { quantity, lower, upper, checks: proofs.checks() })
}
