//! Notebooks: Cadabra's own (`.cnb`) and Jupyter's (`.ipynb`). Both are JSON with a list of cells.

use std::io;

use serde_json::Value;

use super::invalid;
use super::layout::{Cell, Layout};
use crate::lines::LineIndex;
use crate::statements;

struct Content {
    number: usize,
    /// Prose otherwise.
    is_code: bool,
    is_imported: bool,
    /// Lines end in LF, but for the last.
    text: String,
}

/// The input cells, one after another.
pub fn code(json: &str) -> io::Result<(String, Layout)> {
    let (mut text, mut cells, mut line) = (String::new(), Vec::new(), 1);
    for Content { number, is_imported, text: code, .. } in
        contents(json)?.into_iter().filter(|cell| cell.is_code)
    {
        let lines = line..line + code.split('\n').count();
        line = lines.end;
        cells.push(Cell { number, lines, is_imported });
        text += &(code + "\n");
    }
    let layout = Layout::Notebook(cells);
    check_cell_ends(&text, &layout)?;
    Ok((text, layout))
}

/// A script that does what the notebook does, with the prose as comments.
pub fn as_script(json: &str) -> io::Result<String> {
    code(json)?;
    let prefixed = |text: &str, prefix: &str| -> String {
        text.lines().map(|line| format!("{}\n", format!("{prefix}{line}").trim_end())).collect()
    };
    let cells = contents(json)?.into_iter().map(|cell| match cell {
        Content { is_code: false, .. } => prefixed(&cell.text, "# "),
        Content { is_imported: false, .. }
            if !statements::parse(&cell.text).statements.is_empty() =>
        {
            format!("if __name__ == \"__main__\":\n{}", prefixed(&cell.text, "    "))
        }
        _ => cell.text + "\n",
    });
    Ok(cells.collect::<Vec<_>>().join("\n"))
}

/// Leaves out results, and cells that are blank.
fn contents(json: &str) -> io::Result<Vec<Content>> {
    let notebook: Value = serde_json::from_str(json).map_err(|error| {
        invalid(format!("this is no notebook, or a damaged one: its JSON has a fault: {error}"))
    })?;
    let Some(cells) = notebook["cells"].as_array() else {
        return Err(invalid(match notebook.get("worksheets") {
            Some(_) => {
                "this notebook has Jupyter's old format 3: open and save it in Jupyter".into()
            }
            None => "this is no notebook: it has no list of `cells`".into(),
        }));
    };
    let mut contents = Vec::new();
    for (number, cell) in (1..).zip(cells) {
        let damaged = |field| invalid(format!("cell {number} has no text for its `{field}`"));
        let is_code = match cell["cell_type"].as_str().ok_or_else(|| damaged("cell_type"))? {
            "input" | "python" | "code" => true,
            "latex" | "markdown" | "raw" => false,
            _ => continue,
        };
        let source = match &cell["source"] {
            Value::Array(lines) => lines.iter().map(Value::as_str).collect(),
            whole => whole.as_str().map(str::to_owned),
        };
        let text =
            source.ok_or_else(|| damaged("source"))?.replace("\r\n", "\n").replace('\r', "\n");
        if !text.trim().is_empty() {
            let is_imported = cell["ignore_on_import"] != true;
            contents.push(Content { number, is_code, is_imported, text: text.trim_end().into() });
        }
    }
    Ok(contents)
}

/// Maths without a terminator would otherwise swallow the start of the next cell.
fn check_cell_ends(text: &str, layout: &Layout) -> io::Result<()> {
    let lines = LineIndex::new(text);
    for statement in
        statements::parse(text).statements.iter().filter(|statement| statement.error.is_none())
    {
        let first = lines.line(statement.span.start);
        if let Some(cell) =
            layout.cell(first).filter(|cell| lines.line(statement.span.end - 1) >= cell.lines.end)
        {
            let (number, line) = (cell.number, first - cell.lines.start + 1);
            return Err(invalid(format!(
                "cell {number}, line {line}: this statement is not finished at the end of its cell; maths ends in `.` or `;`"
            )));
        }
    }
    Ok(())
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
        let (text, layout) = code(NOTEBOOK).unwrap();
        assert_eq!(text, "a := x\n + y;\nf(a)\ng(a)\n");
        assert_eq!(layout.origin("n", 2), ("n:cell 2".into(), 2));
        assert_eq!(layout.origin("n", 3), ("n:cell 4".into(), 1));
    }

    #[test]
    fn a_script_keeps_the_prose_and_what_import_skips() {
        let script = "# A sum,\n#\n# kept.\n\na := x\n + y;\n\nif __name__ == \"__main__\":\n    f(a)\n    g(a)\n";
        assert_eq!(as_script(NOTEBOOK).unwrap(), script);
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
            let error = code(json).unwrap_err().to_string();
            assert!(error.contains(expected), "{error}");
        }
    }
}
