use std::path::Path;

use crate::lines::Position;
use crate::source::{Format, Source};

/// Reads `paper.tex`, beside which are `files`.
fn read(tex: &str, files: &[(&str, &str)]) -> Source {
    let reader = |path: &Path| {
        files.iter().find(|(name, _)| Path::new(name) == path).map(|(_, text)| text.to_string())
    };
    Source::of_buffer(tex, Format::Tex, Some(Path::new("paper.tex")), &reader)
}

fn environment(code: &str) -> String {
    format!("\\begin{{cadabra}}\n{code}\n\\end{{cadabra}}\n")
}

#[test]
fn code_keeps_its_lines_and_columns() {
    let tex = r"Use \verb|\begin{cadabra}|.
% \begin{cadabra}
\begin{verbatim}
\begin{cadabra}
\end{verbatim}
  \begin{cadabra}[numbers=left] % 100\%
 # a note
   if 5 % 2:
      a := x;
  \end{cadabra}
\end{document}
\begin{cadabra}";
    let Source { text, layout, .. } = read(tex, &[]).sound().unwrap();
    assert_eq!(text, "\n\n\n\n\n\n # a note\nif 5 % 2:\n   a := x;\n\n\n\n");
    assert_eq!(layout.position(Position { line: 9, column: 4 }), Position { line: 9, column: 7 });
}

#[test]
fn faults_are_placed() {
    for (tex, expected) in [
        ("Prose.", "no line"),
        ("\n\\begin{cadabra}\na\n\\begin{cadabra}\n\\end{cadabra}", "line 2: this \\begin"),
        ("See \\begin{cadabra}\n\\end{cadabra}", "line 2: this \\end"),
        ("\\begin{cadabra} a := x;\n\\end{cadabra}", "line 1: the code must start"),
        ("\n\\Input{\"gone.tex\"}", "line 2: cannot read gone.tex"),
        ("\\Input{\"loop.tex\"}", "line 1: loop.tex, line 1: \\Input is nested"),
    ] {
        let source = read(tex, &[("loop.tex", "\\Input{loop.tex}\n\\Input{loop.tex}")]);
        let error = source.sound().unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn listings_and_the_preamble_are_not_code() {
    let [a, b, c, d] = ["a", "b", "c", "d"].map(environment);
    let tex = format!(
        "{a}\\begin{{document}}\n{b}\\bgroup\\CdbSetup{{action = verbatim}}% wrong\n{c}\
         % \\CdbSetup{{action=show}}\n{c}\\CdbSetup{{action=hide}}\n{d}"
    );
    assert_eq!(read(&tex, &[]).as_script(), "b\n\nd\n");
    assert!(read(&format!("\\CdbSetup{{action=verbatim}}\n{a}"), &[]).sound().is_ok());
}

#[test]
fn a_block_may_go_on_in_the_next_environment() {
    let tex =
        ["  def f():\n    a = 1", "    return a", "  f()", "      g()"].map(environment).concat();
    assert_eq!(read(&tex, &[]).as_script(), "def f():\n  a = 1\n\n  return a\n\nf()\n\ng()\n");
}

#[test]
fn input_brings_environments_or_bare_code() {
    let part = format!("Prose.\n{}\\Input{{\"last.tex\"}}", environment("  a = 1"));
    let last = environment("  b = 2");
    let files = [("in/part.tex", &*part), ("in/last.tex", &*last), ("body.cdb", "c = 3\n")];
    let own = environment("  if a:\n    \\Input{\"body.cdb\"}\n  d = 4");
    let tex = format!("\\Input{{\"in/part.tex\"}}\n\\input{{in/last.tex}}\n{own}");
    let source = read(&tex, &files).sound().unwrap();
    assert_eq!(source.as_script(), "a = 1\n\nb = 2\n\nif a:\n\n  c = 3\nd = 4\n");
    assert_eq!(source.paper.inputs.len(), 3);

    let origin = |code: &str| {
        let line = source.text.lines().position(|line| line.contains(code)).unwrap() + 1;
        source.layout.origin("paper.tex", line)
    };
    assert_eq!(origin("c = 3"), ("body.cdb".into(), 1));
    assert_eq!(origin("d = 4"), ("paper.tex".into(), 6));
    let c = source.text.find("c = 3").unwrap();
    assert_eq!(source.host()[source.to_host(&(c..c + 1))].trim(), "\\Input{\"body.cdb\"}");
    assert_eq!(source.edit_in_host(&(c..c + 1), "x"), None);
}

#[test]
fn places_and_edits_go_both_ways() {
    let tex =
        format!("Poincaré\n{}End.", environment("   α := x;\n\n   f(α)")).replace('\n', "\r\n");
    let source = read(&tex, &[]);
    let call = source.text.find("f(").unwrap();
    assert_eq!(&tex[source.to_host(&(call..call + 5))], "f(α)");
    let in_host = tex.find("f(").unwrap();
    assert_eq!([in_host - 2, in_host].map(|offset| source.to_code(offset)), [Some(call); 2]);
    assert_eq!(source.to_code(tex.find("α :=").unwrap() - 1), source.text.find('α'));
    assert_eq!([2, tex.find("\\end").unwrap()].map(|offset| source.to_code(offset)), [None; 2]);
    let edit = source.edit_in_host(&(call..call), "# why\n");
    assert_eq!(edit, Some((in_host..in_host, "# why\r\n   ".into())));
    assert_eq!(source.edit_in_host(&(call..source.text.len()), ""), None);
}

#[test]
fn the_prose_uses_tags() {
    let tex = r"\begin{document}\input{paper.cdbtex} \newcommand{\v}[1]{\cdb{#1}}
$\cdb{a.1} = \Cdb*[\hfill]{b-2}$ \verb|\cdb{no}| \\cdb{no} \cdbx{no} \cdb{} % \cdb{no}";
    let paper = read(tex, &[]).paper;
    let tags: Vec<_> = paper.uses.iter().map(|found| &tex[found.span.clone()]).collect();
    assert_eq!(tags, ["a.1", "b-2", ""]);
    assert!(!paper.may_have_other_tags);
    assert!(read(&tex.replace("{paper.", "{../paper."), &[]).paper.may_have_other_tags);
}
