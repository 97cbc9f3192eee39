//! Solving and reading on given meshes, with no adaptivity.

use super::{dense_gflops, factor_gflops, header, problem, timed};
use geolimit::Status;
use std::fmt::Write;
use std::path::Path;
use std::time::Instant;

type Triangle = [[f64; 2]; 3];

/// The triangles of an adapted mesh of about this size.
fn adapted(name: &str, elements: usize) -> Vec<Triangle> {
    let solution = geolimit::solve(&problem(
        name,
        &[
            ("analysis.gap", "1e-6"),
            ("analysis.max_elements", &elements.to_string()),
        ],
    ))
    .unwrap();
    // Each quadratic triangle has six points, of which the corners come first.
    solution
        .stresses()
        .unwrap()
        .points
        .chunks(6)
        .map(|points| [points[0], points[1], points[2]])
        .collect()
}

/// Cuts each triangle into `cuts` squared, and writes them as a mesh file.
fn write_mesh(path: &Path, triangles: &[Triangle], cuts: usize) -> String {
    let mut numbers = std::collections::HashMap::new();
    let mut nodes = String::new();
    let mut elements = String::new();
    for [a, b, c] in triangles {
        let lattice = (0..cuts).flat_map(|i| (0..cuts - i).map(move |j| (i, j)));
        for corners in lattice
            .flat_map(|(i, j)| {
                [
                    Some([(i, j), (i + 1, j), (i, j + 1)]),
                    (i + j + 1 < cuts).then_some([(i + 1, j), (i + 1, j + 1), (i, j + 1)]),
                ]
            })
            .flatten()
        {
            let [p, q, r] = corners.map(|(i, j)| {
                let [x, y] = [0, 1].map(|k| {
                    (a[k] * (cuts - i - j) as f64 + b[k] * i as f64 + c[k] * j as f64) / cuts as f64
                });
                let next = numbers.len() + 1;
                *numbers
                    .entry([x, y].map(|value| (value * 1e9 + 0.123).round() as i64))
                    .or_insert_with(|| writeln!(nodes, "{next} {x} {y} 0").map(|()| next).unwrap())
            });
            writeln!(elements, "1 2 0 {p} {q} {r}").unwrap();
        }
    }
    std::fs::write(
        path,
        format!(
            "$MeshFormat\n2.2 0 \
             8\n$EndMeshFormat\n$Nodes\n{}\n{nodes}$EndNodes\n$Elements\n{}\n\
             {elements}$EndElements\n",
            numbers.len(),
            triangles.len() * cuts * cuts
        ),
    )
    .unwrap();
    path.display().to_string()
}

pub fn same_programs() {
    header(
        "The two solvers on the same programs",
        &[
            "Problem",
            "Degree",
            "Elements",
            "Clarabel, s",
            "Native, s",
            "Ratio",
            "Bounds differ by",
            "Factor, Gflop/s",
        ],
    );
    let folder = tempfile::tempdir().unwrap();
    for (name, degree) in [
        ("prandtl", "1"),
        ("prandtl", "2"),
        ("two_clays", "2"),
        ("vertical_cut", "2"),
        ("n_gamma", "2"),
    ] {
        let mesh = write_mesh(&folder.path().join("mesh.msh"), &adapted(name, 2100), 1);
        let on = |backend| {
            timed(
                &problem(
                    name,
                    &[
                        ("mesh.file", &mesh),
                        ("mesh.adapt", "false"),
                        ("analysis.degree", degree),
                        ("analysis.backend", backend),
                    ],
                ),
                1,
            )
        };
        // In turns, since the speed of a shared machine drifts.
        let turns = [(); 3].map(|()| ["native", "clarabel"].map(on));
        let [native, clarabel] = [0, 1].map(|backend| {
            turns
                .iter()
                .map(|turn| &turn[backend])
                .min_by(|one, other| one.seconds.total_cmp(&other.seconds))
                .unwrap()
        });
        let difference = [
            (native.lower, clarabel.lower),
            (native.upper, clarabel.upper),
        ]
        .map(|(one, other)| {
            one.zip(other)
                .map_or(f64::INFINITY, |(one, other)| (one / other - 1.0).abs())
        });
        let [fast, slow] = [native, clarabel].map(|summary| summary.effort.seconds["solve"]);
        println!(
            "| {name} | {degree} | {} | {slow:.2} | {fast:.2} | {:.1} | {:.0e} | {:.0} |",
            native.elements,
            slow / fast,
            difference[0].max(difference[1]),
            factor_gflops(native)
        );
    }
    println!(
        "\nfaer's dense product runs at {:.0} Gflop/s on one core.",
        dense_gflops()
    );
}

