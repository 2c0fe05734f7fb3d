//! Derivatives and the imaginary unit, which each script spells in its own way.

use super::derivatives::{Derivative, derivative_parts, is_partial};
use cdbls_tensor::{Context, Expr, Kind, Name, Result, Role, clean};

/// The spellings met on the way to a scalar algebra, for the way back.
#[derive(Default)]
pub struct Spelling {
    /// A derivative that has its variables as indices.
    indexed: Option<Name>,
    /// The variable and name of each derivative that is declared with its variable.
    bare: Vec<(Expr, Name)>,
    imaginary_unit: Option<Name>,
}

impl Spelling {
    pub fn note(&mut self, cx: &Context, node: &Expr) {
        if is_imaginary_unit(cx, node) {
            self.imaginary_unit = Some(node.name);
        } else if let Some(Derivative { variables, .. }) = derivative_parts(cx, node) {
            if node.indices().next().is_none() {
                self.bare.extend(variables.into_iter().map(|variable| (variable, node.name)));
            } else if self.indexed.is_none() || is_partial(cx, node) {
                self.indexed = Some(node.name);
            }
        }
    }

    pub fn imaginary_unit(&self, cx: &Context) -> Expr {
        Expr::symbol(self.imaginary_unit.unwrap_or_else(|| cx.imaginary_unit()))
    }

    /// The variables are written in reverse, as Cadabra does.
    pub fn derivative(&self, cx: &Context, mut of: Expr, variables: &[Expr]) -> Result<Expr> {
        let mut children = Vec::new();
        for variable in variables.iter().rev() {
            match self.bare.iter().find(|(own, _)| own.is_same_index(variable)) {
                Some(&(_, name)) => of = Expr::new(name, vec![of]),
                None => children.push(variable.clone().with_role(Role::Lower)),
            }
        }
        if children.is_empty() {
            return Ok(of);
        }
        children.push(of);
        clean::node(cx, &Expr::symbol(self.indexed.unwrap_or(Name::PARTIAL)), children)
    }
}

pub fn is_imaginary_unit(cx: &Context, node: &Expr) -> bool {
    node.is_leaf() && (node.name == Name::IMAGINARY_UNIT || cx.is(node, Kind::ImaginaryI))
}
