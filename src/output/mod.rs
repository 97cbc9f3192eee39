//! Results as files: JSON, VTU, pictures and the report.

mod canvas;
pub(crate) mod chart;
mod claims;
mod fields;
pub(crate) mod figures;
mod grid;
pub(crate) mod model;
mod notes;
mod report;
mod sampler;
mod saved;
mod verify;
mod vtu;

pub use figures::Figure;
pub use grid::Grid;
pub use verify::{Verification, verify};

/// Makes a picture. A fault in that must not cost the result, so a panic becomes a warning.
fn survived<T>(name: &str, make: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(make))
        .map_err(|_| format!("{name} could not be made, which is a fault in geolimit. The bounds are not affected"))
}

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
