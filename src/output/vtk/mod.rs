//! Fields as values at points, and as VTU files.

mod grid;
mod vtu;

pub use grid::Grid;
pub(super) use vtu::vtu;
