//! Other programs' files become shapes and numbers. Nothing here knows about soil.

pub(crate) mod gmsh;
pub(crate) mod readings;
pub(crate) mod sheet;
