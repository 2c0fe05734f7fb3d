//! Rewrites a file as Python, line for line.
//!
//! The Python calls five functions that the runtime provides:
//!
//! | Hook | Job |
//! |---|---|
//! | `__cdb_maths__(text, offset)` | Parse maths that starts `offset` bytes into the file. |
//! | `__cdb_show__(value)` | What a final `;` does. |
//! | `__cdb_converge__(ex, current)` | Yield once, then for as long as `current()` has changed. |
//! | `__cdb_begin__()` | Mark the start of a traced statement. |
//! | `__cdb_trace__(start, value, first_line, last_line)` | Note the value of a statement, and return it. |
//!
//! [`lower_with_tags`] needs three more, one for each kind of [marker](crate::tags):
//! `__cdb_tag__(tag, value)`, `__cdb_tag_begin__(tag)` and `__cdb_tag_end__(tag)`.

mod markers;

use crate::lines::{LineIndex, line_start};
use crate::statements::{
    self, File, Kind, Mark, ProblemKind, Statement, after_soft_keyword, first_word, is_function,
    is_identifier, opens_block,
};
use crate::tags::{self, Marker};
use crate::{Span, SyntaxError};

const TRACE: &str = "__cdb_trace__(__cdb_begin__(), ";

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Report the value of every definition, assignment and expression statement.
    pub trace: bool,
}

/// Fails on the first statement that is malformed. Bad maths fails only when the Python reaches it.
pub fn lower(text: &str, options: Options) -> Result<String, SyntaxError> {
    rewrite(text, options, Purpose::Run)
}

/// As [`lower`], for the code of a LaTeX file: each marker of a tag becomes a call.
pub fn lower_with_tags(text: &str, options: Options) -> Result<String, SyntaxError> {
    rewrite(text, options, Purpose::RunWithTags)
}

/// As [`lower`], but for people: it uses Cadabra's own Python interface instead of the hooks, and
/// may add lines.
pub fn plain_python(text: &str) -> Result<String, SyntaxError> {
    let python = rewrite(text, Options::default(), Purpose::Reading)?;
    // After the comments at the top, a docstring and `from __future__`, which all must stay first.
    let is_header = |code: &str| is_docstring(code) || code.starts_with("from __future__");
    let statements = statements::parse(&python).statements;
    let first = statements.iter().find(|statement| !is_header(&python[statement.span.clone()]));
    let (header, body) =
        python.split_at(first.map_or(0, |first| line_start(&python, first.span.start)));
    Ok(format!("{header}from cadabra2 import *\n\n{body}"))
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Run,
    RunWithTags,
    Reading,
}

fn rewrite(text: &str, options: Options, purpose: Purpose) -> Result<String, SyntaxError> {
    let file = statements::parse(text);
    let markers =
        if purpose == Purpose::RunWithTags { tags::markers(text, &file) } else { Vec::new() };
    let mut lowering = Lowering {
        text,
        file: &file,
        markers: &markers,
        lines: LineIndex::new(text),
        options,
        is_plain: purpose == Purpose::Reading,
        edits: Vec::new(),
    };
    for statement in &file.statements {
        match (&statement.error, &statement.kind) {
            // Python knows better which of its brackets is at fault.
            (Some(problem), Kind::Python { .. })
                if problem.kind == ProblemKind::UnclosedBracket => {}
            (Some(problem), _) => return Err(problem.into()),
            (None, _) => {}
        }
        lowering.statement(statement, &lowering.calls_after(statement)?);
    }
    lowering.lone_markers();
    Ok(lowering.finish())
}

/// The parts of a line of Python between its semicolons, without the header of a one-line block.
pub fn simple_statements(text: &str, statement: &Span, marks: &[(Mark, Span)]) -> Vec<Span> {
    let code = &text[statement.clone()];
    let mut start = statement.start;
    let first_mark = marks.first().map(|(mark, _)| *mark);
    let is_match = after_soft_keyword(code).is_some()
        && matches!(first_mark, Some(Mark::Colon | Mark::Lambda));
    if opens_block(code) || is_match {
        let mut open_lambdas = 0;
        let header_end = marks.iter().find(|(mark, _)| {
            open_lambdas += i32::from(*mark == Mark::Lambda) - i32::from(*mark == Mark::Colon);
            open_lambdas < 0
        });
        start = header_end.map_or(statement.end, |(_, colon)| colon.end);
    }
    let semicolons =
        marks.iter().filter(|(mark, _)| *mark == Mark::Semicolon).map(|(_, span)| span.start);
    let mut parts = Vec::new();
    for end in semicolons.chain([statement.end]) {
        let is_gap = |character: char| character.is_whitespace() || character == '\\';
        let part = text.get(start..end).unwrap_or_default().trim_start_matches(is_gap);
        if !part.is_empty() {
            let part_start = end - part.len();
            parts.push(part_start..part_start + part.trim_end_matches(is_gap).len());
        }
        start = start.max(end + 1);
    }
    parts
}

