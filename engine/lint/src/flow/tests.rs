//! What the walk knows, and where it has to stay silent.

use std::path::Path;

use cdbls_syntax::source::Source;

use crate::testing::assert_findings;
use crate::{Linter, Settings};

const MISMATCH: &str = "free-index-mismatch";

#[test]
fn free_indices_survive_algorithms_that_keep_them() {
    let start = "u := p_{a}.\nv := q_{b}.\nsort_product(v)\nw = v.copy()\n";
    assert_findings(MISMATCH, &format!("{start}s := @(u) + E«@(w)»."));
    assert_findings(
        MISMATCH,
        &format!("{start}substitute(w, $q_{{a}} -> r_{{a}}$)\ns := @(u) + E«@(w)»."),
    );
    assert_findings(
        MISMATCH,
        &format!("{start}substitute(w, $q_{{b}} -> r_{{a}}$)\ns := @(u) + @(w)."),
    );
}

#[test]
fn what_may_have_changed_is_forgotten() {
    for change in [
        "mend(v)",
        "alias = v\nsubstitute(alias, rules)",
        "if flag:\n    v := q_{a}.",
        "for node in v:\n    node.name = 'a'",
        "v;\nsubstitute(_, rules)",
        "def mend():\n    substitute(v, rules)\nmend()",
        "b::Coordinate.",
    ] {
        assert_findings(MISMATCH, &format!("v := q_{{b}}.\n{change}\ns := p_{{a}} + @(v)."));
    }
}

#[test]
fn an_unknown_value_hides_no_fault_beside_it() {
    assert_findings(MISMATCH, "v = load()\ns := @(v) (p_{a} + E«q_{b}») + r.");
}

#[test]
fn a_function_sees_the_declarations_made_before_its_call() {
    let function = "def f():\n    s := D_{a}{u_{b}} + v_{a b}.\n";
    assert_findings("undeclared-derivative", &format!("{function}D{{#}}::Derivative.\nf()"));
    assert_findings("undeclared-derivative", "def f():\n    t::Coordinate.\nf()\ns := u_{t} + v.");
    assert_findings(MISMATCH, "def f():\n    t::Coordinate.\nf()\ns := u_{t} + v.");
}

#[test]
fn a_new_scope_keeps_its_declarations_to_itself() {
    let function = "def f():\n    __cdbkernel__ = create_scope()\n    t::Coordinate.\n    s := u_{t} + v.\nf()\n";
    assert_findings(MISMATCH, &format!("{function}s := u_{{t}} + E«v»."));
}

#[test]
fn only_what_stops_the_run_is_an_error() {
    assert_findings(MISMATCH, "try:\n    s := u_{a} + H«v».\nexcept RuntimeError:\n    pass");
    assert_findings(MISMATCH, "{a,b}::Indices.\ndef unused():\n    s := u_{a} + W«v».");
    assert_findings(MISMATCH, "sys.exit()\ns := u_{a} + W«v».");
}

#[test]
fn an_import_that_cannot_be_followed_may_declare_anything() {
    assert_findings(MISMATCH, "import elsewhere\ns := u_{t} + v.");
    assert_findings(MISMATCH, "import elsewhere\n{a,b}::Indices.\ns := u_{a} + E«v_{b}».");
    assert_findings(MISMATCH, "import json\ns := u_{t} + E«v».");
}

#[test]
fn imported_files_bring_declarations_names_and_values() {
    let reader = |path: &Path| {
        path.ends_with("setup.cdb")
            .then(|| "import main, setup\nt::Coordinate.\nw := q_{a}.".to_owned())
    };
    let reader =
        |path: &Path| reader(path).or_else(|| path.ends_with("main.cdb").then(String::new));
    let text = "from setup import *\ns := u_{t} + v.\nr := u + @(w).\nprint(w, missing)";
    let settings = Settings::default();
    let linter = Linter { path: Some(Path::new("main.cdb")), settings: &settings, reader: &reader };
    let source = Source::script(text);
    let found = linter.check(&source, None);
    let found: Vec<_> = found.iter().map(|found| (found.code, &text[found.span.clone()])).collect();
    assert_eq!(found, [(MISMATCH, "@(w)"), ("unknown-name", "missing")]);
    let notes = linter.analyse(&source);
    assert!(notes.declarations[0].import.as_ref().unwrap().path.ends_with("setup.cdb"));
}
