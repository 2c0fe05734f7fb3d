//! Findings for programs to read. Lines and columns count from 1, columns count characters, and
//! ends are exclusive.

use cdbls_lint::{Diagnostic, Severity, rules};
use cdbls_syntax::{Span, printable};
use serde_json::{Value, json};

use super::checked::{Checked, Listing, findings};

pub fn json(files: &[Checked]) -> String {
    let describe = |(file, found): (&Listing, &Diagnostic)| {
        let placed = |span: &Span, mut item: Value| {
            let [start, end] = [span.start, span.end].map(|offset| file.position(offset));
            item["line"] = start.line.into();
            item["column"] = start.column.into();
            item["end_line"] = end.line.into();
            item["end_column"] = end.column.into();
            if let Some(cell) = file.cell(span.start) {
                item["cell"] = cell.into();
            }
            item
        };
        let labels =
            found.labels.iter().map(|label| placed(&label.span, json!({"message": label.message})));
        let fix = found.fix.as_ref().map(|fix| {
            let edits: Value = fix
                .edits
                .iter()
                .map(|edit| placed(&edit.span, json!({"text": edit.text})))
                .collect();
            json!({"title": fix.title, "safe": fix.is_safe, "edits": edits})
        });
        placed(
            &found.span,
            json!({
                "path": file.path_of(found),
                "code": found.code,
                "severity": found.severity.name(),
                "message": found.message,
                "labels": labels.collect::<Value>(),
                "hint": found.hint,
                "fix": fix,
            }),
        )
    };
    format!("{:#}\n", findings(files).map(describe).collect::<Value>())
}

pub fn github(files: &[Checked]) -> String {
    let escape = |text: &str| printable(text).replace('%', "%25").replace('\n', "%0A");
    let describe = |(file, found): (&Listing, &Diagnostic)| {
        let level = if found.severity == Severity::Hint { "notice" } else { found.severity.name() };
        let [start, end] = [found.span.start, found.span.end].map(|offset| file.position(offset));
        // GitHub knows files by forward slashes, on Windows too.
        let path = escape(&file.path_of(found).replace(std::path::MAIN_SEPARATOR, "/"))
            .replace(':', "%3A")
            .replace(',', "%2C");
        // GitHub takes columns only within one line.
        let columns = (start.line == end.line)
            .then(|| format!(",col={},endColumn={}", start.column, end.column));
        let place = format!(
            "file={path},line={},endLine={}{}",
            start.line,
            end.line,
            columns.unwrap_or_default()
        );
        format!(
            "::{level} title=cdbls ({}),{place}::{}\n",
            found.code,
            escape(&full_message(file, found))
        )
    };
    findings(files).map(describe).collect()
}

pub fn sarif(files: &[Checked]) -> String {
    let describe = |(file, found): (&Listing, &Diagnostic)| {
        let location = |span: &Span| {
            let [start, end] = [span.start, span.end].map(|offset| file.position(offset));
            json!({
                "artifactLocation": {"uri": uri(&file.path_of(found))},
                "region": {"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column},
            })
        };
        let related = found.labels.iter().enumerate().map(|(id, label)| {
            json!({"id": id, "physicalLocation": location(&label.span), "message": sarif_text(&label.message)})
        });
        json!({
            "ruleId": found.code,
            "level": if found.severity == Severity::Hint { "note" } else { found.severity.name() },
            "message": sarif_text(&full_message(file, found)),
            "locations": [{"physicalLocation": location(&found.span)}],
            "relatedLocations": related.collect::<Value>(),
        })
    };
    let rules = rules().iter().map(|rule| {
        json!({
            "id": rule.code,
            "shortDescription": sarif_text(rule.summary),
            "fullDescription": sarif_text(rule.explanation),
            "help": {"text": doubled(rule.explanation), "markdown": doubled(&rule.documentation())},
        })
    });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "cdbls", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Value>()}},
            "columnKind": "unicodeCodePoints",
            "results": findings(files).map(describe).collect::<Value>(),
        }],
    });
    format!("{log:#}\n")
}

fn sarif_text(text: &str) -> Value {
    json!({"text": doubled(text)})
}

/// In SARIF a single brace starts a placeholder, such as `{0}`.
fn doubled(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

/// With the hint, and the notebook cell, for which these formats have no field.
fn full_message(file: &Listing, found: &Diagnostic) -> String {
    let cell =
        file.cell(found.span.start).map(|number| format!("cell {number}: ")).unwrap_or_default();
    found.hint.iter().fold(cell + &found.message, |message, hint| format!("{message}\n{hint}"))
}

/// Relative if the path is.
fn uri(path: &str) -> String {
    if let Ok(absolute) = lsp_types::Url::from_file_path(path) {
        return absolute.into();
    }
    let escape = |byte: u8| match byte {
        _ if std::path::is_separator(byte.into()) => "/".into(),
        b'-' | b'.' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(escape).collect()
}
