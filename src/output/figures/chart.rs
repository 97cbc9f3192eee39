//! Charts of brackets against a number.

use super::canvas::{INK, Legend, WIDTH, open_svg, text, ticks};
use crate::geometry::{Extent, point};
use crate::numeric::significant;
use std::fmt::Write;

#[derive(Clone, Copy)]
pub(crate) struct Bracket {
    pub x: f64,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

/// Our own brackets, joined into a band, and others' at the same places as bars.
#[derive(Default)]
pub(crate) struct Series {
    pub label: String,
    pub brackets: Vec<Bracket>,
    pub references: Vec<Bracket>,
}

/// The series with this label, which is added if it is new.
pub(crate) fn series_named(all: &mut Vec<Series>, label: String) -> &mut Series {
    let at = all
        .iter()
        .position(|series| series.label == label)
        .unwrap_or(all.len());
    if at == all.len() {
        all.push(Series {
            label,
            ..Series::default()
        });
    }
    &mut all[at]
}

pub(crate) fn chart([x_label, y_label]: [&str; 2], all: &[Series]) -> String {
    const FRAME: [f64; 4] = [80.0, 16.0, WIDTH - 24.0, 396.0];
    let values = || {
        all.iter()
            .flat_map(|series| series.brackets.iter().chain(&series.references))
            .flat_map(|bracket| {
                [bracket.lower, bracket.upper]
                    .into_iter()
                    .flatten()
                    .map(|y| point(bracket.x, y))
            })
    };
    let data = Extent::of(values().chain(values().next().is_none().then(|| point(0.0, 0.0))));
    let logarithmic = data.min.x > 0.0 && data.max.x > 15.0 * data.min.x;
    let warp = |x: f64| if logarithmic { x.log10() } else { x };
    let padded = |low: f64, high: f64| {
        let pad = if high > low {
            0.04 * (high - low)
        } else {
            0.05 * low.abs().max(1.0)
        };
        [low - pad, high + pad]
    };
    let [left, right] = padded(warp(data.min.x), warp(data.max.x));
    let [bottom, top] = padded(data.min.y, data.max.y);
    let x_at = |x: f64| FRAME[0] + (warp(x) - left) / (right - left) * (FRAME[2] - FRAME[0]);
    let y_at = |y: f64| FRAME[3] - (y - bottom) / (top - bottom) * (FRAME[3] - FRAME[1]);

    let mut body = String::new();
    let multiples: &[f64] = if right - left > 4.0 {
        &[1.0]
    } else {
        &[1.0, 2.0, 5.0]
    };
    let decades = (-31..31).flat_map(|power| {
        multiples
            .iter()
            .map(move |factor| factor * 10.0_f64.powi(power))
    });
    for x in if logarithmic {
        decades
            .filter(|x| (left..right).contains(&x.log10()))
            .collect()
    } else {
        ticks(left, right, 10.0)
    } {
        _ = write!(
            body,
            r##"<path d="M{:.1} {}V{}" stroke="#e4e7eb"/>{}"##,
            x_at(x),
            FRAME[1],
            FRAME[3],
            text(x_at(x), FRAME[3] + 18.0, "middle", &significant(x, 8))
        );
    }
    for y in ticks(bottom, top, 8.0) {
        _ = write!(
            body,
            r##"<path d="M{} {:.1}H{}" stroke="#e4e7eb"/>{}"##,
            FRAME[0],
            y_at(y),
            FRAME[2],
            text(FRAME[0] - 7.0, y_at(y) + 4.0, "end", &significant(y, 8))
        );
    }
    _ = write!(
        body,
        r#"<path d="M{} {}V{}H{}" fill="none" stroke="{INK}"/>"#,
        FRAME[0], FRAME[1], FRAME[3], FRAME[2]
    );
    body += &text(
        (FRAME[0] + FRAME[2]) / 2.0,
        FRAME[3] + 38.0,
        "middle",
        x_label,
    );
    _ = write!(
        body,
        r#"<g transform="rotate(-90)">{}</g>"#,
        text(-(FRAME[1] + FRAME[3]) / 2.0, 18.0, "middle", y_label)
    );

    let mut legend = Legend::default();
    for (index, series) in all.iter().enumerate() {
        let colour = format!("#{:x}", colorous::CATEGORY10[index % 10]);
        let mut brackets = series.brackets.clone();
        brackets.sort_by(|a, b| a.x.total_cmp(&b.x));
        let edge = |of: fn(&Bracket) -> Option<f64>| {
            brackets
                .iter()
                .filter_map(|bracket| Some([x_at(bracket.x), y_at(of(bracket)?)]))
                .collect::<Vec<_>>()
        };
        let lower = edge(|bracket| bracket.lower);
        let upper = edge(|bracket| bracket.upper);
        let listed = |points: &mut dyn Iterator<Item = &[f64; 2]>| {
            points
                .map(|[x, y]| format!("{x:.1},{y:.1} "))
                .collect::<String>()
        };
        if lower.len() == upper.len() {
            _ = write!(
                body,
                r#"<polygon points="{}" fill="{colour}" fill-opacity=".2"/>"#,
                listed(&mut lower.iter().chain(upper.iter().rev()))
            );
        }
        for points in [&lower, &upper] {
            _ = write!(
                body,
                r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="1.4"/>"#,
                listed(&mut points.iter())
            );
            for [x, y] in points.iter() {
                _ = write!(
                    body,
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.4" fill="{colour}"/>"#
                );
            }
        }
        for (x, low, high) in series
            .references
            .iter()
            .filter_map(|bar| Some((x_at(bar.x), y_at(bar.lower?), y_at(bar.upper?))))
        {
            let x = x + 4.0 * (index as f64 - (all.len() - 1) as f64 / 2.0);
            _ = write!(
                body,
                r#"<path d="M{:.1} {low:.1}h8m-4 0V{high:.1}m-4 0h8" fill="none" stroke="{colour}"/>"#,
                x - 4.0
            );
        }
        if index < 30 {
            legend.line(&colour, 3.0, "none", &series.label);
        }
    }
    format!(
        r#"{}{body}<g transform="translate(0 {})">{}</g></svg>"#,
        open_svg(FRAME[3] + 52.0 + legend.height),
        FRAME[3] + 44.0,
        legend.svg
    )
}
