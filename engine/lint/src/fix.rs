//! Applies fixes until none is left.

use cdbls_syntax::source::{Source, read_text};

use crate::{Diagnostic, Edit, Linter, Settings};

/// One fix can uncover the next, but never for long.
const MAX_PASSES: usize = 50;

#[derive(Debug)]
pub struct Fixed {
    /// The whole file, prose included.
    pub text: String,
    /// The same, with its code.
    pub source: Source,
    /// How many fixes were applied.
    pub count: usize,
    /// The findings in the new text.
    pub remaining: Vec<Diagnostic>,
}

impl Linter<'_> {
    /// Leaves alone the files that `\Input` names.
    pub fn fix_all(&self, source: &Source, unsafe_too: bool) -> Fixed {
        let settings = Settings { lists_all: true, ..self.settings.clone() };
        let thorough = Linter { settings: &settings, ..*self };
        let mut source = source.clone();
        let mut count = 0;
        for _ in 0..MAX_PASSES {
            let fixes = thorough.check(&source, None).into_iter().filter_map(|found| found.fix);
            let wanted = fixes.filter(|fix| fix.is_safe || unsafe_too);
            let fixes = wanted.filter_map(|fix| Some(fix.in_host(&source)?.edits)).collect();
            let (fixed, applied) = apply(source.host(), fixes);
            if applied == 0 {
                break;
            }
            source = Source::of_buffer(&fixed, source.format, self.path, &read_text);
            count += applied;
        }
        Fixed { remaining: self.check(&source, None), text: source.host().into(), source, count }
    }
}

/// The new text, and how many fixes it has. One that touches an earlier one waits for the next
/// pass.
fn apply(text: &str, mut fixes: Vec<Vec<Edit>>) -> (String, usize) {
    fixes.sort_by_key(|edits| edits[0].span.start);
    let mut fixed = String::with_capacity(text.len());
    let mut copied = 0;
    let mut count = 0;
    for edits in fixes {
        if count > 0 && edits[0].span.start <= copied {
            continue;
        }
        for edit in edits {
            fixed.push_str(&text[copied..edit.span.start]);
            fixed.push_str(&edit.text);
            copied = edit.span.end;
        }
        count += 1;
    }
    (fixed + &text[copied..], count)
}

#[cfg(test)]
mod tests {
    use crate::{Settings, check, fix_all};

    #[test]
    fn a_slip_is_fixed_however_often_one_expression_repeats_it() {
        let sum = |term: &str| format!("s := {}1.", term.repeat(2000));
        assert_eq!(check(&sum("x**-2 + "), None, &Settings::default()).len(), 20);
        let fixed = fix_all(&sum("x**-2 + "), None, &Settings::default(), false);
        assert_eq!((fixed.text, fixed.count), (sum("x**(-2) + "), 2000));
    }
}
