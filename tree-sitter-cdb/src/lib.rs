//! The tree-sitter grammar of Cadabra files: Python, plus `:=`, `::`, `$...$` and the maths inside
//! them.
//!
//! Python's nodes have the names that tree-sitter-python gives them. `src/node-types.json` lists
//! all nodes.

use tree_sitter_language::LanguageFn;

/// The grammar, for `Parser::set_language(&LANGUAGE.into())`.
// SAFETY: the function is the one that the tree-sitter CLI generated.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_cdb) };

unsafe extern "C" {
    fn tree_sitter_cdb() -> *const ();
}
