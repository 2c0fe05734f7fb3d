//! Symbols that do not stand for a value where they are written, and that `substitute` must not
//! treat as one: the variable of a definite integral or a derivative, and the label of a component.
//!
//! In `\int{k s}{s, 0, 1}` the rule `s -> 2` has nothing to replace. The rule `k -> s` brings in
//! another `s`, so the integral needs a new variable: `\int{s s1}{s1, 0, 1}`. While the rules are
//! applied, such an `s` is written `s"outer"`; [`Bound::finish`] then renames both.

use cdbls_tensor::dependence::Dependence;
use cdbls_tensor::matching::Rules;
use cdbls_tensor::walk::{Place, Sweep, not_index};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Result};

use crate::calculus::Limits;

pub struct Bound<'a> {
    cx: &'a Context<'a>,
    /// Whether the rules replace indices too, as in a change of coordinates.
    renames_indices: bool,
}

/// A definite integral, and one of its variables.
#[derive(Clone, Copy)]
struct Binder<'a> {
    integral: &'a Expr,
    variable: &'a Expr,
}

impl<'a> Bound<'a> {
    pub fn may_matter(cx: &Context, expr: &Expr, rules: &Rules) -> bool {
        expr.may_contain(Name::INTEGRAL)
            || rules.iter().any(|rule| cx.is(rule.pattern.shape, Kind::Coordinate))
    }

    pub fn new(cx: &'a Context<'a>, rules: &Rules) -> Self {
        Self { cx, renames_indices: rules.iter().any(|rule| rule.pattern.shape.is_index()) }
    }

    /// What takes the place of the `matched` factors, for which a rule gave `piece`.
    pub fn replacement(&self, matched: &[&Expr], mut piece: Expr, place: &Place) -> Expr {
        let integrals = self.integrals_around(place);
        if let [symbol] = matched
            && symbol.is_leaf()
            && !symbol.is_index()
        {
            if self.is_kept(symbol, &piece, place, &integrals) {
                return (*symbol).clone();
            }
            self.warn_if_differentiated(symbol, &piece, place);
            self.warn_if_integrated_over(symbol, &piece, place);
            if integrals.iter().any(|binder| binder.variable.is_like(symbol)) {
                return piece;
            }
        }
        for Binder { integral, variable } in integrals {
            let varies = |part: &&Expr| Dependence::of(self.cx, part).includes(variable);
            if mentions(&piece, variable.name) && !matched.iter().any(varies) {
                piece = self.kept_outside(piece, integral, variable);
            }
        }
        piece
    }

    /// Gives each integral into which its own variable was brought a new one.
    pub fn finish(&self, expr: &Expr) -> Result<Expr> {
        let filter = |node: &Expr| not_index(node) && node.may_contain(Name::INTEGRAL);
        Sweep::DEEP.inside_out(self.cx, expr, &filter, &|integral, _| {
            let mut result = None;
            for limits in Limits::all(self.cx, integral) {
                let old = limits.variable.name;
                if mentions(integral, outer(old)) {
                    let mut names = (1..).map(|number| old.numbered(number));
                    let new = names.find(|name| !mentions(expr, *name)).unwrap_or(old);
                    let current = result.as_ref().unwrap_or(integral);
                    result = Some(renamed(&self.with_variable(current, old, new), outer(old), old));
                }
            }
            Ok(result)
        })
    }

    /// The definite integrals that bind a variable at `place`.
    fn integrals_around<'p>(&self, place: &'p Place<'p>) -> Vec<Binder<'p>> {
        let mut found = Vec::new();
        for place in std::iter::successors(Some(place), |place| place.outer()) {
            let Some(integral) = place.parent().filter(|_| place.position() == 0) else { continue };
            found.extend(
                Limits::all(self.cx, integral)
                    .map(|limits| Binder { integral, variable: limits.variable }),
            );
        }
        found
    }

    /// Whether `symbol` stays although a rule makes `piece` of it. A bound one can only be renamed.
    fn is_kept(&self, symbol: &Expr, piece: &Expr, place: &Place, integrals: &[Binder]) -> bool {
        let cx = self.cx;
        let ancestors: Vec<&Expr> = place.ancestors().take(4).collect();
        if let [labels, entry, _, table] = ancestors[..]
            && table.name == Name::COMPONENTS
            && labels.name == Name::LIST
            && entry.name == Name::EQUALS
        {
            return !cx.is(piece, Kind::Coordinate);
        }
        let of_range = match ancestors[..] {
            [range, integral, ..] if integral.name == Name::INTEGRAL => {
                Limits::of(cx, range).map(|limits| Binder { integral, variable: limits.variable })
            }
            _ => None,
        };
        // The same symbol as a limit, as in `{s, 0, s}`, is free.
        let of_range = of_range.filter(|binder| std::ptr::eq(binder.variable, symbol));
        let binds = |binder: &Binder| binder.variable.is_like(symbol);
        let Some(Binder { integral, .. }) = integrals.iter().copied().chain(of_range).find(binds)
        else {
            return false;
        };
        let is_name =
            piece.is_leaf() && !piece.is_number() && piece.coefficient == symbol.coefficient;
        !is_name || mentions(integral, piece.name) || self.is_implicit_in(integral, symbol)
    }

