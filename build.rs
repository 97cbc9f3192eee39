//! With the `gmsh-sys` feature, refuses a Gmsh library whose C interface differs from the bindings'.

use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=GMSH_INCLUDE_DIR");
    if std::env::var_os("CARGO_FEATURE_GMSH_SYS").is_none() {
        return;
    }
    let folders = std::env::var_os("GMSH_INCLUDE_DIR").map(PathBuf::from).into_iter().chain(["/usr/local/include", "/usr/include"].map(PathBuf::from));
    let header = folders.filter_map(|folder| std::fs::read_to_string(folder.join("gmshc.h")).ok()).next().unwrap_or_default();
    let version = |part: &str| -> Option<u32> { header.split_once(&format!("#define GMSH_API_VERSION_{part}"))?.1.split_whitespace().next()?.parse().ok() };
    match (version("MAJOR"), version("MINOR")) {
        (Some(4), Some(4..=8)) => {}
        (Some(major), Some(minor)) => println!("cargo::error=the gmsh-sys feature needs Gmsh 4.4 to 4.8, and found {major}.{minor}. Build without it to run the `gmsh` program instead"),
        _ => println!("cargo::error=the gmsh-sys feature needs gmshc.h. Install libgmsh-dev, or set GMSH_INCLUDE_DIR"),
    }
}
