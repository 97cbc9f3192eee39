//! Standing water: which spaces it fills, and which faces of soil and bodies it presses on.

use super::boundary::add_traction;
use super::drawing::Drawing;
use super::{Condition, Domain};
use crate::geometry::{BoxIndex, Extent, Linear, Point, height_at, point, polygon_contains, right_normal, sides};
use crate::numeric::Groups;
use crate::problem::Fill;

/// The water pressure just outside a boundary that has the model on its left.
pub(super) fn water_outside(drawing: &Drawing, [a, b]: [Point; 2]) -> Option<Linear> {
    drawing.hydrostatic(just_outside(drawing, [a, b]))
}

fn just_outside(drawing: &Drawing, [a, b]: [Point; 2]) -> Point {
    (a + b) / 2.0 + right_normal(a, b) * 1.5 * drawing.tolerance
}

/// Where the table runs along the ground, what rounding leaves of its pressure there must press on the
/// ground too: a cohesionless surface could not bear even that.
fn film(drawing: &Drawing, [a, b]: [Point; 2]) -> Option<Linear> {
    let inside = drawing.hydrostatic((a + b) / 2.0 - right_normal(a, b) * 4.0 * drawing.tolerance)?;
    [a, b].iter().all(|&p| inside.at(p).abs() <= 2.0 * drawing.tolerance * inside.gradient.norm()).then_some(inside)
}

/// A face of a body with nothing solid beyond it. The body's side is on its left.
#[derive(Clone, Copy)]
struct OuterFace {
    ends: [usize; 2],
    body: usize,
    kind: FaceKind,
}

#[derive(Clone, Copy, PartialEq)]
enum FaceKind {
    /// The far side of a body that is drawn as a line.
    Line,
    Outside,
    Void,
    /// In line with a support or the axis, so that the model ends there.
    CutOff,
}

fn outer_faces(domain: &Domain, drawing: &Drawing) -> Vec<OuterFace> {
    let supports = [Condition::Fixed, Condition::Roller].map(|kind| domain.in_line_with(kind));
    let is_cut_off = |[a, b]: [Point; 2]| {
        (domain.axisymmetric && a.x == 0.0 && b.x == 0.0) || supports.iter().any(|is_in_line| is_in_line([a, b]))
    };
    let of_areas = drawing.body_faces().filter_map(|(body, ends, beyond)| {
        let kind = match beyond {
            Some(Fill::Void) => FaceKind::Void,
            None if is_cut_off(ends.map(|end| domain.points[end])) => FaceKind::CutOff,
            None => FaceKind::Outside,
            _ => return None,
        };
        Some(OuterFace { ends, body, kind })
    });
    let shapes: Vec<Vec<[Point; 3]>> =
        (0..drawing.definition().bodies.len()).map(|body| drawing.body_triangles(body).collect()).collect();
    let of_lines = domain.segments.iter().filter(|segment| segment.right.is_none()).filter_map(|segment| {
        let Condition::Body(body) = segment.condition else { return None };
        let beyond = just_outside(drawing, domain.ends(segment));
        let is_line = drawing.definition().bodies[body].place.is_some()
            && !shapes[body].iter().any(|corners| polygon_contains(corners, beyond));
        is_line.then_some(OuterFace { ends: segment.ends, body, kind: FaceKind::Line })
    });
    of_areas.chain(of_lines).collect()
}

/// For each point, whether water can reach the stretch of unsupported boundary that it lies on: from the
/// sky, or because a body there is `submerged`.
fn flooded_points(domain: &Domain, drawing: &Drawing, faces: &[OuterFace]) -> Vec<bool> {
    let outline = domain.segments.iter().filter(|segment| segment.right.is_none());
    let bodies = (0..drawing.definition().bodies.len()).flat_map(|body| drawing.body_triangles(body));
    let roofs: Vec<[Point; 2]> = outline
        .clone()
        .map(|segment| domain.ends(segment))
        .chain(bodies.flat_map(|corners| sides(&corners).collect::<Vec<_>>()))
        .collect();
    let index = BoxIndex::new(roofs.iter().map(|&ends| Extent::of(ends)));
    let sees_sky = |ends: &[usize; 2]| {
        let p = just_outside(drawing, ends.map(|end| domain.points[end]));
        !index
            .meeting(Extent::of([p, p + point(0.0, 1e3 * domain.size())]))
            .any(|roof| height_at(roofs[roof], p.x).is_some_and(|y| y > p.y))
    };
    let faces = faces.iter().filter(|face| face.kind != FaceKind::CutOff);
    let free = outline.filter(|segment| segment.condition == Condition::Free).map(|segment| segment.ends);
    let unsupported = free.chain(faces.clone().map(|face| face.ends));
    let mut stretches = Groups::new(domain.points.len());
    unsupported.clone().for_each(|[a, b]| stretches.join(a, b));
    let submerged = faces.filter(|face| drawing.definition().bodies[face.body].submerged == Some(true));
    let mut flooded = vec![false; domain.points.len()];
    for [point, _] in unsupported.filter(sees_sky).chain(submerged.map(|face| face.ends)) {
        flooded[stretches.root(point)] = true;
    }
    (0..flooded.len()).map(|point| flooded[stretches.root(point)]).collect()
}

