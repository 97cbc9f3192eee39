//! The strength of the surfaces along which soil slips: on itself, a support, a joint, a body
//! or a structure.

use super::Model;
use super::segment::{Condition, Segment};
use super::soil::Strength;
use crate::geometry::Linear;
use crate::ids::ZoneId;
use crate::material::Interface;
use crate::problem::Grip;
use smallvec::SmallVec;

/// The soil's own strength, in shear and in tension.
const BONDED: Grip = Grip {
    roughness: 1.0,
    tension: true,
};
/// No shear, and no parting.
const ROLLING: Grip = Grip {
    roughness: 0.0,
    tension: true,
};

/// An edge of a mesh, as far as the strength of a jump across it goes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge<'a> {
    pub segment: Option<&'a Segment>,
    /// Whether it runs against its segment, and so has on its left what that has on its right.
    pub is_reversed: bool,
    /// The zones on its two sides.
    pub left: ZoneId,
    pub right: Option<ZoneId>,
}

/// One surface along which a jump in velocity may pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layer<'a> {
    pub strength: Strength<'a>,
    pub interface: Interface<'a>,
}

pub(crate) type Layers<'a> = SmallVec<[Layer<'a>; 3]>;

impl<'a> Layer<'a> {
    fn new(strength: Strength<'a>, Grip { roughness, tension }: Grip) -> Self {
        Self {
            strength,
            interface: Interface {
                criterion: strength.criterion,
                roughness,
                tension,
            },
        }
    }
}

impl Model {
    /// The limit that a support, a body, a structure or a joint puts on the traction, beside the
    /// soil's own.
    pub fn contact(&self, edge: Edge) -> Option<Layer<'_>> {
        let segment = edge.segment?;
        match segment.condition {
            Condition::Roller => Some(Layer::new(self.soil(edge.left), ROLLING)),
            Condition::Body(_) | Condition::Member(_) => {
                let grip = if edge.is_reversed {
                    segment.grips.right
                } else {
                    segment.grips.left
                };
                // Water fills any gap, so a contact opens at the water's pressure even on undrained
                // soil.
                let soil = self.soil(edge.left);
                let pore_pressure = if grip.tension {
                    soil.pore_pressure
                } else {
                    self.zones[edge.left].water
                };
                Some(Layer::new(
                    Strength {
                        pore_pressure,
                        ..soil
                    },
                    grip,
                ))
            }
            Condition::Joint(joint) => {
                let joint = &self.joints[joint];
                let strength = Strength {
                    criterion: &*joint.criterion,
                    depth: Linear::default(),
                    pore_pressure: segment.joint_water,
                };
                Some(Layer::new(
                    strength,
                    Grip {
                        tension: joint.tension,
                        ..BONDED
                    },
                ))
            }
            Condition::Interior | Condition::Free | Condition::Fixed | Condition::Axis => None,
        }
    }

    /// A slip line through the soil of a zone.
    pub fn slip_in(&self, zone: ZoneId) -> Layer<'_> {
        Layer::new(self.soil(zone), BONDED)
    }

    /// The surfaces, side by side, among which a jump across an edge is shared.
    pub fn layers(&self, edge: Edge) -> Layers<'_> {
        let mut layers: Layers = self.contact(edge).into_iter().collect();
        match edge
            .segment
            .map_or(Condition::Interior, |segment| segment.condition)
        {
            Condition::Free | Condition::Axis => {}
            // These contacts are nowhere stronger than the soil.
            Condition::Roller | Condition::Body(_) | Condition::Member(_) => {}
            Condition::Interior | Condition::Joint(_) | Condition::Fixed => {
                layers.push(self.slip_in(edge.left));
                if let Some(right) = edge.right.filter(|&right| right != edge.left) {
                    layers.push(self.slip_in(right));
                }
            }
        }
        layers
    }
}
