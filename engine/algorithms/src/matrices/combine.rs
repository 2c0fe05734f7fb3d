//! Joining contracted matrices and vectors into one index bracket.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps, Typed};
use cdbls_tensor::commute;
use cdbls_tensor::indices::{classify, name_order};
use cdbls_tensor::walk::with_indices;
use cdbls_tensor::{Context, Expr, Name, Number, Result, clean};

const TRACE_OP: Typed<Expr> =
    Typed::optional_expression("trace_op", "The name of the trace to write for a closed chain.");

pub static ALGORITHM: Algorithm = Algorithm {
    name: "combine",
    help: "Joins index brackets and vectors that are contracted as matrices multiply into one index bracket.",
    parameters: &[TRACE_OP.parameter],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(&["ex := v_{c} (M)_{a b} (N)_{b c}.", "combine(ex);"], "(M N v)_{a}"),
    apply: |call| {
        call.inside_out(&with_indices, &|node, _| combine(call.cx, node, call.get(&TRACE_OP)))
    },
};

/// A matrix product, with the indices at its two ends.
struct Chain {
    content: Expr,
    left: Option<Expr>,
    right: Option<Expr>,
    /// A vector on its own may be a row or a column, so its one index is at both ends.
    is_lone_vector: bool,
}

/// The numbers of two factors that multiply as matrices, in that order.
struct Link {
    left: usize,
    right: usize,
}

fn combine(cx: &Context, product: &Expr, trace: &Expr) -> Result<Option<Expr>> {
    if product.name != Name::PRODUCT {
        return Ok(None);
    }
    // Signs go by the factors as they were: a vector that has lost its index no longer fits its
    // declarations.
    let mut originals = product.children().to_vec();
    let mut factors: Vec<(Expr, Option<Chain>)> =
        product.children().iter().map(|factor| (factor.clone(), Chain::of(factor))).collect();
    let mut dummies = classify(cx, product)?.dummies;
    dummies.sort_by(|this, that| name_order(this, that));
    let mut is_negative = false;
    let count = factors.len();
    for dummy in dummies {
        let mut link = Some(dummy.clone());
        while let Some(Link { left, right }) = link.and_then(|link| linked_by(&factors, &link)) {
            let passed = if left < right { left + 1..right } else { right + 1..left + 1 };
            let Some(flips) = commute::pass(cx, &originals[right], &originals[passed]).flips_sign()
            else {
                break;
            };
            let [Some(this), Some(that)] = [left, right].map(|at| factors[at].1.take()) else {
                break;
            };
            let chain = this.times(cx, that)?;
            link = chain.right.clone().filter(|right| !cx.is_value(right));
            is_negative ^= flips;
            factors[left] = (chain.written(cx, trace)?, Some(chain));
            originals[left] =
                Expr::new(Name::PRODUCT, vec![originals[left].clone(), originals[right].clone()]);
            factors.remove(right);
            originals.remove(right);
        }
    }
    if factors.len() == count {
        return Ok(None);
    }
    let coefficient = &product.coefficient * &Number::sign(is_negative);
    clean::product(cx, coefficient, factors.into_iter().map(|(factor, _)| factor)).map(Some)
}

/// The factor that ends in `index`, and another that begins with it. Of two vectors a lower one is
/// the row.
fn linked_by(factors: &[(Expr, Option<Chain>)], index: &Expr) -> Option<Link> {
    let with = |end: fn(&Chain) -> &Option<Expr>| {
        factors.iter().enumerate().filter_map(move |(at, (_, chain))| {
            let end = end(chain.as_ref()?).as_ref()?;
            end.is_same_index(index).then_some((end.role, at))
        })
    };
    let pairs = with(|chain| &chain.right).cartesian_product(with(|chain| &chain.left));
    let ((_, left), (_, right)) = pairs.filter(|(left, right)| left != right).min()?;
    Some(Link { left, right })
}

impl Chain {
    fn of(factor: &Expr) -> Option<Self> {
        let (content, indices) = match (factor.name, factor.children()) {
            (Name::INDEX_BRACKET, [content, indices @ ..]) => (content.detached(), indices),
            (name, indices @ [index]) if index.is_index() => (Expr::symbol(name), indices),
            _ => return None,
        };
        let left = indices.first().cloned();
        let right = indices.last().cloned();
        (indices.len() <= 2).then_some(Self {
            content,
            left,
            right,
            is_lone_vector: indices.len() == 1,
        })
    }

    fn times(self, cx: &Context, next: Self) -> Result<Self> {
        Ok(Self {
            content: clean::product(cx, Number::ONE, [self.content, next.content])?,
            left: self.left.filter(|_| !self.is_lone_vector),
            right: next.right.filter(|_| !next.is_lone_vector),
            is_lone_vector: false,
        })
    }

    fn written(&self, cx: &Context, trace: &Expr) -> Result<Expr> {
        match (&self.left, &self.right) {
            (Some(left), Some(right))
                if !trace.is_empty() && left.is_same_index(right) && !cx.is_value(left) =>
            {
                clean::node(cx, &Expr::symbol(trace.name), [self.content.clone()])
            }
            (left, right) => {
                let children = [&self.content].into_iter().chain(left).chain(right);
                Ok(Expr::new(Name::INDEX_BRACKET, children.cloned().collect()))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_combines(expr: &str, expected: &str) {
        let session = Session::new(&["tr{#}::Trace", "{p_{i}, q_{i}}::AntiCommuting"]);
        assert_eq!(session.run("combine", expr, &["tr"]), expected);
    }

    #[test]
    fn a_closed_chain_is_a_trace() {
        assert_combines("(L)_{j k} x (M)_{i j} (N)_{k i}", "x tr(N M L)");
    }

    #[test]
    fn nothing_is_transposed() {
        assert_combines("(M)_{i j} (N)_{k j}", "(M)_{i j} (N)_{k j}");
        assert_combines("v_{j} (M)_{i j}", "(M v)_{i}");
    }

    #[test]
    fn anticommuting_vectors_give_their_sign() {
        assert_combines("q_{j} (M)_{i j} p_{i}", "-(p M q)");
    }
}
