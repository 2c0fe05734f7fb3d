//! Derivatives and the imaginary unit, which each script spells in its own way.

use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Result, Role, clean};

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
        } else if let Some((_, variables)) = derivative_parts(cx, node) {
            if node.indices().next().is_none() {
                self.bare.extend(variables.into_iter().map(|variable| (variable, node.name)));
            } else if self.indexed.is_none() || cx.is(node, Kind::PartialDerivative) {
                self.indexed = Some(node.name);
            }
        }
    }

    pub fn imaginary_unit(&self) -> Expr {
        Expr::symbol(self.imaginary_unit.unwrap_or(Name::IMAGINARY_UNIT))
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

/// The argument and the variables of a derivative that has any.
pub fn derivative_parts<'e>(cx: &Context, node: &'e Expr) -> Option<(&'e Expr, Vec<Expr>)> {
    let argument = node.arguments().next().filter(|_| node.arguments().count() == 1)?;
    let declared = cx.declaration(node, Kinds::of(&[Kind::Derivative, Kind::PartialDerivative]));
    if declared.is_none() && node.name != Name::PARTIAL {
        return None;
    }
    let mut variables: Vec<Expr> = node.indices().map(Expr::detached).collect();
    if variables.is_empty() {
        variables.push(declared?.property.argument("to")?.detached());
    }
    Some((argument, variables))
}
