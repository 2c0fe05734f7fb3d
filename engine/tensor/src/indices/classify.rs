//! Free and dummy indices, and the checks that an expression must pass when it is read.

use itertools::Itertools;
use smallvec::SmallVec;

use super::Met;
use crate::properties::Position;
use crate::{Context, Error, ErrorKind, Expr, Kinds, Name, Result};

pub type IndexList<'a> = SmallVec<[&'a Expr; 16]>;

/// The indices of an expression. Values (numbers, Coordinates, Symbols) are in neither list.
#[derive(Clone, Debug, Default)]
pub struct Indices<'a> {
    /// In written order. Those of a sum or an equation are those of its first part that is not
    /// zero.
    pub free: IndexList<'a>,
    /// The first member of each pair. Those of a sum are those of all its terms.
    pub dummies: IndexList<'a>,
}

/// Why an expression's indices are wrong.
#[derive(Clone, Debug, PartialEq)]
pub enum IndexFault {
    /// The free indices of two terms of a sum differ. The numbers count terms from 0.
    Terms(usize, usize),
    /// The free indices of the sides of an equation differ.
    Sides,
    /// The index occurs more than twice.
    Repeated(Expr),
    /// A derivative's index of fixed position pairs up with one in the same position.
    SamePosition(Expr),
    /// The index is free in the base or exponent of a power.
    InPower(Expr),
}

/// Fails only on an index that occurs too often, or in the wrong position on a derivative.
pub fn classify<'a>(cx: &Context, expr: &'a Expr) -> Result<Indices<'a>> {
    let mut indices = Indices::default();
    Classifier { cx, checks: false }.add(expr, &mut indices)?;
    Ok(indices)
}

/// As [`classify`], but also compares terms and sides, and looks into powers.
/// Lists, rules and the arguments of functions are not checked.
pub fn check<'a>(cx: &Context, expr: &'a Expr) -> Result<Indices<'a>> {
    let mut indices = Indices::default();
    Classifier { cx, checks: true }.add(expr, &mut indices)?;
    Ok(indices)
}

/// Whether terms with these free indices may be added.
pub fn free_indices_agree(cx: &Context, these: &[&Expr], those: &[&Expr]) -> bool {
    let all_occur_in = |these: &[&Expr], those: &[&Expr]| {
        these.iter().filter(|index| index.name != Name::SUM && !index.has_wildcards()).all(
            |index| {
                let agrees = |other: &&Expr| {
                    other.is_same_index(index)
                        && (other.role == index.role || cx.has_free_position(index))
                };
                those.iter().any(agrees)
            },
        )
    };
    all_occur_in(these, those) && all_occur_in(those, these)
}

impl<'a> Indices<'a> {
    pub fn is_free(&self, index: &Expr) -> bool {
        self.free.iter().any(|other| other.is_same_index(index))
    }

    pub fn is_dummy(&self, index: &Expr) -> bool {
        self.dummies.iter().any(|other| other.is_same_index(index))
    }

    /// Each name once.
    pub fn all(&self) -> impl Iterator<Item = &'a Expr> + '_ {
        self.free.iter().chain(&self.dummies).copied()
    }

    /// Notes one more occurrence, and returns the earlier one that it pairs up with.
    fn pair_up(&mut self, index: &'a Expr) -> Option<&'a Expr> {
        let Some(at) = self.free.iter().position(|other| other.is_same_index(index)) else {
            self.free.push(index);
            return None;
        };
        let partner = self.free.remove(at);
        self.dummies.push(partner);
        Some(partner)
    }
}

struct Classifier<'c> {
    cx: &'c Context<'c>,
    checks: bool,
}

impl Classifier<'_> {
    /// Fills `indices`, which must be empty.
    fn add<'a>(&self, expr: &'a Expr, indices: &mut Indices<'a>) -> Result<()> {
        match expr.name {
            _ if !expr.has_indices() => Ok(()),
            Name::SUM | Name::EQUALS => self.add_alternatives(expr, indices),
            Name::POWER => self.check_power(expr),
            _ => self.add_children(expr, indices),
        }
    }

    fn add_children<'a>(&self, node: &'a Expr, indices: &mut Indices<'a>) -> Result<()> {
        let mut inherits = None;
        for child in node.children() {
            if child.is_index() {
                self.add_own(node, child, indices)?;
            } else if child.has_indices()
                && *inherits.get_or_insert_with(|| self.cx.inherits_indices(node))
            {
                let mut factor = Indices::default();
                self.add(child, &mut factor)?;
                add_factor(&factor, indices)?;
            }
        }
        Ok(())
    }

    fn add_own<'a>(&self, node: &Expr, index: &'a Expr, indices: &mut Indices<'a>) -> Result<()> {
        // `x?` is a value if `x` is.
        let wildcard_stem = index.name.wildcard().and(index.name.stem());
        if index.name == Name::ANY_CHILDREN
            || self.cx.is_value(index)
            || wildcard_stem.is_some_and(|stem| self.cx.is_value(&Expr::symbol(stem)))
        {
            return Ok(());
        }
        let is_on_derivative = || self.cx.is(node, Kinds::DERIVATIVE);
        if indices.is_dummy(index) {
            if is_on_derivative() {
                return Err(repeated("Triple index occurred.".into(), index));
            }
            if indices.is_free(index) {
                return Err(triple(index));
            }
        }
        let partner = indices.pair_up(index);
        if partner.is_some_and(|partner| partner.role == index.role)
            && self.cx.index_set(index).is_some_and(|set| set.position == Position::Fixed)
            && is_on_derivative()
        {
            let fault = ErrorKind::Index(IndexFault::SamePosition(index.clone()));
            let error =
                Error::new(fault, "Fixed index pair with two upper or two lower indices found.");
            return Err(error.with_hint(format!("the pair is {index} {index}")));
        }
        Ok(())
    }

    fn add_alternatives<'a>(&self, node: &'a Expr, indices: &mut Indices<'a>) -> Result<()> {
        let mut first = None;
        let mut met = Met::default();
        for (at, part) in node.children().iter().enumerate().filter(|(_, part)| !part.is_zero()) {
            let mut own = Indices::default();
            self.add(part, &mut own)?;
            indices.dummies.extend(own.dummies.into_iter().filter(|dummy| met.insert(dummy)));
            match first {
                None => {
                    first = Some(at);
                    indices.free = own.free;
                }
                Some(first)
                    if self.checks && !free_indices_agree(self.cx, &indices.free, &own.free) =>
                {
                    return Err(mismatch(node, (first, &indices.free), (at, &own.free)));
                }
                Some(_) => {}
            }
            if at % 1024 == 1023 {
                self.cx.check_interrupt()?;
            }
        }
        Ok(())
    }

    fn check_power(&self, power: &Expr) -> Result<()> {
        for part in power.children().iter().filter(|_| self.checks) {
            if let Some(&index) =
                check(self.cx, part)?.free.iter().find(|index| !index.has_wildcards())
            {
                let fault = ErrorKind::Index(IndexFault::InPower(index.clone()));
                let error = Error::new(fault, "Power with free indices not allowed.");
                return Err(error.with_hint(format!("{index} is free in {}", brief(part))));
            }
        }
        Ok(())
    }
}

