//! The grammar's scanner takes any bytes, and resumes from its saved state after an edit.

#![no_main]

use tree_sitter::{InputEdit, Parser, Point};

fn point(bytes: &[u8]) -> Point {
    let column = bytes.iter().rev().take_while(|byte| **byte != b'\n').count();
    Point { row: bytes.iter().filter(|byte| **byte == b'\n').count(), column }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_cdb::LANGUAGE.into()).unwrap();
    let typed = &bytes[..bytes.len() / 2];
    let mut tree = parser.parse(typed, None).unwrap();
    tree.edit(&InputEdit {
        start_byte: typed.len(),
        old_end_byte: typed.len(),
        new_end_byte: bytes.len(),
        start_position: point(typed),
        old_end_position: point(typed),
        new_end_position: point(bytes),
    });
    assert!(parser.parse(bytes, Some(&tree)).unwrap().root_node().end_byte() <= bytes.len());
});
