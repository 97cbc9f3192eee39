//! Water outside the soil: on its faces, on bodies and in joints.

mod doubts;
mod format1;
mod joints;
mod report;
mod rule;
mod rulings;

use super::boundary::add_traction;
use super::drawing::Drawing;
use super::outside::{self, Face, Kind};
use super::rigid::add_pressure;
use super::{Domain, Reading};
use crate::error::Result;
use crate::geometry::Linear;
use rulings::Rulings;

pub(super) fn add_water(domain: &mut Domain, drawing: &Drawing, reading: Reading) -> Result<()> {
    let mut rulings = Rulings::new(drawing);
    joints::fill(domain, drawing, &mut rulings, reading);
    if drawing.table.is_empty() {
        return Ok(());
    }
    let faces = outside::faces(domain, drawing);
    let pressures: Vec<Option<Linear>> =
        faces.iter().map(|face| drawing.hydrostatic(face.just_outside(drawing))).collect();
    let said: Vec<_> = faces.iter().map(|face| rulings.on_face(domain, face)).collect();
    rulings.require_all_used()?;
    let shore = rule::Shore { faces: &faces, pressures: &pressures, said: &said };
    let is_wet = match reading {
        Reading::Current => shore.wet_faces(domain, drawing),
        Reading::Format1 => format1::wet_faces(drawing, &shore),
    };
    for (index, face) in faces.iter().enumerate() {
        let pressure = match pressures[index] {
            Some(pressure) => is_wet[index].then_some(pressure),
            None if reading == Reading::Format1 && !is_wet[index] => None,
            None => film(drawing, face),
        };
        if let Some(pressure) = pressure {
            press(domain, drawing, face, pressure);
        }
    }
    report::note_faces(domain, drawing, &shore, &is_wet);
    doubts::note(domain, drawing);
    Ok(())
}

/// Where the table runs along the ground, what rounding leaves of its pressure there must press on the
/// ground too: a cohesionless surface could not bear even that.
fn film(drawing: &Drawing, face: &Face) -> Option<Linear> {
    let inside = drawing.hydrostatic(face.middle() - face.normal() * 4.0 * drawing.tolerance)?;
    let is_thin = face.points.iter().all(|&p| inside.at(p).abs() <= 2.0 * drawing.tolerance * inside.gradient.norm());
    (is_thin && face.body().is_none()).then_some(inside)
}

fn press(domain: &mut Domain, drawing: &Drawing, face: &Face, pressure: Linear) {
    let shares = drawing.shares(drawing.definition().gravity_factored);
    match face.kind {
        Kind::Soil(segment) => add_traction(&mut domain.segments[segment], shares, pressure, -face.normal()),
        Kind::Line(index) | Kind::Outline(index) | Kind::CutOff(index) => {
            let mut bodies = std::mem::take(&mut domain.bodies);
            add_pressure(&mut bodies[index], domain, face.points, pressure, shares);
            domain.bodies = bodies;
        }
    }
}
