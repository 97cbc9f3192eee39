//! The warnings that an experienced engineer would give on seeing the model and its mechanism.

use crate::check::UpperBound;
use crate::geometry::{Point, distance_to_segment, twice_area};
use crate::mesh::domain::{Condition, Domain, FACTORED, FIXED, Segment};

fn is_cohesionless(domain: &Domain, zone: usize, p: Point) -> bool {
    let soil = domain.soil(zone);
    soil.criterion.cohesive_strength(soil.site(p, 1.0)) == 0.0 && soil.criterion.dilation(soil.site(p, 1.0)).0 > 0.0
}

/// The size of a segment's load at a point, beyond any water pressure.
fn load_at(domain: &Domain, segment: &Segment, p: Point) -> f64 {
    let net = |kind: usize| segment.surcharge_at(p)[kind].norm();
    (0..2)
        .filter(|&kind| domain.load_stress[kind] > 0.0)
        .map(|kind| net(kind) / domain.load_stress[kind])
        .filter(|share| *share > 1e-9)
        .sum()
}

/// A pressure that ends abruptly on bare cohesionless ground has nothing to confine its edge.
pub(super) fn unconfined_load(domain: &Domain) -> Option<String> {
    let free = domain.segments.iter().filter(|segment| segment.condition == Condition::Free);
    let ends = free
        .flat_map(|segment| segment.ends.map(|end| (end, segment)))
        .filter(|(end, segment)| is_cohesionless(domain, segment.left, domain.points[*end]));
    let (loaded, bare): (Vec<_>, Vec<_>) =
        ends.partition(|(end, segment)| load_at(domain, segment, domain.points[*end]) > 0.0);
    let (edge, _) = loaded.iter().find(|(end, _)| bare.iter().any(|(other, _)| other == end))?;
    Some(format!(
        "a load ends at {} on bare cohesionless soil, which carries nothing at a load's edge: failure there is local and says little about the rest. Apply the load through a rigid body, or give the soil a little cohesion",
        domain.describe(domain.points[*edge])
    ))
}

/// Pore pressure at a dry face pulls the soil apart, if it is more than the tensile strength.
pub(super) fn bursting_face(domain: &Domain) -> Option<String> {
    let dry = domain
        .segments
        .iter()
        .filter(|segment| segment.condition == Condition::Free)
        .flat_map(|segment| domain.ends(segment).map(|p| (segment, p)));
    let bursts = |&(segment, p): &(&Segment, Point)| {
        let (soil, [a, b]) = (domain.soil(segment.left), domain.ends(segment));
        let tension =
            soil.pore_pressure_at(p)[FIXED] + segment.traction_at(p)[FIXED].dot(&crate::geometry::right_normal(a, b));
        segment.traction_at(p)[FACTORED] == Point::zeros()
            && soil.pore_pressure_at(p)[FIXED] > 0.0
            && tension > soil.criterion.tensile_limit(soil.site(p, 1.0)) + 1e-6 * domain.load_stress[FIXED]
    };
    let (_, p) = dry.into_iter().find(bursts)?;
    Some(format!(
        "the face at {} is dry, yet the pore pressure behind it is more than the soil's tensile strength, so it bursts. Draw the water table down to the opening, or support the face with a pressure",
        domain.describe(p)
    ))
}

/// A roller counts as a plane of symmetry if it meets a load or a body, or if an opening interrupts it.
fn is_cut_off(domain: &Domain, segment: &Segment) -> bool {
    let [a, b] = domain.ends(segment);
    let on_line = |p: Point| twice_area(a, b, p).abs() <= 1e-9 * domain.size() * (b - a).norm();
    let meeting =
        || domain.segments.iter().flat_map(|other| domain.ends(other).map(|p| (other, p))).filter(|(_, p)| on_line(*p));
    let meets_load =
        || meeting().any(|(other, p)| matches!(other.condition, Condition::Body(_)) || load_at(domain, other, p) > 0.0);
    let is_interrupted = || meeting().filter(|(other, _)| other.condition == Condition::Free).count() > 2;
    segment.condition == Condition::Fixed
        || (segment.condition == Condition::Roller && !meets_load() && !is_interrupted())
}

