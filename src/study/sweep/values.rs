//! The values of one key in a sweep, from a line of text.

use super::Sweep;
use crate::error::{Error, Result};

impl Sweep {
    /// The values in a range such as `10:30:5`, or in a list that is split at the commas outside
    /// brackets.
    pub fn values(text: &str) -> Result<Vec<String>> {
        const MOST: f64 = 1e6;
        if let Ok([first, last, step]) = text
            .split(':')
            .map(|part| part.trim().parse())
            .collect::<Result<Vec<f64>, _>>()
            .as_deref()
        {
            let steps = ((last - first) / step + 1e-9).floor();
            if !(0.0..MOST).contains(&steps) {
                return Err(Error::input(format!(
                    "the range {text} must step from its first value towards its last, in under \
                     {MOST} steps"
                )));
            }
            let tidy = |value: f64| {
                format!("{value:.11e}")
                    .parse()
                    .map_or(value, |rounded: f64| {
                        if rounded.abs() < 1e-9 * step.abs() {
                            0.0
                        } else {
                            rounded
                        }
                    })
            };
            return Ok((0..=steps as u32)
                .map(|k| tidy(first + f64::from(k) * step).to_string())
                .collect());
        }
        let mut depth = 0;
        let is_divider = |character: char| {
            match character {
                '[' | '(' => depth += 1,
                ']' | ')' => depth -= 1,
                _ => {}
            }
            character == ',' && depth == 0
        };
        Ok(text
            .split(is_divider)
            .map(|value| value.trim().to_string())
            .filter(|value| !value.is_empty())
            .collect())
    }
}
