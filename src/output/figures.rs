//! Pictures of a solution.

use super::canvas::{Canvas, INK, Scale};
use super::chart::{Bracket, Series, chart};
use super::grid::{Mechanism, Stresses};
use super::model::{draw_bodies, draw_model, draw_outline, whole_view};
use super::sampler::{Place, Sampler};
use super::survived;
use crate::analysis::Solution;
use crate::field::principal;
use crate::geometry::{Extent, Point, point};
use crate::mesh::{Links, Mesh};
use crate::numeric::largest;
use rayon::iter::Either;
use rayon::prelude::*;

/// A picture that stands alone as an SVG file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// A short name that suits a file: `model`, `mechanism`, `dissipation`, `deformed`, `utilisation`,
    /// `mesh` or `convergence`.
    pub name: &'static str,
    /// What it shows, in a sentence or two.
    pub caption: &'static str,
    /// The SVG document.
    pub svg: String,
}

/// The most edges in the picture of a mesh, and in each class of slip line.
const MOST_EDGES: usize = 180_000;
const MOST_SLIPS: usize = 5000;
const SLIP: &str = "#111";

/// Draws a figure, if there is anything to draw.
type Painting<'a> = &'a (dyn Fn() -> Option<String> + Sync);

/// The value below which nearly all of a field's integral lies: a singular point must not set the scale.
fn high_value(facets: &[[(Point, f64); 3]]) -> f64 {
    let part =
        |[a, b, c]: &[(Point, f64); 3]| ((a.1 + b.1 + c.1) / 3.0, crate::geometry::twice_area(a.0, b.0, c.0).abs());
    let mut parts: Vec<(f64, f64)> = facets.iter().map(part).filter(|(value, _)| value.is_finite()).collect();
    parts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = 0.9 * parts.iter().map(|(value, area)| value * area).sum::<f64>();
    parts
        .into_iter()
        .find(|(value, area)| {
            left -= value * area;
            left <= 0.0
        })
        .map_or(0.0, |(value, _)| value)
}

struct MechanismPainter<'a> {
    mechanism: Mechanism<'a>,
    sampler: Sampler<'a>,
    view: Extent,
    /// The speed of the bulk of the moving soil.
    speed: f64,
}

impl<'a> MechanismPainter<'a> {
    /// The view closes in on the moving soil.
    fn new(mechanism: Mechanism<'a>) -> Self {
        let (mesh, whole) = (&**mechanism.bound.mesh(), whole_view(mechanism.domain));
        let flat: Vec<[(Point, f64); 3]> = (0..mesh.triangles.len())
            .map(|triangle| (triangle, mechanism.at(triangle, [1.0 / 3.0; 3]).velocity.norm()))
            .map(|(triangle, speed)| mesh.vertices(triangle).map(|p| (p, speed)))
            .collect();
        let speed = high_value(&flat).max(1e-3);
        let bodies =
            mechanism.domain.bodies.iter().flat_map(|body| body.shape.iter().flatten().copied().chain([body.centre]));
        let moving = Extent::of(
            flat.iter().filter(|corners| corners[0].1 > 0.05 * speed).flatten().map(|(p, _)| *p).chain(bodies),
        );
        let near = moving.grown(0.22 * moving.size().max(0.02 * whole.size()));
        let view = if moving.size() > 0.0 {
            Extent { min: near.min.sup(&whole.min), max: near.max.inf(&whole.max) }
        } else {
            whole
        };
        Self { mechanism, sampler: Sampler::new(mesh), view, speed }
    }

