//! The time that whole analyses take to reach a gap.

use super::{header, problem, timed};
use geolimit::{Problem, Status};
use std::path::Path;

const PROBLEMS: [(&str, &str); 7] = [
    ("prandtl", "0.0025"),
    ("davis_booker", "0.0025"),
    ("two_clays", "0.0025"),
    ("vertical_cut", "0.0025"),
    ("n_gamma", "0.02"),
    ("circular_footing", "0.0025"),
    ("dry_slope", "0.0025"),
];

pub fn time_to_gap() {
    header(
        "Time to the gap",
        &[
            "Problem",
            "Baseline, s",
            "Default, s",
            "Ratio",
            "Elements",
            "Mesh",
            "Assemble",
            "Factor",
            "Rest of solver",
            "Check",
        ],
    );
    let mut product = 1.0;
    for (name, gap) in PROBLEMS {
        // Axisymmetric stresses cannot be linear.
        let degree = if name == "circular_footing" { "2" } else { "1" };
        let baseline = timed(
            &problem(
                name,
                &[
                    ("analysis.gap", gap),
                    ("analysis.degree", degree),
                    ("analysis.backend", "clarabel"),
                ],
            ),
            1,
        );
        let default = timed(&problem(name, &[("analysis.gap", gap)]), 0);
        assert_eq!([baseline.status, default.status], [Status::Converged; 2]);
        let phase = |name: &str| default.effort.seconds[name];
        let phases = [
            phase("mesh"),
            phase("assemble"),
            phase("factor"),
            phase("solve") - phase("factor"),
            phase("check"),
        ];
        let shares = phases
            .map(|seconds| format!("{:.0}%", 100.0 * seconds / phases.iter().sum::<f64>()))
            .join(" | ");
        product *= baseline.seconds / default.seconds;
        println!(
            "| {name} | {:.2} | {:.3} | {:.1} | {} | {shares} |",
            baseline.seconds,
            default.seconds,
            baseline.seconds / default.seconds,
            default.elements
        );
    }
    println!(
        "\nGeometric mean of the ratios: {:.1}.",
        product.powf(1.0 / PROBLEMS.len() as f64)
    );
}

pub fn safety_factor() {
    header(
        "A safety factor against a load factor",
        &[
            "Problem",
            "Gap",
            "Load factor, s",
            "Safety factor, s",
            "Ratio",
        ],
    );
    for (name, load) in [
        ("dry_slope", ("gravity.factored", "true")),
        ("wet_slope", ("gravity.factored", "true")),
        ("vertical_cut", ("gravity.factored", "true")),
        ("two_clays", ("loads.0.factored", "true")),
    ] {
        let [by_load, by_strength] = ["load_factor", "safety_factor"].map(|find| {
            timed(
                &problem(
                    name,
                    &[load, ("analysis.find", find), ("analysis.gap", "0.005")],
                ),
                0,
            )
            .seconds
        });
        println!(
            "| {name} | 0.5% | {by_load:.3} | {by_strength:.3} | {:.1} |",
            by_strength / by_load
        );
    }
}

pub fn structures() {
    header(
        "Structures against the slope starter",
        &["Problem", "Result", "Elements", "Seconds", "Ratio"],
    );
    let file = |path: &str| Problem::from_file(Path::new(env!("CARGO_MANIFEST_DIR")).join(path));
    let slope = timed(&file("examples/slope.toml").unwrap(), 0).seconds;
    for path in [
        "examples/sheet-pile-wall.toml",
        "examples/reinforced-slope.toml",
        "validation/problems/slide2_087.toml",
    ] {
        let summary = timed(&file(path).unwrap(), 0);
        println!(
            "| {} | {summary} | {} | {:.2} | {:.1} |",
            summary.title,
            summary.elements,
            summary.seconds,
            summary.seconds / slope
        );
    }
}

/// One dam, with its heads, and with the phreatic line that they give as a table.
pub fn seepage() {
    header(
        "Seepage and stability against a table",
        &["Gap", "Table, s", "Seepage, s", "Ratio"],
    );
    let heads = "[[heads]]\nline = [[0, 0], [100, 40]]\nhead = 40";
    let table = "table = [[0, 40], [100, 40], [120.6, 36], [134.8, 33.4], [177.6, 25], \
                 [205.4, 18.8], [213.4, 16.6], [255, 0]]";
    let text = include_str!("../../validation/problems/slide2_076.toml");
    for gap in ["0.01", "0.005"] {
        let [by_table, by_heads] = [&text.replace(heads, table), text].map(|text| {
            let mut problem = Problem::from_toml(text, Path::new(".")).unwrap();
            problem.set_all([("analysis.gap", gap)]).unwrap();
            timed(&problem, 0).seconds
        });
        let ratio = by_heads / by_table;
        println!("| {gap} | {by_table:.2} | {by_heads:.2} | {ratio:.1} |");
    }
}

pub fn tight_gaps() {
    header(
        "Tight gaps",
        &["Problem", "Gap asked", "Result", "Elements", "Seconds"],
    );
    for (name, gap) in [
        ("prandtl", "0.00001"),
        ("davis_booker", "0.0003"),
        ("n_gamma", "0.0005"),
        ("vertical_cut", "0.00002"),
    ] {
        let changes = [("analysis.gap", gap), ("analysis.max_elements", "200000")];
        let summary = timed(&problem(name, &changes), 0);
        println!(
            "| {name} | {gap} | {summary} | {} | {:.1} |",
            summary.elements, summary.seconds
        );
    }
}
