//! Notebooks: Cadabra's own (`.cnb`) and Jupyter's (`.ipynb`). Both are JSON with a list of cells.

use super::json::Json;
use super::layout::{Cell, Layout};
use super::map::{Extract, SegmentKind};
use super::{Format, Source};
use crate::lines::{LineIndex, line_end};
use crate::{SyntaxError, statements};

/// A cell of code or of prose.
struct Content<'a> {
    number: usize,
    is_code: bool,
    is_imported: bool,
    /// The strings that its text is made of.
    strings: Vec<Json<'a>>,
}

/// The input cells, one after another.
pub fn read(json: &str) -> Source {
    let mut source = Source::empty(json, Format::Notebook);
    let contents = contents(json).unwrap_or_else(|fault| {
        source.faults.push(fault);
        Vec::new()
    });
    let mut code = Extract::default();
    let mut cells = Vec::new();
    let mut line = 1;
    for content in contents.iter().filter(|content| content.is_code) {
        let start = code.text.len();
        content.strings.iter().for_each(|string| string.copy_string_to(&mut code));
        let length = code.text[start..].trim_end().len();
        let end = code.truncate(start + length);
        if length > 0 {
            code.push("\n", end..end, SegmentKind::StandIn);
            let lines = line..line + code.text[start..].matches('\n').count();
            line = lines.end;
            cells.push(Cell { number: content.number, lines, is_imported: content.is_imported });
        }
    }
    source.text = code.text;
    source.map = code.map;
    source.layout = Layout::Notebook(cells);
    source.faults.extend(unfinished_cell(&source));
    source
}

/// A script that does what the notebook does, with the prose as comments.
pub fn as_script(json: &str) -> String {
    let prefixed = |text: &str, prefix: &str| -> String {
        text.lines().map(|line| format!("{}\n", format!("{prefix}{line}").trim_end())).collect()
    };
    let cells = contents(json).unwrap_or_default().into_iter().filter_map(|cell| {
        let mut whole = Extract::default();
        cell.strings.iter().for_each(|string| string.copy_string_to(&mut whole));
        let text = Some(whole.text.trim_end()).filter(|text| !text.is_empty())?;
        Some(if !cell.is_code {
            prefixed(text, "# ")
        } else if !cell.is_imported && !statements::parse(text).statements.is_empty() {
            format!("if __name__ == \"__main__\":\n{}", prefixed(text, "    "))
        } else {
            format!("{text}\n")
        })
    });
    cells.collect::<Vec<_>>().join("\n")
}

/// The name and the language of the Jupyter kernel that the notebook asks for, in small letters.
pub fn kernel(json: &str) -> Option<String> {
    let notebook: serde_json::Value = serde_json::from_str(json).ok()?;
    let kernel = notebook.pointer("/metadata/kernelspec")?;
    Some(format!("{} {}", kernel["name"], kernel["language"]).to_lowercase())
}

/// Leaves out results.
fn contents(json: &str) -> Result<Vec<Content<'_>>, SyntaxError> {
    if let Err(error) = serde_json::from_str::<serde_json::Value>(json) {
        let start = LineIndex::new(json).span(error.line()).start;
        let message =
            format!("this is no notebook, or a damaged one: its JSON has a fault: {error}");
        return Err(SyntaxError { message, span: start..line_end(json, start) });
    }
    let notebook = Json::root(json);
    let Some(cells) = notebook.member("cells").and_then(|cells| cells.array()) else {
        let message = match notebook.member("worksheets") {
            Some(_) => "this notebook has Jupyter's old format 3: open and save it in Jupyter",
            None => "this is no notebook: it has no list of `cells`",
        };
        return Err(SyntaxError { message: message.into(), span: 0..0 });
    };
    let mut contents = Vec::new();
    for (number, cell) in (1..).zip(cells) {
        let damaged = |field| SyntaxError {
            message: format!("cell {number} has no text for its `{field}`"),
            span: cell.span.clone(),
        };
        let kind = cell.member("cell_type").and_then(|kind| kind.string());
        let is_code = match kind.ok_or_else(|| damaged("cell_type"))?.as_str() {
            "input" | "python" | "code" => true,
            "latex" | "markdown" | "raw" => false,
            _ => continue,
        };
        // Jupyter keeps a list of lines, and Cadabra one string.
        let text = cell.member("source").ok_or_else(|| damaged("source"))?;
        let strings = text.array().unwrap_or_else(|| vec![text]);
        if strings.iter().any(|string| !string.written().starts_with('"')) {
            return Err(damaged("source"));
        }
        let is_ignored =
            cell.member("ignore_on_import").is_some_and(|flag| flag.written() == "true");
        contents.push(Content { number, is_code, is_imported: !is_ignored, strings });
    }
    Ok(contents)
}

