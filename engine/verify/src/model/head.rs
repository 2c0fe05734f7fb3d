//! What kind of thing a node is.

use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Result, Role};

use super::{given, refusal};

pub enum Head<'a> {
    Number,
    ImaginaryUnit,
    /// Also the terms that `zoom` has hidden.
    Sum(&'a [Expr]),
    /// Ordinary or wedge.
    Product(&'a [Expr]),
    Power {
        base: &'a Expr,
        exponent: &'a Expr,
    },
    Commutator {
        left: &'a Expr,
        right: &'a Expr,
    },
    Derivative {
        kind: Kind,
        argument: &'a Expr,
    },
    Trace(&'a Expr),
    IndexBracket(&'a Expr),
    DiracBar(&'a Expr),
    Integral(&'a Expr),
    Defined(given::Use<'a>),
    /// Of scalar arguments, with no index of its own.
    Function,
    /// A symbol that is declared the determinant of this tensor.
    Determinant(Expr),
    /// A symbol that is declared to stand for this contraction.
    Contraction(Expr),
    /// Anything else that has components, under any accents.
    Tensor,
}

pub fn head<'a>(cx: &Context, node: &'a Expr) -> Result<Head<'a>> {
    use Name as N;
    Ok(match (node.name, node.children()) {
        (N::NUMBER, []) => Head::Number,
        (N::SUM | N::HIDDEN, terms) => Head::Sum(terms),
        (N::PRODUCT | N::WEDGE, factors) => Head::Product(factors),
        (N::POWER, [base, exponent]) => Head::Power { base, exponent },
        (N::COMMUTATOR | N::ANTICOMMUTATOR, [left, right]) => Head::Commutator { left, right },
        (N::INDEX_BRACKET, [inner, ..]) if !inner.is_index() => Head::IndexBracket(inner),
        (N::INTEGRAL, [integrand, ..]) if !integrand.is_index() => Head::Integral(integrand),
        (N::COMPONENTS, _) => return Err(refusal(node, "it is a table of components")),
        (name, _) if is_statement(name) || matches!(name, N::EMPTY | N::SEQUENCE | N::TIE) => {
            return Err(refusal(node, "it is no quantity"));
        }
        _ => match given::as_use(node) {
            Some(found) => Head::Defined(found),
            None => declared_head(cx, node)?,
        },
    })
}

/// Whether such a node holds quantities side by side, instead of being one.
pub fn is_statement(name: Name) -> bool {
    use Name as N;
    [N::LIST, N::EQUALS, N::ARROW, N::UNEQUALS, N::LESS, N::GREATER, N::CONDITIONAL].contains(&name)
}

fn declared_head<'a>(cx: &Context, node: &'a Expr) -> Result<Head<'a>> {
    if cx.is(node, Kind::DerivativeOp) {
        return Err(refusal(node, "it is a derivative that is written as a factor"));
    }
    if node.is_leaf() {
        return Ok(symbol_head(cx, node));
    }
    let only_argument = || match node.arguments().count() {
        1 => node.arguments().next(),
        _ => None,
    };
    if let Some(found) = cx.declaration(node, Kinds::DERIVATIVE) {
        let argument =
            only_argument().ok_or_else(|| refusal(node, "a derivative takes one argument"))?;
        return Ok(Head::Derivative { kind: found.property.kind, argument });
    }
    match node.children() {
        [inner] if inner.is_index() => {}
        [inner] if cx.is(node, Kind::Trace) => return Ok(Head::Trace(inner)),
        [inner] if cx.is(node, Kind::DiracBar) && holds_spinor(cx, inner) => {
            return Ok(Head::DiracBar(inner));
        }
        [inner] if cx.is(node, Kinds::ACCENT) => {
            return match head(cx, inner)? {
                Head::Tensor | Head::Function => Ok(Head::Tensor),
                _ => Err(refusal(node, "its accent covers more than one object")),
            };
        }
        _ => {}
    }
    let has_free_indices = node.arguments().any(|argument| shows_free_index(cx, argument));
    if has_free_indices && cx.inherits_indices(node) {
        return Err(refusal(node, "it takes over the indices of its arguments"));
    }
    let is_object = node.indices().next().is_some()
        || has_free_indices
        || cx.is(node, Kinds::IMPLICIT_INDEX | Kind::Depends | Kind::DifferentialForm)
        || cx.is(node, Kinds::COMMUTATION | Kinds::SELF_COMMUTATION);
    Ok(if is_object { Head::Tensor } else { Head::Function })
}

fn symbol_head<'a>(cx: &Context, symbol: &Expr) -> Head<'a> {
    let object = |kind: Kind| cx.declaration(symbol, kind)?.property.argument("object");
    if cx.is(symbol, Kind::ImaginaryI) {
        return Head::ImaginaryUnit;
    }
    if let Some(tensor) = object(Kind::Determinant) {
        return Head::Determinant(tensor.clone());
    }
    match object(Kind::Trace).map(|tensor| (tensor, tensor.children())) {
        Some((tensor, [first, _])) if first.is_index() => {
            let role = if first.role == Role::Upper { Role::Lower } else { Role::Upper };
            Head::Contraction(tensor.with_children([first.clone(), first.clone().with_role(role)]))
        }
        _ => Head::Tensor,
    }
}

fn holds_spinor(cx: &Context, expr: &Expr) -> bool {
    expr.descendants().any(|part| !part.is_index() && cx.is(part, Kind::Spinor))
}

fn shows_free_index(cx: &Context, expr: &Expr) -> bool {
    fn toggle<'a>(cx: &Context, node: &'a Expr, free: &mut Vec<&'a Expr>) {
        match node.name {
            _ if node.is_index() && cx.is_value(node) => {}
            _ if node.is_index() => match free.iter().position(|other| other.is_same_index(node)) {
                Some(at) => drop(free.remove(at)),
                None => free.push(node),
            },
            Name::SUM => node.children().iter().take(1).for_each(|term| toggle(cx, term, free)),
            _ if given::as_use(node).is_some() => {
                node.indices().for_each(|index| toggle(cx, index, free))
            }
            _ => node.children().iter().for_each(|child| toggle(cx, child, free)),
        }
    }
    let mut free = Vec::new();
    toggle(cx, expr, &mut free);
    !free.is_empty()
}

/// `tensor`, and then what each of its accents wraps.
pub fn layers<'a>(cx: &Context, tensor: &'a Expr) -> impl Iterator<Item = &'a Expr> {
    std::iter::successors(Some(tensor), |layer| match layer.children() {
        [inner] if !inner.is_index() && cx.is(layer, Kinds::ACCENT) => Some(inner),
        _ => None,
    })
}

