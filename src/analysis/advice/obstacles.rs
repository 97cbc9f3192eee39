//! What can be told before a solve: that a model has no answer, or none that arithmetic can reach.

use super::is_cohesionless;
use crate::geometry::{Point, right_normal};
use crate::material::Site;
use crate::mesh::domain::{Condition, Domain, FACTORED, FIXED, Segment};
use crate::numeric::{largest, significant};
use std::collections::BTreeMap;

/// The check resolves about a millionth of the greatest stress in each strength.
const GREATEST_PRESSURE: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outlook {
    /// A few meshes may show a collapse, and more will not help.
    Poor,
    /// No safe stress field exists at any factor.
    Hopeless,
}

pub(crate) struct Obstacle {
    pub outlook: Outlook,
    pub warning: String,
}

pub(crate) fn obstacles(domain: &Domain) -> Vec<Obstacle> {
    let poor = [bursting_face(domain), sheer_face(domain), crushing_pressure(domain)];
    let poor = poor.into_iter().flatten().map(|warning| Obstacle { outlook: Outlook::Poor, warning });
    unconfined_load(domain).into_iter().chain(poor).collect()
}

fn free_ends(domain: &Domain) -> impl Iterator<Item = (&Segment, Point)> {
    let free = domain.segments.iter().filter(|segment| segment.condition == Condition::Free);
    free.flat_map(|segment| domain.ends(segment).map(|p| (segment, p)))
}

/// Round a point, the stress in cohesionless soil can grow only by a finite ratio. So where it is zero on
/// one side, it can bear no load on the other.
fn unconfined_load(domain: &Domain) -> Option<Obstacle> {
    let mut meeting: BTreeMap<usize, Vec<&Segment>> = BTreeMap::new();
    for segment in &domain.segments {
        for end in segment.ends {
            meeting.entry(end).or_default().push(segment);
        }
    }
    let edges = meeting.iter().filter_map(|(&end, segments)| {
        let p = domain.points[end];
        let mut zones = segments.iter().flat_map(|segment| [Some(segment.left), segment.right]).flatten();
        let bounding: Vec<_> = segments.iter().filter(|segment| segment.condition != Condition::Interior).collect();
        let [one, other] = bounding[..] else { return None };
        let (bare, loaded) = if domain.is_bare(one, p) { (one, other) } else { (other, one) };
        let is_edge = loaded.condition == Condition::Free && domain.is_bare(bare, p) && !domain.is_bare(loaded, p);
        let acts = |kind: usize| loaded.surcharge_at(p)[kind].norm() > 1e-6 * domain.load_stress[kind];
        if !is_edge || !(acts(FIXED) || acts(FACTORED)) || !zones.all(|zone| is_cohesionless(domain, zone, p)) {
            return None;
        }
        Some((if acts(FACTORED) { Outlook::Poor } else { Outlook::Hopeless }, p))
    });
    let (outlook, p) = edges.min_by_key(|(outlook, _)| std::cmp::Reverse(*outlook))?;
    let warning = format!(
        "a load ends at {} on bare cohesionless soil, which carries nothing at a load's edge, so this model has no answer above zero. Set `skin` under [analysis] to a small depth, such as {}, or apply the load through a rigid body",
        domain.describe(p),
        significant(0.01 * domain.extent.span().y, 1)
    );
    Some(Obstacle { outlook, warning })
}

/// Pore pressure at a dry face pulls the soil apart, if it is more than the tensile strength.
fn bursting_face(domain: &Domain) -> Option<String> {
    let bursts = |&(segment, p): &(&Segment, Point)| {
        let (soil, [a, b]) = (domain.soil(segment.left), domain.ends(segment));
        let tension = soil.pore_pressure_at(p)[FIXED] + segment.traction_at(p)[FIXED].dot(&right_normal(a, b));
        segment.traction_at(p)[FACTORED] == Point::zeros()
            && soil.pore_pressure_at(p)[FIXED] > 0.0
            && tension > soil.criterion.tensile_limit(soil.site(p, 1.0)) + 1e-6 * domain.load_stress[FIXED]
    };
    let (_, p) = free_ends(domain).find(bursts)?;
    Some(format!(
        "the face at {} is dry, yet the pore pressure behind it is more than the soil's tensile strength, so it bursts. Draw the water table down to the opening, or support the face with a pressure",
        domain.describe(p)
    ))
}

/// No friction holds cohesionless soil in a face that is vertical or overhangs.
fn sheer_face(domain: &Domain) -> Option<String> {
    let falls = |segment: &&Segment| {
        let [a, b] = domain.ends(segment);
        let middle = (a + b) / 2.0;
        segment.condition == Condition::Free
            && right_normal(a, b).y <= 1e-6
            && domain.zones[segment.left].body_force[FIXED].y < 0.0
            && is_cohesionless(domain, segment.left, middle)
            && domain.is_bare(segment, middle)
    };
    let [a, b] = domain.ends(domain.segments.iter().find(falls)?);
    Some(format!(
        "cohesionless soil cannot stand in the bare, sheer face from {} to {}, whatever its friction. Support the face, or give the soil its cohesion",
        domain.describe(a),
        domain.describe(b)
    ))
}

fn crushing_pressure(domain: &Domain) -> Option<String> {
    let height = domain.extent.span().y;
    let strength = |material: usize| {
        let own = domain.zones.iter().filter(|zone| zone.material == material);
        largest(own.map(|zone| {
            let site = Site { depth: if zone.depth.gradient == Point::zeros() { 0.0 } else { height }, reduction: 1.0 };
            let criterion = &domain.materials[material].criterion;
            let is_frictional = criterion.dilation(site).0 > 0.0 || criterion.is_curved();
            criterion.radius(
                site,
                if is_frictional { domain.load_stress[FIXED] } else { height * zone.body_force[FIXED].norm() },
            )
        }))
    };
    let is_crushed = |material: &usize| {
        strength(*material) > 0.0 && domain.load_stress[FIXED] > GREATEST_PRESSURE * strength(*material)
    };
    let material = (0..domain.materials.len()).find(is_crushed)?;
    Some(format!(
        "the fixed loads reach {} times the strength of `{}`, which rounding then hides, so a bound may be missing or wide. Check the units, and take any all-round pressure out of the loads: undrained soil does not feel it",
        significant(domain.load_stress[FIXED] / strength(material), 2),
        domain.materials[material].name
    ))
}
