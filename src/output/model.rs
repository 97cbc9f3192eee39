//! Pictures of a model before it is solved.

use super::canvas::{Canvas, INK};
use crate::geometry::{Extent, Point, point, right_normal};
use crate::mesh::Mesh;
use crate::mesh::domain::{Condition, Domain, FACTORED, FIXED, Segment};
use crate::mesh::gmsh::Section;
use crate::numeric::{largest, significant};
use crate::problem::{Problem, Quantity};

const BODY: &str = "#616e7c";
pub(super) const WATER: &str = "#1479c9";
const JOINT: &str = "#8e24aa";
/// Of the fixed and of the factored loads.
const LOADS: [(&str, &str); 2] = [("#2e7d32", "fixed load"), ("#d32f2f", "factored load")];

fn material_colour(index: usize) -> &'static str {
    ["#e8d5ae", "#bcd3c2", "#d9b8a6", "#c5cbe0", "#e4e2a8", "#d7c0d8", "#b8d8dd", "#cfc9bf"][index % 8]
}

pub(super) fn whole_view(domain: &Domain) -> Extent {
    Extent::of(
        domain
            .bodies
            .iter()
            .flat_map(|body| body.shape.iter().flatten().copied())
            .chain([domain.extent.min, domain.extent.max]),
    )
}

fn lines_where(domain: &Domain, test: impl Fn(&Segment) -> bool) -> Vec<[Point; 2]> {
    domain.segments.iter().filter(|segment| test(segment)).map(|segment| domain.ends(segment)).collect()
}

/// The boundary, the layers and the joints.
pub(super) fn draw_outline(canvas: &mut Canvas, domain: &Domain, colour: &str) {
    let is_layer = |segment: &Segment| {
        segment.right.is_some_and(|right| domain.zones[right].material != domain.zones[segment.left].material)
    };
    canvas.stroke(lines_where(domain, is_layer), colour, 0.7, "none");
    canvas.stroke(lines_where(domain, |segment| segment.right.is_none()), colour, 1.2, "none");
    canvas.stroke(lines_where(domain, |segment| matches!(segment.condition, Condition::Joint(_))), JOINT, 1.6, "6 3");
}

/// The rigid bodies, each of their points moved by `shift`.
pub(super) fn draw_bodies(canvas: &mut Canvas, domain: &Domain, shift: impl Fn(usize, Point) -> Point) {
    for (index, body) in domain.bodies.iter().enumerate() {
        canvas.fill(body.shape.iter().map(|corners| corners.map(|p| p + shift(index, p))), BODY);
        let contact = domain
            .segments
            .iter()
            .filter(|segment| body.shape.is_empty() && segment.condition == Condition::Body(index));
        let slab = |segment: &Segment| {
            let [a, b] = domain.ends(segment);
            let (out, inner) =
                (right_normal(a, b) * 7.0 / canvas.zoom, if segment.right.is_some() { -0.35 } else { 0.0 });
            [a + out * inner, b + out * inner, b + out * (1.0 + 2.0 * inner), a + out * (1.0 + 2.0 * inner)]
                .map(|p| p + shift(index, p))
        };
        let slabs: Vec<[Point; 4]> = contact.map(slab).collect();
        canvas.fill(slabs, BODY);
    }
}

/// Points along a segment, about `spacing` apart.
fn stations([a, b]: [Point; 2], spacing: f64) -> impl Iterator<Item = Point> {
    let count = ((b - a).norm() / spacing).round().max(1.0);
    (0..count as usize).map(move |k| a.lerp(&b, (k as f64 + 0.5) / count))
}

pub(super) fn ring(centre: Point, radius: f64) -> Vec<Point> {
    let angles = (0..=12).map(|k| f64::from(k) * std::f64::consts::FRAC_PI_6);
    angles.map(|angle| centre + point(angle.cos(), angle.sin()) * radius).collect()
}

fn draw_supports(canvas: &mut Canvas, domain: &Domain) {
    let pixel = 1.0 / canvas.zoom;
    let hatch = |[a, b]: [Point; 2]| {
        stations([a, b], 8.0 * pixel).map(move |p| [p, p + (right_normal(a, b) - (b - a).normalize()) * 6.0 * pixel])
    };
    let wheels = |[a, b]: [Point; 2]| {
        stations([a, b], 16.0 * pixel).map(move |p| ring(p + right_normal(a, b) * 4.0 * pixel, 3.5 * pixel))
    };
    let [fixed, rollers, axis] = [Condition::Fixed, Condition::Roller, Condition::Axis]
        .map(|condition| lines_where(domain, |segment| segment.condition == condition));
    for (lines, label) in [(&fixed, "hatched: fixed"), (&rollers, "circles: roller")] {
        lines.first().inspect(|_| canvas.legend.line(INK, 1.0, "none", label));
    }
    canvas.stroke(fixed.into_iter().flat_map(hatch), INK, 0.8, "none");
    canvas.stroke(rollers.into_iter().flat_map(wheels), INK, 0.8, "none");
    if !axis.is_empty() {
        canvas.stroke(
            [[point(0.0, domain.extent.min.y - 16.0 * pixel), point(0.0, domain.extent.max.y + 30.0 * pixel)]],
            INK,
            1.0,
            "12 3 2 3",
        );
        canvas.legend.line(INK, 1.0, "12 3 2 3", "axis");
    }
}

