//! The examples in the README and `docs/language.md` have no findings, and print what is said.

use crate::Project;

#[test]
fn each_example_is_clean_and_prints_what_follows_it() {
    let page = [include_str!("../../../README.md"), include_str!("../../../docs/language.md")];
    let page = page.concat().replace("\r\n", "\n");
    let project = Project::new(&[]);
    let mut count = 0;
    for block in page.split("```").skip(1).step_by(2) {
        let (label, content) = block.split_once('\n').unwrap();
        if label == "text" {
            assert_eq!(project.summary(&["try.cdb"]), [""; 0], "before {content}");
            assert_eq!(project.run(&["run", "try.cdb"]).stdout.replace("\r\n", "\n"), content);
            count += 1;
        } else if label.starts_with("cadabra") {
            project.write(label.strip_prefix("cadabra ").unwrap_or("try.cdb"), content);
        }
    }
    assert!(count > 10);
}
