//! The weights in an expression, and its parts of each weight.
//!
//! If `h` has weight 1, then `k (1 + h)**2` has weights from 0 to 2, and its parts are `k`,
//! `k (h + h)` and `k h h`.

use std::collections::BTreeMap;

use cdbls_tensor::elementary::elementary;
use cdbls_tensor::indices::{Fresh, Renaming, classify};
use cdbls_tensor::properties::{Details, Inheritance};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Number, Result, bail, clean};

/// The weights that have one label.
pub struct Grading<'a> {
    pub cx: &'a Context<'a>,
    pub label: Name,
}

/// The least and the greatest weight in an expression. `None` where a series has no end.
#[derive(Clone)]
pub struct Weights {
    least: Option<Number>,
    greatest: Option<Number>,
}

/// The part of each weight. They add up to the whole.
pub type Parts = BTreeMap<Number, Expr>;

/// How a node comes by its weight.
struct Head {
    own: Number,
    passes_on: Option<Inheritance>,
}

impl Grading<'_> {
    /// Whether anything gives a weight to `node`.
    pub fn applies_to(&self, node: &Expr) -> bool {
        let wraps_weight = || node.arguments().any(|argument| self.applies_to(argument));
        matches!(node.name, Name::PRODUCT | Name::WEDGE | Name::POWER)
            || self.is_declared(node)
            || (self.cx.is(node, Kinds::ACCENT) && wraps_weight())
    }

    pub fn is_declared(&self, node: &Expr) -> bool {
        self.declared(node).is_some()
    }

    /// Whether the arguments of `node` count towards its weight.
    pub fn inherits(&self, node: &Expr) -> bool {
        self.head(node).passes_on.is_some()
    }

    pub fn weigh(&self, node: &Expr) -> Result<Weights> {
        let head = self.head(node);
        let own = Weights::pure(head.own);
        let mut arguments = node.arguments();
        let Some(first) = arguments.next() else { return Ok(own) };
        let inherited = match head.passes_on {
            Some(Inheritance::Multiplicative) => arguments
                .try_fold(self.weigh(first)?, |all, factor| Ok(all.plus(&self.weigh(factor)?))),
            Some(Inheritance::Additive) => arguments
                .try_fold(self.weigh(first)?, |all, term| Ok(all.union(&self.weigh(term)?))),
            Some(Inheritance::Power) => arguments
                .try_fold(self.weigh(first)?, |base, exponent| self.of_power(&base, exponent)),
            None => {
                if elementary(node.name.text()).is_some() && !self.is_declared(node) {
                    self.warn_of_series(first);
                }
                return Ok(own);
            }
        };
        Ok(own.plus(&inherited?))
    }

    /// `None` if there are infinitely many. Copies of the base of a power take dummies from
    /// `fresh`.
    pub fn split(&self, node: &Expr, fresh: &mut Fresh) -> Result<Option<Parts>> {
        let cx = self.cx;
        let weights = self.weigh(node)?;
        if let Some(weight) = weights.only() {
            return Ok(Some(Parts::from([(weight.clone(), node.clone())])));
        }
        if !weights.is_finite_mixture() {
            return Ok(None);
        }
        match (node.name, node.children()) {
            (Name::SUM, terms) => {
                let mut all = Vec::new();
                for term in terms {
                    let Some(parts) = self.split(term, fresh)? else { return Ok(None) };
                    all.extend(parts);
                }
                self.added(all).map(Some)
            }
            (Name::POWER, [base, exponent]) => {
                let Some(count) = exponent.as_integer() else { return Ok(None) };
                cx.check_terms(count.unsigned_abs() as usize)?;
                let copies = (0..count).map(|_| with_fresh_dummies(cx, base, fresh));
                let copies = copies.collect::<Result<Vec<_>>>()?;
                self.split(&clean::product(cx, node.coefficient.clone(), copies)?, fresh)
            }
            (Name::PRODUCT | Name::WEDGE, factors) => self.split_product(node, factors, fresh),
            _ => self.split_operator(node, fresh),
        }
    }

    fn split_product(
        &self,
        node: &Expr,
        factors: &[Expr],
        fresh: &mut Fresh,
    ) -> Result<Option<Parts>> {
        let head = Expr::symbol(node.name);
        let mut so_far = Parts::from([(Number::ZERO, Expr::number(node.coefficient.clone()))]);
        for factor in factors {
            let Some(parts) = self.split(factor, fresh)? else { return Ok(None) };
            let mut products = Vec::new();
            for ((this, left), (that, right)) in itertools::iproduct!(&so_far, &parts) {
                self.cx.check_interrupt()?;
                let product = clean::node(self.cx, &head, [left.clone(), right.clone()])?;
                products.push((this + that, product));
            }
            so_far = self.added(products)?;
        }
        Ok(Some(so_far))
    }

    /// A derivative, accent or integral is linear in its first argument.
    fn split_operator(&self, node: &Expr, fresh: &mut Fresh) -> Result<Option<Parts>> {
        if !self.cx.is(node, Kinds::LINEAR | Kinds::DISTRIBUTABLE) {
            return Ok(None);
        }
        for (at, argument) in node.children().iter().enumerate() {
            if argument.is_index() || self.weigh(argument)?.is_pure() {
                continue;
            }
            let Some(parts) = self.split(argument, fresh)? else { return Ok(None) };
            let mut all = Vec::new();
            for part in parts.into_values() {
                let applied = clean::top(self.cx, &node.with_child(at, part))?;
                let Some(parts) = self.split(&applied, fresh)? else { return Ok(None) };
                all.extend(parts);
            }
            return self.added(all).map(Some);
        }
        Ok(None)
    }

    fn added(&self, parts: Vec<(Number, Expr)>) -> Result<Parts> {
        let mut terms = BTreeMap::<Number, Vec<Expr>>::new();
        for (weight, part) in parts.into_iter().filter(|(_, part)| !part.is_zero()) {
            terms.entry(weight).or_default().push(part);
        }
        terms.into_iter().map(|(weight, terms)| Ok((weight, clean::sum(self.cx, terms)?))).collect()
    }

    fn of_power(&self, base: &Weights, exponent: &Expr) -> Result<Weights> {
        let Some(exponent) = exponent.as_number() else {
            if base.only().is_none_or(|weight| !weight.is_zero()) {
                bail!("Can only handle numerical exponents for weight counting.");
            }
            self.warn_of_series(exponent);
            return Ok(base.clone());
        };
        let times = |end: &Option<Number>| end.as_ref().map(|weight| weight * exponent);
        let is_polynomial = exponent.is_integer() && !exponent.is_negative();
        let greatest = if is_polynomial || base.is_pure() { times(&base.greatest) } else { None };
        Ok(Weights { least: times(&base.least), greatest })
    }

    /// Cadabra's convention, on which scripts rely, is that `\exp(h)` and `2**h` have no weight.
    fn warn_of_series(&self, argument: &Expr) {
        if argument
            .descendants()
            .any(|part| self.declared(part).is_some_and(|head| !head.own.is_zero()))
        {
            self.cx.warn(format!(
                "A function or exponent that holds `{}` counts as weight 0. Substitute its series \
                 first if its terms are to count.",
                argument.without_coefficient()
            ));
        }
    }

    fn head(&self, node: &Expr) -> Head {
        let passes_on = match node.name {
            Name::PRODUCT | Name::WEDGE => Some(Inheritance::Multiplicative),
            Name::SUM => Some(Inheritance::Additive),
            Name::POWER => Some(Inheritance::Power),
            _ => match self.declared(node) {
                Some(head) => return head,
                None => (!node.is_leaf() && self.cx.is(node, Kinds::ACCENT))
                    .then_some(Inheritance::Multiplicative),
            },
        };
        Head { own: Number::ZERO, passes_on }
    }

    fn declared(&self, node: &Expr) -> Option<Head> {
        let declarations = self.cx.declarations(node, Kind::Weight | Kind::WeightInherit);
        declarations.into_iter().find_map(|found| {
            let Details::Weight { label, value, inheritance } = &found.property.details else {
                return None;
            };
            let inherits = found.property.kind == Kind::WeightInherit;
            let applies = *label == self.label || (inherits && label.text() == "all");
            applies
                .then(|| Head { own: value.clone(), passes_on: inherits.then_some(*inheritance) })
        })
    }
}

