//! `cdbls tex`.

use crate::harness::Folder;

fn paper(code: &str) -> String {
    format!(
        "\\begin{{document}}\n\\begin{{cadabra}}\n{code}\n\\end{{cadabra}}\n\\end{{document}}\n"
    )
}

fn entries(folder: &Folder, name: &str) -> String {
    let text = folder.read(name);
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(lines[1], r"\catcode`\#=11\relax");
    lines[2..lines.len() - 1].join("\n")
}

#[test]
fn tags_are_written_in_the_order_of_the_file() {
    let code = r"  def step(ex):
      substitute(ex, $x -> x y$)  # cdb (passes, ex)
  ex := x T^{a}_{b}.  # cdb (ex)
  step(ex)
  step(ex)
  # cdbBeg (outer)
  print(open('beside.txt').read())
  # cdbBeg (inner)
  greek := \alpha;
  # cdbEnd (inner)
  # cdbEnd (outer)
  if False:
      pass  # cdb (never, ex)";
    let folder = Folder::with(&[("sub/p.tex", &paper(code)), ("sub/beside.txt", "one\n\ntwo")]);
    let ran = folder.cdbls(&["tex", "sub/p.tex"]);
    assert_eq!(ran.code, Some(0), "{ran:?}");
    let expected = r"\cdbtag{passes}{%
x y T^{a}{}_{b}%
x y y T^{a}{}_{b}%
}
\cdbtag{ex}{%
x T^{a}{}_{b}%
}
\cdbtag{outer}{%
one%
two%
\alpha%
}
\cdbtag{inner}{%
\alpha%
}";
    assert_eq!(entries(&folder, "sub/p.cdbtex"), expected);
}

#[test]
fn a_run_that_fails_leaves_the_old_values() {
    let folder = Folder::with(&[("p.cdbtex", "old")]);
    for (code, complaint) in [
        ("ex := x.  # cdb (ex)\n1/0", "p.tex:4:1"),
        ("# cdb (tag, missing)", "NameError"),
        ("# cdbBeg (open)", "has no `cdbEnd (open)`"),
        ("# cdbEnd (shut)", "without its `cdbBeg (shut)`"),
    ] {
        folder.write("p.tex", &paper(code));
        let ran = folder.cdbls(&["tex", "p.tex"]);
        assert!(ran.code == Some(1) && ran.stderr.contains(complaint), "{ran:?}");
        assert_eq!(folder.read("p.cdbtex"), "old");
    }
}

#[test]
fn a_paper_with_no_code_has_no_tags_and_a_script_is_refused() {
    let folder = Folder::with(&[("p.tex", "\\begin{document}\n\\end{document}\n"), ("s.cdb", "")]);
    assert_eq!(folder.cdbls(&["tex", "p.tex"]).code, Some(0));
    assert_eq!(entries(&folder, "p.cdbtex"), "");
    assert_eq!(folder.cdbls(&["tex", "s.cdb"]).code, Some(2));
    folder.write("p.tex", "a\0b\n");
    let ran = folder.cdbls(&["tex", "p.tex"]);
    assert!(ran.code == Some(2) && ran.stderr.contains("p.tex: "), "{ran:?}");
}

#[test]
fn init_keeps_the_files_that_are_there() {
    let folder = Folder::with(&[("latexmkrc", "$pdf_mode = 1;\n")]);
    let ran = folder.cdbls(&["tex", "--init", "p.tex"]);
    assert!(ran.code == Some(0) && ran.stderr.contains("latexmkrc.new"), "{ran:?}");
    assert!(folder.read("cdbls.sty").contains(r"\ProvidesPackage{cdbls}"));
    assert_eq!(folder.read("latexmkrc"), "$pdf_mode = 1;\n");
}