    /// A rate on a logarithmic scale, with the slip lines. `None` if it is zero everywhere.
    fn rate(&self, label: &'static str, rate: impl Fn(Place) -> f64, with_arrows: bool) -> Option<String> {
        let (mechanism, mesh, mut canvas) = (&self.mechanism, self.sampler.mesh, Canvas::new(self.view));
        let facets = self.sampler.facets(&canvas, |(triangle, at)| (mesh.position(triangle, at), rate((triangle, at))));
        let high = high_value(&facets).max(if with_arrows { 10.0 * self.speed / self.view.size() } else { 0.0 });
        let high = Some(high).filter(|high| *high > 0.0)?;
        canvas.contours(
            &facets,
            &Scale { label, range: [high / 300.0, high], logarithmic: true, map: colorous::MAGMA, span: [1.0, 0.25] },
        );
        let mut slips = [const { Vec::new() }; 4];
        for slip in mechanism.slips() {
            let share = largest(slip.samples.iter().map(|(_, jump)| jump.norm())) / self.speed;
            [0.03, 0.1, 0.3, 0.7]
                .iter()
                .rposition(|least| share > *least)
                .inspect(|&class| slips[class].push(mesh.ends(&mesh.faces[slip.face])));
        }
        slips.iter().flatten().next().inspect(|_| canvas.legend.line(SLIP, 1.6, "none", "slip"));
        slips
            .into_iter()
            .zip([0.3, 0.6, 1.1, 1.8])
            .for_each(|(lines, width)| canvas.stroke(lines.into_iter().take(MOST_SLIPS), SLIP, width, "none"));
        draw_outline(&mut canvas, mechanism.domain, INK);
        draw_bodies(&mut canvas, mechanism.domain, |_, _| Point::zeros());
        if with_arrows {
            let length = 20.0 / canvas.zoom / self.speed;
            let motions = self
                .sampler
                .scattered(&canvas, 24.0)
                .map(|(triangle, at)| (mesh.position(triangle, at), mechanism.at(triangle, at).velocity));
            let arrows = motions.filter(|(_, velocity)| velocity.norm() > 0.04 * self.speed).map(|(p, velocity)| {
                [-0.5, 0.5].map(|end| p + velocity.cap_magnitude(1.5 * self.speed) * length * end)
            });
            let arrows: Vec<_> = arrows.collect();
            // The pale outline shows them against the dark bands.
            canvas.arrows(&arrows, "#ffffffb0", 2.6);
            canvas.arrows(&arrows, "#0b4f8a", 1.1);
            canvas.legend.line("#0b4f8a", 1.4, "none", "velocity");
        }
        Some(canvas.finish(mechanism.domain.origin))
    }

    fn deformed(&self) -> String {
        let (mechanism, mesh, mut canvas) = (&self.mechanism, self.sampler.mesh, Canvas::new(self.view));
        let reach = 16.0 / canvas.zoom / self.speed;
        let facets = self.sampler.facets(&canvas, |(triangle, at)| {
            let velocity = mechanism.at(triangle, at).velocity;
            (mesh.position(triangle, at) + velocity.cap_magnitude(2.0 * self.speed) * reach, velocity.norm())
        });
        canvas.contours(
            &facets,
            &Scale {
                label: "speed",
                range: [0.0, (1.1 * self.speed).min(1.0)],
                logarithmic: false,
                map: colorous::VIRIDIS,
                span: [0.0, 1.0],
            },
        );
        draw_outline(&mut canvas, mechanism.domain, "#9aa5b1");
        canvas.legend.line("#9aa5b1", 1.2, "none", "before");
        let velocity = |body: usize, p: Point| {
            mechanism.domain.bodies[body]
                .motions(p)
                .iter()
                .zip(mechanism.bound.field().bodies[body])
                .map(|(motion, rate)| motion * rate)
                .sum::<Point>()
        };
        draw_bodies(&mut canvas, mechanism.domain, |body, p| {
            (velocity(body, p) * mechanism.scale).cap_magnitude(2.0 * self.speed) * reach
        });
        canvas.finish(mechanism.domain.origin)
    }
}

