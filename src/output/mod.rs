//! Results as files: JSON, VTU, pictures and the report.

mod canvas;
pub(crate) mod chart;
pub(crate) mod figures;
mod grid;
pub(crate) mod model;
mod notes;
mod report;
mod sampler;
mod saved;
mod vtu;

pub use figures::Figure;
pub use grid::Grid;
pub use saved::{Verification, verify};

/// Text that stays text in HTML, SVG and VTU.
pub(crate) fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' => out += "&quot;",
            '\'' => out += "&#39;",
            // XML has no way to write these.
            '\0'..='\u{8}' | '\u{b}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
            _ => out.push(character),
        }
    }
    out
}
