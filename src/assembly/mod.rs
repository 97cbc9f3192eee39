//! From a mesh and a model to a conic program, and from its solution to a field.
//!
//! Every method has the same shape. The unknowns are effective stresses, in blocks that each obey a
//! yield criterion; the equalities balance them against the loads. For a lower bound that is the
//! theorem itself. For an upper bound the equalities are virtual work, and their multipliers are
//! the velocities.
//!
//! `lower`, `upper`, `rigid_block` and `mesh_free` are the methods. They call on a file for each
//! part of a model, `soil`, `load`, `support`, `body` and `contact`, as the check does, and with
//! its labels L1 to U6.

mod assembled;
mod blocks;
mod body;
mod builder;
mod cones;
mod confinement;
mod contact;
mod controls;
mod freedoms;
mod load;
mod lower;
mod mesh_free;
mod nodes;
mod rigid_block;
mod setup;
mod soil;
mod support;
mod upper;

pub(crate) use assembled::Assembled;
pub(crate) use lower::LowerProgram;
pub(crate) use mesh_free::MeshFreeProgram;
pub(crate) use setup::{Objective, Setup};
pub(crate) use upper::UpperProgram;
