//! Single steps, which leave the rest of an expression as it is written.

use cdbls_tensor::collect::collect_terms;
use cdbls_tensor::indices::{Fresh, Renaming, classify, opposite};
use cdbls_tensor::walk::{Place, Sweep, not_index};
use cdbls_tensor::{Expr, Kind, Name, Number, Result, Role, bail, clean};
use cdbls_verify::Derived;
use itertools::Itertools;

use crate::space::{Own, Space, density, dummy, lower, unfit, upper};

/// How far things are written out.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Christoffel,
    Metric,
}

/// Exchanges each pair of neighbouring covariant derivatives with these two indices, in either
/// order, and adds the curvature terms.
pub fn commute(space: &Space, expr: &Expr, indices: &Expr) -> Result<Expr> {
    let pair = indices.entries().iter().flat_map(|entry| match entry.name {
        Name::EMPTY => entry.children(),
        _ => std::slice::from_ref(entry),
    });
    let pair = pair.collect_vec();
    if pair.len() != 2 || !pair.iter().all(|index| space.has_index(index)) {
        bail!("commute takes the indices of two derivatives, as in $a, b$, not {indices}.");
    }
    // A whole chain of derivatives is taken at once, from its outermost.
    let is_derivative = |node: &Expr| node.name == space.names.derivative;
    let result =
        Sweep::DEEP.inside_out(
            space.cx,
            expr,
            &not_index,
            &|node, place| match is_derivative(node) && !place.parent().is_some_and(is_derivative) {
                true => Builder::at(space, node, place)?.commuted(node, [pair[0], pair[1]]),
                false => Ok(None),
            },
        )?;
    if result == *expr {
        let [first, second] = [pair[0], pair[1]].map(Expr::detached);
        space.cx.warn(format!("commute changed nothing: no neighbouring derivatives have the indices `{first}` and `{second}`."));
    }
    Ok(result)
}

/// Writes covariant derivatives and curvatures through partial derivatives.
pub fn write_out(space: &Space, expr: &Expr, depth: Depth) -> Result<Expr> {
    // Each round goes one definition deeper.
    let round = |expr: &Expr| {
        Sweep::DEEP.inside_out(space.cx, expr, &not_index, &|node, place| {
            let builder = || Builder::at(space, node, place);
            let definition = match space.own(node)? {
                _ if node.name == space.names.derivative => builder()?.through_partial(node)?,
                Some(Own::Derived(Derived::Christoffel)) if depth == Depth::Christoffel => {
                    return Ok(None);
                }
                Some(Own::Derived(tensor)) => builder()?.definition(tensor, node.children())?,
                _ => return Ok(None),
            };
            Ok(Some(definition.scaled(&node.coefficient)))
        })
    };
    let mut current = expr.clone();
    loop {
        let next = round(&current)?;
        if next == current {
            return Ok(next);
        }
        current = next;
    }
}

struct Builder<'a> {
    space: &'a Space<'a>,
    fresh: Fresh,
}

impl<'a> Builder<'a> {
    fn at(space: &'a Space<'a>, node: &Expr, place: &Place) -> Result<Self> {
        Ok(Self { space, fresh: place.fresh(space.cx, node)? })
    }

    fn dummy(&mut self) -> Result<Expr> {
        dummy(&mut self.fresh, self.space.set)
    }

    fn commuted(&mut self, node: &Expr, pair: [&Expr; 2]) -> Result<Option<Expr>> {
        let space = self.space;
        let mut indices = Vec::new();
        let mut inner = node;
        while inner.name == space.names.derivative {
            indices.extend(inner.indices().cloned());
            inner = self.argument(inner)?;
        }
        let is_pair = |found: &[Expr]| {
            [[0, 1], [1, 0]].iter().any(|[one, other]| {
                found[*one].is_same_index(pair[0]) && found[*other].is_same_index(pair[1])
            })
        };
        let Some(at) = indices.windows(2).position(is_pair) else { return Ok(None) };
        let operand = self.nested(&indices[at + 2..], inner.detached())?;
        let first = &indices[at];
        let second = &indices[at + 1];
        let mut terms = vec![self.nested(&[second.clone(), first.clone()], operand.clone())?];
        let mut dummy = None;
        for free in self.free_indices(node, &operand)? {
            let dummy: &Expr = match &mut dummy {
                Some(known) => known,
                unset => unset.insert(self.dummy()?),
            };
            let link = dummy.clone().with_role(opposite(free.role));
            let riemann =
                self.tensor(Derived::Riemann, [free.clone(), link, first.clone(), second.clone()]);
            terms.push(self.product(1, [riemann, self.with_index(&operand, &free, dummy)])?);
        }
        let commuted = self.nested(&indices[..at], clean::sum(space.cx, terms)?)?;
        Ok(Some(commuted.scaled(&node.coefficient)))
    }

