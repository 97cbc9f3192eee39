//! One file per method: from a mesh and a problem to a conic program, and from its solution to a field.
//!
//! Every method has the same shape. The unknowns are effective stresses, in blocks that each obey a
//! yield criterion; the equalities balance them against the loads. For a lower bound that is the
//! theorem itself. For an upper bound the equalities are virtual work, and their multipliers are the
//! velocities.

mod builder;
mod cones;
mod confinement;
pub(crate) mod lower;
pub(crate) mod mesh_free;
mod rigid_block;
pub(crate) mod upper;

pub(crate) use builder::Setup;
