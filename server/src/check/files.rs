//! Finds the files to check and their settings, and writes fixed files back.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use cdbls_lint::Settings;
use ignore::WalkBuilder;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::CheckOptions;

/// The path that stands for standard input.
pub const STDIN: &str = "-";

/// What a folder is searched for.
const EXTENSIONS: [&str; 4] = ["cdb", "cnb", "ipynb", "tex"];

pub struct Input {
    pub path: PathBuf,
    pub origin: Origin,
    /// False if a folder, a wildcard or a hook may have brought it along with others.
    pub is_wanted: bool,
    pub settings: Arc<Settings>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Stdin,
    Named,
    InFolder,
}

impl Input {
    pub fn shown(&self) -> String {
        super::shown(&self.path)
    }
}

/// Each file once, in the order of their names.
pub fn find(options: &CheckOptions) -> anyhow::Result<Vec<Input>> {
    let mut projects = Projects { options, known: HashMap::new() };
    let mut inputs = Vec::new();
    for path in &options.paths.iter().flat_map(|path| expanded(path)).collect::<Vec<_>>() {
        if path == Path::new(STDIN) {
            let path = options.stdin_filename.as_ref().unwrap_or(path);
            inputs.extend(projects.input(path.clone(), Origin::Stdin)?);
        } else if path.is_dir() {
            for entry in WalkBuilder::new(path).require_git(false).build() {
                let path = entry?.into_path();
                let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
                if EXTENSIONS.iter().any(|known| extension == *known) && path.is_file() {
                    inputs.extend(projects.input(path, Origin::InFolder)?);
                }
            }
        } else {
            inputs.extend(projects.input(path.clone(), Origin::Named)?);
        }
    }
    inputs.sort_by_cached_key(Input::shown);
    inputs.dedup_by_key(|input| input.shown());
    if let [only] = inputs.as_mut_slice() {
        only.is_wanted = only.origin != Origin::InFolder && !options.force_exclude;
    }
    Ok(inputs)
}

/// The paths that `*` and `?` match, which the shells of Windows leave to the program. A path that
/// exists, or that matches nothing, stands for itself.
fn expanded(path: &Path) -> Vec<PathBuf> {
    let has_wildcard = |name: &OsStr| name.to_string_lossy().contains(['*', '?']);
    if !has_wildcard(path.as_os_str()) || path.exists() {
        return vec![path.into()];
    }
    let mut found = vec![PathBuf::new()];
    for component in path.components() {
        match component {
            Component::Normal(pattern) if has_wildcard(pattern) => {
                let matches = found.iter().filter_map(|folder| matching(folder, pattern));
                found = matches.flatten().collect();
            }
            _ => found.iter_mut().for_each(|start| start.push(component)),
        }
    }
    found.retain(|path| path.exists());
    if found.is_empty() { vec![path.into()] } else { found }
}

/// The entries of a folder whose names fit `pattern`.
fn matching(folder: &Path, pattern: &OsStr) -> Option<Vec<PathBuf>> {
    let mut builder = GitignoreBuilder::new("");
    builder.case_insensitive(cfg!(windows)).ok()?;
    let glob = builder.add_line(None, &format!("/{}", pattern.to_str()?)).ok()?.build().ok()?;
    let names =
        fs::read_dir(Path::new(".").join(folder)).ok()?.flatten().map(|entry| entry.file_name());
    let fitting = names.filter(|name| glob.matched(name, false).is_ignore());
    Some(fitting.map(|name| folder.join(name)).collect())
}

/// Replaces the content of a file in one step, so that an interruption leaves the old or the new.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let original = fs::metadata(&path)?;
    let permissions = original.permissions();
    if permissions.readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(bytes)?;
    // On Windows a new file takes its folder's access rights instead.
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // A user may be allowed to keep the group but not the owner, or neither.
        let _ = fchown(&file, None, Some(original.gid()));
        let _ = fchown(&file, Some(original.uid()), None);
    }
    file.as_file().set_permissions(permissions)?;
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}

/// Reads each `cdbls.toml` once.
struct Projects<'a> {
    options: &'a CheckOptions,
    known: HashMap<Option<PathBuf>, (Arc<Settings>, Gitignore)>,
}

impl Projects<'_> {
    fn input(&mut self, path: PathBuf, origin: Origin) -> anyhow::Result<Option<Input>> {
        let file = self.options.config.clone().or_else(|| Settings::locate(&path));
        if !self.known.contains_key(&file) {
            self.known.insert(file.clone(), self.read(file.as_deref())?);
        }
        let (settings, excluded) = &self.known[&file];
        let absolute = cdbls_lint::full_path(&path)?;
        let is_excluded = (origin == Origin::InFolder || self.options.force_exclude)
            && absolute.starts_with(&settings.root)
            && excluded.matched_path_or_any_parents(&absolute, false).is_ignore();
        Ok((!is_excluded).then(|| Input {
            path,
            origin,
            is_wanted: false,
            settings: settings.clone(),
        }))
    }

    fn read(&self, file: Option<&Path>) -> anyhow::Result<(Arc<Settings>, Gitignore)> {
        let mut settings = file.map(Settings::read).transpose()?.unwrap_or_default();
        if let Some(selected) = &self.options.select {
            settings.select = Some(selected.clone());
            settings.ignore.clear();
        }
        settings.ignore.extend_from_slice(&self.options.ignore);
        settings.strict |= self.options.strict;
        let mut excluded = GitignoreBuilder::new(&settings.root);
        for pattern in &settings.exclude {
            excluded
                .add_line(None, pattern)
                .with_context(|| format!("`exclude` in {}", cdbls_lint::FILE_NAME))?;
        }
        let excluded =
            if settings.exclude.is_empty() { Gitignore::empty() } else { excluded.build()? };
        Ok((Arc::new(settings), excluded))
    }
}
