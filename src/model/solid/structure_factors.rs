//! The partial factors `buoyancy` and `sliding`, which act on the resultant load of each body in a solid.

use super::parts::{Boundary, Solid, Wrench};
use crate::geometry::solid::{area_vector, outline};
use crate::ids::{BodyId, TiVec};
use crate::model::Loads;
use crate::problem::Factors;

/// `dry` has the load on each body before any water is added.
pub(super) fn apply(model: &mut Solid, dry: &TiVec<BodyId, Loads<Wrench>>, factors: &Factors) {
    let [buoyancy, sliding] = ["buoyancy", "sliding"].map(|key| factors.get(key) - 1.0);
    for (id, body) in model.bodies.iter_mut_enumerated() {
        let mut water = Loads::from_fn(|kind| body.load[kind] - dry[id][kind]);
        let mut base = body.centre;
        base[model.up] = f64::INFINITY;
        for (facet, triangle) in &model.triangles {
            let role = &model.facets[*facet].role;
            if role.boundary != Boundary::Body(id) {
                continue;
            }
            // The rule of the midpoints of the edges is exact for the moment of a linear pressure.
            for [a, b] in outline(triangle) {
                let p = (a + b) / 2.0;
                let area = area_vector(triangle) / 3.0;
                let pressure = model.zones[role.left].water;
                water += pressure.map(|pressure| body.resultant(p, area * pressure.at(p)));
                base[model.up] = base[model.up].min(a[model.up]);
            }
        }
        let added = Loads::from_fn(|kind| {
            let mut push = dry[id][kind].xyz();
            push[model.up] = 0.0;
            water[kind] * buoyancy + body.resultant(base, push * sliding)
        });
        body.load += added;
    }
}
