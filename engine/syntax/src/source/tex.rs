//! The `cadabra` environments of a LaTeX file.

use std::io;
use std::ops::Range;

use super::invalid;
use super::layout::Layout;

const BEGIN: &str = r"\begin{cadabra}";
const END: &str = r"\end{cadabra}";

/// What these hold is shown or skipped by LaTeX, never run.
const QUOTING: [&str; 6] = ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment"];

/// The file with every line blank but those of the environments, which lose their common indentation.
pub fn code(tex: &str) -> io::Result<(String, Layout)> {
    let lines = lines_of(tex);
    let (mut code, mut indents) = (vec![""; lines.len()], vec![0; lines.len()]);
    for body in environments(&lines)? {
        for (at, line) in body.clone().zip(dedented(&lines[body])) {
            (code[at], indents[at]) = (line, lines[at].len() - line.len());
        }
    }
    Ok((code.join("\n") + "\n", Layout::Tex(indents)))
}

/// The environments, with a blank line between them.
pub fn as_script(tex: &str) -> io::Result<String> {
    let lines = lines_of(tex);
    let bodies =
        environments(&lines)?.into_iter().map(|body| dedented(&lines[body]).join("\n") + "\n");
    Ok(bodies.collect::<Vec<_>>().join("\n"))
}

fn lines_of(tex: &str) -> Vec<&str> {
    tex.lines().flat_map(|line| line.split('\r')).collect()
}

/// The lines inside each, counting from 0.
fn environments(lines: &[&str]) -> io::Result<Vec<Range<usize>>> {
    let fault = |at: usize, message: String| invalid(format!("line {}: {message}", at + 1));
    let mut bodies = Vec::new();
    let mut numbered = lines.iter().copied().enumerate();
    while let Some((at, line)) = numbered.next() {
        let line = without_comment(line).trim();
        if let Some(quoting) =
            QUOTING.iter().find(|name| line.starts_with(&format!("\\begin{{{name}}}")))
        {
            let end = format!("\\end{{{quoting}}}");
            _ = line.contains(&end) || numbered.any(|(_, line)| line.contains(&end));
        } else if line.starts_with(r"\end{document}") {
            break;
        } else if line.starts_with(END) {
            return Err(fault(at, format!("this {END} has no {BEGIN} at the start of a line")));
        } else if let Some(rest) = line.strip_prefix(BEGIN).map(str::trim) {
            if !(rest.is_empty() || (rest.starts_with('[') && rest.ends_with(']'))) {
                return Err(fault(at, format!("the code must start on the line after {BEGIN}")));
            }
            match numbered.find(|(_, line)| {
                [BEGIN, END].iter().any(|mark| line.trim_start().starts_with(mark))
            }) {
                Some((end, line)) if line.trim_start().starts_with(END) => bodies.push(at + 1..end),
                _ => {
                    return Err(fault(
                        at,
                        format!("this {BEGIN} has no {END} at the start of a line"),
                    ));
                }
            }
        }
    }
    if bodies.is_empty() {
        Err(invalid(format!("no line of this file starts with {BEGIN}")))
    } else {
        Ok(bodies)
    }
}

fn without_comment(line: &str) -> &str {
    let mut signs = line.match_indices('%').map(|(at, _)| &line[..at]);
    signs.find(|before| !before.ends_with('\\')).unwrap_or(line)
}

/// The first line of code sets the indentation, as comments and continued maths may have less.
fn dedented<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    let code =
        lines.iter().find(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'));
    let indent =
        code.map_or("", |line| &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]);
    lines.iter().map(|line| line.strip_prefix(indent).unwrap_or(line)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lines::Position;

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
        let (text, layout) = code(tex).unwrap();
        assert_eq!(text, "\n\n\n\n\n\n # a note\nif 5 % 2:\n   a := x;\n\n\n\n");
        assert_eq!(
            layout.position(Position { line: 9, column: 4 }),
            Position { line: 9, column: 7 }
        );
    }

    #[test]
    fn faults_are_placed() {
        for (tex, expected) in [
            ("Prose.", "no line"),
            ("\n\\begin{cadabra}\na\n\\begin{cadabra}\n\\end{cadabra}", "line 2: this \\begin"),
            ("See \\begin{cadabra}\n\\end{cadabra}", "line 2: this \\end"),
            ("\\begin{cadabra} a := x;\n\\end{cadabra}", "line 1: the code must start"),
        ] {
            let error = code(tex).unwrap_err().to_string();
            assert!(error.starts_with(expected), "{error}");
        }
    }
}
