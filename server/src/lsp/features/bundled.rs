//! Help for the Python that comes with cdbls, read from its own signatures and docstrings.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use cdbls_lint::BindingKind;
use cdbls_syntax::statements::first_word;
use lsp_types::Url;

use super::cursor::word_at;
use super::help::Help;
use super::names::Variable;
use crate::lsp::snapshot::Snapshot;

const PREDEFINED: &str = "cadabra2";
const ADDITIONS: &str = "cdbls";
/// The classes whose methods are known, with their modules.
const CLASSES: [(&str, &str); 2] =
    [("Ex", "cadabra2._expression"), ("Geometry", "cdbls._geometry")];

/// The public functions of each module, and the methods of each of [`CLASSES`].
static FUNCTIONS: LazyLock<HashMap<String, Vec<Help>>> = LazyLock::new(|| {
    let mut functions = HashMap::<_, Vec<_>>::new();
    for (path, source) in cdbls_runtime::MODULES {
        let uri = Url::parse("cdbls:bundled").expect("the URI is a constant");
        let file = Arc::new(Snapshot::of_script(uri, source));
        let module = path.rsplit_once('.').map_or(*path, |(stem, _)| stem).replace('/', ".");
        for variable in Variable::all(&file) {
            let Some(mut help) = variable.help().filter(|help| !help.name.starts_with('_')) else {
                continue;
            };
            let is_method = help.parameters.first().is_some_and(|first| first.label == "self");
            let class = CLASSES.iter().find(|(_, own)| is_method && *own == module);
            let owner = if let Some((class, _)) = class {
                help.parameters.remove(0);
                class
            } else if !variable.is_global() {
                continue;
            } else if module.starts_with(ADDITIONS) {
                if !is_exported(&help.name) {
                    continue;
                }
                ADDITIONS
            } else if !module.starts_with(PREDEFINED) {
                module.trim_end_matches(".__init__")
            } else if cdbls_syntax::predefined_names().any(|name| name == help.name) {
                PREDEFINED
            } else {
                continue;
            };
            functions.entry(owner.to_owned()).or_default().push(help);
        }
    }
    functions
});

/// The functions that `file` can call by their bare names.
pub fn visible(file: &Snapshot) -> impl Iterator<Item = &'static Help> {
    let imported = file.analysis().imports.iter().rev().flat_map(|import| {
        let is_named =
            |help: &Help| import.names.iter().any(|(name, _)| file.slice(name) == help.name);
        of(file.slice(&import.module)).iter().filter(move |help| import.is_star || is_named(help))
    });
    imported.chain(of(PREDEFINED))
}

/// What can follow the `.` at `dot`, if a package, a named expression or a geometry comes before
/// it.
pub fn members(file: &Arc<Snapshot>, dot: usize) -> &'static [Help] {
    let owner = Variable::local(file, &word_at(file.script(), dot));
    if owner.as_ref().is_some_and(|owner| owner.binding().kind == BindingKind::Expression) {
        return of("Ex");
    }
    let made_by = |owner: &Variable| {
        let value = file.script()[owner.binding().span.end..].trim_start().strip_prefix('=')?;
        let called = value.trim_start().trim_start_matches("cdbls.");
        CLASSES.iter().find(|(class, _)| first_word(called) == *class)
    };
    if let Some((class, _)) = owner.as_ref().and_then(made_by) {
        return of(class);
    }
    let import = file.analysis().imports.iter().find(|import| match &import.alias {
        Some(alias) => owner.as_ref().is_some_and(|owner| owner.binding().span == *alias),
        None => file.script()[..dot].ends_with(file.slice(&import.module)),
    });
    import.map_or(&[], |import| of(file.slice(&import.module)))
}

/// Whether `from cdbls import *` gives it.
fn is_exported(name: &str) -> bool {
    let package = cdbls_runtime::MODULES.iter().find(|(path, _)| *path == "cdbls/__init__.py");
    package.is_some_and(|(_, source)| source.contains(&format!("\"{name}\"")))
}

fn of(owner: &str) -> &'static [Help] {
    FUNCTIONS.get(owner).map_or(&[], Vec::as_slice)
}
