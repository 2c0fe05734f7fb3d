//! The formats, and the exit status.

use serde_json::{Value, json};

use crate::{MISMATCH, Project, WARNING};

#[test]
fn full_output_points_at_both_terms() {
    let outcome = Project::new(&[("a.cdb", "x = 1\nex := u_{a}\n    + v_{b};\n")]).run(&["check"]);
    let expected = "\
error[free-index-mismatch]: this term has the free index `_{b}`, but another has the free index `_{a}`
 --> a.cdb:3:7
  |
2 | ex := u_{a}
  |       ----- has the free index `_{a}`
3 |     + v_{b};
  |       ^^^^^ has the free index `_{b}`

Found 1 error in 1 file.
";
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, expected));
}

#[test]
fn the_status_tells_findings_from_failure() {
    let project = Project::new(&[("a.cdb", WARNING), ("b.cdb", "\0\0\0\0")]);
    assert_eq!(project.run(&["check", "a.cdb"]).status, 0);
    assert_eq!(project.run(&["check", "a.cdb", "--strict"]).status, 1);
    let outcome =
        project.run(&["check", "a.cdb", "b.cdb", "missing.cdb", "--output-format", "concise"]);
    assert_eq!(outcome.status, 2);
    assert!(outcome.stdout.starts_with("a.cdb:1:7: warning[missing-argument]: "));
    assert!(
        outcome.stderr.contains("b.cdb: this is not a text file")
            && outcome.stderr.contains("missing.cdb: ")
    );
}

#[test]
fn columns_count_characters() {
    let found = &Project::new(&[("é ü.cdb", "\u{feff}ex := α_{μ}\t+ β;\r\n")]).findings(&[])[0];
    let place = ["path", "line", "column", "end_line", "end_column", "severity"]
        .map(|key| found[key].clone());
    assert_eq!(Value::from(place.to_vec()), json!(["é ü.cdb", 1, 15, 1, 16, "error"]));
}

#[test]
fn formats_for_services() {
    let project = Project::new(&[("a, b.cdb", MISMATCH)]);
    let github = project.run(&["check", "--output-format", "github"]).stdout;
    let start = "::error title=cdbls (free-index-mismatch),file=a%2C b.cdb,line=1,endLine=1,col=15,endColumn=20::";
    assert!(github.starts_with(start), "{github}");
    let sarif: Value =
        serde_json::from_str(&project.run(&["check", "--output-format", "sarif"]).stdout).unwrap();
    let place = &sarif["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "a%2C%20b.cdb");
    assert_eq!(place["region"]["startColumn"], 15);
    let message = sarif["runs"][0]["results"][0]["message"]["text"].as_str().unwrap();
    assert!(message.contains("`_{{b}}`"), "{message}");
    assert!(sarif["runs"][0]["tool"]["driver"]["rules"][0]["fullDescription"]["text"].is_string());
}

#[test]
fn no_color_wins() {
    let project = Project::new(&[("a.cdb", MISMATCH)]);
    let has_colour = |variables: &[&str]| {
        let output = project
            .command(&["check"])
            .envs(variables.iter().map(|name| (name, "1")))
            .output()
            .unwrap();
        output.stdout.contains(&0x1b)
    };
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]) && !has_colour(&[]));
}

#[test]
fn a_closed_pipe_keeps_the_status() {
    let project = Project::new(&[("a.cdb", &MISMATCH.repeat(500))]);
    let mut child = project.command(&["check"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn a_very_long_line_gets_no_excerpt() {
    let text = format!("ex := {}v;", "u_{a} + ".repeat(2000));
    let stdout = Project::new(&[("a.cdb", &text)]).run(&["check"]).stdout;
    assert!(
        stdout.starts_with("a.cdb:1:16007: error[free-index-mismatch]") && stdout.len() < 200,
        "{stdout}"
    );
}

#[test]
fn explain_and_completions() {
    let project = Project::new(&[]);
    assert!(project.run(&["explain", "triple-index"]).stdout.contains("ex := A_{a} B_{a} C_{a};"));
    assert!(project.run(&["explain"]).stdout.contains("portability\n  misread-by-cadabra"));
    let outcome = project.run(&["explain", "tripple-index"]);
    assert!(outcome.status == 2 && outcome.stderr.contains("did you mean `triple-index`?"));
    assert!(project.run(&["completions", "bash"]).stdout.contains("--unsafe-fixes"));
}

#[cfg(unix)]
#[test]
fn escape_codes_never_reach_the_terminal() {
    let text = "ex := u_{a\x1bc\u{9b}} + v_{b} f\x1bc(w_{c});\nprint(x\x1b]0;title\x07)\n";
    let project = Project::new(&[("a\x1bc.cdb", text), ("b\x1bc.cdb", "\0\0\0\0")]);
    for format in ["full", "concise", "github"] {
        let mut command = project.command(&["check", "--output-format", format]);
        let output = command.env("CLICOLOR_FORCE", "1").output().unwrap();
        let all = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        // Colours are the only codes of our own.
        assert!(!all.replace("\x1b[", "").contains(['\x1b', '\x07', '\u{9b}']), "{all:?}");
        assert!(all.contains("a␛c.cdb") && all.contains("b␛c.cdb"), "{all}");
    }
}
