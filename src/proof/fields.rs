//! `fields.json`: the fields that prove a result, as they are saved and as they are checked again.

use super::proofs::Proofs;
use super::summary::FORMAT;
use crate::check::{
    Claim, LowerBound, Rejection, UpperBound, check_mechanism, check_ray, check_stresses,
};
use crate::field::{BarForces, BarMotion, Rates, Stress, StressField, VelocityField};
use crate::geometry::Point;
use crate::ids::TriangleId;
use crate::mesh::Mesh;
use crate::model::{Heads, Model};
use crate::problem::PerMotion;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub(super) struct Fields {
    pub format: u32,
    /// What was taken from every coordinate.
    origin: Point,
    stress: Option<Field<Stress>>,
    mechanism: Option<Field<Point>>,
    /// For a load factor with no limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ray: Option<Field<Stress>>,
    /// For the model without its factored loads.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    standing_stress: Option<Field<Stress>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    standing_mechanism: Option<Field<Point>>,
    /// Those of any seepage. Both bounds are for the pore pressures that they give.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub heads: Option<Heads>,
    /// The CRC-32 of each VTU file, to tell if one belongs to another result.
    pub checksums: BTreeMap<String, u32>,
}

#[derive(Serialize, Deserialize)]
struct Field<T> {
    /// With a number, the field is offered for the fixed loads alone, with strengths divided by
    /// it.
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
    /// A triangle, and the jumps across its planes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    slips: Vec<(usize, Vec<Point>)>,
    /// By bar.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    forces: Vec<BarForces>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    motions: Vec<BarMotion>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    nodes: Vec<Rates>,
}

impl<T: Clone> Field<T> {
    fn new(claim: Claim, mesh: &Mesh, degree: usize, values: &[T]) -> Self {
        let reduction = (claim != Claim::LoadFactor).then(|| claim.reduction());
        Self {
            reduction,
            points: mesh.points.clone(),
            triangles: mesh.triangles.raw.clone(),
            degree,
            values: values.to_vec(),
            bodies: Vec::new(),
            shares: Vec::new(),
            slips: Vec::new(),
            forces: Vec::new(),
            motions: Vec::new(),
            nodes: Vec::new(),
        }
    }

    fn restore(&self, model: &Model, origin: Point) -> Result<(Arc<Mesh>, Claim), Rejection> {
        if self
            .reduction
            .is_some_and(|reduction| !(1e-9..1e9).contains(&reduction))
        {
            return Err(Rejection(
                "its reduction of strength is out of range".into(),
            ));
        }
        let points = self
            .points
            .iter()
            .map(|p| p + (origin - model.origin))
            .collect();
        Ok((
            Arc::new(Mesh::new(model, points, self.triangles.clone()).map_err(Rejection)?),
            self.reduction.map_or(Claim::LoadFactor, Claim::Reduction),
        ))
    }
}

impl Field<Stress> {
    fn of(bound: &LowerBound) -> Self {
        Self::of_field(bound.claim(), bound.mesh(), bound.field())
    }

    fn of_field(claim: Claim, mesh: &Mesh, field: &StressField) -> Self {
        Self {
            forces: field.bars.raw.clone(),
            ..Self::new(claim, mesh, field.degree, &field.values)
        }
    }

    fn stresses(&self) -> StressField {
        StressField {
            degree: self.degree,
            values: self.values.clone(),
            bars: self.forces.clone().into(),
        }
    }

    fn check(&self, model: &Model, origin: Point) -> Result<LowerBound, Rejection> {
        let (mesh, claim) = self.restore(model, origin)?;
        check_stresses(model, &mesh, &self.stresses(), claim)
    }
}