    /// The outermost derivative of `node` becomes a partial one, with a Christoffel symbol for each
    /// index.
    fn through_partial(&mut self, node: &Expr) -> Result<Expr> {
        let space = self.space;
        let indices = node.indices().cloned().collect_vec();
        let argument = self.argument(node)?.detached();
        let Some((along, others)) = indices.split_first() else {
            return Err(unfit(node, "it has no index"));
        };
        let operand = self.nested(others, argument)?;
        let frees = self.free_indices(node, &operand)?;
        self.with_lowered(std::slice::from_ref(along), &[0], |this, lowered| {
            let along = &lowered[0];
            let mut terms = vec![clean::node(
                space.cx,
                &Expr::symbol(space.names.partial),
                [along.clone(), operand.clone()],
            )?];
            let dummy = if frees.is_empty() { Expr::empty() } else { this.dummy()? };
            for free in &frees {
                let (sign, symbol) = match free.role {
                    Role::Upper => (1, [free.clone(), along.clone(), lower(&dummy)]),
                    _ => (-1, [upper(&dummy), along.clone(), free.clone()]),
                };
                terms.push(this.product(
                    sign,
                    [
                        this.tensor(Derived::Christoffel, symbol),
                        this.with_index(&operand, free, &dummy),
                    ],
                )?);
            }
            clean::sum(space.cx, terms)
        })
    }

    fn definition(&mut self, tensor: Derived, indices: &[Expr]) -> Result<Expr> {
        let cx = self.space.cx;
        match (tensor, indices) {
            (Derived::Christoffel | Derived::Riemann, [first, rest @ ..])
                if first.role == Role::Lower =>
            {
                let dummy = self.dummy()?;
                let raised = self.definition(tensor, &[&[upper(&dummy)], rest].concat())?;
                self.product(1, [self.metric(first, &lower(&dummy)), raised])
            }
            (Derived::Christoffel, _) => self.with_lowered(indices, &[1, 2], |this, indices| {
                let dummy = this.dummy()?;
                let [a, b, c] = [0, 1, 2].map(|at| &indices[at]);
                let d = &lower(&dummy);
                let slope = |along, row, column| this.partial(along, this.metric(row, column));
                let slopes =
                    clean::sum(cx, [slope(b, d, c), slope(c, b, d), slope(d, b, c).negated()])?;
                this.product(Number::ratio(1, 2), [this.metric(a, &upper(&dummy)), slopes])
            }),
            (Derived::Riemann, _) => self.with_lowered(indices, &[1, 2, 3], |this, indices| {
                let dummy = this.dummy()?;
                let symbol = |indices: [&Expr; 3]| {
                    this.tensor(Derived::Christoffel, indices.map(Expr::clone))
                };
                let [a, b, c, d] = [0, 1, 2, 3].map(|at| &indices[at]);
                let slope = |c, d| this.partial(c, symbol([a, b, d]));
                let square = |sign: i64, c, d| {
                    this.product(
                        sign,
                        [symbol([a, c, &lower(&dummy)]), symbol([&upper(&dummy), b, d])],
                    )
                };
                clean::sum(
                    cx,
                    [slope(c, d), slope(d, c).negated(), square(1, c, d)?, square(-1, d, c)?],
                )
            }),
            (Derived::Ricci, [first, second]) => {
                let dummy = self.dummy()?;
                Ok(self.tensor(
                    Derived::Riemann,
                    [upper(&dummy), first.clone(), lower(&dummy), second.clone()],
                ))
            }
            (Derived::Einstein, [first, second]) => {
                let trace = self.product(
                    Number::ratio(-1, 2),
                    [self.metric(first, second), self.tensor(Derived::Scalar, [])],
                )?;
                clean::sum(
                    cx,
                    [self.tensor(Derived::Ricci, [first.clone(), second.clone()]), trace],
                )
            }
            (Derived::Weyl, [a, b, c, d]) => self.weyl([a, b, c, d]),
            _ => {
                let first = self.dummy()?;
                let second = self.dummy()?;
                self.product(
                    1,
                    [
                        self.metric(&upper(&first), &upper(&second)),
                        self.tensor(Derived::Ricci, [lower(&first), lower(&second)]),
                    ],
                )
            }
        }
    }