/// Solves on one mesh, in a process of its own so that its peak memory can be read.
pub fn one_size(mesh: &str) {
    let solution = geolimit::solve(&problem(
        "prandtl",
        &[("mesh.file", mesh), ("mesh.adapt", "false")],
    ))
    .unwrap();
    let summary = solution.summary();
    let folder = tempfile::tempdir().unwrap();
    let started = Instant::now();
    assert_eq!(summary.status, Status::Converged);
    solution.save(&folder).unwrap();
    let saving = started.elapsed().as_secs_f64();
    let verified = geolimit::verify(&folder).unwrap();
    assert_eq!(
        (verified.lower, verified.upper),
        (summary.lower, summary.upper)
    );
    let report = std::fs::metadata(folder.path().join("report.html"))
        .unwrap()
        .len() as f64
        * 1e-6;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes: f64 = status
        .split_once("VmHWM:")
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok())
        .unwrap_or(f64::NAN);
    println!(
        "{} {} {} {} {saving} {report}",
        summary.elements,
        summary.seconds,
        kilobytes * 1024e-9,
        factor_gflops(summary)
    );
}

pub fn large_meshes() {
    header(
        "Large meshes",
        &[
            "Elements",
            "Seconds",
            "Peak memory, GB",
            "Factor, Gflop/s",
            "Saving, s",
            "Report, MB",
        ],
    );
    let folder = tempfile::tempdir().unwrap();
    let base = adapted("prandtl", 300);
    let [small, large] = [1e4, 1e5].map(|elements: f64| {
        let mesh = write_mesh(
            &folder.path().join("mesh.msh"),
            &base,
            (elements / base.len() as f64).sqrt().ceil() as usize,
        );
        let output = std::process::Command::new(std::env::current_exe().unwrap())
            .args(["one-size", &mesh])
            .stderr(std::process::Stdio::inherit())
            .output()
            .unwrap();
        let figures: Vec<f64> = String::from_utf8_lossy(&output.stdout)
            .split_whitespace()
            .map(|figure| figure.parse().unwrap())
            .collect();
        let cells: Vec<String> = figures
            .iter()
            .zip([0, 1, 2, 0, 1, 1])
            .map(|(figure, places)| format!("{figure:.places$}"))
            .collect();
        println!("| {} |", cells.join(" | "));
        figures
    });
    println!(
        "\nFor {:.1} times the elements: {:.1} times the time, and {:.1} times the memory.",
        large[0] / small[0],
        large[1] / small[1],
        large[2] / small[2]
    );
}

pub fn reading() {
    header(
        "Reading a mesh file into a model",
        &["Elements", "Seconds", "Microseconds an element"],
    );
    let folder = tempfile::tempdir().unwrap();
    let halves = [
        [[0.0, 0.0], [0.0, -4.0], [8.0, -4.0]],
        [[0.0, 0.0], [8.0, -4.0], [8.0, 0.0]],
    ];
    for cuts in [71, 224, 708] {
        let mesh = write_mesh(&folder.path().join("mesh.msh"), &halves, cuts);
        let started = Instant::now();
        let cells = geolimit::Inspection::of_problem(&problem("prandtl", &[("mesh.file", &mesh)]))
            .unwrap()
            .cells;
        println!(
            "| {cells} | {:.3} | {:.1} |",
            started.elapsed().as_secs_f64(),
            1e6 * started.elapsed().as_secs_f64() / cells as f64
        );
    }
}
