//! The file has the name of a library.

use cdbls_syntax::lines::line_end;
use ruff_python_stdlib::sys::{is_builtin_module, is_known_standard_library};

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::flow::is_third_party;
use crate::python::MINOR_VERSION;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "shadowed-library",
    group: Group::Statements,
    summary: "The file has the name of a library.",
    explanation: "`import sympy` looks beside the script first, and takes a `sympy.cdb` there for the \
        library. That breaks every script in the folder, also where the import is made by another \
        library.",
    wrong: &["# In a file called sympy.cdb:", "import sympy"],
    right: &["# In a file called scalars.cdb:", "import sympy"],
    checks: &[Check::File(check)],
};

/// Modules of Python's own that SymPy, NumPy or the run are sure to import.
const ALWAYS_IMPORTED: [&str; 14] = [
    "collections",
    "copy",
    "decimal",
    "enum",
    "fractions",
    "functools",
    "inspect",
    "json",
    "math",
    "numbers",
    "operator",
    "random",
    "string",
    "types",
];

fn check(document: &Document, report: &mut Report) {
    let importable = document.path.filter(|_| !document.is_tex());
    let Some(name) = importable.and_then(|path| path.file_stem()?.to_str()) else { return };
    let is_standard =
        is_known_standard_library(MINOR_VERSION, name) && !is_builtin_module(MINOR_VERSION, name);
    let is_imported =
        ALWAYS_IMPORTED.contains(&name) || document.text.contains(&format!("import {name}"));
    if is_third_party(name) || (is_standard && is_imported) {
        report
            .warning(
                0..line_end(document.text, 0),
                format!("`import {name}` finds this file instead of the library"),
            )
            .hint("rename the file");
    }
}
