//! Lets a Python that cdbls does not supervise import `cadabra2`.
//!
//! Some files of `launch/` go on its path. They only start an engine, which brings the real
//! modules.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use cdbls_tensor::Digest;

use super::find_python;

const FILES: [(&str, &str); 5] = [
    ("_cdbls_connect.py", include_str!("../../launch/_cdbls_connect.py")),
    ("cadabra2.py", include_str!("../../launch/cadabra2.py")),
    ("cadabra2_defaults.py", include_str!("../../launch/cadabra2_defaults.py")),
    ("cdb.py", include_str!("../../launch/cdb.py")),
    ("cdbls.py", include_str!("../../launch/cdbls.py")),
];

/// The user's Python, for which `import cadabra2` starts this program as its engine.
pub fn python_with_cadabra() -> io::Result<Command> {
    let mut command = Command::new(find_python().map_err(io::Error::other)?);
    let own_path = env::var_os("PYTHONPATH").filter(|path| !path.is_empty());
    let own_folders = own_path.iter().flat_map(env::split_paths);
    let folders = [launch_folder(&crate::cache_folder())?].into_iter().chain(own_folders);
    command.env("PYTHONPATH", env::join_paths(folders).map_err(io::Error::other)?);
    command.env("CDBLS_EXECUTABLE", env::current_exe()?);
    Ok(command)
}

/// A folder that holds those files: in the cache, or else a temporary one.
pub fn launch_folder(cache_folder: &Path) -> io::Result<PathBuf> {
    let version = format!("{:016x}", Digest::of(FILES).shortened());
    fill(cache_folder.join("cdbls-launch").join(version))
        .or_else(|_| fill(tempfile::Builder::new().prefix("cdbls-launch").tempdir()?.keep()))
}

fn fill(folder: PathBuf) -> io::Result<PathBuf> {
    for (name, text) in FILES {
        let path = folder.join(name);
        if fs::read(&path).is_ok_and(|found| found == text.as_bytes()) {
            continue;
        }
        fs::create_dir_all(&folder)?;
        // By renaming, as another process may be about to import it.
        let mut file = tempfile::NamedTempFile::new_in(&folder)?;
        file.write_all(text.as_bytes())?;
        file.persist(path)?;
    }
    Ok(folder)
}
