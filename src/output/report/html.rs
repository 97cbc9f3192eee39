//! Tables and lists in HTML.

use crate::numeric::significant;
use crate::output::table::{Cell, Table};
use crate::output::text::escaped;

/// Longer tables are left to their CSV files.
const MOST_ROWS: usize = 150;

pub(super) fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let row = |tag: &str, cells: &mut dyn Iterator<Item = &str>| {
        format!(
            "<tr>{}</tr>",
            cells
                .map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell)))
                .collect::<String>()
        )
    };
    let body: String = rows
        .map(|cells| row("td", &mut cells.iter().map(String::as_str)))
        .collect();
    format!(
        "<table>{}{body}</table>",
        row("th", &mut header.iter().copied())
    )
}

pub(super) fn list(class: &str, items: &[String]) -> String {
    let items: String = items
        .iter()
        .map(|item| format!("<li>{}</li>", escaped(item)))
        .collect();
    if items.is_empty() {
        "<p>None.</p>".into()
    } else {
        format!("<ul class=\"{class}\">{items}</ul>")
    }
}

pub(super) fn shown(own: &Table, heading: &str, caption: &str) -> String {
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
            "<p>Its {} rows are in <code>{}</code>.</p>",
            own.rows.len(),
            own.file
        )
    };
    format!("<h3>{heading}</h3><p>{caption}</p><div class=\"wide\">{body}</div>")
}