/// Maths without a terminator would otherwise swallow the start of the next cell.
fn unfinished_cell(source: &Source) -> Option<SyntaxError> {
    let lines = LineIndex::new(&source.text);
    let statements = statements::parse(&source.text).statements;
    statements.iter().filter(|statement| statement.error.is_none()).find_map(|statement| {
        let first = lines.line(statement.span.start);
        let last = lines.line(statement.span.end - 1);
        let cell = source.layout.cell(first).filter(|cell| last >= cell.lines.end)?;
        let message = format!(
            "cell {}, line {}: this statement is not finished at the end of its cell; maths ends \
             in `.` or `;`",
            cell.number,
            first - cell.lines.start + 1
        );
        Some(SyntaxError { message, span: source.to_host(&lines.span(first)) })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOTEBOOK: &str = r#"{"cells": [
        {"cell_type": "latex", "source": "A sum,\n\nkept."},
        {"cell_type": "input", "source": "a := x\r\n + y;", "cells": [{"cell_type": "input", "source": "no"}]},
        {"cell_type": "input", "source": " "},
        {"cell_type": "code", "source": ["f(a)\n", "g(a)\n"], "ignore_on_import": true}
    ]}"#;

    #[test]
    fn lines_are_placed_in_their_cells() {
        let Source { text, layout, .. } = read(NOTEBOOK);
        assert_eq!(text, "a := x\n + y;\nf(a)\ng(a)\n");
        assert_eq!(layout.origin("n", 2), ("n:cell 2".into(), 2));
        assert_eq!(layout.origin("n", 3), ("n:cell 4".into(), 1));
    }

    #[test]
    fn a_script_keeps_the_prose_and_what_import_skips() {
        let script = "# A sum,\n#\n# kept.\n\na := x\n + y;\n\nif __name__ == \"__main__\":\n    f(a)\n    g(a)\n";
        assert_eq!(as_script(NOTEBOOK), script);
    }

    #[test]
    fn an_edit_lands_inside_the_json() {
        let json = r#"{"cells": [{"cell_type": "code", "source": "old"},
            {"source": ["\ud835\udc65 := \\mu\u00e9;\n", "f(\"é\", old)"], "cell_type": "code"}]}"#;
        let source = read(json);
        assert_eq!(source.text, "old\n𝑥 := \\mué;\nf(\"é\", old)\n");
        let mut edited = json.to_owned();
        for (old, new) in [("old", "\"new\""), (r"\mué", r"\nu")] {
            let start = source.text.rfind(old).unwrap();
            let (span, text) = source.edit_in_host(&(start..start + old.len()), new).unwrap();
            assert_eq!(source.to_code(span.start), Some(start));
            edited.replace_range(span, &text);
        }
        assert_eq!(read(&edited).text, "old\n𝑥 := \\nu;\nf(\"é\", \"new\")\n");
        assert_eq!(source.to_code(json.find("cell_type").unwrap()), None);
        assert_eq!(source.edit_in_host(&(0..4), "across two cells"), None);
        assert!(source.edit_in_host(&(3..3), "at the end of a cell").is_some());
    }

    #[test]
    fn faults_are_named() {
        let open = r#"{"cells": [{"cell_type": "code", "source": "\na := x"}, {"cell_type": "code", "source": "y;"}]}"#;
        for (json, expected) in [
            ("{\"cells\": [\n{", "line 2"),
            ("[]", "no list of `cells`"),
            (r#"{"worksheets": []}"#, "format 3"),
            (
                r#"{"cells": [{"cell_type": "code", "source": [1]}]}"#,
                "cell 1 has no text for its `source`",
            ),
            (open, "cell 1, line 2: this statement is not finished"),
        ] {
            let error = read(json).faults.remove(0).message;
            assert!(error.contains(expected), "{error}");
        }
    }
}
