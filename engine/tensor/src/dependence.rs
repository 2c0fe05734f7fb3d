//! What counts as constant. Every algorithm asks here, so that they all give one answer.
//!
//! An expression varies with the symbols in it, and with what `Depends` names for any of its parts.
//! That goes on through chains: with `f::Depends(r)` and `r::Depends(t)`, `f` varies with `t`. An
//! index stands for each of its values, both on a derivative and in `Depends`.

use smallvec::SmallVec;

use crate::matching::matches;
use crate::{Context, Expr, Kind, Kinds, Name};

/// Whether `object`, or anything in its arguments, may vary with `operator`, which is a derivative
/// or an accent.
pub fn depends_on(cx: &Context, object: &Expr, operator: &Expr) -> bool {
    let is_variable = |candidate: &Expr| {
        variables(cx, operator).any(|variable| may_be_same(cx, variable, candidate))
    };
    any_cause(cx, object, &mut |cause| match cause {
        // `Depends(D)` means the same as `Depends(D{#})`.
        Cause::Declared(on) if on.name == operator.name => {
            on.is_leaf()
                || matches(cx, on, operator)
                || on.indices().any(|index| cx.is_value(index) && is_variable(index))
        }
        Cause::Declared(on) => is_variable(on),
        Cause::Argument(symbol) => is_variable(symbol),
        Cause::Symbol(symbol) => {
            cx.property(symbol, Kind::Coordinate).is_some() && is_variable(symbol)
        }
    })
}

/// Warns where `object` counts as constant for `operator` only by Cadabra's conventions: that
/// `Depends(a)` does not cover a derivative by another index `b` of the same set, and that
/// `Depends(x)` does not cover one by an index whose values are not listed.
pub fn warn_if_only_the_name_differs(cx: &Context, object: &Expr, operator: &Expr) {
    any_cause(cx, object, &mut |cause| {
        let Cause::Declared(on) = cause else { return false };
        let set = cx.index_set(on);
        let may_be_meant = |index: &&Expr| match (cx.index_set(index), set) {
            (Some(own), Some(set)) => own.name == set.name && !index.is_like(on),
            (Some(own), None) => own.values.is_empty() && cx.is(on, Kind::Coordinate),
            (None, _) => false,
        };
        let Some(index) = operator.indices().find(may_be_meant) else { return false };
        let object = object.detached().without_coefficient();
        let index = index.detached();
        let reason = match set {
            Some(_) => format!("`Depends({on})` covers only the index of that name"),
            None => format!("nothing says that `{index}` takes the value `{on}`"),
        };
        cx.warn(format!(
            "`{object}` counts as constant for a derivative by `{index}`, as {reason}. Declare \
             `Depends({}{{#}})` to cover every index.",
            operator.name,
        ));
        true
    });
}

/// The coordinates and other symbols that an expression varies with.
#[derive(Debug, Default)]
pub struct Dependence {
    /// The symbols that occur, and the symbols and index values that `Depends` leads to.
    pub symbols: Vec<Expr>,
    /// Something is declared to depend on a derivative as such, and so on every coordinate.
    pub is_total: bool,
    /// Whether any `Depends` declaration took part.
    pub is_declared: bool,
}

impl Dependence {
    pub fn of(cx: &Context, node: &Expr) -> Dependence {
        let mut dependence = Dependence::default();
        any_cause(cx, node, &mut |cause| {
            match cause {
                Cause::Declared(on) => dependence.add_declared(cx, on),
                Cause::Argument(symbol) | Cause::Symbol(symbol) if symbol.is_leaf() => {
                    dependence.add(Expr::symbol(symbol.name));
                }
                Cause::Argument(_) | Cause::Symbol(_) => {}
            }
            false
        });
        dependence
    }

    pub fn includes(&self, variable: &Expr) -> bool {
        self.is_total || self.symbols.iter().any(|symbol| symbol.is_same_index(variable))
    }

    /// What the declarations for the head of `node` name, in their order.
    pub fn declared<'a>(cx: &Context<'a>, node: &Expr) -> impl Iterator<Item = &'a Expr> + use<'a> {
        let declarations = cx.declarations(node, Kind::Depends);
        declarations.into_iter().flat_map(|found| found.property.entries("on"))
    }

    fn add_declared(&mut self, cx: &Context, on: &Expr) {
        self.is_declared = true;
        if cx.is(on, Kinds::DERIVATIVE) {
            self.is_total = true;
        } else if on.is_leaf() {
            self.add(on.detached());
            for value in values_of(cx, on).unwrap_or_default() {
                self.add(value);
            }
        }
    }

    fn add(&mut self, symbol: Expr) {
        if !self.symbols.contains(&symbol) {
            self.symbols.push(symbol);
        }
    }
}

/// The values that an index takes: those of its set, or else those of its Integer range.
pub fn values_of(cx: &Context, index: &Expr) -> Option<Vec<Expr>> {
    if !index.coefficient.is_one() {
        return None;
    }
    if let Some(set) = cx.index_set(index).filter(|set| !set.values.is_empty()) {
        return Some(set.values.iter().map(Expr::detached).collect());
    }
    let range = cx.range(index)?;
    let from = range.from.as_integer()?;
    let to = range.to.as_integer()?;
    cx.check_terms(to.abs_diff(from).try_into().ok()?).ok()?;
    Some((from..=to).map(Expr::number).collect())
}