fn add_factor<'a>(factor: &Indices<'a>, indices: &mut Indices<'a>) -> Result<()> {
    if let Some(index) = factor.free.iter().find(|index| indices.is_dummy(index)) {
        return Err(triple(index));
    }
    if let Some(index) = factor.dummies.iter().find(|index| indices.is_dummy(index)) {
        return Err(repeated(
            format!("Double index pair {} inside a single factor found.", index.detached()),
            index,
        ));
    }
    for index in &factor.free {
        indices.pair_up(index);
    }
    indices.dummies.extend_from_slice(&factor.dummies);
    Ok(())
}

fn triple(index: &Expr) -> Error {
    repeated(format!("Triple index {} inside a single factor found.", index.detached()), index)
}

fn repeated(message: String, index: &Expr) -> Error {
    let hint = format!("{} occurs more than twice in one term", index.detached());
    Error::new(ErrorKind::Index(IndexFault::Repeated(index.clone())), message).with_hint(hint)
}

fn mismatch(node: &Expr, first: (usize, &[&Expr]), second: (usize, &[&Expr])) -> Error {
    let describe = |(at, free): (usize, &[&Expr])| match free {
        [] => format!("{} has none", brief(&node.children()[at])),
        _ => format!("{} has {}", brief(&node.children()[at]), free.iter().join(" ")),
    };
    let (fault, message) = match node.name {
        Name::SUM => (
            IndexFault::Terms(first.0, second.0),
            "Free indices in different terms in a sum do not match.",
        ),
        _ => (IndexFault::Sides, "Free indices on lhs and rhs do not match."),
    };
    Error::new(ErrorKind::Index(fault), message).with_hint(format!(
        "{}, but {}",
        describe(first),
        describe(second)
    ))
}

fn brief(expr: &Expr) -> String {
    const MOST_NODES: usize = 60;
    match expr.terms() {
        _ if expr.size() <= MOST_NODES => format!("`{}`", expr.to_string().trim()),
        [first, _, ..] if first.size() <= MOST_NODES => {
            format!("`{} + ...`", first.to_string().trim())
        }
        _ => "a long term".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Session;

    fn session() -> Session {
        Session::new(&[
            r"{a,b,c}::Indices",
            r"{m,n}::Indices(held, position=fixed)",
            r"D{#}::Derivative",
            "t::Coordinate",
        ])
    }

    #[test]
    fn indices_are_inherited_through_derivatives_but_not_functions() {
        let session = session();
        let expr = session.parse(r"D_{a}{u_{b} v^{c}} w^{a}_{t t} f(x_{b})");
        let indices = classify(&session.context(), &expr).unwrap();
        assert_eq!(indices.free.iter().join(" "), "_{b} ^{c}");
        assert_eq!(indices.dummies.iter().join(" "), "_{a}");
    }

    #[test]
    fn terms_must_agree_in_position_unless_it_is_free() {
        session().parse("u_{a} + v^{a}");
        let error = session().try_parse("u_{m} + w_{m} + v^{m}").unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::Index(IndexFault::Terms(0, 2)));
        assert_eq!(error.hint(), Some("`u_{m}` has _{m}, but `v^{m}` has ^{m}"));
    }

    #[test]
    fn other_faults_have_their_own_messages() {
        for (text, message) in [
            ("u_{b} (v_{b} + w_{b}) x_{b}", "Triple index b inside a single factor found."),
            ("u_{b b} v_{b b}", "Double index pair b inside a single factor found."),
            ("D_{n n}{u}", "Fixed index pair with two upper or two lower indices found."),
            ("x/u_{c}", "Power with free indices not allowed."),
            ("u_{c} = 1", "Free indices on lhs and rhs do not match."),
        ] {
            assert_eq!(session().try_parse(text).unwrap_err().message(), message);
        }
    }
}
