//! LaTeX files and notebooks.

use serde_json::json;

use crate::{MISMATCH, Project};

fn paper(code: &str, prose: &str) -> String {
    format!(
        "\\begin{{document}}\n\\begin{{cadabra}}\n{code}\\end{{cadabra}}\n{prose}\n\\end{{document}}\n"
    )
}

#[test]
fn fixes_keep_the_prose_and_the_indentation() {
    let text = |code| paper(code, "Poincaré has x**-2.").replace('\n', "\r\n");
    let before = text("   ex := \\partial{x**-2};  # cdb (ex)\n");
    let project = Project::new(&[("p.tex", &before)]);
    assert_eq!(project.run(&["check", "--fix", "--unsafe-fixes", "--strict"]).status, 0);
    let after =
        text("   \\partial{#}::PartialDerivative.\n   ex := \\partial{x**(-2)};  # cdb (ex)\n");
    assert_eq!(String::from_utf8(project.read("p.tex")).unwrap(), after);
}

#[test]
fn findings_lie_in_the_prose_and_in_inputs() {
    let part = format!("\\begin{{cadabra}}\n  print(first)\n  {MISMATCH}\\end{{cadabra}}\n");
    let main =
        paper(" first := a.  # cdb (one, first)\n", "\\Input{\"part.tex\"}\nSee $\\cdb{two}$.");
    let project = Project::new(&[("main.tex", &main), ("part.tex", &part)]);
    let places = project.findings(&[]).into_iter();
    let places: Vec<_> = places
        .map(|found| json!([found["path"], found["line"], found["column"], found["code"]]))
        .collect();
    let expected = [
        json!(["main.tex", 6, 11, "unknown-tag"]),
        json!(["part.tex", 3, 17, "free-index-mismatch"]),
    ];
    assert_eq!(places, expected);
}

#[test]
fn files_without_cadabra_are_passed_over_unless_named_alone() {
    let notebook = |kernel: &str, code: &str| {
        let cells = json!([{"cell_type": "code", "source": code}]);
        json!({"cells": cells, "metadata": {"kernelspec": {"name": kernel}}}).to_string()
    };
    let project = Project::new(&[
        ("prose.tex", "Only \\cdb{prose}."),
        ("python.ipynb", &notebook("python3", "%time f()")),
        ("tensors.ipynb", &notebook("cadabra2", MISMATCH)),
    ]);
    assert_eq!(project.summary(&[]), ["tensors.ipynb free-index-mismatch"]);
    for name in ["prose.tex", "python.ipynb"] {
        assert_eq!(project.run(&["check", "--force-exclude", name]).status, 0);
        assert_ne!(project.run(&["check", name]).status, 0);
    }
}
