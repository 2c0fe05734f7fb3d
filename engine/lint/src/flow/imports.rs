//! Imports. A `.cdb` file beside the script is followed like the script, in the same scope.

use std::path::{Path, PathBuf};

use cdbls_syntax::Span;
use cdbls_syntax::source::Source;
use ruff_python_ast::{StmtImport, StmtImportFrom};
use ruff_python_stdlib::sys::is_known_standard_library;
use rustc_hash::FxHashMap;

use super::values::Value;
use super::{Known, Namespace, Walked, Walker, hiding};
use crate::document::Document;
use crate::python::{MINOR_VERSION, span};
use crate::report::Report;
use crate::{Import, Imported};

/// In the order in which a run looks for them.
const EXTENSIONS: [&str; 4] = ["cnb", "cdb", "ipynb", "py"];

/// Bounds the length of a chain of imports too.
const MAX_MODULES: usize = 200;

/// Packages that scripts use, and that declare nothing.
const LIBRARIES: [&str; 13] = [
    "cadabra2",
    "cadabra2_defaults",
    "cdbls",
    "cdb",
    "sympy",
    "mpmath",
    "gmpy2",
    "numpy",
    "scipy",
    "matplotlib",
    "pandas",
    "IPython",
    "tqdm",
];

/// The bundled packages that do declare.
const DECLARING: [&str; 2] = ["cdb.relativity.", "cdb.gauge_theory."];

/// What a file leaves behind for those that import it.
#[derive(Clone)]
pub struct Module {
    /// Its global names, with what is known of each that holds an expression.
    names: FxHashMap<String, Option<Known>>,
    namespace: Namespace,
}

/// One of the user's own files, and its code.
struct Found {
    path: PathBuf,
    text: String,
}

struct Loaded {
    /// `None` for what is installed or missing.
    path: Option<PathBuf>,
    /// `None` also for a file that is still being followed.
    module: Option<Module>,
}

/// Whether `import name` finds something that is installed, and not one of the user's files.
fn is_library(name: &str) -> bool {
    is_third_party(name) || is_known_standard_library(MINOR_VERSION, name)
}

pub fn is_third_party(name: &str) -> bool {
    LIBRARIES.contains(&name)
}

impl Walker<'_, '_> {
    pub(super) fn import(&mut self, import: &StmtImport) {
        for alias in &import.names {
            let path = self.load(&alias.name, span(import).end).path;
            let module = span(&alias.name);
            let alias = alias.asname.as_ref().map(span);
            self.outcome.notes.imports.push(Import {
                module,
                path,
                names: Vec::new(),
                alias,
                is_star: false,
            });
        }
    }

    pub(super) fn import_from(&mut self, import: &StmtImportFrom) {
        let name = import.module.as_ref().map_or("", |module| module.as_str());
        let Loaded { path, module } = self.load(name, span(import).end);
        self.note_hiding_import(name, import);
        // `slider("a", 2)` defines the variable `a`.
        if name.starts_with("cdb.interact") {
            self.outcome.namespace = Namespace::Anywhere;
        }
        if name == "cdbls" {
            self.note_geometry_import(import);
        }
        let is_star = import.names.iter().any(|alias| &alias.name == "*");
        let mut names: Vec<(Span, Option<Span>)> = Vec::new();
        for alias in import.names.iter().filter(|_| !is_star) {
            names.push((span(&alias.name), alias.asname.as_ref().map(span)));
            let known =
                module.as_ref().and_then(|module| module.names.get(alias.name.as_str())?.clone());
            let value = known.map_or(Value::Unknown, |known| self.values.add(known));
            self.bind(span(alias.asname.as_ref().unwrap_or(&alias.name)).start, value);
        }
        if is_star {
            self.import_all(name, module);
        }
        if let Some(module) = &import.module {
            self.outcome.notes.imports.push(Import {
                module: span(module),
                path,
                names,
                alias: None,
                is_star,
            });
        }
    }

    /// Whether `import *` may have replaced the algorithm or property called `name`.
    pub(super) fn may_be_imported(&self, name: &str) -> bool {
        self.outcome.star_names.contains(name)
            || (self.outcome.has_namesakes && hiding::is_namesake(name))
    }

