//! The tree itself, for debugging: Python's `repr()` and `tree()`.

use std::fmt::Write;

use crate::{Expr, Name, Role};

/// A prefix form such as `\sum(A)(2B_{m n})`.
pub fn repr(expr: &Expr) -> String {
    let mut out = String::new();
    match expr.role {
        Role::Argument => prefix_form(expr, &mut out),
        role => {
            out += if role == Role::Upper { "^{" } else { "_{" };
            prefix_form(expr, &mut out);
            out.push('}');
        }
    }
    out
}

/// One numbered line for each node.
pub fn tree(expr: &Expr) -> String {
    let mut out = String::new();
    tree_lines(expr, 0, &mut 0, &mut out);
    out
}

/// Once indices have been opened, Cadabra leaves the brace open for all the children that follow.
fn prefix_form(node: &Expr, out: &mut String) {
    if !node.coefficient.is_one() {
        *out += &node.coefficient.to_string();
    }
    if node.name != Name::NUMBER {
        *out += &node.name.text().replace('#', "\\#");
    }
    let mut previous: Option<&Expr> = None;
    for (at, child) in node.children().iter().enumerate() {
        let mark = ["", "_", "^"][child.role as usize];
        match previous.filter(|previous| previous.is_index()) {
            Some(previous) if previous.role == child.role => out.push(' '),
            Some(_) => *out += &format!(" {mark}"),
            None if child.is_index() => *out += &format!("{mark}{{"),
            None => out.push(if child.in_square_brackets { '[' } else { '(' }),
        }
        prefix_form(child, out);
        if !child.is_index() {
            out.push(if child.in_square_brackets { ']' } else { ')' });
        } else if at + 1 == node.children().len() {
            out.push('}');
        }
        previous = Some(child);
    }
}

fn tree_lines(node: &Expr, depth: usize, count: &mut usize, out: &mut String) {
    if depth > 0 {
        *count += 1;
        write!(out, "{count:3}:{}", "  ".repeat(depth - 1)).expect("a string takes any text");
    }
    *out += &format!("{}{{{}}}", ["", "_", "^"][node.role as usize], node.name);
    if !node.coefficient.is_one() {
        *out += &format!("  {}", node.coefficient);
    }
    out.push('\n');
    node.children().iter().for_each(|child| tree_lines(child, depth + 1, count, out));
}
