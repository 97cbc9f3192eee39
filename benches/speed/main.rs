//! Every benchmark, as Markdown tables: `cargo bench`, or `cargo bench -- SECTION...`.
//!
//! Times are wall times of the whole analysis, and the least of a few runs where a run is short.

mod everyday;
#[path = "../../tests/suite/everyday_models.rs"]
mod everyday_models;
mod methods;
mod release;
mod reliability;
#[path = "../../tests/suite/site.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod site;
mod solids;

use geolimit::{Problem, Status, Summary};
use std::fmt::Write;
use std::path::Path;
use std::time::Instant;

const PROBLEMS: [(&str, &str); 7] = [
    ("prandtl", "0.0025"),
    ("davis_booker", "0.0025"),
    ("two_clays", "0.0025"),
    ("vertical_cut", "0.0025"),
    ("n_gamma", "0.02"),
    ("circular_footing", "0.0025"),
    ("dry_slope", "0.0025"),
];

fn problem(name: &str, changes: &[(&str, &str)]) -> Problem {
    let mut problem = Problem::from_file(format!(
        "{}/validation/problems/{name}.toml",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap();
    problem.set_all(changes.iter().copied()).unwrap();
    problem
}

/// With no threads given, one for each core.
fn timed(problem: &Problem, threads: usize) -> Summary {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    let run = || pool.install(|| geolimit::solve(problem).unwrap().summary().clone());
    let first = run();
    let repeats = (3.0 / first.seconds).min(4.0) as usize;
    (0..repeats).map(|_| run()).fold(first, |best, next| {
        if next.seconds < best.seconds {
            next
        } else {
            best
        }
    })
}

fn header(title: &str, columns: &[&str]) {
    println!(
        "\n### {title}\n\n| {} |\n|{}",
        columns.join(" | "),
        " --- |".repeat(columns.len())
    );
}

fn dense_gflops() -> f64 {
    const SIZE: usize = 1500;
    let matrix = faer::Mat::from_fn(SIZE, SIZE, |i, j| (i + 2 * j) as f64);
    let mut product = faer::Mat::<f64>::zeros(SIZE, SIZE);
    let rate = |_| {
        let started = Instant::now();
        faer::linalg::matmul::matmul(
            product.as_mut(),
            faer::Accum::Replace,
            matrix.as_ref(),
            matrix.as_ref(),
            1.0,
            faer::Par::Seq,
        );
        2e-9 * SIZE.pow(3) as f64 / started.elapsed().as_secs_f64()
    };
    (0..3).map(rate).fold(0.0, f64::max)
}

fn factor_gflops(summary: &Summary) -> f64 {
    1e-9 * summary.effort.factor_flops / summary.effort.seconds["factor"]
}

fn time_to_gap() {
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

fn same_programs() {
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

fn safety_factor() {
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

fn structures() {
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
fn seepage() {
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

fn tight_gaps() {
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

/// Solves on one mesh, in a process of its own so that its peak memory can be read.
fn one_size(mesh: &str) {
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

fn large_meshes() {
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

fn reading() {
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

fn peers() {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers.sh");
    assert!(
        std::process::Command::new("bash")
            .arg(script)
            .arg(env!("CARGO_BIN_EXE_geolimit"))
            .status()
            .unwrap()
            .success()
    );
}

fn main() {
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    if let [mode, mesh] = &chosen[..]
        && mode == "one-size"
    {
        return one_size(mesh);
    }
    let sections: [(&str, fn()); _] = [
        ("gap", time_to_gap),
        ("release", release::against_release),
        ("solver", same_programs),
        ("safety", safety_factor),
        ("structures", structures),
        ("seepage", seepage),
        ("methods", methods::against_finite_elements),
        ("solids", solids::time_to_gap),
        ("solid-solver", solids::solver),
        ("reliability", reliability::samples),
        ("peers", peers),
        ("tight", tight_gaps),
        ("large", large_meshes),
        ("reading", reading),
        ("everyday", everyday::tail),
    ];
    for (_, run) in sections
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|chosen| chosen == name))
    {
        run();
    }
}