/// One reason for which an expression may vary.
#[derive(Clone, Copy)]
enum Cause<'e> {
    /// An entry of a `Depends` declaration.
    Declared(&'e Expr),
    /// The `a` of `f(a)`, which is a variable of `f` even if it is also an index.
    Argument(&'e Expr),
    /// Any other part, such as the `a` of `a b`.
    Symbol(&'e Expr),
}

/// Whether `test` holds for any cause of `node`. The search stops at the first.
fn any_cause(cx: &Context, node: &Expr, test: &mut impl FnMut(Cause) -> bool) -> bool {
    Search { cx, test, followed: SmallVec::new() }.within(node)
}

struct Search<'s, 'a, T> {
    cx: &'s Context<'a>,
    test: &'s mut T,
    /// The symbols whose own declarations have been read, as a chain may be a circle.
    followed: SmallVec<[Name; 4]>,
}

impl<T: FnMut(Cause) -> bool> Search<'_, '_, T> {
    fn within(&mut self, node: &Expr) -> bool {
        if node.is_number() {
            return false;
        }
        if (self.test)(Cause::Symbol(node)) || self.declared_for(node) {
            return true;
        }
        let is_function =
            !matches!(node.name, Name::SUM | Name::PRODUCT | Name::POWER | Name::WEDGE);
        node.arguments().filter(|argument| !argument.is_number()).any(|argument| {
            (is_function && (self.test)(Cause::Argument(argument))) || self.within(argument)
        })
    }

    fn declared_for(&mut self, node: &Expr) -> bool {
        for on in Dependence::declared(self.cx, node) {
            if (self.test)(Cause::Declared(on)) {
                return true;
            }
            if on.is_leaf() && !self.followed.contains(&on.name) {
                self.followed.push(on.name);
                if self.declared_for(on) {
                    return true;
                }
            }
        }
        false
    }
}

/// What a derivative differentiates by.
fn variables<'e>(cx: &Context<'e>, operator: &'e Expr) -> impl Iterator<Item = &'e Expr> {
    let declared = cx.declaration(operator, Kinds::DERIVATIVE);
    operator.indices().chain(declared.and_then(|found| found.property.argument("to")))
}

/// Whether two indices or coordinates are the same, or can take the same listed value.
fn may_be_same(cx: &Context, this: &Expr, that: &Expr) -> bool {
    if this.is_like(that) && !this.is_number() {
        return true;
    }
    let listed = |index| cx.index_set(index).map_or(&[][..], |set| &set.values[..]);
    let takes = |index, value: &Expr| listed(index).iter().any(|own| own.is_same_index(value));
    let is_in_range = |index, value: &Expr| {
        value
            .as_number()
            .is_some_and(|number| cx.range(index).is_some_and(|range| range.allows(number)))
    };
    // `-t` and `2 t` vary as `t` does.
    let symbol = if that.is_number() { that.clone() } else { that.without_coefficient() };
    takes(this, &symbol)
        || takes(that, this)
        || is_in_range(that, this)
        || listed(this).iter().any(|value| takes(that, value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&[
            "{t, r, s}::Coordinate",
            "{a, b}::Indices(plane, values={t, r})",
            "{i, j}::Indices(space)",
            "D{#}::PartialDerivative",
            "f::Depends(r)",
            "h::Depends(s)",
            "s::Depends(t)",
            "t::Depends(s)",
            "u::Depends(a)",
            "v::Depends(i)",
            "w::Depends(D)",
        ])
    }

    #[test]
    fn operators_and_coordinates_get_one_answer() {
        let session = session();
        let cx = &session.context();
        for (object, variable, wanted) in [
            ("f", "r", true),
            ("f", "t", false),
            ("h", "t", true),
            ("h", "r", false),
            ("u", "r", true),
            ("w", "t", true),
            ("F(2 r)", "r", true),
            ("k", "r", false),
        ] {
            let object = session.parse(object);
            let operator = session.parse(&format!("D_{{{variable}}}{{X}}"));
            assert_eq!(depends_on(cx, &object, &operator), wanted, "{object} by {variable}");
            assert_eq!(Dependence::of(cx, &object).includes(&session.parse(variable)), wanted);
        }
    }

    #[test]
    fn an_index_stands_for_its_values() {
        let session = session();
        let operator = session.parse("D_{b}{X}");
        for (object, wanted) in
            [("f", true), ("3 r", true), ("F(t)", true), ("u", true), ("v", false)]
        {
            assert_eq!(depends_on(&session.context(), &session.parse(object), &operator), wanted);
        }
    }

    #[test]
    fn another_name_of_the_set_is_constant_with_a_warning() {
        let session = session();
        let cx = &session.context();
        let object = session.parse("v");
        let operator = session.parse("D_{j}{X}");
        assert!(!depends_on(cx, &object, &operator));
        warn_if_only_the_name_differs(cx, &object, &operator);
        assert!(cx.take_warnings()[0].contains("`Depends(i)` covers only"));
        warn_if_only_the_name_differs(cx, &session.parse("f"), &operator);
        assert!(cx.take_warnings()[0].contains("takes the value `r`"));
    }
}
