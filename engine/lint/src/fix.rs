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
    let mut fixed = Fixed { text: text.into(), count: 0, remaining: check(text, path, settings) };
    for _ in 0..MAX_PASSES {
        let (text, count) = apply(&fixed.text, &fixed.remaining, unsafe_too);
        if count == 0 {
            break;
        }
        fixed = Fixed { remaining: check(&text, path, settings), text, count: fixed.count + count };
    }
    fixed
}

/// A fix that touches an earlier one waits for the next pass.
fn apply(text: &str, diagnostics: &[Diagnostic], unsafe_too: bool) -> (String, usize) {
    let fixes = diagnostics.iter().filter_map(|diagnostic| diagnostic.fix.as_ref());
    let mut fixes: Vec<_> = fixes.filter(|fix| fix.is_safe || unsafe_too).map(|fix| &fix.edits).collect();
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
