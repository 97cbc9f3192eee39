//! Meshing a `.geo` script with Gmsh.

use crate::error::{Error, Result};
use crate::{files, limits};
use std::path::Path;

/// Words that make Gmsh start a program, write a file, or run text that cannot be read beforehand.
const COMMANDS: [&str; 11] = [
    "System",
    "SystemCall",
    "NonBlockingSystemCall",
    "OnelabRun",
    "ExternalProcess",
    "Save",
    "Print",
    "CreateDir",
    "Plugin",
    "Solver",
    "SendToServer",
];
/// Words that make Gmsh read another file, which may be a script too.
const IMPORTS: [&str; 3] = ["Include", "Merge", "MergeWithBoundingBox"];

pub(super) fn mesh(path: &Path, allow_system_calls: bool) -> Result<Vec<u8>> {
    let text = files::read_text(path)?.text;
    if !allow_system_calls {
        screen(path, 0, &mut Vec::new())?;
    }
    let folder = tempfile::tempdir()
        .map_err(|cause| Error::in_file(path, format!("cannot make a scratch folder to mesh it: {cause}")))?;
    let output = folder.path().join("section.msh");
    let mut script = std::path::absolute(path).map_err(|cause| Error::in_file(path, cause))?;
    // Gmsh reads neither a byte-order mark nor UTF-16.
    if files::marked_encoding(&files::read_bytes(path, limits::TEXT_FILE_BYTES)?).is_some() {
        script = folder.path().join("section.geo");
        files::replace_file(&script, text)?;
    }
    run(&script, &output).map_err(|fault| Error::in_file(path, fault))?;
    files::read_bytes(&output, limits::MESH_FILE_BYTES)
        .map_err(|_| Error::in_file(path, "Gmsh wrote no mesh. Open the file in Gmsh to see why"))
}

/// Refuses a script that could act outside Gmsh, itself or through a file that it reads.
fn screen(path: &Path, depth: usize, seen: &mut Vec<std::path::PathBuf>) -> Result<()> {
    if depth > limits::NESTING {
        return Err(Error::in_file(
            path,
            format!("files include each other more than {} deep. Remove the loop", limits::NESTING),
        ));
    }
    let bytes = files::read_bytes(path, limits::MESH_FILE_BYTES)?;
    if depth > 0
        && [b"$MeshFormat".as_slice(), b"ISO-10303", b"DBRep_", b"CASCADE"]
            .iter()
            .any(|start| bytes.trim_ascii_start().starts_with(start))
        && !super::is_script(path)
    {
        return Ok(());
    }
    // Gmsh reads bytes, and only a line feed ends its comments.
    let text = if files::marked_encoding(&bytes).is_some() {
        files::decode(&bytes).text
    } else {
        String::from_utf8_lossy(&bytes).into_owned()
    };
    let words = words(&text);
    for (index, &(at, word)) in words.iter().enumerate() {
        let refuse = |act: &str| {
            let line = text[..at].matches('\n').count() + 1;
            Err(Error::input(format!(
                "{}:{line}: `{word}` {act}. A .geo file is a script: if you trust this one, pass --allow-system-calls",
                path.display()
            )))
        };
        let next = |step: usize| words.get(index + step).map_or("", |(_, word)| word);
        if COMMANDS.contains(&word) && !(word == "Print" && next(1) == ".") {
            return refuse("can run system commands or write files");
        }
        if word == "Printf" && words[index..].iter().take_while(|(_, word)| *word != ";").any(|(_, word)| *word == ">")
        {
            return refuse("writes to a file here, which could hold system commands");
        }
        if IMPORTS.contains(&word) {
            let Some(name) = next(1)
                .strip_prefix(['"', '\''])
                .and_then(|name| name.strip_suffix(['"', '\'']))
                .filter(|_| next(2) == ";")
            else {
                return refuse("reads a file whose name is computed, and which could run system commands");
            };
            let imported = files::folder_of(path).join(name);
            if imported
                .extension()
                .is_some_and(|extension| ["py", "exe", "gz"].iter().any(|kind| extension.eq_ignore_ascii_case(kind)))
            {
                return refuse("opens a file that can run system commands");
            }
            if !seen.contains(&imported) {
                screen(&imported, depth + 1, seen)?;
                seen.push(imported);
            }
        }
    }
    // Gmsh also runs the options file beside any file that it opens.
    let options = path.with_added_extension("opt");
    if options.is_file() { screen(&options, depth + 1, seen) } else { Ok(()) }
}

