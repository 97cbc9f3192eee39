//! The report's tables of a rigid-block mechanism.

use super::html::table;
use crate::analysis::Solution;
use crate::check::Claim;
use crate::numeric::significant;
use crate::output::worksheet::{Cell, Table};

/// Longer tables are left to their CSV files.
const MOST_ROWS: usize = 150;

pub(super) fn tables(solution: &Solution) -> String {
    let Ok([lines, blocks, work]) = <[Table; 3]>::try_from(solution.tables()) else {
        return String::new();
    };
    let [dissipation, fixed, factored] = [2, 3, 4].map(|column| {
        let number = |row: &Vec<Cell>| {
            if let Cell::Number(value) = row[column] {
                value
            } else {
                0.0
            }
        };
        work.rows.iter().map(number).sum::<f64>()
    });
    let number = |value: f64| significant(value, 6);
    let sum = match solution
        .findings
        .proofs
        .mechanism
        .as_ref()
        .map(|bound| bound.claim())
    {
        Some(Claim::Reduction(factor)) => format!(
            "With the shear strength divided by {}, the fixed loads do more work than is \
             dissipated: {} against {}.",
            number(factor),
            number(fixed),
            number(dissipation)
        ),
        _ => format!(
            "The bound is the dissipation less the work of the fixed loads, over the work of the \
             factored loads: ({} − {}) / {} = {}.",
            number(dissipation),
            number(fixed),
            number(factored),
            number((dissipation - fixed) / factored)
        ),
    };
    [
        shown(
            &lines,
            "Slip lines",
            "The jump is the velocity on the left of the line less that on its right, at its first \
             end. A curved line is a circle or a logarithmic spiral about its centre. \
             Angles and spins are anticlockwise.",
        ),
        shown(
            &blocks,
            "Moving blocks",
            "Each velocity is that of the centroid.",
        ),
        shown(&work, "Work", &sum),
    ]
    .concat()
}

fn shown(own: &Table, heading: &str, caption: &str) -> String {
    let text = |(cell, column): (&Cell, &&str)| match cell {
        Cell::Text(text) => text.clone(),
        Cell::Count(count) => count.to_string(),
        // Survey coordinates need their digits.
        Cell::Number(value) if value.abs() >= 1e3 && !column.contains("work") => {
            format!("{value:.2}")
        }
        Cell::Number(value) => significant(*value, 5),
        Cell::Empty => "–".into(),
    };
    let header: Vec<String> = own
        .columns
        .iter()
        .map(|column| column.replace('_', " "))
        .collect();
    let header: Vec<&str> = header.iter().map(String::as_str).collect();
    let body = if own.rows.len() <= MOST_ROWS {
        table(
            &header,
            own.rows
                .iter()
                .map(|row| row.iter().zip(own.columns).map(text).collect()),
        )
    } else {
        format!(
            "<p>Its {} rows are in <code>mechanism-{}.csv</code>.</p>",
            own.rows.len(),
            own.name
        )
    };
    format!("<h3>{heading}</h3><p>{caption}</p><div class=\"wide\">{body}</div>")
}