fn utilisation(stresses: Stresses, view: Extent) -> String {
    let (mesh, sampler, mut canvas) = (stresses.mesh, Sampler::new(stresses.mesh), Canvas::new(view));
    let facets = sampler.facets(&canvas, |(triangle, at)| {
        let p = mesh.position(triangle, at);
        (p, stresses.utilisation(triangle, p, &stresses.at(triangle, at)))
    });
    canvas.contours(
        &facets,
        &Scale {
            label: "utilisation",
            range: [0.0, 1.0],
            logarithmic: false,
            map: colorous::VIRIDIS,
            span: [0.0, 1.0],
        },
    );
    let samples: Vec<_> = sampler
        .scattered(&canvas, 30.0)
        .map(|(triangle, at)| (mesh.position(triangle, at), stresses.at(triangle, at)))
        .collect();
    let greatest = largest(samples.iter().flat_map(|(_, stress)| principal(stress).map(f64::abs)));
    let mut crosses = [Vec::new(), Vec::new()];
    for (p, stress) in samples.into_iter().filter(|_| greatest > 0.0) {
        let (sine, cosine) = ((2.0 * stress[2]).atan2(stress[0] - stress[1]) / 2.0).sin_cos();
        for (value, direction) in principal(&stress).into_iter().zip([point(cosine, sine), point(-sine, cosine)]) {
            crosses[usize::from(value > 0.0)]
                .push([-1.0, 1.0].map(|end| p + direction * end * value / greatest * 14.0 / canvas.zoom));
        }
    }
    for (lines, (colour, label)) in crosses.into_iter().zip([("#111", "compression"), ("#e5005a", "tension")]) {
        canvas.stroke(lines, colour, 1.1, "none");
        canvas.legend.line(colour, 1.4, "none", label);
    }
    draw_outline(&mut canvas, stresses.domain, INK);
    draw_bodies(&mut canvas, stresses.domain, |_, _| Point::zeros());
    canvas.finish(stresses.domain.origin)
}

/// Joins edges end to end, which takes under half the text of drawing each alone.
fn trails(points: &[Point], edges: &[[usize; 2]]) -> Vec<Vec<Point>> {
    let links = Links::new(points.len(), edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]));
    let mut drawn = vec![false; edges.len()];
    let mut onward = |from: &usize| {
        let &(to, edge) = links.leaving(*from).iter().find(|(_, edge)| !drawn[edge / 2])?;
        drawn[edge / 2] = true;
        Some(to)
    };
    let mut trails = Vec::new();
    for start in 0..points.len() {
        while let Some(next) = onward(&start) {
            let rest = std::iter::successors(Some(next), &mut onward);
            trails.push([start].into_iter().chain(rest).map(|at| points[at]).collect());
        }
    }
    trails
}

impl Solution {
    /// The longest edges, if there are too many to draw.
    fn draw_mesh(&self, mesh: &Mesh) -> String {
        let (mut canvas, cells) = (Canvas::new(whole_view(&self.domain)), self.findings.cells.as_ref());
        let divides = |face: &&crate::mesh::Face| {
            cells
                .zip(face.right)
                .is_none_or(|(cells, right)| cells.cells[right.triangle] != cells.cells[face.left.triangle])
        };
        let mut edges: Vec<[usize; 2]> = mesh.faces.iter().filter(divides).map(|face| mesh.end_points(face)).collect();
        if edges.len() > MOST_EDGES {
            canvas.legend.line(INK, 0.5, "none", &format!("the longest {MOST_EDGES} of {} edges", edges.len()));
            let length = |&[a, b]: &[usize; 2]| (mesh.points[b] - mesh.points[a]).norm_squared();
            edges.select_nth_unstable_by(MOST_EDGES, |one, other| length(other).total_cmp(&length(one)));
            edges.truncate(MOST_EDGES);
        }
        let width = (0.45 * (1e4 / edges.len() as f64).sqrt()).min(0.45);
        canvas.stroke(trails(&mesh.points, &edges), "#3e4c59", (width * 100.0).round() / 100.0, "none");
        draw_outline(&mut canvas, &self.domain, INK);
        draw_bodies(&mut canvas, &self.domain, |_, _| Point::zeros());
        canvas.finish(self.domain.origin)
    }

