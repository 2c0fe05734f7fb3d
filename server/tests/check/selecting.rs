//! Which files are checked, and by which rules.

use crate::{MISMATCH, Project, WARNING};

#[test]
fn folders_respect_ignore_files_and_exclusions() {
    let project = Project::new(&[
        (".gitignore", "built/\n"),
        ("cdbls.toml", "exclude = ['old']"),
        ("built/a.cdb", MISMATCH),
        ("old/b.cdb", MISMATCH),
        ("new/c.cdb", MISMATCH),
        ("d.txt", MISMATCH),
    ]);
    assert_eq!(project.summary(&[".", "new"]), ["new/c.cdb free-index-mismatch"]);
    assert_eq!(project.summary(&["old/b.cdb", "d.txt"]).len(), 2);
    assert!(project.summary(&["old/b.cdb", "--force-exclude"]).is_empty());
}

#[test]
fn the_nearest_settings_apply_and_options_override_them() {
    let both = format!("{MISMATCH}{WARNING}");
    let project = Project::new(&[
        ("cdbls.toml", "ignore = ['indices']\nstrict = true"),
        ("a.cdb", &both),
        ("inner/cdbls.toml", "select = ['indices']"),
        ("inner/b.cdb", &both),
    ]);
    assert_eq!(project.summary(&[]), ["a.cdb missing-argument", "inner/b.cdb free-index-mismatch"]);
    assert_eq!(project.run(&["check", "a.cdb"]).status, 1);
    assert_eq!(
        project.summary(&["a.cdb", "--select", "free-index-mismatch"]),
        ["a.cdb free-index-mismatch"]
    );
    assert!(project.summary(&["a.cdb", "--ignore", "portability,derivatives"]).is_empty());
}

#[test]
fn a_path_that_goes_up_finds_the_settings_of_where_it_leads() {
    let project = Project::new(&[
        ("lax/cdbls.toml", "ignore = ['indices']"),
        ("cdbls.toml", "exclude = ['/old']"),
        ("old/a.cdb", MISMATCH),
        ("b.cdb", MISMATCH),
    ]);
    assert_eq!(project.summary(&["lax/.."]), ["lax/../b.cdb free-index-mismatch"]);
    assert_eq!(project.summary(&["--config", "lax/../cdbls.toml"]), ["b.cdb free-index-mismatch"]);
}

#[test]
fn bad_settings_are_a_failure() {
    for (settings, complaint) in
        [("ignore = ['indexes']", "`indexes` is no rule"), ("python = 'x'", "unknown field")]
    {
        let outcome = Project::new(&[("cdbls.toml", settings), ("a.cdb", "")]).run(&["check"]);
        assert!(outcome.status == 2 && outcome.stderr.contains(complaint), "{}", outcome.stderr);
    }
}

#[test]
fn imports_are_followed_from_standard_input_too() {
    let project = Project::new(&[
        ("cdbls.toml", "import-paths = ['shared']\nbuiltins = ['probe']"),
        ("shared/setup.cdb", "t::Coordinate.\nw := u_{a}."),
    ]);
    let text = "from setup import w\nprobe($u_{t} + v$, $@(w) + v$)";
    let arguments = ["check", "-", "--stdin-filename", "work/a.cdb", "--output-format", "concise"];
    let stdout = project.run_with_input(&arguments, text).stdout;
    assert!(stdout.starts_with("work/a.cdb:2:28: error[free-index-mismatch]"), "{stdout}");
    assert!(stdout.ends_with("Found 1 error in 1 file.\n"));
}

#[test]
fn checking_runs_nothing() {
    let project =
        Project::new(&[("a.cdb", "import b\nopen('ran', 'w')"), ("b.py", "open('ran', 'w')")]);
    assert_eq!(
        project.command(&["check"]).env("PATH", "").output().unwrap().status.code(),
        Some(0)
    );
    assert!(!project.0.path().join("ran").exists());
}

#[test]
fn wildcards_need_no_shell() {
    let project =
        Project::new(&[("a.cdb", MISMATCH), ("in/b.cdb", MISMATCH), ("in/c.txt", MISMATCH)]);
    assert_eq!(project.summary(&["*.cdb"]), ["a.cdb free-index-mismatch"]);
    assert_eq!(project.summary(&["i?/*.cdb"]), ["in/b.cdb free-index-mismatch"]);
    assert_eq!(project.run(&["check", "*.tex"]).status, 2);
}