/// Puts the pressure of standing water on the soil, and gives the wetted faces of each body.
pub(super) fn add_standing_water(domain: &mut Domain, drawing: &Drawing) -> Vec<Vec<[Point; 2]>> {
    let bodies = 0..drawing.definition().bodies.len();
    if drawing.table.is_empty() {
        return bodies.map(|_| Vec::new()).collect();
    }
    let mut faces = outer_faces(domain, drawing);
    let flooded = flooded_points(domain, drawing, &faces);
    let shares = drawing.shares(drawing.definition().gravity_factored);
    for segment in &mut domain.segments {
        let [a, b] = segment.ends.map(|end| domain.points[end]);
        if segment.condition == Condition::Free
            && flooded[segment.ends[0]]
            && let Some(pressure) = water_outside(drawing, [a, b]).or_else(|| film(drawing, [a, b]))
        {
            add_traction(segment, shares, pressure, -right_normal(a, b));
            segment.ponded = true;
        }
    }
    let footings: Vec<bool> = bodies.clone().map(|body| lies_like_footing(domain, &faces, body)).collect();
    faces.retain(|face| water_outside(drawing, face.ends.map(|end| domain.points[end])).is_some());
    let is_wet = |face: &OuterFace| {
        drawing.definition().bodies[face.body].submerged.unwrap_or(match face.kind {
            FaceKind::Line => footings[face.body] && flooded[face.ends[0]],
            FaceKind::Outside => flooded[face.ends[0]],
            FaceKind::Void => false,
            FaceKind::CutOff => true,
        })
    };
    let wetted = |body: usize| {
        let (wet, dry): (Vec<_>, Vec<_>) = faces.iter().copied().filter(|face| face.body == body).partition(is_wet);
        note_choice(domain, drawing, body, &wet, &dry);
        wet.iter().map(|face| face.ends.map(|end| domain.points[end])).collect()
    };
    bodies.map(wetted).collect()
}

fn lies_like_footing(domain: &Domain, faces: &[OuterFace], body: usize) -> bool {
    let lines = faces.iter().filter(|face| face.body == body && face.kind == FaceKind::Line);
    let span: Point = lines.map(|face| domain.points[face.ends[0]] - domain.points[face.ends[1]]).sum();
    span.x > span.y.abs()
}

/// Says what was assumed of a body's faces below the water table, and where the choice is at odds with the ground.
fn note_choice(domain: &mut Domain, drawing: &Drawing, body: usize, wet: &[OuterFace], dry: &[OuterFace]) {
    let given = &drawing.definition().bodies[body];
    let has_line = |faces: &[OuterFace]| faces.iter().any(|face| face.kind == FaceKind::Line);
    let assumed = match () {
        () if given.submerged.is_some() => None,
        () if has_line(wet) => {
            Some("reaches below the water table, and is taken to have water standing on it, like a footing")
        }
        () if has_line(dry) => {
            Some("reaches below the water table, and is taken to be dry on its far side, like a wall")
        }
        () => (!dry.is_empty()).then_some("faces a void below the water table, and is taken to be dry there"),
    };
    let is_ponded =
        |segment: &&super::Segment| segment.ponded && water_outside(drawing, domain.ends(segment)).is_some();
    let shores: std::collections::HashSet<usize> =
        domain.segments.iter().filter(is_ponded).flat_map(|segment| segment.ends).collect();
    let meeting = dry.iter().flat_map(|face| face.ends).find(|end| shores.contains(end));
    let messages = [
        assumed.map(|assumed| format!("`{}` {assumed}. Set `submerged` to true or false to choose", given.name)),
        meeting.map(|end| {
            format!(
                "`{}` is dry at {}, yet water stands on the ground beside it. To keep an excavation dry, step the water table down at its face",
                given.name,
                drawing.describe(domain.points[end])
            )
        }),
    ];
    domain
        .warnings
        .extend(messages.iter().flatten().map(|message| drawing.problem.source.warning(&given.span, message)));
}

/// Warns of the ways in which the water may not act as its author expects.
pub(super) fn note_doubts(domain: &mut Domain, drawing: &Drawing) {
    let Some(water) = &drawing.definition().water else { return };
    let heaviest = crate::numeric::largest(domain.materials.iter().map(|material| material.saturated_unit_weight));
    let mut doubts = Vec::new();
    if water.has_default_weight && heaviest > 0.0 && !(0.5..5.0).contains(&(heaviest / water.unit_weight)) {
        doubts.push(format!(
            "water is taken to weigh {}, and the soil weighs {}. If your units are not kN and m, give the water its `unit_weight`",
            water.unit_weight,
            crate::numeric::brief(heaviest)
        ));
    }
    for (index, material) in domain.materials.iter().enumerate() {
        let mut own = drawing.patches.iter().filter(|patch| patch.fill == Some(Fill::Soil(index)));
        if !own.any(|patch| drawing.hydrostatic(patch.sample).is_some()) {
            continue;
        }
        if material.ru.is_some() {
            doubts
                .push(format!("`{}` has an `ru`, which sets its pore pressure in place of this table", material.name));
        }
        let site = crate::material::Site { depth: 0.0, reduction: 1.0 };
        if !material.effective_stress && material.criterion.tensile_limit(site).is_finite() {
            doubts.push(format!(
                "`{}` works in total stress, so water does not enter its cracks, which is on the unsafe side. To let it in, use mohr_coulomb with friction_angle = 0",
                material.name
            ));
        }
    }
    domain.warnings.extend(doubts.iter().map(|doubt| drawing.problem.source.warning(&water.span, doubt)));
}