/// `tensor` without its accents.
pub fn bare<'a>(cx: &Context, tensor: &'a Expr) -> &'a Expr {
    layers(cx, tensor).last().unwrap_or(tensor)
}

/// The most that the weights of the factors can add up to, in one term of `expr` multiplied out.
/// `weight` is also told whether the node stands under a derivative.
pub fn heaviest_term(cx: &Context, expr: &Expr, weight: &dyn Fn(&Expr, bool) -> usize) -> usize {
    Scales { cx, weight }.weigh(expr, 0)
}

struct Scales<'a> {
    cx: &'a Context<'a>,
    weight: &'a dyn Fn(&Expr, bool) -> usize,
}

impl Scales<'_> {
    fn weigh(&self, node: &Expr, derivatives: usize) -> usize {
        let own = || (self.weight)(node, derivatives > 0);
        let parts = |derivatives| node.arguments().map(move |part| self.weigh(part, derivatives));
        let total = |derivatives| parts(derivatives).fold(0, usize::saturating_add);
        match head(self.cx, node) {
            Ok(Head::Sum(_)) => parts(derivatives).max().unwrap_or(0),
            Ok(Head::Defined(found)) => self.weigh(found.value, derivatives),
            Ok(Head::Derivative { .. }) => {
                own().saturating_add(total(derivatives + node.indices().count().max(1)))
            }
            Ok(Head::Power { exponent, .. }) if let Some(times) = exponent.as_integer() => {
                let copies = usize::try_from(times.unsigned_abs()).unwrap_or(usize::MAX);
                total(derivatives).saturating_mul(copies.max(derivatives))
            }
            // Each derivative of a function brings out one more copy of its argument.
            Ok(Head::Power { .. } | Head::Function) => {
                total(derivatives).saturating_mul(derivatives.max(1))
            }
            Ok(Head::Contraction(tensor)) => self.weigh(&tensor, derivatives),
            Ok(Head::Tensor) => own(),
            _ => own().saturating_add(total(derivatives)),
        }
    }
}