impl Field<Point> {
    fn of(bound: &UpperBound) -> Self {
        let mesh = bound.mesh();
        let field = bound.field();
        let by_ends = field
            .shares
            .iter()
            .map(|(&face, shares)| (mesh.end_points(&mesh.faces[face]), shares.clone()));
        Self {
            bodies: field
                .bodies
                .iter()
                .map(|rates| [rates.x, rates.y, rates.rotation])
                .collect(),
            shares: by_ends.collect(),
            slips: field
                .slips
                .iter()
                .map(|(triangle, own)| (triangle.0, own.clone()))
                .collect(),
            motions: field.bars.raw.clone(),
            nodes: field.nodes.raw.clone(),
            ..Self::new(bound.claim(), mesh, field.degree, &field.values)
        }
    }

    fn check(&self, model: &Model, origin: Point) -> Result<UpperBound, Rejection> {
        let (mesh, claim) = self.restore(model, origin)?;
        let by_ends: BTreeMap<_, _> = self.shares.iter().cloned().collect();
        let faces = mesh.faces.iter_enumerated();
        let shares = faces
            .filter_map(|(index, face)| Some((index, by_ends.get(&mesh.end_points(face))?.clone())))
            .collect();
        let field = VelocityField {
            degree: self.degree,
            values: self.values.clone(),
            bodies: self
                .bodies
                .iter()
                .map(|&[x, y, rotation]| PerMotion { x, y, rotation })
                .collect(),
            shares,
            slips: self
                .slips
                .iter()
                .map(|(triangle, own)| (TriangleId(*triangle), own.clone()))
                .collect(),
            bars: self.motions.clone().into(),
            nodes: self.nodes.clone().into(),
        };
        check_mechanism(model, &mesh, &field, claim)
    }
}

fn named<T>(what: &str, checked: Option<Result<T, Rejection>>) -> Result<Option<T>, String> {
    checked
        .transpose()
        .map_err(|Rejection(why)| format!("{what} is rejected: {why}"))
}

impl Fields {
    pub fn new(
        model: &Model,
        proofs: &Proofs,
        standing: &Proofs,
        checksums: BTreeMap<String, u32>,
    ) -> Self {
        Self {
            format: FORMAT,
            origin: model.origin,
            heads: model.heads.as_deref().cloned(),
            stress: proofs.stresses.as_ref().map(Field::<Stress>::of),
            mechanism: proofs.mechanism.as_ref().map(Field::<Point>::of),
            ray: proofs
                .ray
                .as_ref()
                .map(|ray| Field::of_field(Claim::LoadFactor, ray.mesh(), ray.field())),
            standing_stress: standing.stresses.as_ref().map(Field::<Stress>::of),
            standing_mechanism: standing.mechanism.as_ref().map(Field::<Point>::of),
            checksums,
        }
    }

    /// The proofs of the answer.
    pub fn recheck(&self, model: &Model) -> Result<Proofs, String> {
        let ray = |saved: &Field<Stress>| {
            check_ray(
                model,
                &saved.restore(model, self.origin)?.0,
                &saved.stresses(),
            )
        };
        Ok(Proofs {
            stresses: named(
                "the stress field",
                self.stress
                    .as_ref()
                    .map(|saved| saved.check(model, self.origin)),
            )?,
            mechanism: named(
                "the mechanism",
                self.mechanism
                    .as_ref()
                    .map(|saved| saved.check(model, self.origin)),
            )?,
            ray: named("the unlimited stress field", self.ray.as_ref().map(ray))?,
        })
    }

    /// The proofs for the fixed loads alone.
    pub fn recheck_standing(&self, model: &Model) -> Result<Proofs, String> {
        if self.standing_stress.is_none() && self.standing_mechanism.is_none() {
            return Ok(Proofs::default());
        }
        let model = &model.without_factored_loads();
        let stresses = self
            .standing_stress
            .as_ref()
            .map(|saved| saved.check(model, self.origin));
        let mechanism = self
            .standing_mechanism
            .as_ref()
            .map(|saved| saved.check(model, self.origin));
        Ok(Proofs {
            stresses: named("the stress field for the fixed loads alone", stresses)?,
            mechanism: named("the mechanism for the fixed loads alone", mechanism)?,
            ray: None,
        })
    }
}
