//! Any text parses as maths or is refused, and every span lies within the one around it.

#![no_main]

use cdbls_syntax::Span;
use cdbls_syntax::maths::{self, MAX_NESTING, Node};

fn check(text: &str, node: &Node, around: &Span, depth: usize) {
    assert!(depth < MAX_NESTING && text.get(node.span.clone()).is_some());
    assert!(around.start <= node.span.start && node.span.end <= around.end);
    node.children.iter().for_each(|child| check(text, child, &node.span, depth + 1));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match maths::read(text, 0) {
        Ok(reading) => {
            reading.tree.iter().for_each(|tree| check(text, tree, &(0..text.len()), 0));
            assert!(reading.oddities.into_iter().all(|(_, span)| text.get(span).is_some()));
        }
        Err(error) => assert!(text.get(error.span).is_some()),
    }
});
