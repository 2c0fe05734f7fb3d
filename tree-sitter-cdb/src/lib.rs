//! Tree-sitter grammar for Cadabra files.