pub(super) fn on_mechanism(domain: &Domain, bound: &UpperBound) -> Vec<String> {
    let (mesh, field) = (bound.mesh(), bound.field());
    let speeds: Vec<f64> =
        (0..mesh.triangles.len()).map(|triangle| field.at(domain, mesh, triangle, [1.0 / 3.0; 3]).0.norm()).collect();
    let flux = |triangle: usize| speeds[triangle] * mesh.area(triangle);
    let total: f64 = (0..speeds.len()).map(flux).sum();
    // The mean of something over the moving soil, weighted by how much moves.
    let mean = |of: &dyn Fn(usize) -> f64| {
        (0..speeds.len()).map(|triangle| flux(triangle) * of(triangle)).sum::<f64>() / total
    };
    let typical_speed = mean(&|triangle| speeds[triangle]);
    let centre = Point::from([0, 1].map(|axis| mean(&|triangle| mesh.centroid(triangle)[axis])));
    let spread = mean(&|triangle| (mesh.centroid(triangle) - centre).norm());
    let mut advice = Vec::new();
    let body_speed = crate::numeric::largest(field.bodies.iter().map(|rates| rates[0].hypot(rates[1])));
    if typical_speed < 0.01 * body_speed {
        // A body slides or tips on soil that stays still.
        return advice;
    }

    let cut_off: Vec<bool> = domain.segments.iter().map(|segment| is_cut_off(domain, segment)).collect();
    let moving = |share: f64| {
        mesh.faces
            .iter()
            .filter(|face| face.segment.is_some())
            .filter(|face| speeds[face.left.triangle] > share * typical_speed)
            .collect::<Vec<_>>()
    };
    let along: Vec<[Point; 2]> = moving(0.03)
        .into_iter()
        .filter(|face| face.segment.is_some_and(|segment| cut_off[segment]))
        .map(|face| mesh.ends(face))
        .collect();
    let runs_along =
        (along.iter().map(|[a, b]| (b - a).norm()).sum::<f64>() > 0.12 * spread).then(|| along[along.len() / 2][0]);
    // A wedge may touch a support only where that meets the ground.
    let corners: Vec<Point> = domain
        .segments
        .iter()
        .zip(&cut_off)
        .filter(|(_, cut_off)| **cut_off)
        .flat_map(|(segment, _)| domain.ends(segment))
        .collect();
    let mut ground = moving(0.1)
        .into_iter()
        .filter(|face| mesh.condition(domain, face) == Condition::Free)
        .flat_map(|face| mesh.ends(face));
    if let Some(reached) = runs_along.or_else(|| ground.find(|p| corners.contains(p))) {
        advice.push(format!(
            "the mechanism reaches the supported boundary near {}, so the model may be too small. Unless that is real, such as bedrock or a plane of symmetry, move it further away",
            domain.describe(reached)
        ));
    }

    let free: Vec<&Segment> = domain.segments.iter().filter(|segment| segment.condition == Condition::Free).collect();
    let body_moves = body_speed > 0.01 * typical_speed;
    let is_local = |segment: &&&Segment| {
        let [a, b] = domain.ends(segment);
        [a, b].into_iter().any(|p| {
            load_at(domain, segment, p) > 0.0 && !body_moves && (p - centre).norm() + spread < 0.2 * (b - a).norm()
        })
    };
    let depth = |triangle: usize| {
        free.iter()
            .map(|segment| domain.ends(segment))
            .map(|[a, b]| distance_to_segment(mesh.centroid(triangle), a, b))
            .fold(f64::INFINITY, f64::min)
    };
    if free.iter().any(|segment| is_local(&segment)) {
        advice.push(format!("the mechanism is local to the edge of a load, near {}. If a stiff footing spreads that load, model it as a rigid body", domain.describe(centre)));
    } else if !body_moves
        && mean(&|triangle| f64::from(u8::from(is_cohesionless(domain, mesh.zones[triangle], mesh.centroid(triangle)))))
            > 0.9
        && mean(&depth) < 0.1 * domain.extent.span().y
    {
        advice.push(format!(
            "the mechanism is a vanishing surface slip in cohesionless soil, near {}, and may hide a deeper one. To see that, give the surface soil a little cohesion",
            domain.describe(centre)
        ));
    }
    advice
}
