//! Runs the example of every algorithm and property, and keeps `docs/reference.md` in step with the
//! tables.
//!
//! `UPDATE_DOCS=1 cargo test --test reference` rewrites the page.

use std::path::{Path, PathBuf};
use std::process::Command;

use cdbls_catalogue::{ALGORITHMS, EXTENSIONS};
use cdbls_tensor::algorithm::{Example, Takes};
use cdbls_tensor::properties::PropertySpec;
use cdbls_tensor::{Algorithm, PROPERTIES};

const INTRODUCTION: &str = "\
# Algorithms and properties

<!-- Generated from the entries of the algorithms and properties: UPDATE_DOCS=1 cargo test --test reference -->

An algorithm changes its first argument in place and returns it; `post_process` then runs, which by default is
`collect_terms`. Each also takes these, after its own parameters:

| Parameter | Meaning |
|---|---|
| `deep` | Whether to act at every level, or on the top node alone. `True` unless the signature says otherwise. |
| `repeat=False` | Whether to go on until nothing changes. |
| `depth=0` | If not 0, act only on the nodes exactly this many levels down. |

A property is declared as `object::Property(arguments).` The last line of each example shows what it prints.
";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn run(script: &Path) -> String {
    let cache = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_cdbls"));
    let output =
        command.arg("run").arg(script).env("CDBLS_CACHE_DIR", cache.path()).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    text.replace("\r\n", "\n").trim_end().to_owned()
}

#[test]
fn each_example_prints_what_it_says() {
    // The example of `Geometry.simplify` calls `space.simplify`. An underscore marks a hidden step.
    let named = ALGORITHMS.iter().chain(EXTENSIONS.iter());
    let algorithms = named
        .filter_map(|algorithm| Some((algorithm.name.rsplit('.').next()?, &algorithm.example)));
    let algorithms = algorithms.filter(|(name, _)| !name.starts_with('_'));
    let properties = PROPERTIES.iter().map(|property| (property.kind.name(), &property.example));
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("example.cdb");
    let mut failures = String::new();
    for (name, Example(lines, expected)) in algorithms.chain(properties) {
        assert!(
            lines.iter().any(|line| line.contains(name)),
            "the example of {name} does not use it"
        );
        std::fs::write(&script, lines.join("\n")).unwrap();
        let printed = run(&script);
        if printed.lines().last().map(str::trim) != Some(expected.trim()) {
            failures += &format!("{name}: expected {expected}, got {printed}\n");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn the_example_scripts_reach_their_results() {
    for (script, last_line) in
        [("metric-connection", "0"), ("maxwell", "0"), ("bianchi", "0"), ("gamma-matrices", "0")]
    {
        let printed = run(&root().join(format!("examples/{script}.cdb")));
        assert_eq!(printed.lines().last(), Some(last_line), "{script}: {printed}");
    }
}

#[test]
fn the_page_is_up_to_date() {
    let mut page = format!("{INTRODUCTION}\n## Algorithms\n");
    page.extend(ALGORITHMS.iter().map(|algorithm| algorithm_section(algorithm)));
    page += "\n## Properties\n";
    page.extend(PROPERTIES.iter().map(property_section));

    let path = root().join("docs/reference.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, &page).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(stored == page, "run `UPDATE_DOCS=1 cargo test --test reference`");
}

fn algorithm_section(algorithm: &Algorithm) -> String {
    let parameters = algorithm.parameters.iter().map(|parameter| {
        let default = match parameter.takes {
            Takes::Expr | Takes::Integers => "",
            Takes::OptionalExpr => "=Ex()",
            Takes::Flag(true) => "=True",
            Takes::Flag(false) => "=False",
            Takes::Text => "=\"\"",
        };
        format!(", {}{default}", parameter.name)
    });
    let deep = if algorithm.deep { "" } else { ", deep=False" };
    let help = format!(
        "`{}(ex{}{deep})`\n\n{}",
        algorithm.name,
        parameters.collect::<String>(),
        algorithm.help
    );
    let parameters = algorithm.parameters.iter().map(|parameter| (parameter.name, parameter.help));
    section(algorithm.name, &help, parameters, &algorithm.example)
}

fn property_section(property: &PropertySpec) -> String {
    let parameters = property.parameters.iter().map(|parameter| (parameter.name, parameter.help));
    section(property.kind.name(), property.help, parameters, &property.example)
}

fn section<'a>(
    name: &str,
    help: &str,
    parameters: impl Iterator<Item = (&'a str, &'a str)>,
    example: &Example,
) -> String {
    let parameters: String =
        parameters.map(|(name, help)| format!("- `{name}`: {help}\n")).collect();
    let gap = if parameters.is_empty() { "" } else { "\n" };
    let script = example.0.join("\n");
    let printed = example.1.trim();
    format!("\n### {name}\n\n{help}\n\n{parameters}{gap}```\n{script}\n# {printed}\n```\n")
}