    fn convergence(&self) -> Option<String> {
        let brackets: Vec<Bracket> = self
            .summary
            .history
            .iter()
            .map(|pass| Bracket { x: pass.elements as f64, lower: pass.lower, upper: pass.upper })
            .collect();
        let is_drawn = self.summary.gap.is_some() && brackets.len() > 1;
        is_drawn.then(|| {
            chart(
                ["elements", &self.summary.quantity.to_string()],
                &[Series { label: "lower and upper bound".into(), brackets, references: Vec::new() }],
            )
        })
    }

    /// The figures of the report, as far as this solution has what they show.
    pub fn figures(&self) -> Vec<Figure> {
        self.figures_and_faults().0
    }

    /// The figures, and a warning for each that could not be drawn.
    pub(super) fn figures_and_faults(&self) -> (Vec<Figure>, Vec<String>) {
        let (stresses, painter) = (self.stress_view(), self.mechanism_view().map(MechanismPainter::new));
        let painter = painter.as_ref();
        let view = painter.map_or_else(|| whole_view(&self.domain), |painter| painter.view);
        let mesh = painter
            .map(|painter| painter.sampler.mesh)
            .into_iter()
            .chain(stresses.map(|stresses| stresses.mesh))
            .max_by_key(|mesh| mesh.triangles.len());
        let shear = |painter: &MechanismPainter| {
            painter.rate("shear rate (log)", |(triangle, at)| painter.mechanism.at(triangle, at).shear, true)
        };
        let dissipation = |painter: &MechanismPainter| {
            painter.rate(
                "dissipation (log)",
                |(triangle, at)| painter.mechanism.dissipation(triangle, at, &painter.mechanism.at(triangle, at)),
                false,
            )
        };
        let deforms = |painter: &&MechanismPainter| painter.mechanism.bound.field().degree > 1;
        let drawings: [(&str, &str, Painting); 7] = [
            ("model", "The model, with its materials, supports, loads and water, and what was assumed.", &|| {
                Some(draw_model(&self.domain, &self.problem))
            }),
            (
                "mechanism",
                "The mechanism of collapse: where the soil shears, and how it moves. The greatest speed is 1.",
                &|| shear(painter?),
            ),
            ("dissipation", "The power dissipated in a unit of volume. Cohesionless soil dissipates none.", &|| {
                dissipation(painter.filter(deforms)?)
            }),
            ("deformed", "The deformed shape. Limit analysis gives the pattern of movement, not its size.", &|| {
                Some(painter?.deformed())
            }),
            (
                "utilisation",
                "The stress field: the share of the strength in use, and the principal stresses. Away from the mechanism it is one of many safe fields, not a prediction.",
                &|| Some(utilisation(stresses?, view)),
            ),
            ("mesh", "The elements, blocks or cells of the solution.", &|| Some(self.draw_mesh(mesh?))),
            ("convergence", "The best checked bounds after each pass.", &|| self.convergence()),
        ];
        draw_all(&drawings)
    }
}

/// Each drawing has a name and a caption.
fn draw_all(drawings: &[(&'static str, &'static str, Painting)]) -> (Vec<Figure>, Vec<String>) {
    let drawn = drawings.par_iter().filter_map(|&(name, caption, draw)| {
        survived(&format!("the figure `{name}`"), || Some(Figure { name, caption, svg: draw()? })).transpose()
    });
    drawn.partition_map(|figure| figure.map_or_else(Either::Right, Either::Left))
}

#[test]
fn a_figure_that_fails_is_a_warning_and_spares_the_rest() {
    let (figures, faults) = draw_all(&[("bad", "", &|| panic!("as a test")), ("good", "", &|| Some("<svg/>".into()))]);
    assert_eq!((figures.len(), figures[0].name), (1, "good"));
    assert!(faults.len() == 1 && faults[0].contains("`bad` could not be made"));
}
