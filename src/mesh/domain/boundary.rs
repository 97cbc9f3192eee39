//! Supports, bodies, joints and loads on the pieces of a drawing.

use super::drawing::{Drawing, Owner, Role, along_longer_side};
use super::{Condition, Domain, Loads, Segment};
use crate::error::{Error, Result};
use crate::geometry::{Extent, Linear, Point, fraction_along, right_normal};
use crate::numeric::significant;
use crate::problem::{Fill, Place, PlaceKind};
use std::collections::BTreeMap;

/// The pieces that each place covers, with how far along the place a point lies.
type Claims = BTreeMap<usize, Vec<(Owner, Linear)>>;

pub(super) fn add_segments(domain: &mut Domain, drawing: &Drawing, zone_of_patch: &[Option<usize>]) -> Result<()> {
    let mut claims = claims(domain, drawing)?;
    // For each place, whether it acts anywhere, and whether something else takes part of it.
    let mut outcomes: BTreeMap<Owner, [bool; 2]> = BTreeMap::new();
    for (at, piece) in drawing.arrangement.pieces.iter().enumerate() {
        let (mut ends, mut beside) = (piece.ends, drawing.beside[at]);
        if !drawing.is_soil(beside[0]) {
            ends.reverse();
            beside.reverse();
        }
        let [Some(left), right] = beside.map(|patch| zone_of_patch[patch?]) else { continue };
        let mut segment = Segment {
            ends,
            left,
            right,
            condition: Condition::Interior,
            traction: Default::default(),
            surcharge: Default::default(),
            grips: Default::default(),
            joint_water: Default::default(),
            is_real: false,
        };
        let [a, b] = domain.ends(&segment);
        segment.condition = match drawing.fill(beside[1]) {
            Some(Fill::Soil(_)) => Condition::Interior,
            Some(Fill::Body(body)) => Condition::Body(body),
            _ if domain.axisymmetric && a.x == 0.0 && b.x == 0.0 => Condition::Axis,
            _ => Condition::Free,
        };
        let mut owners = claims.remove(&at).unwrap_or_default();
        owners.sort_by_key(|(owner, _)| *owner);
        owners.dedup_by_key(|(owner, _)| *owner);
        for (owner, along) in owners {
            let applied = apply(drawing, &mut segment, [a, b], owner, along)?;
            outcomes.entry(owner).or_default()[usize::from(!applied)] = true;
        }
        let is_cell_edge = piece.lines.iter().any(|&line| matches!(drawing.roles[line], Role::CellEdge));
        if segment.condition != Condition::Interior || right != Some(left) || is_cell_edge {
            domain.segments.push(segment);
        }
    }
    for (owner, place) in drawing.places() {
        match outcomes.get(&owner) {
            None => return Err(drawing.error(&place.span, "no edge of the soil lies here", "a `side` needs a straight edge along the model's bounding box; elsewhere use a `line` along the boundary")),
            Some([false, _]) => return Err(drawing.error(&place.span, "a body, a support or the axis already takes all of this place", "move it to a free boundary; to load a body, write `body = \"name\"` and a `force`")),
            Some([true, true]) => domain.notes.warnings.push(drawing.problem.source.warning(&place.span, "a body, a support or the axis takes part of this place, so it acts only on the rest")),
            Some(_) => {}
        }
    }
    note_short_joints(domain, drawing);
    note_missed_sides(domain, drawing);
    Ok(())
}

/// A layer typed to end on a side of the model may stop just short of it, and be left free there.
fn note_missed_sides(domain: &mut Domain, drawing: &Drawing) {
    for (_, place) in drawing.places() {
        let PlaceKind::Side(normal) = place.kind else { continue };
        let gap = |p: Point| side_level(domain, normal) - normal.dot(&p);
        let free = domain.segments.iter().filter(|segment| segment.condition == Condition::Free);
        let missed = free.map(|segment| domain.ends(segment)).find(|&[a, b]| {
            (drawing.tolerance..2e-3 * domain.size()).contains(&gap(a).max(gap(b)))
                && right_normal(a, b).dot(&normal) > 0.999
        });
        if let Some([a, b]) = missed {
            let message = format!(
                "the boundary from {} to {} is just off this side, and is no part of it. Move it onto the side, or use a `line`",
                drawing.describe(a),
                drawing.describe(b)
            );
            domain.notes.warnings.push(drawing.problem.source.warning(&place.span, &message));
        }
    }
}

/// How far the soil reaches in the direction of a side.
pub(super) fn side_level(domain: &Domain, normal: Point) -> f64 {
    normal.dot(&domain.extent.min).max(normal.dot(&domain.extent.max))
}

/// A joint typed to end on the boundary may stop just short of it, and leave a ligament that holds.
fn note_short_joints(domain: &mut Domain, drawing: &Drawing) {
    for joint in &drawing.definition().joints {
        let PlaceKind::Line(points) = &joint.place.kind else { continue };
        for end in [points[0], points[points.len() - 1]].map(|p| drawing.local(p)) {
            let outline =
                domain.segments.iter().filter(|segment| segment.right.is_none()).map(|segment| domain.ends(segment));
            let (gap, normal) = outline
                .map(|[a, b]| (a.lerp(&b, fraction_along(end, a, b)) - end, right_normal(a, b)))
                .min_by(|p, q| p.0.norm().total_cmp(&q.0.norm()))
                .unwrap_or_default();
            if (drawing.tolerance..1e-3 * domain.size()).contains(&gap.norm()) && gap.dot(&normal) > 0.0 {
                let message = format!(
                    "this joint stops {} short of the boundary. If it should reach it, let it overshoot",
                    significant(gap.norm(), 2)
                );
                domain.notes.warnings.push(drawing.problem.source.warning(&joint.place.span, &message));
            }
        }
    }
}

