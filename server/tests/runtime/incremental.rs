//! Evaluation over a warm cache reuses what it can, and always equals a cold run.

use std::fs;
use std::path::Path;

use cdbls_runtime::protocol::{Form, Outcome};
use serde_json::{Value, json};

use crate::command_line::COSTLY;
use crate::harness::{Folder, Worker, finish};

const DERIVATION: &str = r"{a, b, c, d, e}::Indices(position=free).
\nabla{#}::Derivative.
{A, B}::AntiCommuting.
ex := \nabla_{a}{B A C_{b}} (D + E);
product_rule(ex);
distribute(ex);
sort_product(ex);
substitute(ex, $C_{b} -> F_{b c} G_{c}$);
rename_dummies(ex);
";

#[test]
fn reuse_survives_edits_that_the_steps_cannot_see() {
    let mut worker = Worker::start();
    let cold = worker.evaluate(DERIVATION);
    assert_eq!((&cold.summary.outcome, cold.summary.steps_reused), (&Outcome::Completed, 0));
    let renamed = DERIVATION.replace("ex ", "other ").replace("(ex", "(other");
    // Only the maths of the new declaration is left to compute.
    let edited = worker.evaluate(&format!("# A comment.\n\nZ::Coordinate.\n{renamed}"));
    assert_eq!((edited.previews(), edited.summary.steps_computed), (cold.previews(), 1));
    let redeclared = worker.evaluate(&DERIVATION.replace("AntiCommuting", "Commuting"));
    assert_ne!(redeclared.previews(), cold.previews());
}

#[test]
fn a_changed_import_or_data_file_is_noticed() {
    let mut worker = Worker::start();
    let script =
        "import maths, plain\nmaths.ex * Ex(plain.text + open('data').read());\nopen('out', 'w')\n";
    for (version, expected) in [("1", "3 A"), ("2", "10 A")] {
        worker.folder.write("maths.cdb", &format!("ex := {version} A."));
        worker.folder.write("plain.py", &format!("text = '{version} * {version} + '"));
        worker.folder.write("data", if version == "1" { "2" } else { "1" });
        let run = worker.evaluate(script);
        assert_eq!(run.previews(), [expected]);
        assert_eq!(
            run.summary.files_read,
            ["data", "maths.cdb", "plain.py"].map(|name| worker.folder.path(name))
        );
        assert_eq!(run.summary.files_written, [worker.folder.path("out")]);
    }
}

#[test]
fn no_step_is_reused_after_an_upgrade_of_sympy() {
    let packages = Folder::with(&[("sympy/__init__.py", "")]);
    let reused = || {
        let mut command = packages.command(&["run", "--output-format", "json", "main.cdb"]);
        let ran = finish(command.env("PYTHONPATH", packages.path("")).spawn().unwrap());
        serde_json::from_str::<Value>(&ran.stdout).unwrap()["steps_reused"].as_u64().unwrap()
    };
    packages.write("main.cdb", COSTLY);
    assert!(reused() == 0 && reused() > 0);
    let sympy = fs::File::options().write(true).open(packages.path("sympy/__init__.py")).unwrap();
    sympy.set_modified(std::time::UNIX_EPOCH).unwrap();
    assert_eq!(reused(), 0);
}

#[test]
fn what_a_subprocess_wrote_is_no_input() {
    let script = "import subprocess
subprocess.run([sys.executable, '-c', 'open(\"made\", \"w\")'])
open('made').read()
";
    let mut worker = Worker::start();
    let summary = worker.evaluate(script).summary;
    assert_eq!(
        (summary.files_read, summary.files_written),
        (vec![], vec![worker.folder.path("made")])
    );
}

#[test]
fn a_module_that_changes_after_its_import_stays_an_input() {
    let script = "import subprocess, plain
subprocess.run([sys.executable, '-c', 'import time; time.sleep(0.2); open(\"plain.py\", \"w\")'])
";
    let mut worker = Worker::start();
    worker.folder.write("plain.py", "x = 1");
    assert_eq!(worker.evaluate(script).summary.files_read, [worker.folder.path("plain.py")]);
}

#[test]
fn sympy_is_loaded_ahead_only_after_a_run_that_used_it() {
    let mut worker = Worker::start();
    let is_loaded = "print('sympy.core' in sys.modules)\n";
    let uses =
        format!("{is_loaded}from sympy import sqrt\nprint(sqrt(8), sympy.__spec__.origin is None)");
    // With another first line, it goes on from no checkpoint.
    let edited = format!("\n{uses}");
    let outputs =
        [&uses, &edited, is_loaded, is_loaded].map(|script| worker.evaluate(script).output());
    assert_eq!(
        outputs,
        ["False\n2*sqrt(2) False\n", "True\n2*sqrt(2) False\n", "True\n", "False\n"]
    );
}

#[test]
fn random_edits_give_what_a_cold_run_gives() {
    const EDITS: usize = 4;
    let examples = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")).unwrap();
    let mut examples: Vec<_> = examples.map(|file| file.unwrap().path()).collect();
    examples.retain(|path| path.extension().is_some_and(|extension| extension == "cdb"));
    examples.sort();
    let scripts =
        examples.iter().map(|path| fs::read_to_string(path).unwrap()).chain([DERIVATION.into()]);
    let mut random = fastrand::Rng::with_seed(5);
    let mut worker = Worker::start();
    let mut reused = 0;
    for script in scripts {
        worker.evaluate(&script);
        for _ in 0..EDITS {
            let text = edit(&script, &mut random);
            let warm = worker.evaluate(&text);
            reused += warm.summary.steps_reused;
            let results = warm.results.iter().map(|result| {
                let input_form = worker
                    .page(result, Form::Input, 0, usize::MAX)
                    .map(|terms| unspaced(&terms.concat()));
                json!([result.first_line, input_form, result.unchanged, result.times])
            });
            let results: Vec<_> = results.collect();
            assert_eq!(
                (results, json!(warm.summary.outcome)),
                cold_run(&worker, &text),
                "after editing to:\n{text}"
            );
        }
    }
    assert!(reused > 0);
}

fn cold_run(worker: &Worker, text: &str) -> (Vec<Value>, Value) {
    worker.folder.write("main.cdb", text);
    let path = worker.folder.path("main.cdb");
    let ran = worker.folder.cdbls(&[
        "run",
        "--no-cache",
        "--output-format",
        "json",
        path.to_str().unwrap(),
    ]);
    let document: Value = serde_json::from_str(&ran.stdout).unwrap();
    let results = document["results"].as_array().unwrap().iter();
    let results = results.map(|result| {
        json!([
            result["line"],
            result["input_form"].as_str().map(unspaced),
            result["unchanged"],
            result["times"]
        ])
    });
    (results.collect(), document["outcome"].clone())
}

/// Pages and whole texts differ in their spaces.
fn unspaced(text: &str) -> String {
    text.replace(' ', "")
}

/// Declarations are edited most, as a stale step would come from one that was consulted unnoticed.
fn edit(script: &str, random: &mut fastrand::Rng) -> String {
    let mut lines: Vec<String> = script.lines().map(String::from).collect();
    let matching =
        |part: &str| (0..lines.len()).filter(|at| lines[*at].contains(part)).collect::<Vec<_>>();
    let (declaration, statement) =
        (random.choice(matching("::")).unwrap(), random.choice(matching(";")).unwrap());
    match random.u8(..6) {
        0 => drop(lines.remove(declaration)),
        1 => lines.swap(declaration, statement),
        2 => {
            let property = random
                .choice(["AntiSymmetric", "SelfAntiCommuting", "Coordinate", "Accent"])
                .unwrap();
            let objects = lines[declaration].split("::").next().unwrap();
            lines.insert(random.usize(..=statement), format!("{objects}::{property}."));
        }
        3 => drop(lines.remove(statement)),
        4 => lines[statement] = lines[statement].replacen('+', "- 2", 1),
        _ => lines.insert(statement, "# A comment.".into()),
    }
    lines.join("\n") + "\n"
}