    fn weyl(&mut self, [a, b, c, d]: [&Expr; 4]) -> Result<Expr> {
        let space = self.space;
        let cx = space.cx;
        let dimension = match cx.dimension(&space.index()) {
            Some(size) => size,
            None => self.dummy().map(|dummy| self.metric(&upper(&dummy), &lower(&dummy)))?,
        };
        let over_dimension_less = |less: i64| {
            let base =
                collect_terms(cx, &clean::sum(cx, [dimension.clone(), Expr::number(-less)])?)?;
            clean::power(cx, base, Expr::number(-1))
        };
        let ricci = |sign: i64, metric: [&Expr; 2], own: [&Expr; 2]| {
            self.product(
                sign,
                [
                    self.metric(metric[0], metric[1]),
                    self.tensor(Derived::Ricci, own.map(Expr::clone)),
                ],
            )
        };
        let riccis = [
            ricci(1, [a, c], [b, d])?,
            ricci(1, [b, d], [a, c])?,
            ricci(-1, [a, d], [b, c])?,
            ricci(-1, [b, c], [a, d])?,
        ];
        let metrics = |sign: i64, c, d| self.product(sign, [self.metric(a, c), self.metric(b, d)]);
        let metrics = clean::sum(cx, [metrics(1, c, d)?, metrics(-1, d, c)?])?;
        clean::sum(
            cx,
            [
                self.tensor(Derived::Riemann, [a, b, c, d].map(Expr::clone)),
                self.product(-1, [over_dimension_less(2)?, clean::sum(cx, riccis)?])?,
                self.product(
                    1,
                    [
                        over_dimension_less(1)?,
                        over_dimension_less(2)?,
                        self.tensor(Derived::Scalar, []),
                        metrics,
                    ],
                )?,
            ],
        )
    }

    /// What `build` makes of `indices` with those at `places` low, times the metrics that raise
    /// them again.
    fn with_lowered(
        &mut self,
        indices: &[Expr],
        places: &[usize],
        build: impl FnOnce(&mut Self, &[Expr]) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut indices = indices.to_vec();
        let mut factors = Vec::new();
        for &place in places {
            if indices[place].role == Role::Upper {
                let dummy = self.dummy()?;
                factors.push(self.metric(&indices[place], &upper(&dummy)));
                indices[place] = lower(&dummy);
            }
        }
        factors.push(build(self, &indices)?);
        self.product(1, factors)
    }

    fn argument<'e>(&self, derivative: &'e Expr) -> Result<&'e Expr> {
        let argument = derivative
            .arguments()
            .exactly_one()
            .map_err(|_| unfit(derivative, "a derivative takes one argument"))?;

        if self.space.has_determinant(argument) { Err(density(derivative)) } else { Ok(argument) }
    }

    /// Those that the connection acts on.
    fn free_indices(&self, whole: &Expr, operand: &Expr) -> Result<Vec<Expr>> {
        let space = self.space;
        if operand
            .descendants()
            .any(|part| part.is_index() && space.has_value(part) && !part.is_number())
        {
            return Err(unfit(whole, "it is the derivative of a component"));
        }
        if operand.descendants().any(|part| space.cx.is(part, Kind::Spinor)) {
            return Err(unfit(whole, "it is the derivative of a spinor"));
        }
        Ok(classify(space.cx, operand)?
            .free
            .into_iter()
            .filter(|index| space.has_index(index))
            .cloned()
            .collect())
    }

    fn with_index(&self, operand: &Expr, old: &Expr, new: &Expr) -> Expr {
        let mut renaming = Renaming::default();
        renaming.insert(old, new.clone());
        renaming.apply(self.space.cx, operand)
    }

    /// One covariant derivative for each index, the first outermost.
    fn nested(&self, indices: &[Expr], operand: Expr) -> Result<Expr> {
        let head = Expr::symbol(self.space.names.derivative);
        indices.iter().rev().try_fold(operand, |inner, index| {
            clean::node(self.space.cx, &head, [index.clone(), inner])
        })
    }

    fn partial(&self, along: &Expr, operand: Expr) -> Expr {
        Expr::new(self.space.names.partial, vec![along.clone(), operand])
    }

    fn metric(&self, first: &Expr, second: &Expr) -> Expr {
        let names = &self.space.names;
        let name = if first.role == second.role { names.metric.name } else { names.delta };
        Expr::new(name, vec![first.clone(), second.clone()])
    }

    fn tensor<const RANK: usize>(&self, tensor: Derived, indices: [Expr; RANK]) -> Expr {
        Expr::new(self.space.name_of(tensor), indices.into())
    }

    fn product(
        &self,
        coefficient: impl Into<Number>,
        factors: impl IntoIterator<Item = Expr>,
    ) -> Result<Expr> {
        clean::product(self.space.cx, coefficient.into(), factors)
    }
}
