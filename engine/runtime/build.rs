//! Embeds every module under `python/` in the binary, so that adding a package is adding a file.
//!
//! If there is a Python here, the modules of `cadabra2` are embedded as its bytecode too, much as
//! pip compiles what it installs. Other versions compile them on first use, which doubles that
//! run's start-up.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// Writes a marshalled dict from this Python's magic number to the bytecode of each file. The
/// import from `__future__` is given as a flag, as carrying it out would load that module at each
/// start.
const COMPILE: &str = "
import __future__, importlib.util, marshal, pathlib, sys
code = {}
for path in [pathlib.Path('_cdbls.py'), *sorted(pathlib.Path('cadabra2').glob('*.py'))]:
    source = path.read_bytes().replace(b'from __future__ import annotations', b'')
    flags = __future__.annotations.compiler_flag
    code[path.as_posix()] = marshal.dumps(compile(source, '<cdbls>/' + path.as_posix(), 'exec', flags))
sys.stdout.buffer.write(marshal.dumps({importlib.util.MAGIC_NUMBER.hex(): code}, 2))
";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=python");
    let mut files = Vec::new();
    collect(Path::new("python"), "", &mut files)?;
    files.sort();
    let mut table = String::from("&[\n");
    for file in files {
        let source =
            format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/python/{file}\"))");
        writeln!(table, "({file:?}, {source}),").map_err(io::Error::other)?;
    }
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(output.join("bytecode"), bytecode().unwrap_or_default())?;
    fs::write(output.join("modules.rs"), table + "]")
}

fn bytecode() -> Option<Vec<u8>> {
    env::var_os("CDBLS_PYTHON").into_iter().chain(["python3".into(), "python".into()]).find_map(
        |python| {
            let output = Command::new(python)
                .args(["-I", "-c", COMPILE])
                .current_dir("python")
                .output()
                .ok()?;
            output.status.success().then_some(output.stdout)
        },
    )
}

fn collect(folder: &Path, prefix: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{name}/"), files)?;
        } else if name.ends_with(".py") {
            files.push(name);
        }
    }
    Ok(())
}
