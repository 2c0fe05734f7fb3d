//! Files that are not meant to run by themselves, and so lack what a script must have.

use cdbls_syntax::maths::{self, Head, Node, Oddity, Operator, Role};
use cdbls_syntax::source::{Format, Source};
use cdbls_syntax::statements::{Kind, first_word};
use ruff_python_ast::Stmt;
use ruff_python_stdlib::keyword::is_keyword;

use crate::document::Document;
use crate::piece::{Piece, descendants, entries};
use crate::python::{maths_start, span};

/// The rules that have nothing to say about a library, whatever its maths.
pub const SETTLED_BY_THE_IMPORTER: [&str; 2] = ["position-clash", "undeclared-dummy"];

const CUSTOMARY_COORDINATES: [&str; 9] =
    ["t", "r", "x", "y", "z", r"\theta", r"\phi", r"\varphi", r"\tau"];

/// Whether the file only defines things, and leaves all declarations to those that import it.
pub fn is_library(document: &Document) -> bool {
    let only_defines = |stmt: &Stmt| match stmt {
        _ if document.maths_statement_from(span(stmt).start).is_some() => true,
        Stmt::Assign(assign) => maths_start(document.text, &assign.value).is_some(),
        Stmt::Expr(statement) => statement.value.is_string_literal_expr(),
        _ => matches!(stmt, Stmt::FunctionDef(_) | Stmt::Import(_) | Stmt::ImportFrom(_)),
    };
    let is_rule = |tree: &Node| {
        entries(tree).iter().all(|entry| entry.head == Head::Operator(Operator::Arrow))
    };
    // A result that is displayed is of use only to a script, but people end rules in `;` as well.
    let is_quiet = document.file.statements.iter().all(|statement| match statement.kind {
        Kind::Declaration { .. } => false,
        _ if !statement.displays => true,
        _ => document.pieces_in(&statement.span).first().and_then(Piece::tree).is_some_and(is_rule),
    });
    document.path.is_some()
        && !document.is_tex()
        && is_quiet
        && document.python.body.iter().all(only_defines)
}

/// Whether some declaration could change which indices of this maths are free.
pub fn may_need_declarations(document: &Document, tree: &Node) -> bool {
    descendants(tree).any(|node| {
        let Head::Name(name) = &node.head else { return false };
        if node.role != Role::Argument {
            return CUSTOMARY_COORDINATES.contains(&name.as_str())
                || document.habits(name).is_used_bare;
        }
        node.children.iter().any(|child| child.role == Role::Argument)
    })
}

/// Whether the file is nothing but maths, as `input_form()` writes it for `Ex` to read back.
pub fn is_saved_expression(source: &Source) -> bool {
    let text = source.text.trim();
    if source.format != Format::Script || text.contains([':', '$', '"']) {
        return false;
    }
    // As in `ex = A_{a} B_{a};`, which lacks the colon of `:=`.
    let is_assignment =
        text[first_word(text).len()..].trim_start().starts_with('=') && text.ends_with([';', '.']);
    let Ok(reading) = maths::read(text, 0) else { return false };
    let is_whole = reading.oddities.iter().all(|(oddity, _)| {
        !matches!(
            oddity,
            Oddity::UnclosedBracket | Oddity::UnopenedBracket | Oddity::DanglingOperator
        )
    });
    let Some(tree) = reading.tree.filter(|_| is_whole && !is_assignment) else { return false };
    let is_python = |node: &Node| matches!(&node.head, Head::Name(name) if name.starts_with('#') || (name.len() > 2 && is_keyword(name)) || matches!(name.as_str(), "print" | "display" | "Ex") || cdbls_catalogue::algorithm(name).is_some());
    let is_arithmetic = matches!(tree.head, Head::Operator(Operator::Sum | Operator::Product))
        && text.lines().count() == 1;
    (is_arithmetic || ["_{", "^{", "\\"].iter().any(|mark| text.contains(mark)))
        && !descendants(&tree).any(is_python)
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    fn codes(text: &str) -> Vec<&'static str> {
        let found = crate::check(text, Some(Path::new("rules.cdb")), &Default::default());
        found.iter().map(|found| found.code).collect()
    }

    #[test]
    fn the_importer_may_declare_what_rules_need() {
        let rules = "d := \\nabla_{a}{v^{b}} -> \\partial_{a}{v^{b}} + G^{b}_{a c} v^{c};\n\
            n := N -> u_{k} u_{k}.\nmetric := {g_{t t} = -1, v_{r} = 1}.\n";
        assert_eq!(codes(rules), [""; 0]);
        assert!(codes(&format!("{rules}print(d)")).contains(&"undeclared-derivative"));
        assert_eq!(codes("s := u_{a} + v_{b}."), ["free-index-mismatch"]);
    }

    #[test]
    fn a_saved_expression_is_no_script() {
        for saved in [
            "-2\\Gamma^{a}_{b c} +  1/2 \\partial_{b}(g^{a}_{c})\n",
            "2(x)**2 + y z",
            "R = R_{a}^{a}",
        ] {
            assert_eq!(codes(saved), [""; 0], "{saved}");
        }
        for slip in ["ex = A_{a} B_{a};", "substitute(ex, A_{a} -> B_{a})", "print x"] {
            assert!(!codes(slip).is_empty(), "{slip}");
        }
    }
}