/// Whether a simple statement is an expression or an assignment, unlike `import os` or `return 3`.
pub fn has_value(code: &str) -> bool {
    const KEYWORDS: [&str; 12] = [
        "import", "from", "return", "raise", "pass", "break", "continue", "del", "global",
        "nonlocal", "assert", "yield",
    ];
    let word = first_word(code);
    // As in `type Pair = ...` and `lazy import x`. Elsewhere these two are plain names.
    let next = first_word(code[word.len()..].trim_start_matches([' ', '\t', '\\', '\r', '\n']));
    let is_soft_keyword = matches!(word, "type" | "lazy") && is_identifier(next);
    !KEYWORDS.contains(&word) && !is_soft_keyword && !code.starts_with('@')
}

fn is_docstring(code: &str) -> bool {
    let code = code.trim_start_matches(|first: char| first == '(' || first.is_whitespace());
    code.trim_start_matches(['r', 'u', 'R', 'U']).starts_with(['"', '\''])
}

struct Lowering<'a> {
    text: &'a str,
    file: &'a File,
    markers: &'a [Marker],
    lines: LineIndex,
    options: Options,
    is_plain: bool,
    /// Replacements that keep the number of lines. Those at one offset apply in the order they were
    /// made.
    edits: Vec<(Span, String)>,
}

