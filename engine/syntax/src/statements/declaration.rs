//! `pattern::Property(arguments).`

use super::scanner::{MathsLine, Rule, Scanner, open_brackets};
use super::{Kind, Problem, ProblemKind, Statement};
use crate::Span;
use crate::lines::line_end;

/// A declaration up to its arguments.
struct Head {
    pattern: Span,
    /// The name alone.
    property: Span,
}

impl Scanner<'_> {
    /// The declaration that starts on `line`, if that is what it holds.
    pub fn declaration(&mut self, line: Span) -> Option<Statement> {
        let Head { pattern, property } = self.declaration_head(line)?;
        let MathsLine { code: mut last, comment } = self.maths_line(property.end);
        self.comments.extend(comment);

        let opening = last.start;
        let closing = match self.text[last.clone()].chars().next() {
            Some('(') => Some(')'),
            Some('{') => Some('}'),
            _ => None,
        };
        let first_end = last.end;
        let mut depth = 0;
        while closing.is_some() && self.terminator(&last).is_none() {
            depth += open_brackets(&self.text[last.clone()], b"({[", b")}]");
            let Some(next) = (depth > 0).then(|| self.continuation(last.end)).flatten() else {
                break;
            };
            last = next;
        }

        let terminator = self.terminator(&last);
        // After arguments, Cadabra takes any number of terminators, of which the last counts.
        let code = &self.text[opening..last.end];
        let body = match closing {
            Some(_) => code.trim_end_matches(['.', ';', ':']),
            None => code.strip_suffix(['.', ';', ':']).unwrap_or(code),
        };
        let body = self.trimmed(opening..opening + body.len());
        let is_open = open_brackets(&self.text[body.clone()], b"({", b")}") > 0;
        let mut arguments = None;
        let mut end = last.end;
        let error = match closing {
            None if !body.is_empty() => Some((ProblemKind::TextAfterProperty, body)),
            None if terminator.is_none() => {
                Some((ProblemKind::MissingTerminator, property.clone()))
            }
            None => None,
            Some(_) if self.text[body.clone()].contains("::") => {
                Some((ProblemKind::TextAfterProperty, body))
            }
            Some(closing)
                if self.text[body.clone()].ends_with(closing) && (end == first_end || !is_open) =>
            {
                arguments = Some(opening + 1..body.end - 1);
                None
            }
            Some(_) if !is_open => Some((ProblemKind::TextAfterProperty, body)),
            Some(_) => {
                end = first_end;
                Some((ProblemKind::UnclosedBracket, opening..opening + 1))
            }
        };
        Some(Statement {
            span: pattern.start..end,
            kind: Kind::Declaration { pattern, property, arguments },
            displays: terminator == Some(';'),
            inline_maths: Vec::new(),
            error: error.map(|(kind, span)| Problem { kind, span }),
        })
    }

    fn declaration_head(&mut self, line: Span) -> Option<Head> {
        let code = &self.text[line.clone()];
        if !(code.contains("::") || (code.starts_with('{') && line.start >= self.no_pattern_before))
        {
            return None;
        }
        let mut pattern = line.clone();
        let mut property = None;
        let mut comments = Vec::new();
        for (rule, span) in self.pieces(Rule::declaration, line.start) {
            match rule {
                Rule::pattern => pattern = span,
                Rule::property => property = Some(span),
                _ => comments.push(span),
            }
        }
        self.no_pattern_before = pattern.end;
        let pattern = self.trimmed(pattern);
        let property = property?;
        let after = &self.text[property.end..line_end(self.text, property.end)];
        let is_python = comments.is_empty() && is_inside_python(&self.text[pattern.clone()], after);
        if pattern.is_empty() || is_python {
            return None;
        }
        self.comments.extend(comments);
        Some(Head { pattern, property })
    }
}

/// Whether the `::name` between these texts lies in a slice or a string. A prime, as in
/// `f'::Depends(x').`, opens no string.
fn is_inside_python(before: &str, after: &str) -> bool {
    let closes_string = after.split(['(', '{', '#']).next().is_some_and(|rest| rest.contains('\''));
    let opens_string = before.trim_start_matches(['r', 'f', 'b']).starts_with("'''")
        || before.starts_with('\'')
        || before.contains(" '")
        || (closes_string && before.contains('\''));
    opens_string || open_brackets(before, b"([", b")]") > 0
}