/// The dummies of a power may have the names of indices outside it.
fn with_fresh_dummies(cx: &Context, base: &Expr, fresh: &mut Fresh) -> Result<Expr> {
    let mut renaming = Renaming::default();
    renaming.add_fresh(cx, fresh, classify(cx, base)?.dummies.into_iter())?;
    Ok(renaming.apply(cx, base))
}

impl Weights {
    pub fn is_pure(&self) -> bool {
        self.only().is_some()
    }

    pub fn is_finite_mixture(&self) -> bool {
        self.least.is_some() && self.greatest.is_some() && !self.is_pure()
    }

    pub fn may_include(&self, weight: &Number) -> bool {
        self.least.as_ref().is_none_or(|least| least <= weight)
            && self.greatest.as_ref().is_none_or(|greatest| weight <= greatest)
    }

    fn pure(weight: Number) -> Self {
        Self { least: Some(weight.clone()), greatest: Some(weight) }
    }

    fn only(&self) -> Option<&Number> {
        self.least.as_ref().filter(|_| self.least == self.greatest)
    }

    /// Those of a product.
    fn plus(&self, other: &Self) -> Self {
        let add =
            |this: &Option<Number>, that: &Option<Number>| Some(this.as_ref()? + that.as_ref()?);
        Self {
            least: add(&self.least, &other.least),
            greatest: add(&self.greatest, &other.greatest),
        }
    }

    /// Those of a sum.
    fn union(&self, other: &Self) -> Self {
        let least = self.least.clone().zip(other.least.clone());
        let greatest = self.greatest.clone().zip(other.greatest.clone());
        Self {
            least: least.map(|(this, that)| this.min(that)),
            greatest: greatest.map(|(this, that)| this.max(that)),
        }
    }
}
