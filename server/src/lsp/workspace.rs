//! The files around a document, for one request: the editor's text if they are open, otherwise the
//! disk's.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cdbls_syntax::source::{self, Format};
use lsp_types::Url;

use super::snapshot::{Contents, Snapshot};
use super::text::{Encoding, Text};

pub struct Workspace {
    folders: Vec<PathBuf>,
    open: Vec<Arc<Snapshot>>,
    encoding: Encoding,
    /// By canonical path, so that each file has one snapshot however it is reached.
    loaded: RefCell<HashMap<PathBuf, Arc<Snapshot>>>,
}

impl Workspace {
    pub fn new(
        folders: Vec<PathBuf>,
        open: impl Iterator<Item = Arc<Snapshot>>,
        encoding: Encoding,
    ) -> Self {
        Self { folders, open: open.collect(), encoding, loaded: RefCell::default() }
    }

    pub fn load(&self, path: &Path) -> Option<Arc<Snapshot>> {
        let canonical = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut loaded = self.loaded.borrow_mut();
        if loaded.is_empty() {
            loaded.extend(
                self.open
                    .iter()
                    .filter_map(|open| Some((canonical(open.path.as_ref()?), open.clone()))),
            );
        }
        let key = canonical(path);
        if !loaded.contains_key(&key) {
            loaded.insert(key.clone(), Arc::new(self.read_disk(path)?));
        }
        loaded.get(&key).cloned()
    }

    /// A file as the linter read it, of which `script` is the code.
    pub fn imported_as(&self, path: &Path, script: &str) -> Option<Snapshot> {
        match Format::of(path) {
            Format::Script => self.snapshot(path, script),
            Format::Notebook | Format::Tex => self.read_disk(path),
        }
    }

    fn read_disk(&self, path: &Path) -> Option<Snapshot> {
        self.snapshot(path, &source::read_text(path)?)
    }

    fn snapshot(&self, path: &Path, text: &str) -> Option<Snapshot> {
        let uri = Url::from_file_path(std::path::absolute(path).ok()?).ok()?;
        Some(Snapshot::new(uri, Contents::new(Text::new(text, self.encoding), Format::of(path))))
    }

    /// The open documents, and the files of those kinds beside `near` or in the editor's folders.
    pub fn files(&self, extensions: &[&str], near: Option<&Path>) -> Vec<Arc<Snapshot>> {
        let beside = near.and_then(Path::parent).map(|folder| (folder, Some(1)));
        let walks =
            self.folders.iter().map(|folder| (folder.as_path(), None)).chain(beside).flat_map(
                |(folder, depth)| {
                    let is_environment =
                        |entry: &ignore::DirEntry| entry.path().join("pyvenv.cfg").exists();
                    ignore::WalkBuilder::new(folder)
                        .max_depth(depth)
                        .filter_entry(move |entry| !is_environment(entry))
                        .build()
                },
            );
        let is_wanted = |entry: &ignore::DirEntry| {
            entry
                .path()
                .extension()
                .is_some_and(|found| extensions.iter().any(|wanted| found == *wanted))
                && entry.path().is_file()
        };
        let mut files: Vec<_> =
            walks.flatten().filter(is_wanted).filter_map(|entry| self.load(entry.path())).collect();
        files.extend(self.open.iter().cloned());
        files.sort_by(|one, other| one.uri.cmp(&other.uri));
        files.dedup_by(|one, other| one.uri == other.uri);
        files
    }

    /// `file`, and those that may import it, directly or not. Only their text is searched, which is
    /// quick.
    pub fn with_importers(&self, file: &Arc<Snapshot>) -> Vec<Arc<Snapshot>> {
        let mut others = self.files(&["cdb", "py", "cnb", "ipynb", "tex"], file.path.as_deref());
        others.retain(|other| other.uri != file.uri);
        let mut found = vec![file.clone()];
        let mut next = 0;
        while let Some(path) = found.get(next).map(|imported| imported.script_path()) {
            let is_package = path.ends_with("__init__.py");
            let module =
                if is_package { path.parent().and_then(Path::file_name) } else { path.file_stem() };
            let module = module.unwrap_or_default().to_string_lossy();
            let imports = |line: &str| line.contains("import") && line.contains(&*module);
            found.extend(others.extract_if(.., |other| other.script().lines().any(imports)));
            next += 1;
        }
        found
    }
}
