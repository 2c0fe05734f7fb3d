//! Applies fixes until none is left.

use std::path::Path;

use crate::{Diagnostic, Settings, check};

/// One fix can uncover the next, but never for long.
const MAX_PASSES: usize = 50;

#[derive(Debug)]
pub struct Fixed {
    pub text: String,
    /// How many fixes were applied.
    pub count: usize,
    /// The findings in the new text.
    pub remaining: Vec<Diagnostic>,
}

pub fn fix_all(text: &str, path: Option<&Path>, settings: &Settings, unsafe_too: bool) -> Fixed {
    let thorough = Settings { lists_all: true, ..settings.clone() };
    let (mut text, mut count) = (text.to_owned(), 0);
    for _ in 0..MAX_PASSES {
        let (fixed, applied) = apply(&text, &check(&text, path, &thorough), unsafe_too);
        if applied == 0 {
            break;
        }
        (text, count) = (fixed, count + applied);
    }
    Fixed { remaining: check(&text, path, settings), text, count }
}

/// A fix that touches an earlier one waits for the next pass.
fn apply(text: &str, diagnostics: &[Diagnostic], unsafe_too: bool) -> (String, usize) {
    let fixes = diagnostics.iter().filter_map(|diagnostic| diagnostic.fix.as_ref());
    let mut fixes: Vec<_> =
        fixes.filter(|fix| fix.is_safe || unsafe_too).map(|fix| &fix.edits).collect();
    fixes.sort_by_key(|edits| edits[0].span.start);
    let (mut fixed, mut copied, mut count) = (String::with_capacity(text.len()), 0, 0);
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
    use super::*;

    #[test]
    fn a_slip_is_fixed_however_often_one_expression_repeats_it() {
        let sum = |term: &str| format!("s := {}1.", term.repeat(2000));
        assert_eq!(check(&sum("x**-2 + "), None, &Settings::default()).len(), 20);
        let fixed = fix_all(&sum("x**-2 + "), None, &Settings::default(), false);
        assert_eq!((fixed.text, fixed.count), (sum("x**(-2) + "), 2000));
    }
}
