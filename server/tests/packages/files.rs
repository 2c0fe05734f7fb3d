//! Notebooks and LaTeX files, and `convert`.

use serde_json::{Value, json};

use crate::harness::Folder;

const PAPER: &str = "Prose.\n\\begin{cadabra}\n   ex := u + u;\n\\end{cadabra}\n\
                     \\begin{cadabra}\n  bad := U_{p} + V_{q};\n\\end{cadabra}\n";

fn cadabra_notebook(last: &str) -> String {
    json!({"cells": [
        {"cell_type": "latex", "source": "Prose."},
        {"cell_type": "input", "source": "ex := u + u;"},
        {"cell_type": "input", "source": "print('alone')", "ignore_on_import": true},
        {"cell_type": "input", "source": last},
    ]})
    .to_string()
}

#[test]
fn notebooks_run_and_import() {
    let jupyter = json!({"cells": [{"cell_type": "code", "source": ["from library import *\n", "ex + other;"]}]});
    let library = cadabra_notebook("other := v.");
    let folder = Folder::with(&[("library.cnb", &library), ("main.ipynb", &jupyter.to_string())]);
    assert_eq!(folder.cdbls(&["run", "library.cnb"]).stdout, "2u\nalone\n");
    assert_eq!(folder.cdbls(&["run", "main.ipynb"]).stdout, "2u + v\n");
    assert_eq!(folder.cdbls(&["check", "--strict", "main.ipynb"]).code, Some(0));
}

#[test]
fn errors_are_placed_by_cell_and_line() {
    let notebook = cadabra_notebook("\nbad := U_{p} + V_{q};");
    let folder = Folder::with(&[("n.cnb", &notebook), ("main.cdb", "import n")]);
    for command in [["run", "n.cnb"], ["run", "main.cdb"], ["check", "."]] {
        let ran = folder.cdbls(&command);
        assert!(
            ran.code == Some(1) && (ran.stdout + &ran.stderr).contains("n.cnb:cell 4:2:"),
            "{command:?}"
        );
    }
    let found: Value =
        serde_json::from_str(&folder.cdbls(&["check", "--output-format=json", "n.cnb"]).stdout)
            .unwrap();
    assert_eq!([&found[0]["cell"], &found[0]["line"]], [4, 2]);
}

#[test]
fn a_latex_file_keeps_its_own_places() {
    let folder = Folder::with(&[("paper.tex", PAPER)]);
    let ran = folder.cdbls(&["run", "paper.tex"]);
    assert!(ran.stdout == "2u\n" && ran.stderr.contains("paper.tex:6:"), "{ran:?}");
    let found = folder.cdbls(&["check", "--output-format=concise", "paper.tex"]).stdout;
    assert!(found.starts_with("paper.tex:6:18: error"), "{found}");
}

#[test]
fn fixes_never_overwrite_a_notebook() {
    let notebook = cadabra_notebook("other := u**-1;");
    let folder = Folder::with(&[("n.cnb", &notebook)]);
    let ran = folder.cdbls(&["check", "--fix", "--unsafe-fixes", "n.cnb"]);
    assert!(ran.stderr.contains("fixes cannot be written"), "{ran:?}");
    let ran = folder.cdbls(&["check", "--fix", "--strict"]);
    assert!(ran.code == Some(1) && ran.stdout.contains("n.cnb:cell 4:1:"), "{ran:?}");
    assert_eq!(folder.read("n.cnb"), notebook);
}

#[test]
fn converted_files_print_the_same() {
    let last = "{p,\n q}::Indices;\nf(k) := @(k) (u # why\n + \"v\").\nif True:\n  ex = f($w\n + 1$)\n  converge(ex):\n    distribute(ex)\n;";
    let folder = Folder::with(&[("n.cnb", &cadabra_notebook(last))]);
    let expected = folder.cdbls(&["run", "n.cnb"]).stdout;
    assert!(expected.ends_with("w u + w \"v\" + u + \"v\"\n"), "{expected}");
    for [input, output] in [["n.cnb", "script.cdb"], ["script.cdb", "plain.py"]] {
        assert_eq!(folder.cdbls(&["convert", input, output]).code, Some(0));
        assert_eq!(folder.cdbls(&["run", output]).stdout, expected, "{}", folder.read(output));
    }
    assert!(folder.read("plain.py").starts_with(
        "# Prose.\n\nfrom cadabra2 import *\n\n_ = ex = Ex(r\"u + u\"); display(_)\n"
    ));
}

#[test]
fn convert_loses_no_file() {
    let folder =
        Folder::with(&[("paper.tex", PAPER), ("old.cdb", "kept"), ("open.cdb", "\nex := u")]);
    for (arguments, message) in [
        (&["paper.tex", "old.cdb"][..], "--force replaces it"),
        (&["old.cdb", "old.cdb", "--force"], "it is the input"),
        (&["open.cdb", "old.cdb", "--to=python", "--force"], "open.cdb:2:"),
    ] {
        let ran = folder.cdbls(&[&["convert"], arguments].concat());
        assert!(ran.code != Some(0) && ran.stderr.contains(message), "{ran:?}");
    }
    assert_eq!(folder.read("old.cdb"), "kept");
    folder.cdbls(&["convert", "paper.tex", "old.cdb", "--force"]);
    assert_eq!(folder.read("old.cdb"), "ex := u + u;\n\nbad := U_{p} + V_{q};\n");
}
