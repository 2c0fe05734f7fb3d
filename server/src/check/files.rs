//! Finds the files to check and their settings, and writes fixed files back.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use cdbls_lint::Settings;
use ignore::WalkBuilder;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::Arguments;

/// The path that stands for standard input.
pub const STDIN: &str = "-";

pub struct Input {
    pub path: PathBuf,
    pub origin: Origin,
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
pub fn find(arguments: &Arguments) -> anyhow::Result<Vec<Input>> {
    let mut projects = Projects { arguments, known: HashMap::new() };
    let mut inputs = Vec::new();
    for path in &arguments.paths {
        if path == Path::new(STDIN) {
            let path = arguments.stdin_filename.as_ref().unwrap_or(path);
            inputs.extend(projects.input(path.clone(), Origin::Stdin)?);
        } else if path.is_dir() {
            for entry in WalkBuilder::new(path).require_git(false).build() {
                let path = entry?.into_path();
                let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
                if (extension == "cdb" || extension == "cnb") && path.is_file() {
                    inputs.extend(projects.input(path, Origin::InFolder)?);
                }
            }
        } else {
            inputs.extend(projects.input(path.clone(), Origin::Named)?);
        }
    }
    inputs.sort_by_cached_key(Input::shown);
    inputs.dedup_by_key(|input| input.shown());
    Ok(inputs)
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
    arguments: &'a Arguments,
    known: HashMap<Option<PathBuf>, (Arc<Settings>, Gitignore)>,
}

impl Projects<'_> {
    fn input(&mut self, path: PathBuf, origin: Origin) -> anyhow::Result<Option<Input>> {
        let file = self.arguments.config.clone().or_else(|| Settings::locate(&path));
        if !self.known.contains_key(&file) {
            self.known.insert(file.clone(), self.read(file.as_deref())?);
        }
        let (settings, excluded) = &self.known[&file];
        let absolute = cdbls_lint::full_path(&path)?;
        let is_excluded = (origin == Origin::InFolder || self.arguments.force_exclude)
            && absolute.starts_with(&settings.root)
            && excluded.matched_path_or_any_parents(&absolute, false).is_ignore();
        Ok((!is_excluded).then(|| Input { path, origin, settings: settings.clone() }))
    }

    fn read(&self, file: Option<&Path>) -> anyhow::Result<(Arc<Settings>, Gitignore)> {
        let mut settings = file.map(Settings::read).transpose()?.unwrap_or_default();
        if let Some(selected) = &self.arguments.select {
            (settings.select, settings.ignore) = (Some(selected.clone()), Vec::new());
        }
        settings.ignore.extend_from_slice(&self.arguments.ignore);
        settings.strict |= self.arguments.strict;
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
