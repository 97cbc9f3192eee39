//! Rigid blocks and the mesh-free method at their defaults, against finite elements.

use super::{header, problem, timed};
use geolimit::Status;

const PROBLEMS: [&str; 6] = [
    "davis_booker",
    "two_clays",
    "vertical_cut",
    "n_gamma",
    "passive_wall",
    "dry_slope",
];

/// For rigid blocks and then the mesh-free method: the error in percent, and the ratio of the time.
type Figures = [f64; 4];

pub fn against_finite_elements() {
    header(
        "The other methods",
        &[
            "Problem",
            "Blocks, error in %",
            "Ratio",
            "Mesh-free, error in %",
            "Ratio",
        ],
    );
    let mut all = Vec::new();
    for name in PROBLEMS {
        let figures = measure(name).unwrap();
        print_row(name, figures);
        all.push(figures);
    }
    all.extend(published_slopes().iter().filter_map(|name| measure(name)));
    let sorted = [0, 1, 2, 3].map(|column| {
        let mut sizes: Vec<f64> = all.iter().map(|row| row[column].abs()).collect();
        sizes.sort_by(f64::total_cmp);
        sizes
    });
    let count = all.len();
    print_row(
        &format!("Median size, of {count}"),
        sorted
            .each_ref()
            .map(|sizes| (sizes[count / 2] + sizes[(count - 1) / 2]) / 2.0),
    );
    print_row(
        &format!("Greatest size, of {count}"),
        sorted.each_ref().map(|sizes| sizes[count - 1]),
    );
}

fn print_row(name: &str, [blocks, blocks_time, cloud, cloud_time]: Figures) {
    println!("| {name} | {blocks:.2} | {blocks_time:.1} | {cloud:.2} | {cloud_time:.1} |");
}

fn published_slopes() -> Vec<String> {
    let folder = format!("{}/validation/problems", env!("CARGO_MANIFEST_DIR"));
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy();
        if name.starts_with("slide2_") || name.starts_with("rs2_") {
            names.push(name.into_owned());
        }
    }
    names
}

/// `None` if the methods refuse the problem, as they do a curved envelope.
fn measure(name: &str) -> Option<Figures> {
    let by = |method| {
        problem(
            name,
            &[("analysis.method", method), ("analysis.gap", "0.01")],
        )
    };
    geolimit::solve(&by("mesh_free")).ok()?;
    let tight = geolimit::solve(&problem(name, &[("analysis.gap", "0.003")])).unwrap();
    let truth = (tight.summary().lower.unwrap() + tight.summary().upper.unwrap()) / 2.0;
    let [elements, blocks, cloud] =
        ["finite_element", "rigid_block", "mesh_free"].map(|method| timed(&by(method), 0));
    assert_eq!([blocks.status, cloud.status], [Status::Converged; 2]);
    let error = |value: Option<f64>| 100.0 * (value.unwrap() / truth - 1.0);
    Some([
        error(blocks.upper),
        blocks.seconds / elements.seconds,
        error(cloud.estimate),
        cloud.seconds / elements.seconds,
    ])
}
