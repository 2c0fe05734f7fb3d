//! `--verify`, statements that are marked `# cdbls: verify`, and the warnings of a run.

use serde_json::{Value, json};

use crate::harness::{Folder, Ran};

const DECLARATIONS: &str = "{a, b, c}::Indices.\nF_{a b}::AntiSymmetric.\n";

fn run(options: &[&str], script: &str) -> Ran {
    let folder = Folder::with(&[("main.cdb", &format!("{DECLARATIONS}{script}"))]);
    folder.cdbls(&[&["run"], options, &["main.cdb"]].concat())
}

/// The kind of each remark, with its line below the declarations.
fn remarks(script: &str) -> Value {
    let ran = run(&["--verify", "--output-format", "json"], script);
    let document: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(document["outcome"]["status"], "completed", "{}", ran.stderr);
    let remarks = document["remarks"].as_array().unwrap().iter();
    remarks.map(|remark| json!([remark["line"].as_u64().unwrap() - 2, remark["kind"]])).collect()
}

#[test]
fn only_steps_that_should_keep_the_value_and_change_something_are_counted() {
    let script = "ex := (F_{b a} + S_{a b}) v_{b}.\ndistribute(ex)\ndistribute(ex)\n\
                  canonicalise(ex)\nsubstitute(ex, $S_{a b} -> 0$);\n";
    let ran = run(&["--verify"], script);
    assert_eq!((ran.code, ran.stdout.as_str()), (Some(0), "-F_{a b} v_{b}\n"));
    assert_eq!(
        ran.stderr,
        "Checked 2 steps, of which 0 changed the value. 0 could not be checked.\n"
    );
}

#[test]
fn a_marked_rule_with_a_wrong_sign_fails_the_run_at_its_line() {
    let script = "ex := F_{a b} v_{b}.\n# cdbls: verify\nsubstitute(ex, $F_{a b} -> F_{b a}$)\nprint('on')\n";
    let ran = run(&["--verify"], script);
    assert_eq!((ran.code, ran.stdout.as_str()), (Some(1), "on\n"));
    assert!(
        ran.stderr.contains("main.cdb:5:1") && ran.stderr.contains("-1 times"),
        "{}",
        ran.stderr
    );
    let unchecked = run(&[], script);
    assert_eq!((unchecked.code, unchecked.stderr.as_str()), (Some(0), ""));
}

#[test]
fn a_mark_covers_whatever_the_statement_does() {
    let script = "\
def flipped(ex, sign):
    return substitute(ex.copy(), Ex('F_{a b} -> ' + sign + ' F_{b a}'))
def double(ex):
    for node in ex['v']: node.multiplier *= 2
ex := F_{a b} v_{b}.
good = flipped(ex, '-')  # cdbls: verify
bad = flipped(ex, '')  # cdbls: verify
ex := -v_{c} F_{c a}.  # cdbls: verify
double(ex)  # cdbls: verify
double(ex)
# cdbls: verify
for rule in [$v_{a} -> w_{a}$, $w_{a} -> v_{a}$, $F_{a b} -> -F_{b a}$]:
    substitute(ex, rule)
substitute(ex, $x -> y$)  # cdbls: verify
# cdbls: verify
";
    let expected = json!([
        [15, "not_judged"],
        [6, "kept_value"],
        [7, "changed_value"],
        [8, "kept_value"],
        [9, "changed_value"],
        [12, "kept_value"],
        [14, "not_judged"]
    ]);
    assert_eq!(remarks(script), expected);
}

#[test]
fn a_warning_is_given_at_its_statement_also_when_the_step_is_reused() {
    let script = "\\partial{#}::PartialDerivative.\nf::Depends(a).\n".to_owned()
        + &"unwrap($\\partial_{b}{f}$)\n".repeat(2);
    let all = remarks(&script);
    let warnings: Vec<_> =
        all.as_array().unwrap().iter().filter(|one| one[1] == "warning").collect();
    assert_eq!(warnings, [&json!([3, "warning"]), &json!([4, "warning"])]);
    let ran = run(&[], &script);
    assert!(ran.stderr.starts_with("warning: ") && ran.stderr.contains("main.cdb:6:1"), "{ran:?}");
}

#[test]
fn a_duality_is_never_passed_over_in_silence() {
    let script = "from cdbls import is_zero\n\
                  B_{a b}::TableauSymmetry(shape={1,1}, indices={0,1}, selfdual).\n\
                  print(is_zero($B_{a b} + B_{b a}$))\nis_zero($B_{a b}$)\n";
    let ran = run(&[], script);
    assert_eq!((ran.code, ran.stdout.as_str()), (Some(1), "True\n"));
    assert!(ran.stderr.starts_with("warning: No algorithm uses `selfdual`"), "{}", ran.stderr);
    assert!(ran.stderr.contains("the duality of `B_{a b}`"), "{}", ran.stderr);
}

#[test]
fn text_that_would_not_read_back_comes_with_a_warning() {
    let forms = [r"k \commutator{A}{B}", r"\inner{A}{B}", r"u_{a}_{-b}", r"u_{-a}^{-b} {A, B}"];
    let script = forms.map(|form| format!("Ex(r'{form}').input_form()\n")).concat();
    assert_eq!(remarks(&script), json!([[1, "warning"], [2, "warning"], [3, "warning"]]));
}
