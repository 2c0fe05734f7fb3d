//! Embeds every module under `python/` in the binary, so that adding a package is adding a file.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=python");
    let mut files = Vec::new();
    collect(Path::new("python"), "", &mut files)?;
    files.sort();
    let mut table = String::from("&[\n");
    for file in files {
        let source = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/python/{file}\"))");
        writeln!(table, "({file:?}, {source}),").map_err(io::Error::other)?;
    }
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(output.join("modules.rs"), table + "]")
}

fn collect(folder: &Path, prefix: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{name}/"), files)?;
        } else if name.ends_with(".py") || name.ends_with(".cdb") {
            files.push(name);
        }
    }
    Ok(())
}
