//! What an expression is not constant for.

use crate::tables::values_of;
use cdbls_tensor::{Context, Expr, Kind, Kinds};

#[derive(Debug, Default)]
pub struct Dependence {
    /// The symbols that occur, and those that `Depends` declarations lead to.
    pub symbols: Vec<Expr>,
    /// Something is declared to depend on a derivative as such, and so on every coordinate.
    pub is_total: bool,
    /// Whether any `Depends` declaration took part.
    pub is_declared: bool,
}

impl Dependence {
    pub fn of(cx: &Context, node: &Expr) -> Dependence {
        let mut dependence = Dependence::default();
        dependence.add(cx, node);
        dependence
    }

    pub fn includes(&self, variable: &Expr) -> bool {
        self.is_total || self.symbols.iter().any(|symbol| symbol.is_same_index(variable))
    }

    /// What the declarations for the head of `node` name, in their order.
    pub fn declared<'a>(cx: &Context<'a>, node: &Expr) -> impl Iterator<Item = &'a Expr> + use<'a> {
        cx.declarations(node, Kind::Depends)
            .into_iter()
            .flat_map(|found| found.property.entries("on"))
    }

    fn add(&mut self, cx: &Context, node: &Expr) {
        if node.is_number() {
            return;
        }
        if node.is_leaf() {
            if self.symbols.iter().any(|symbol| symbol.name == node.name) {
                return;
            }
            self.symbols.push(Expr::symbol(node.name));
        }
        for on in Dependence::declared(cx, node) {
            self.is_declared = true;
            if on.is_leaf() {
                self.add(cx, on);
                values_of(cx, on).unwrap_or_default().iter().for_each(|value| self.add(cx, value));
            } else if cx.is(on, Kinds::DERIVATIVE) {
                self.is_total = true;
            }
        }
        node.arguments().for_each(|argument| self.add(cx, argument));
    }
}