impl Lowering<'_> {
    /// `after` is Python that follows the statement on its line.
    fn statement(&mut self, statement: &Statement, after: &str) {
        let span = &statement.span;
        let show = self.show();
        match &statement.kind {
            Kind::Definition { target, maths } => {
                let target = &self.text[target.clone()];
                let maths = self.maths(maths);
                let python = match (is_function(target), self.options.trace) {
                    (true, _) => format!("def {target}: return {maths}"),
                    (false, true) => {
                        format!("_ = {target} = {TRACE}{maths}, {})", self.line_range(span))
                    }
                    (false, false) => format!("_ = {target} = {maths}"),
                };
                let python =
                    if statement.displays { format!("{python}; {show}(_)") } else { python };
                self.replace(span, python + after);
            }
            Kind::Declaration { pattern, property, arguments } => {
                let arguments =
                    arguments.iter().map(|arguments| format!(", {}", self.maths(arguments)));
                let arguments: String = arguments.collect();
                let call =
                    format!("{}({}{arguments})", &self.text[property.clone()], self.maths(pattern));
                let python = if statement.displays { format!("{show}({call})") } else { call };
                self.replace(span, python + after);
            }
            Kind::Converge { argument } => {
                let name =
                    Some(self.text[argument.clone()].trim()).filter(|name| is_identifier(name));
                let name = name.unwrap_or("_");
                let indent = statement.indentation(self.text);
                let (header, rest) = match self.is_plain {
                    true => ("_ = (", format!("); _.reset()\n{indent}while {name}.changed(")),
                    false => (
                        "for __cdb_round__ in __cdb_converge__((_ := (",
                        format!(")), lambda: {name}"),
                    ),
                };
                self.edits.push((span.start..argument.start, header.into()));
                self.insert(argument.end, rest);
            }
            Kind::Python { marks } if statement.error.is_none() => {
                self.python(statement, marks, after)
            }
            Kind::Python { .. } => {}
        }
        for maths in &statement.inline_maths {
            let mut call = self.maths(maths);
            call.insert_str(call.len() - 1, &self.line_breaks(maths));
            // The blank keeps the call apart from a keyword, as in `return$x$`.
            let touches_word = self.text[..maths.start - 1].ends_with(char::is_alphanumeric);
            self.edits.push((
                maths.start - 1..maths.end + 1,
                if touches_word { format!(" {call}") } else { call },
            ));
        }
    }

    fn python(&mut self, statement: &Statement, marks: &[(Mark, Span)], after: &str) {
        let span = &statement.span;
        if &self.text[span.clone()] == ";" {
            return self.replace(span, format!("{}(_){after}", self.show()));
        }
        let mut ends_in_semicolon = statement.displays;
        for (number, part) in simple_statements(self.text, span, marks).into_iter().enumerate() {
            let code = &self.text[part.clone()];
            let first_from = |offset| marks.partition_point(|(_, mark)| mark.start < offset);
            let marks = marks[first_from(part.start)..first_from(part.end)].iter();
            let marks: Vec<_> = marks.take_while(|(mark, _)| *mark != Mark::Lambda).collect();
            let displays = statement.displays && number == 0;
            match marks.as_slice() {
                _ if !has_value(code) => continue,
                [(Mark::Augment, operator), ..] => {
                    let target = self.text[part.start..operator.start].trim();
                    if !is_identifier(target) {
                        continue;
                    }
                    if self.options.trace {
                        self.insert(
                            part.end,
                            format!("; {TRACE}{target}, {})", self.line_range(span)),
                        );
                    }
                    if displays {
                        self.insert(part.end, format!("; _ = {target}"));
                    }
                }
                [(Mark::Colon, _), .., (Mark::Assign, last)] => {
                    self.trace(last.end..part.end, span);
                    continue;
                }
                [] | [.., (Mark::Assign, _)] => {
                    if displays {
                        self.insert(part.start, "_ = ".into());
                    }
                    if !is_docstring(code) {
                        self.trace(
                            marks.last().map_or(part.start, |(_, last)| last.end)..part.end,
                            span,
                        );
                    }
                }
                _ => continue,
            }
            if displays {
                self.insert(span.end, format!(" {}(_)", self.show()));
                ends_in_semicolon = false;
            }
        }
        if let Some(calls) = after.strip_prefix(';') {
            self.insert(span.end, if ends_in_semicolon { calls } else { after }.into());
        }
    }

    fn trace(&mut self, value: Span, statement: &Span) {
        if self.options.trace && !self.text[value.clone()].trim().is_empty() {
            self.insert(value.start, format!("{TRACE}("));
            self.insert(value.end, format!("), {})", self.line_range(statement)));
        }
    }

    fn maths(&self, span: &Span) -> String {
        let maths = self.file.maths_text(self.text, span.clone());
        // A JSON string is a Python string too.
        let literal = serde_json::Value::from(&*maths);
        match maths.split_whitespace().collect::<Vec<_>>().join(" ") {
            _ if !self.is_plain => format!("__cdb_maths__({literal}, {})", span.start),
            line if line.contains('"') || line.ends_with('\\') => format!("Ex({literal})"),
            line => format!("Ex(r\"{line}\")"),
        }
    }

    fn show(&self) -> &'static str {
        if self.is_plain { "display" } else { "__cdb_show__" }
    }

    fn line_range(&self, span: &Span) -> String {
        format!("{}, {}", self.lines.line(span.start), self.lines.line(span.end))
    }

    fn line_breaks(&self, span: &Span) -> String {
        "\n".repeat(if self.is_plain {
            0
        } else {
            self.lines.line(span.end) - self.lines.line(span.start)
        })
    }

    fn insert(&mut self, offset: usize, python: String) {
        self.edits.push((offset..offset, python));
    }

    /// Replaces a whole statement, and leaves blank the lines that `python` does not need.
    fn replace(&mut self, span: &Span, python: String) {
        let missing = self
            .line_breaks(span)
            .len()
            .saturating_sub(LineIndex::new(&python).line(python.len()) - 1);
        self.edits.push((span.clone(), python + &"\n".repeat(missing)));
    }

    fn finish(mut self) -> String {
        self.edits.sort_by_key(|(span, _)| (span.start, span.end));
        let mut python = String::with_capacity(self.text.len() * 2);
        let mut copied = 0;
        for (span, replacement) in &self.edits {
            python.push_str(&self.text[copied..span.start]);
            python.push_str(replacement);
            copied = span.end;
        }
        python + &self.text[copied..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Compares with the hooks abbreviated to their initials.
    fn check(trace: bool, cases: &[(&str, &str)]) {
        for (source, expected) in cases {
            let python = lower(source, Options { trace }).unwrap();
            let short = python.replace("__cdb_maths__", "M").replace("__cdb_show__", "S");
            assert_eq!(short.replace(TRACE, "T("), *expected);
        }
    }

    #[test]
    fn maths_statements() {
        check(
            false,
            &[
                (r"a := \mu;  # c", r#"_ = a = M("\\mu", 5); S(_)  # c"#),
                ("a := x # c\n + y.\nb", "_ = a = M(\"x    \\n + y\", 5)\n\nb"),
                ("f(x) := @(x);", r#"def f(x): return M("@(x)", 8)"#),
                ("  A::Depends{x};", r#"  S(Depends(M("A", 2), M("x", 13)))"#),
                ("{a,\n b}::Indices.\n", "Indices(M(\"{a,\\n b}\", 0))\n\n"),
                ("f($a\n+b$, '$')", "f(M(\"a\\n+b\", 3\n), '$')"),
                (
                    "converge(ex):",
                    "for __cdb_round__ in __cdb_converge__((_ := (ex)), lambda: ex):",
                ),
            ],
        );
    }

    #[test]
    fn final_semicolon_displays() {
        check(
            false,
            &[
                ("f(a,\n  b); # c", "_ = f(a,\n  b); S(_) # c"),
                ("$x$;", r#"_ = M("x", 1); S(_)"#),
                (";", "S(_)"),
                ("if c: n += 1;", "if c: n += 1; _ = n; S(_)"),
                ("import os;", "import os;"),
            ],
        );
    }

    #[test]
    fn tracing_reaches_every_value() {
        check(
            true,
            &[
                ("a := x\n + y.", "_ = a = T(M(\"x\\n + y\", 5), 1, 2)\n"),
                ("for e in l: f(e, k=1)", "for e in l: T((f(e, k=1)), 1, 1)"),
                ("a = b = lambda k=1: k", "a = b =T(( lambda k=1: k), 1, 1)"),
                ("n: int = 1; n *= 2", "n: int =T(( 1), 1, 1); n *= 2; T(n, 1, 1)"),
                ("f($x$);", r#"_ = T((f(M("x", 3))), 1, 1); S(_)"#),
                (
                    "@cache\ndef f():\n  '''doc'''\n  return 1",
                    "@cache\ndef f():\n  '''doc'''\n  return 1",
                ),
                ("match x:\n  case 1: pass", "match x:\n  case 1: pass"),
                (r#"x = f"{"a;b"}""#, r#"x =T(( f"{"a;b"}"), 1, 1)"#),
                ("lazy import os\ntype A[T] = T", "lazy import os\ntype A[T] = T"),
                ("case: int\nif x: \\\n  return", "case: int\nif x: \\\n  return"),
            ],
        );
    }

    #[test]
    fn markers_become_calls_on_their_own_lines() {
        for (source, expected) in [
            ("a := x # cdb(t, a)\n + y;\nb", "_ = a = M; S(_); V(\"t\", a)\n\nb"),
            ("f(a); # cdb(a)", "_ = f(a); S(_); V(\"a\", a) # cdb(a)"),
            ("import a; # cdb(a)", "import a; V(\"a\", a) # cdb(a)"),
            (
                "# cdbBeg(t)\nf()\n  # cdbEnd(t)",
                "__cdb_tag_begin__(\"t\")\nf()\n__cdb_tag_end__(\"t\")",
            ),
            (
                "if c:\n# cdb(a)\n  f()\n# cdb(b)\nelse:",
                "if c:\n  V(\"a\", a)\n  f()\n  V(\"b\", b)\nelse:",
            ),
            (
                "if c:\n  f()\n  # cdb(a)\n# cdb(b)\n  # cdb(c)",
                "if c:\n  f()\n  V(\"a\", a)\nV(\"b\", b)\nV(\"c\", c)",
            ),
        ] {
            let python = lower_with_tags(source, Options::default()).unwrap();
            let python = python.replace("__cdb_tag__", "V").replace("__cdb_show__", "S");
            assert_eq!(python.replace("__cdb_maths__(\"x            \\n + y\", 5)", "M"), expected);
        }
        assert!(lower_with_tags("if c:  # cdb(c)\n  f()", Options::default()).is_err());
    }

    #[test]
    fn a_statement_that_never_ends_is_an_error() {
        assert_eq!(lower("a := x\nprint(a)\n", Options::default()).unwrap_err().span, 5..6);
    }
}
