//! Any bytes as a problem file, through to its model.
#![no_main]

use geolimit::{Inspection, Problem};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("geolimit-fuzz-{}.toml", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    // A made-up mesh name must not reach other files.
    if let Some(problem) = Problem::from_file(&path)
        .ok()
        .filter(|problem| problem.mesh_file().is_none())
    {
        _ = Inspection::of_problem(&problem);
    }
});