fn draw_loads(canvas: &mut Canvas, domain: &Domain, problem: &Problem) {
    let (pixel, definition) = (1.0 / canvas.zoom, &problem.definition);
    for kind in [FIXED, FACTORED] {
        let sign = if kind == FACTORED && definition.settings.find == Quantity::LeastLoadFactor { -1.0 } else { 1.0 };
        let surface = domain.segments.iter().flat_map(|segment| {
            stations(domain.ends(segment), 14.0 * pixel)
                .map(move |p| (p, segment.surcharge_at(p)[kind] * sign, segment))
        });
        let surface: Vec<_> = surface.filter(|(_, traction, _)| *traction != Point::zeros()).collect();
        let greatest = largest(surface.iter().map(|(_, traction, _)| traction.norm()));
        let mut arrows: Vec<[Point; 2]> = surface
            .iter()
            .map(|&(p, traction, segment)| {
                let ([a, b], length) = (domain.ends(segment), traction * 24.0 * pixel / greatest);
                if traction.dot(&right_normal(a, b)) > 0.0 { [p, p + length] } else { [p - length, p] }
            })
            .collect();
        for load in definition
            .body_loads
            .iter()
            .filter(|load| usize::from(load.factored && definition.settings.find != Quantity::SafetyFactor) == kind)
        {
            let at = load.at.map_or(domain.bodies[load.body].centroid, |at| at - domain.origin);
            let direction = load.force.try_normalize(0.0).unwrap_or_default();
            let turning = [-1.0, 1.0].map(|side| {
                [0.0, 20.0].map(|rise| at + point(14.0, (rise - 10.0) * load.moment.signum()) * side * pixel)
            });
            arrows.extend(
                [[at - direction * 32.0 * pixel, at - direction * 7.0 * pixel]]
                    .into_iter()
                    .chain(turning.into_iter().filter(|_| load.moment != 0.0)),
            );
        }
        if !arrows.is_empty() {
            canvas.arrows(&arrows, LOADS[kind].0, 1.4);
            canvas.legend.line(LOADS[kind].0, 2.0, "none", LOADS[kind].1);
        }
    }
}

/// Materials, supports, loads and water.
pub(crate) fn draw_model(domain: &Domain, problem: &Problem) -> String {
    let domain = &domain.outline();
    let table = domain.table.iter().copied();
    let view = whole_view(domain);
    let mut canvas = Canvas::new(Extent::of(
        table
            .clone()
            .map(|p| point(view.min.x, p.y.clamp(view.min.y, view.max.y + view.span().y)))
            .chain([view.min, view.max]),
    ));
    if let Ok(mesh) = Mesh::coarsest(domain) {
        for (index, material) in domain.materials.iter().enumerate() {
            let own: Vec<[Point; 3]> = (0..mesh.triangles.len())
                .filter(|&triangle| domain.zones[mesh.zones[triangle]].material == index)
                .map(|triangle| mesh.vertices(triangle))
                .collect();
            own.first().inspect(|_| {
                canvas.legend.patch(
                    material_colour(index),
                    &format!(
                        "{}: {}, γ = {}",
                        material.name,
                        material.criterion.describe(),
                        significant(material.unit_weight, 6)
                    ),
                )
            });
            canvas.fill(own, material_colour(index));
        }
    }
    draw_outline(&mut canvas, domain, INK);
    draw_supports(&mut canvas, domain);
    draw_bodies(&mut canvas, domain, |_, _| Point::zeros());
    for body in &problem.definition.bodies {
        let faces: String = body.faces.iter().map(|face| format!(", {}", face.grip.roughness)).collect();
        canvas.legend.patch(BODY, &format!("{} (rigid, roughness {}{faces})", body.name, body.grip.roughness));
    }
    domain.joints.first().inspect(|_| canvas.legend.line(JOINT, 1.6, "6 3", "joint"));
    if problem.definition.water.is_some() {
        canvas.stroke([table.collect::<Vec<_>>()], WATER, 1.8, "9 4");
        canvas.legend.line(WATER, 1.8, "9 4", "water table");
    }
    draw_loads(&mut canvas, domain, problem);
    super::notes::draw(&mut canvas, domain);
    canvas.finish(domain.origin)
}

/// The cells of a mesh file, and its groups.
pub(crate) fn draw_section(section: &Section) -> String {
    const MOST_CELLS: usize = 30_000;
    let mut canvas = Canvas::new(section.extent());
    let members = |dimension: usize, tag: i64| {
        section.entities[dimension]
            .iter()
            .filter(move |entity| entity.groups.contains(&tag))
            .map(|entity| section.corners(entity))
    };
    let named = |dimension: usize| {
        section
            .groups
            .iter()
            .filter(move |((own, _), _)| *own == dimension)
            .map(|((_, tag), name)| (*tag, if name.is_empty() { format!("group {tag}") } else { name.clone() }))
            .enumerate()
    };
    let is_small = section.cells().len() <= MOST_CELLS;
    for (index, (tag, name)) in named(2).filter(|_| is_small) {
        canvas.fill(members(2, tag), material_colour(index));
        canvas.legend.patch(material_colour(index), &name);
    }
    let is_drawn = |side: &crate::mesh::gmsh::CellSide| {
        side.across.is_none_or(|across| {
            side.cell < across && (is_small || section.cells()[across].groups != section.cells()[side.cell].groups)
        })
    };
    canvas.stroke(
        section.sides().filter(is_drawn).map(|side| side.ends.map(|end| section.points[end])),
        "#7b8794",
        0.5,
        "none",
    );
    for (index, (tag, name)) in named(1) {
        let colour = format!("#{:x}", colorous::CATEGORY10[index % 10]);
        canvas.stroke(members(1, tag), &colour, 3.0, "none");
        members(1, tag).nth(members(1, tag).count() / 2).inspect(|edge| canvas.label((edge[0] + edge[1]) / 2.0, &name));
        canvas.legend.line(&colour, 3.0, "none", &name);
    }
    canvas.finish(Point::zeros())
}
