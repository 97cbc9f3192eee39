//! Planes of weakness that run through every point: bedding, and cracks.
//!
//! Each limits the traction across it as a joint does, beside the soil's own criterion.

use super::{Criterion, MohrCoulomb, Parameters, Range, Site};
use crate::error::Result;
use crate::geometry::{Point, point};
use std::sync::Arc;

/// For the cracks in a soil whose envelope is curved, in degrees.
const USUAL_FRICTION: f64 = 30.0;

#[derive(Clone, Debug)]
pub(crate) struct Plane {
    pub normal: Point,
    pub criterion: Arc<dyn Criterion>,
}

impl Plane {
    pub const KEYS: [&str; 3] = ["dip", "cohesion", "friction_angle"];

    /// A positive dip falls to the right.
    pub fn read(keys: &dyn Parameters) -> Result<Self> {
        let dip = keys.required("dip", Range::Between(-180.0, 180.0))?;
        let cohesion = keys
            .optional("cohesion", Range::NonNegative)?
            .unwrap_or(0.0);
        let (sine, cosine) = dip.to_radians().sin_cos();
        Ok(Self {
            normal: point(sine, cosine).map(|part| if part.abs() < 1e-15 { 0.0 } else { part }),
            criterion: Arc::new(MohrCoulomb::new(
                cohesion,
                MohrCoulomb::friction_angle(keys)?,
            )),
        })
    }

    /// Upright, with the soil's friction and none of its cohesion.
    pub fn crack_in(soil: &dyn Criterion) -> Self {
        let friction = match soil.is_curved() {
            true => USUAL_FRICTION,
            false => soil.dilation(Site::TOP).0.asin().to_degrees(),
        };
        Self {
            normal: Point::x(),
            criterion: Arc::new(MohrCoulomb::new(0.0, friction)),
        }
    }
}
