//! `--fix` and `--diff`.

use crate::{Project, WARNING};

const BEFORE: &str = "# Poincaré\nex := x**-2;  # why\n";
const AFTER: &str = "# Poincaré\n# why\nex := x**(-2);\n";

#[test]
fn a_fixed_file_is_saved_as_it_was() {
    let savers: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|character| character as u8).collect(),
    ];
    let project = Project::new(&[]);
    for save in savers {
        project.write("a.cdb", save(BEFORE));
        assert_eq!(
            project.run(&["check", "--fix"]).stdout,
            "Fixed 2 findings.\nFound nothing more in 1 file.\n"
        );
        assert_eq!(project.read("a.cdb"), save(AFTER));
    }
}

#[test]
fn a_diff_changes_nothing() {
    let project = Project::new(&[("a.cdb", BEFORE)]);
    let outcome = project.run(&["check", "--diff"]);
    let diff = "--- a.cdb\n+++ a.cdb\n@@ -1,2 +1,3 @@\n # Poincaré\n-ex := x**-2;  # why\n+# why\n+ex := x**(-2);\n";
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, diff));
    assert_eq!(project.read("a.cdb"), BEFORE.as_bytes());
}

#[test]
fn guesses_are_made_only_on_request() {
    let project = Project::new(&[]);
    assert_eq!(project.run_with_input(&["check", "-", "--fix"], WARNING).stdout, WARNING);
    assert_eq!(
        project.run_with_input(&["check", "-", "--fix", "--unsafe-fixes"], WARNING).stdout,
        "ex := \\sin(x);\n"
    );
}

#[test]
fn excluded_standard_input_comes_back_as_it_was() {
    let project = Project::new(&[("cdbls.toml", "exclude = ['old']")]);
    for (name, expected) in [("old/a.cdb", BEFORE), ("new/a.cdb", AFTER)] {
        let arguments = ["check", "--fix", "--force-exclude", "--stdin-filename", name];
        assert_eq!(project.run_with_input(&arguments, BEFORE).stdout, expected);
    }
}

#[test]
fn a_read_only_file_is_left_alone() {
    let project = Project::new(&[("a.cdb", BEFORE)]);
    let path = project.0.path().join("a.cdb");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(path, permissions).unwrap();
    let outcome = project.run(&["check", "--fix"]);
    assert!(outcome.status == 2 && outcome.stderr.contains("read-only"));
    assert_eq!(project.read("a.cdb"), BEFORE.as_bytes());
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Project::new(&[("a.cdb", BEFORE)]);
    let [file, link] = ["a.cdb", "link.cdb"].map(|name| project.0.path().join(name));
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o751)).unwrap();
    symlink(&file, &link).unwrap();
    project.run(&["check", "--fix", "link.cdb"]);
    assert!(link.is_symlink());
    assert_eq!(
        (project.read("a.cdb"), file.metadata().unwrap().permissions().mode() & 0o777),
        (AFTER.into(), 0o751)
    );
}