/// Whether the owner takes effect on the segment. Bodies come first, then supports, then loads.
fn apply(drawing: &Drawing, segment: &mut Segment, [a, b]: [Point; 2], owner: Owner, along: Linear) -> Result<bool> {
    let definition = drawing.definition();
    if let Owner::Support(support) = owner {
        segment.is_real |= definition.supports[support].real;
    }
    segment.condition = match (owner, segment.condition) {
        (Owner::Body(body), Condition::Body(other)) if body != other => {
            let fault = format!("this body overlaps `{}` near {}", definition.bodies[other].name, drawing.describe(a));
            return Err(drawing.error(&definition.bodies[body].span, &fault, "keep them apart, or make them one body"));
        }
        (Owner::Body(body), Condition::Free | Condition::Interior | Condition::Body(_)) => Condition::Body(body),
        (Owner::Joint(joint), Condition::Interior) => Condition::Joint(joint),
        (Owner::Support(_), kept @ (Condition::Axis | Condition::Fixed)) => kept,
        (Owner::Support(support), Condition::Free | Condition::Roller) => {
            if definition.supports[support].roller {
                Condition::Roller
            } else {
                Condition::Fixed
            }
        }
        (Owner::Load(load), Condition::Free) => {
            let load = &definition.surface_loads[load];
            let (shares, [start, end]) = (drawing.shares(load.factored), load.pressure);
            let pressure = along.times(end - start).plus(Linear { constant: start, ..Linear::default() });
            add_traction(segment, shares, pressure, -right_normal(a, b));
            add_traction(segment, shares, Linear { constant: 1.0, ..Linear::default() }, load.traction);
            segment.surcharge = segment.traction;
            Condition::Free
        }
        _ => return Ok(false),
    };
    Ok(true)
}

pub(super) fn add_traction(segment: &mut Segment, shares: Loads<f64>, size: Linear, direction: Point) {
    for (traction, share) in segment.traction.iter_mut().zip(shares) {
        *traction = [0, 1].map(|axis| traction[axis].plus(size.times(share * direction[axis])));
    }
}

fn claims(domain: &Domain, drawing: &Drawing) -> Result<Claims> {
    let places: BTreeMap<Owner, &Place> = drawing.places().collect();
    let pieces = &drawing.arrangement.pieces;
    let soil_sides = |piece: usize| drawing.beside[piece].iter().filter(|&&patch| drawing.is_soil(patch)).count();
    let mut claims = Claims::new();
    for (at, piece) in pieces.iter().enumerate() {
        for &line in &piece.lines {
            let Role::Place(owner, along) = drawing.roles[line] else { continue };
            let is_line = matches!(places[&owner].kind, PlaceKind::Line(_));
            let passes_through_hollow = drawing.beside[at].iter().any(|&patch| drawing.fill(patch).is_some());
            match (owner, soil_sides(at)) {
                (Owner::Support(_) | Owner::Load(_), 1) | (Owner::Body(_), 1 | 2) | (Owner::Joint(_), 2) => {
                    claims.entry(at).or_default().push((owner, along))
                }
                (Owner::Support(_), 0) if passes_through_hollow => {}
                (Owner::Joint(_), 0) => {}
                (_, 0) if !is_line => {}
                _ => return Err(misplaced(drawing, owner, places[&owner], drawing.arrangement.ends(piece))),
            }
        }
    }
    for (&owner, place) in &places {
        let PlaceKind::Side(normal) = place.kind else { continue };
        let limit = side_level(domain, normal);
        let ends = |piece: usize| drawing.arrangement.ends(&pieces[piece]);
        let on_side: Vec<usize> = (0..pieces.len())
            .filter(|&piece| {
                soil_sides(piece) == 1 && ends(piece).iter().all(|p| normal.dot(p) >= limit - drawing.tolerance)
            })
            .collect();
        let along = along_longer_side(Extent::of(on_side.iter().flat_map(|&piece| ends(piece))));
        on_side.into_iter().for_each(|piece| claims.entry(piece).or_default().push((owner, along)));
    }
    Ok(claims)
}

fn misplaced(drawing: &Drawing, owner: Owner, place: &Place, [a, b]: [Point; 2]) -> Error {
    let stretch = format!("from {} to {}", drawing.describe(a), drawing.describe(b));
    if matches!(owner, Owner::Joint(_)) {
        return drawing.error(
            &place.span,
            &format!("this joint is not inside the soil {stretch}"),
            "a joint needs soil on both sides, and cannot run along the boundary",
        );
    }
    let advice = if matches!(owner, Owner::Body(_)) {
        "Keep the line on or in the soil, or draw a body that stands out of it as a `polygon`"
    } else {
        "Follow the boundary, through each of its corners"
    };
    let middle = (a + b) / 2.0;
    let boundary = drawing
        .arrangement
        .pieces
        .iter()
        .zip(&drawing.beside)
        .filter(|(_, [left, right])| drawing.is_soil(*left) != drawing.is_soil(*right));
    let feet = boundary
        .map(|(piece, _)| drawing.arrangement.ends(piece))
        .map(|[c, d]| c.lerp(&d, fraction_along(middle, c, d)));
    let nearest = feet.min_by(|p, q| (p - middle).norm().total_cmp(&(q - middle).norm())).unwrap_or(middle);
    let cure = format!(
        "its middle is {} from the boundary at {}. {advice}",
        significant((nearest - middle).norm(), 3),
        drawing.describe(nearest)
    );
    drawing.error(&place.span, &format!("this line is off the boundary of the soil {stretch}"), &cure)
}