/// Names, quoted strings and single symbols with their offsets, without the comments.
fn words(text: &str) -> Vec<(usize, &str)> {
    let mut words = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let through =
            |skip: usize, end: &str| rest[skip..].find(end).map_or(rest.len(), |length| skip + length + end.len());
        let (length, kept) = match first {
            '/' if rest.starts_with("//") => (through(2, "\n"), false),
            '/' if rest.starts_with("/*") => (through(2, "*/"), false),
            '"' | '\'' => (through(1, &rest[..1]), true),
            'a'..='z' | 'A'..='Z' => {
                (rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len()), true)
            }
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        if kept {
            words.push((at, &rest[..length]));
        }
        at += length;
    }
    words
}

#[cfg(not(feature = "gmsh-sys"))]
fn run(script: &Path, output: &Path) -> Result<(), String> {
    use std::time::{Duration, Instant};
    let log_path = output.with_extension("log");
    let log = || std::fs::File::options().create(true).append(true).open(&log_path).map_err(|cause| cause.to_string());
    let program = std::env::var_os("GEOLIMIT_GMSH").unwrap_or("gmsh".into());
    let mut command = std::process::Command::new(program);
    command
        .arg(script)
        .args(["-2", "-v", "2", "-format", "msh41", "-o"])
        .arg(output)
        .stdin(std::process::Stdio::null());
    let mut child = command.stdout(log()?).stderr(log()?).spawn().map_err(|cause| {
        format!("meshing it needs the `gmsh` program, which could not be started ({cause}). Install it with `apt install gmsh`, `brew install gmsh` or `pip install gmsh`, or set GEOLIMIT_GMSH to its path")
    })?;
    let started = Instant::now();
    let status = loop {
        match child.try_wait().map_err(|cause| cause.to_string())? {
            Some(status) => break status,
            None if started.elapsed().as_secs() < limits::GMSH_SECONDS => std::thread::sleep(Duration::from_millis(5)),
            None => {
                child.kill().and_then(|()| child.wait()).map_err(|cause| cause.to_string())?;
                return Err(format!(
                    "Gmsh did not finish in {} seconds. Use a coarser mesh size: only the outline is needed",
                    limits::GMSH_SECONDS
                ));
            }
        }
    };
    let log = files::read_text(&log_path).map(|log| log.text).unwrap_or_default();
    match log.lines().find(|line| line.contains("Error")) {
        Some(line) => Err(format!("Gmsh could not mesh it. Correct the script: {}", line.trim())),
        None if !status.success() => {
            Err(format!("Gmsh could not mesh it ({status}). Open the file in Gmsh to see why"))
        }
        None => Ok(()),
    }
}

#[cfg(feature = "gmsh-sys")]
fn run(script: &Path, output: &Path) -> Result<(), String> {
    use std::ffi::{CString, c_int};
    // Gmsh keeps its state in globals.
    static GMSH: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _alone = GMSH.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    let name = |path: &Path| CString::new(path.as_os_str().as_encoded_bytes()).map_err(|cause| cause.to_string());
    let (script, output) = (name(script)?, name(output)?);
    let mut faults: [c_int; 6] = [0; 6];
    // SAFETY: the strings outlive the calls, the lock keeps other threads out, and the build script
    // admits only versions of Gmsh in which these functions have these signatures.
    unsafe {
        gmsh_sys::gmshInitialize(0, std::ptr::null_mut(), 0, &mut faults[0]);
        gmsh_sys::gmshOptionSetNumber(c"General.Terminal".as_ptr(), 0.0, &mut faults[1]);
        gmsh_sys::gmshOpen(script.as_ptr(), &mut faults[2]);
        if faults[2] == 0 {
            gmsh_sys::gmshModelMeshGenerate(2, &mut faults[3]);
            gmsh_sys::gmshWrite(output.as_ptr(), &mut faults[4]);
        }
        gmsh_sys::gmshFinalize(&mut faults[5]);
    }
    if faults == [0; 6] { Ok(()) } else { Err("Gmsh could not mesh it. Open the file in Gmsh to see why".into()) }
}