    fn warn_if_differentiated(&self, symbol: &Expr, piece: &Expr, place: &Place) {
        let is_by_symbol = |node: &Expr| {
            node.indices().any(|index| index.is_like(symbol)) && self.cx.is(node, Kinds::DERIVATIVE)
        };
        if !self.renames_indices
            && !mentions(piece, symbol.name)
            && place.ancestors().any(is_by_symbol)
        {
            self.cx.warn(format!(
                "`{0}` is replaced inside a derivative by `{0}`. To get the derivative at that \
                 value, carry it out first.",
                symbol.name
            ));
        }
    }

    fn warn_if_integrated_over(&self, symbol: &Expr, piece: &Expr, place: &Place) {
        let is_variable = place.parent_is(Name::INTEGRAL) && place.position() > 0;
        if is_variable && (piece.is_number() || !piece.is_leaf() || !piece.coefficient.is_one()) {
            self.cx.warn(format!(
                "`{symbol}` is replaced although it is a variable of integration. Carry out the \
                 integral first."
            ));
        }
    }

    /// `piece`, with `variable` marked as not being that of `integral`.
    fn kept_outside(&self, piece: Expr, integral: &Expr, variable: &Expr) -> Expr {
        if self.is_implicit_in(integral, variable) || self.is_implicit_in(&piece, variable) {
            self.cx.warn(format!(
                "A rule brings `{variable}` into an integral over `{variable}`, in place of \
                 something that does not depend on it. It is integrated over too."
            ));
            return piece;
        }
        self.cx.warn(format!(
            "A rule brings `{variable}` into an integral over `{variable}`, in place of a constant, \
             so the integral gets another variable. If a function of `{variable}` is meant, write \
             it with its argument or declare it with `Depends`."
        ));
        renamed(&piece, variable.name, outer(variable.name))
    }

    /// Whether `expr` has `variable` where it cannot be renamed: in a declaration, or as an index.
    fn is_implicit_in(&self, expr: &Expr, variable: &Expr) -> bool {
        expr.descendants().any(|part| {
            let is_declared = || Dependence::declared(self.cx, part).next().is_some();
            (part.is_index() && part.is_like(variable))
                || (is_declared() && Dependence::of(self.cx, part).includes(variable))
        })
    }

    /// `integral` over `new` instead of `old`. Its limits are outside it.
    fn with_variable(&self, integral: &Expr, old: Name, new: Name) -> Expr {
        let child = |(at, child): (usize, &Expr)| match Limits::of(self.cx, child) {
            _ if at == 0 => renamed(child, old, new),
            Some(limits) => child.with_child(0, renamed(limits.variable, old, new)),
            None => child.clone(),
        };
        integral
            .with_children(integral.children().iter().enumerate().map(child).collect::<Vec<_>>())
    }
}

fn outer(variable: Name) -> Name {
    Name::new(&format!("{variable}\"outer\""))
}

fn mentions(expr: &Expr, name: Name) -> bool {
    expr.descendants().any(|node| node.name == name && node.is_leaf() && !node.is_index())
}

fn renamed(expr: &Expr, old: Name, new: Name) -> Expr {
    let children: Vec<Expr> =
        expr.children().iter().map(|child| renamed(child, old, new)).collect();
    let mut copy = expr.with_children(children);
    if copy.name == old && copy.is_leaf() && !copy.is_index() {
        copy.name = new;
    }
    copy
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_replaces(expr: &str, rules: &str, expected: &str) {
        let session = Session::new(&["{x, y}::Coordinate", "f::Depends(x)"]);
        assert_eq!(
            session.run("substitute", expr, &[rules]),
            session.show(&session.parse(expected))
        );
    }

    #[test]
    fn the_variable_of_a_definite_integral_is_not_replaced() {
        assert_replaces(r"s \int{s}{s, 0, s}", "s -> 2", r"2 \int{s}{s, 0, 2}");
        assert_replaces(r"\int{s}{s, 0, 1}", "s -> t", r"\int{t}{t, 0, 1}");
        assert_replaces(r"\int{t s}{s, 0, 1}", "s -> t", r"\int{t s}{s, 0, 1}");
    }

    #[test]
    fn what_replaces_a_constant_is_not_integrated() {
        assert_replaces(r"\int{k m s}{s, 0, k}", "k -> s", r"\int{s m s1}{s1, 0, s}");
        assert_replaces(r"\int{k m s}{s, 0, 1}", "k m -> s", r"\int{s s1}{s1, 0, 1}");
        assert_replaces(r"\int{f h(x)}{x, 0, 1}", "f -> x, h(x) -> x", r"\int{x x}{x, 0, 1}");
        assert_replaces(r"\int{k}{x}", "k -> x", r"\int{x}{x}");
    }

    #[test]
    fn a_component_keeps_its_label() {
        let table = r"\components_{a}({{x} = x, {y} = 1})";
        assert_replaces(table, "x -> 3", r"\components_{a}({{x} = 3, {y} = 1})");
    }
}
