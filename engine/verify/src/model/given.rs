//! Rules that define some of the objects of a question.
//!
//! With `F_{a b} -> u_{a} v_{b}` given, `F_{c d}` becomes the node
//! `\given_{c d}({_a, _b}, u_{a} v_{b})`. The right side keeps its own indices, so none can clash,
//! and all uses share its components.

use std::sync::LazyLock;

use cdbls_tensor::{Context, Expr, Kind, Name, Result, Wildcard, bail};
use itertools::Itertools;

use super::connection::Connection;
use super::head::{Head, head};
use super::quoted;
use super::survey::is_declared_in_some_position;
use crate::arithmetic::work::Work;

static GIVEN: LazyLock<Name> = LazyLock::new(|| Name::new("\\given\u{200b}"));

/// A use of a defined object. The indices that it is used with are those of the node.
pub struct Use<'a> {
    /// The indices of the rule's left side.
    pub parameters: &'a [Expr],
    pub value: &'a Expr,
}

pub fn as_use(node: &Expr) -> Option<Use<'_>> {
    match node.children() {
        [.., parameters, value] if node.name == *GIVEN => {
            Some(Use { parameters: parameters.children(), value })
        }
        _ => None,
    }
}

pub struct Definitions<'a> {
    cx: &'a Context<'a>,
    rules: Vec<Rule>,
    /// These are not put in where the metric is written: its inverse and curvature must follow them
    /// too.
    metrics: Vec<Rule>,
}

pub struct Rule {
    pub left: Expr,
    pub right: Expr,
}

/// How a rule's left side fits a node.
#[derive(Default)]
struct Fit<'a> {
    /// The node's indices, and the rule's, slot by slot.
    indices: Vec<&'a Expr>,
    parameters: Vec<&'a Expr>,
    /// What each `A?` stands for.
    names: Vec<[Name; 2]>,
}

impl<'a> Definitions<'a> {
    pub fn new(cx: &'a Context<'a>, written: &Expr) -> Result<Self> {
        let rules: Vec<Rule> =
            written.entries().iter().map(|rule| Rule::new(cx, rule)).try_collect()?;
        let is_metric = |rule: &Rule| {
            is_declared_in_some_position(cx, &rule.left, Kind::Metric | Kind::InverseMetric)
        };
        let (metrics, rules) = rules.into_iter().partition(is_metric);
        Ok(Self { cx, rules, metrics })
    }

    /// The rules for metrics, with the other rules applied to their right sides.
    pub fn metrics(&self, work: &Work) -> Result<Vec<Rule>> {
        let applied = |rule: &Rule| {
            Ok(Rule { left: rule.left.clone(), right: self.applied(work, &rule.right)? })
        };
        self.metrics.iter().map(applied).collect()
    }

    /// A defined object that a connection also has a definition for.
    pub fn redefined(&self, connections: &[Connection]) -> Option<&Expr> {
        let mut lefts = self.rules.iter().map(|rule| &rule.left);
        lefts.find(|left| {
            connections
                .iter()
                .any(|found| found.derived(left).is_some() || found.derivative == left.name)
        })
    }

    /// `expr`, with each defined object marked as a [`Use`].
    pub fn applied(&self, work: &Work, expr: &Expr) -> Result<Expr> {
        if self.rules.is_empty() {
            return Ok(expr.clone());
        }
        self.rewritten(work, expr, &[])
    }

    /// The derivatives that some rule defines.
    pub fn operators(&self) -> impl Iterator<Item = Name> {
        let lefts = self.rules.iter().map(|rule| &rule.left);
        lefts.filter(|left| self.is_derivative(left)).map(|left| left.name)
    }

