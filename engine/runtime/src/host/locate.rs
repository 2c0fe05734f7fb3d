//! Finds the user's Python.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// On Windows, `python3` is usually a stub that only offers to install Python.
const NAMES: [&str; 2] = if cfg!(windows) { ["python", "python3"] } else { ["python3", "python"] };

/// `CDBLS_PYTHON`, else the active virtual environment, else `python3` or `python` on `PATH`.
pub fn find_python() -> Result<PathBuf, String> {
    let found = match env::var_os("CDBLS_PYTHON").filter(|name| !name.is_empty()) {
        Some(name) => program(Path::new(&name)).ok_or_else(|| {
            format!(
                "CDBLS_PYTHON names {}, which does not exist. Point it at Python 3.9 or later.",
                name.display()
            )
        })?,
        None => in_virtual_environment()
            .or_else(|| NAMES.iter().find_map(|name| program(Path::new(name))))
            .ok_or(
            "Running a file needs Python 3.9 or later, and none was found. Install it from python.org or \
                 with your package manager, or set CDBLS_PYTHON to its path.",
        )?,
    };
    Ok(behind_pyenv_shim(&found).unwrap_or(found))
}

fn in_virtual_environment() -> Option<PathBuf> {
    let root = PathBuf::from(env::var_os("VIRTUAL_ENV")?);
    program(&root.join(if cfg!(windows) { "Scripts" } else { "bin" }).join("python"))
}

fn program(name: &Path) -> Option<PathBuf> {
    let existing = |path: PathBuf| {
        let with_suffix = path.with_added_extension(env::consts::EXE_EXTENSION);
        [path, with_suffix].into_iter().find(|path| path.is_file())
    };
    if name.components().count() > 1 {
        return existing(std::path::absolute(name).ok()?);
    }
    env::split_paths(&env::var_os("PATH")?).find_map(|folder| existing(folder.join(name)))
}

/// A pyenv shim is a shell script that takes 100 ms to pick a version. This makes the same choice
/// in the plain cases, and leaves the others to the shim.
fn behind_pyenv_shim(shim: &Path) -> Option<PathBuf> {
    let root = shim.parent().filter(|folder| folder.ends_with("shims"))?.parent()?;
    let chosen =
        env::var("PYENV_VERSION").ok().filter(|version| !version.is_empty()).or_else(|| {
            let folder = env::current_dir().ok()?;
            let local = folder.ancestors().map(|folder| folder.join(".python-version"));
            local.chain([root.join("version")]).find_map(|file| fs::read_to_string(file).ok())
        })?;
    let version = chosen.split([':', '\n']).next()?.trim();
    let is_plain_name = Path::new(version).file_name().is_some_and(|name| name == version);
    let python = root.join("versions").join(version).join("bin").join(shim.file_name()?);
    (is_plain_name && python.is_file()).then_some(python)
}
