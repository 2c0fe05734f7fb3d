//! Parses every `.cdb` file in the given files and folders, and fails if any tree has an error.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use tree_sitter::{Node, Parser};

fn main() -> io::Result<ExitCode> {
    let mut files = Vec::new();
    for argument in env::args_os().skip(1) {
        collect(Path::new(&argument), &mut files)?;
    }

    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_cdb::LANGUAGE.into()).map_err(io::Error::other)?;
    let mut failed = 0;
    for file in &files {
        let tree = parser.parse(fs::read(file)?, None).expect("the parser has a language");
        if tree.root_node().has_error() {
            let place = innermost_error(tree.root_node()).start_position();
            println!("{}:{}:{}: does not parse", file.display(), place.row + 1, place.column + 1);
            failed += 1;
        }
    }
    println!("tree-sitter: {} passed, {failed} failed", files.len() - failed);
    Ok(if failed == 0 && !files.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn collect(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if fs::metadata(path)?.is_dir() {
        for entry in fs::read_dir(path)? {
            collect(&entry?.path(), files)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "cdb") {
        files.push(path.to_owned());
    }
    Ok(())
}

fn innermost_error(node: Node) -> Node {
    node.children(&mut node.walk()).find(Node::has_error).map_or(node, innermost_error)
}