    fn import_all(&mut self, name: &str, module: Option<Module>) {
        let package = name.split('.').next().unwrap_or(name);
        let namespace = match &module {
            Some(module) => module.namespace,
            None if matches!(name, "cadabra2" | "cadabra2_defaults") => Namespace::Closed,
            None if is_library(package) => Namespace::Libraries,
            None => Namespace::Anywhere,
        };
        self.outcome.namespace = self.outcome.namespace.max(namespace);
        self.outcome.has_namesakes |=
            namespace != Namespace::Closed && !matches!(package, "cdb" | "cdbls");
        for (name, known) in module.into_iter().flat_map(|module| module.names) {
            let value = known.map_or(Value::Unknown, |known| self.values.add(known));
            self.geometry_names.extend((name == "Geometry").then(|| name.clone()));
            self.imported.insert(name.clone(), value);
            self.outcome.star_names.insert(name);
        }
    }

    /// Finds a module, and follows it if this is its first import. The import statement ends at
    /// `offset`.
    fn load(&mut self, name: &str, offset: usize) -> Loaded {
        let Some(Found { path, text }) = self.find(name) else {
            let is_harmless = is_library(name.split('.').next().unwrap_or(name))
                && !DECLARING.iter().any(|package| name.starts_with(package));
            self.program.kernel.is_certain &= is_harmless;
            return Loaded { path: None, module: None };
        };
        if !self.program.modules.contains_key(&path) && self.program.modules.len() < MAX_MODULES {
            self.program.modules.insert(path.clone(), None);
            let first = self.program.declarations.len();
            let module = self.follow(&path, &text);
            self.program.modules.insert(path.clone(), Some(module));
            let import = Imported { path: path.clone(), text: text.into() };
            for declaration in &mut self.program.declarations[first..] {
                declaration.import.get_or_insert_with(|| import.clone());
                declaration.in_force = offset..self.document.text.len();
            }
        }
        let module = self.program.modules.get(&path).cloned().flatten();
        Loaded { path: Some(path), module }
    }

    fn find(&self, name: &str) -> Option<Found> {
        let beside = self
            .document
            .path
            .and_then(|path| Some(std::path::absolute(path).ok()?.parent()?.to_owned()));
        let relative: PathBuf = name.split('.').collect();
        let folders =
            beside.iter().chain(&self.document.settings.import_paths).filter(|_| !name.is_empty());
        let mut candidates = folders.flat_map(|folder| {
            let stem = folder.join(&relative);
            EXTENSIONS
                .map(|extension| stem.with_extension(extension))
                .into_iter()
                .chain([stem.join("__init__.py")])
        });
        candidates.find_map(|path| (self.program.reader)(&path).map(|text| Found { path, text }))
    }

    fn follow(&mut self, path: &Path, text: &str) -> Module {
        let earlier = self.program.memo.as_mut().map_or(Vec::new(), |memo| memo.take(Some(path)));
        let source = Source::script(text);
        let document = Document::new(&source, Some(path), self.document.settings, earlier);
        let mut unheard = Report::default();
        let walker = Walker {
            is_imported: true,
            ..Walker::new(&document, self.program, &mut unheard, false)
        };
        let Walked { outcome, values } = walker.run();
        let mut names: FxHashMap<_, _> =
            outcome.star_names.into_iter().map(|name| (name, None)).collect();
        for (number, binding) in document.names.bindings.iter().enumerate() {
            if binding.is_global {
                // Its places lie in the other file, and its functions may change it.
                let known = values.known(values.get(number)).filter(|_| !binding.is_shared);
                let known = known.map(|known| Known {
                    written_at: None,
                    zooms: Vec::new(),
                    ..known.clone()
                });
                names.insert(binding.name.clone(), known);
            }
        }
        let is_readable = document.broken().is_empty();
        self.program.kernel.is_certain &= is_readable;
        if let Some(memo) = &mut self.program.memo {
            memo.keep(Some(path), document.pieces);
        }
        Module {
            names,
            namespace: if is_readable { outcome.namespace } else { Namespace::Anywhere },
        }
    }
}
