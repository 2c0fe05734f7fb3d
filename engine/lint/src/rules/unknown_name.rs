//! A Python name, a property or the variable in `@(...)` is not defined.

use cdbls_catalogue::ALGORITHMS;
use cdbls_syntax::Span;
use cdbls_syntax::statements::{Kind, first_word};
use cdbls_tensor::PROPERTIES;
use ruff_python_stdlib::builtins::{python_builtins, python_magic_globals};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

use super::{Check, Group, Rule};
use crate::document::Document;
use crate::flow::{Namespace, Outcome};
use crate::python::MINOR_VERSION;
use crate::report::Report;
use crate::spelling::{nearest, slips};
use crate::{Edit, Severity};

pub static RULE: Rule = Rule {
    code: "unknown-name",
    group: Group::Statements,
    summary: "A Python name, a property or the variable in `@(...)` is not defined.",
    explanation: "The nearest known name is offered. After `import *` from something that cannot be read, \
        only a near miss of an algorithm or a property is reported, as a warning. Names that come \
        from elsewhere can be listed under `builtins` in `cdbls.toml`.",
    wrong: &["ex := b a.", "sort_products(ex);"],
    right: &["ex := b a.", "sort_product(ex);"],
    checks: &[Check::Outcome(check)],
};

/// Searching for the nearest name costs time, and a file with more slips than this has another
/// problem.
const MAX_SUGGESTIONS: usize = 50;

static PREDEFINED: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    let python = python_builtins(MINOR_VERSION, false).chain(python_magic_globals(MINOR_VERSION));
    let implicit = ["_", "__class__", "__module__", "__qualname__"];
    engine_names().chain(cdbls_syntax::predefined_names()).chain(python).chain(implicit).collect()
});

fn engine_names() -> impl Iterator<Item = &'static str> {
    ALGORITHMS.iter().map(|algorithm| algorithm.name).chain(properties())
}

fn properties() -> impl Iterator<Item = &'static str> {
    PROPERTIES.iter().map(|property| property.kind.name())
}

fn check(document: &Document, outcome: &Outcome, report: &mut Report) {
    let text = document.text;
    // A statement that does not parse may have been meant to define any name in it.
    let words = document.broken().iter().flat_map(|span| {
        text[span.clone()].split(|next: char| !next.is_alphanumeric() && next != '_')
    });
    let excused: FxHashSet<&str> =
        words.chain(document.settings.builtins.iter().map(String::as_str)).collect();
    let mut suggestions = FxHashMap::default();
    for span in &document.names.unbound {
        let name = &text[span.clone()];
        if PREDEFINED.contains(name) || excused.contains(name) || outcome.star_names.contains(name)
        {
            continue;
        }
        let what = role(document, span);
        let is_affordable =
            suggestions.len() < MAX_SUGGESTIONS || suggestions.contains_key(&(name, what));
        let similar = is_affordable
            .then(|| {
                *suggestions.entry((name, what)).or_insert_with(|| similar(document, name, what))
            })
            .flatten();
        let is_near_miss = similar.is_some_and(|similar| {
            slips(name, similar) <= 1
                && name.len() > 5
                && engine_names().any(|known| known == similar)
        });
        let severity = match outcome.namespace {
            Namespace::Closed => Severity::Error,
            Namespace::Libraries if what != "name" => Severity::Error,
            _ if is_near_miss => Severity::Warning,
            _ => continue,
        };
        // A marker stops only `cdbls tex`, and a part of a paper may use the names of the whole.
        let is_in_marker = document.markers.iter().any(|marker| marker.value.start == span.start);
        let may_run = is_in_marker || document.source.paper.is_part;
        let severity = if may_run { Severity::Warning } else { severity };
        let found = report.add(severity, span.clone(), format!("there is no {what} `{name}`"));
        let Some(similar) = similar else { continue };
        found.message += &format!("; did you mean `{similar}`?");
        let title = format!("Write `{similar}`");
        let edits = [Edit::replace(span.clone(), similar)];
        if is_near_miss && severity == Severity::Error {
            found.fix(title, edits)
        } else {
            found.guess(title, edits)
        };
    }
}

fn role(document: &Document, name: &Span) -> &'static str {
    match document.statement_at(name.start).map(|statement| &statement.kind) {
        Some(Kind::Declaration { property, .. }) if property == name => "property",
        _ if document.text[..name.start].trim_end().ends_with("@(") => "variable",
        _ => "name",
    }
}

fn similar<'a>(document: &'a Document, name: &str, role: &str) -> Option<&'a str> {
    let own = document.names.bindings.iter().map(|binding| binding.name.as_str());
    match role {
        _ if first_word(name) != name => None,
        "property" => nearest(name, properties()),
        "variable" => nearest(name, own),
        _ => nearest(name, own.chain(PREDEFINED.iter().copied())),
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{assert_findings, assert_fix};

    #[test]
    fn python_scopes_are_followed() {
        assert_findings(
            RULE.code,
            "def f(a):\n    return [a + b + later + E«c» for b in a]\nprint(E«later», E«a»)\nlater = 1\nf(1)",
        );
        assert_findings(
            RULE.code,
            "s := @(E«s») + 1.\nfor i in range(2):\n    if i: print(t)\n    t := @(s).",
        );
    }

    #[test]
    fn newer_python_is_understood() {
        let text = "lazy import json\ntype Pair[T] = tuple[T, Later]\nclass Later:\n    rows = [1]\n    \
            copy = [row for row in rows if E«rows»]\nmatch n := 3:\n    case k if m := k: print(n, m)\n\
            print(f\"{\"a;b\"} {json\n}\", t'{Pair}')";
        assert_findings(RULE.code, text);
        assert_eq!(
            crate::testing::codes(&text.replace("E«rows»", "row"))
                .iter()
                .find(|code| **code == "syntax-error"),
            None
        );
    }

    #[test]
    fn a_marker_reads_a_variable_in_its_scope() {
        let code = "def f():\n    u = 1\n    # cdb(u)\n# cdb(t, W«u»)\nv = 2 # cdb(s, v[0])";
        assert_findings(
            RULE.code,
            &format!("\\begin{{document}}\n\\begin{{cadabra}}\n{code}\n\\end{{cadabra}}"),
        );
    }

    #[test]
    fn a_star_import_may_define_anything() {
        assert_findings(
            RULE.code,
            "from cdb.interact.slider import slider\nslider('k', 2)\ns := @(k).",
        );
        assert_findings(
            RULE.code,
            "from numpy import *\nprint(zeros(3), W«substitue»)\nA::E«Symetric».",
        );
    }

    #[test]
    fn the_nearest_name_is_offered() {
        assert_fix(
            RULE.code,
            "total := x.\nA{#}::Antisymmetric.\nsubstitue(totl, $x -> y$)",
            "total := x.\nA{#}::AntiSymmetric.\nsubstitute(total, $x -> y$)",
        );
    }
}
