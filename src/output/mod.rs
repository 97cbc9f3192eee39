//! Results for people and other programs: VTU files, figures and the report.

pub(crate) mod figures;
mod report;
mod saving;
mod text;
mod views;
mod vtk;
mod worksheet;

pub use figures::Figure;
pub use vtk::Grid;
pub use worksheet::Table;