    /// A derivative in `expr` that no rule fits, although it acts on an object whose derivative is
    /// defined.
    pub fn missed<'e>(&self, expr: &'e Expr) -> Option<&'e Expr> {
        let is_missed = |node: &Expr, rule: &Rule| {
            let acts_on = |object: &Expr| {
                object.name.wildcard().is_some()
                    || node
                        .descendants()
                        .skip(1)
                        .any(|part| part.name == object.name && !part.is_index())
            };
            rule.left.name == node.name
                && self.is_derivative(node)
                && rule.left.arguments().any(acts_on)
        };
        expr.descendants().find(|node| self.rules.iter().any(|rule| is_missed(node, rule)))
    }

    /// A rule does not apply within its own right side, so `u -> u + v` acts once.
    fn rewritten(&self, work: &Work, node: &Expr, in_use: &[usize]) -> Result<Expr> {
        work.spend(500)?;
        if node.is_index() {
            return Ok(node.clone());
        }
        if let Some((number, fit)) = self.best_fit(node, in_use) {
            let right = renamed(&self.rules[number].right, &fit.names);
            let value = self.rewritten(work, &right, &[in_use, &[number]].concat())?;
            let parameters = Expr::new(Name::LIST, fit.parameters.into_iter().cloned().collect());
            let children = fit.indices.into_iter().cloned().chain([parameters, value]).collect();
            return Ok(Expr::new(*GIVEN, children).with_coefficient(node.coefficient.clone()));
        }
        if self.operators().contains(&node.name)
            && let Some(opened) = self.opened(node)
        {
            return self.rewritten(work, &opened, in_use);
        }
        // What an accent marks is another object.
        if matches!(head(self.cx, node), Ok(Head::Tensor)) {
            return Ok(node.clone());
        }
        let children = node.children().iter().map(|child| self.rewritten(work, child, in_use));
        Ok(node.with_children(children.collect::<Result<Vec<_>>>()?))
    }

    /// The first rule that fits with the same positions, or else the first that fits at all.
    fn best_fit<'e>(&'e self, node: &'e Expr, in_use: &[usize]) -> Option<(usize, Fit<'e>)> {
        let available = (0..self.rules.len()).filter(|number| !in_use.contains(number));
        let fits = available.filter_map(|number| {
            let mut fit = Fit::default();
            self.fits(&self.rules[number].left, node, &mut fit).then_some((number, fit))
        });
        fits.min_by_key(|(_, fit)| {
            fit.indices.iter().zip(&fit.parameters).any(|(a, b)| a.role != b.role)
        })
    }

    fn fits<'e>(&self, pattern: &'e Expr, node: &'e Expr, fit: &mut Fit<'e>) -> bool {
        let cx = self.cx;
        if pattern.is_index() || node.is_index() {
            if !pattern.is_index() || !node.is_index() || cx.is_value(pattern) {
                return pattern == node;
            }
            fit.indices.push(node);
            fit.parameters.push(pattern);
            let wanted = cx.index_set(pattern).map(|set| set.name);
            let own = cx.index_set(node);
            return cx.is_value(node)
                || own.map(|set| set.name) == wanted
                || own.is_some_and(|set| set.parent.is_some() && set.parent == wanted);
        }
        if pattern.name.wildcard() == Some(Wildcard::Name)
            && matches!(head(cx, node), Ok(Head::Tensor))
        {
            fit.names.push([pattern.name, node.name]);
        } else if pattern.name != node.name {
            return false;
        }
        let mut parts = pattern.children().iter().zip(node.children());
        pattern.children().len() == node.children().len()
            && parts.all(|(wanted, part)| {
                wanted.coefficient == part.coefficient && self.fits(wanted, part, fit)
            })
    }

    /// A derivative with one index at a time, or taken into a sum or a product, so that rules can
    /// fit.
    fn opened(&self, derivative: &Expr) -> Option<Expr> {
        let Ok(Head::Derivative { kind, argument }) = head(self.cx, derivative) else {
            return None;
        };
        let indices = derivative.indices().cloned().collect_vec();
        let by = |indices: &[Expr], operand: &Expr| {
            Expr::new(derivative.name, [indices, std::slice::from_ref(operand)].concat())
        };
        let parts = argument.children();
        let opened = match argument.name {
            _ if indices.len() > 1 => by(&indices[..1], &by(&indices[1..], argument)),
            Name::SUM => {
                let term = |term: &Expr| {
                    by(&indices, &term.without_coefficient())
                        .with_coefficient(term.coefficient.clone())
                };
                argument.with_children(parts.iter().map(term).collect_vec())
            }
            Name::PRODUCT if kind != Kind::ExteriorDerivative => {
                let terms =
                    (0..parts.len()).map(|at| argument.with_child(at, by(&indices, &parts[at])));
                Expr::new(Name::SUM, terms.collect())
            }
            _ => return None,
        };
        let coefficient = &opened.coefficient * &derivative.coefficient;
        Some(opened.with_coefficient(coefficient))
    }

    fn is_derivative(&self, node: &Expr) -> bool {
        matches!(head(self.cx, node), Ok(Head::Derivative { .. }))
    }
}

impl Rule {
    fn new(cx: &Context, written: &Expr) -> Result<Self> {
        let (Name::ARROW | Name::EQUALS, [left, right]) = (written.name, written.children()) else {
            bail!("given: {} is neither a rule nor an equation.", quoted(written));
        };
        let mut object = left;
        while let Head::Derivative { argument, .. } = head(cx, object)? {
            object = argument;
        }
        let is_object = matches!(
            head(cx, object)?,
            Head::Tensor | Head::Function | Head::Determinant(_) | Head::Contraction(_)
        );
        let has_loose_wildcard = left.descendants().any(|part| match part.name.wildcard() {
            None => false,
            Some(Wildcard::Name) => !part.is_index() && !std::ptr::eq(part, object),
            Some(_) => true,
        });
        let indices = left.descendants().filter(|part| part.is_index());
        let is_whole =
            indices.map(|index| (!cx.is_value(index)).then(|| index.detached())).collect_vec();
        let defines_all_components =
            is_whole.iter().all(Option::is_some) && is_whole.iter().all_unique();
        if !is_object || has_loose_wildcard || !defines_all_components || !left.coefficient.is_one()
        {
            bail!(
                "given: {} is no definition. A left side must be one object, or a derivative of one, \
                 with a different index in each slot.",
                quoted(left)
            );
        }
        Ok(Self { left: left.clone(), right: right.detached() })
    }
}

fn renamed(expr: &Expr, names: &[[Name; 2]]) -> Expr {
    if names.is_empty() || expr.is_index() {
        return expr.clone();
    }
    let mut new =
        expr.with_children(expr.children().iter().map(|child| renamed(child, names)).collect_vec());
    new.name = names.iter().find(|[old, _]| *old == expr.name).map_or(expr.name, |[_, new]| *new);
    new
}
