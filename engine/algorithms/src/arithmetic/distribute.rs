//! Multiplying out.

use smallvec::SmallVec;

use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::walk::Sweep;
use cdbls_tensor::{Context, Expr, Kinds, Name, Number, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "distribute",
    help: "Multiplies out products of sums, and spreads derivatives and other distributable heads over sums.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Tensors,
    facts: &[],
    example: Example(&["ex := (u + v) (x - y).", "distribute(ex);"], "u x-u y + v x-v y"),
    apply: |call| sweep(call.cx, call.expr, call.sweep),
};

/// Terms are made in blocks of this many, each block on one thread.
const BLOCK: usize = 256;

/// At every depth, without collecting.
pub fn distribute(cx: &Context, expr: &Expr) -> Result<Expr> {
    sweep(cx, expr, Sweep::DEEP)
}

fn sweep(cx: &Context, expr: &Expr, sweep: Sweep) -> Result<Expr> {
    sweep.inside_out(cx, expr, &|node| node.heads_below() & Name::SUM.bit() != 0, &|node, _| {
        expand(cx, node)
    })
}

fn expand(cx: &Context, node: &Expr) -> Result<Option<Expr>> {
    let is_sum = |child: &Expr| child.name == Name::SUM && !child.is_index();
    let is_product = matches!(node.name, Name::PRODUCT | Name::WEDGE);
    if !node.children().iter().any(is_sum) || !(is_product || cx.is(node, Kinds::DISTRIBUTABLE)) {
        return Ok(None);
    }
    let choices: Vec<&[Expr]> = node
        .children()
        .iter()
        .map(|child| if is_sum(child) { child.children() } else { std::slice::from_ref(child) })
        .collect();
    let count = choices.iter().fold(1, |count: usize, terms| count.saturating_mul(terms.len()));
    cx.check_terms(count)?;

    let head = node.detached();
    let is_inert = |term: &Expr| {
        term.is_number() || term.factors().iter().all(|factor| clean::is_inert_factor(cx, factor))
    };
    let needs_cleaning = !choices.iter().copied().flatten().all(is_inert);
    let expansion = Expansion { cx, head, choices, needs_cleaning };
    let starts: Vec<usize> = (0..count).step_by(BLOCK).collect();
    let blocks =
        cx.map_parallel(&starts, count.saturating_mul(expansion.choices.len()), |&start| {
            (start..count.min(start + BLOCK))
                .map(|number| expansion.term(number))
                .collect::<Result<Vec<_>>>()
        })?;
    let mut terms = Vec::with_capacity(count);
    blocks.into_iter().for_each(|mut block| terms.append(&mut block));
    clean::sum(cx, terms).map(Some)
}

struct Expansion<'a> {
    cx: &'a Context<'a>,
    head: Expr,
    /// For each child of the head, its terms.
    choices: Vec<&'a [Expr]>,
    needs_cleaning: bool,
}

impl Expansion<'_> {
    /// The leftmost sum varies slowest.
    fn term(&self, mut number: usize) -> Result<Expr> {
        let mut chosen: SmallVec<[&Expr; 16]> = SmallVec::new();
        for terms in self.choices.iter().rev() {
            if let [only] = terms {
                chosen.push(only);
            } else {
                chosen.push(&terms[number % terms.len()]);
                number /= terms.len();
            }
        }
        chosen.reverse();
        if self.head.name == Name::PRODUCT { self.product(&chosen) } else { self.applied(&chosen) }
    }

    /// Flattening here saves the clean-up a second copy of every factor.
    fn product(&self, chosen: &[&Expr]) -> Result<Expr> {
        let mut coefficient = self.head.coefficient.clone();
        let mut factors = Vec::with_capacity(chosen.iter().map(|part| part.factors().len()).sum());
        for part in chosen {
            if !part.coefficient.is_one() {
                coefficient = &coefficient * &part.coefficient;
            }
            if !part.is_number() {
                factors.extend(part.factors().iter().map(Expr::without_coefficient));
            }
        }
        let head = Expr::symbol(Name::PRODUCT).with_coefficient(coefficient);
        if self.needs_cleaning || factors.len() < 2 || head.is_zero() {
            return clean::node(self.cx, &head, factors);
        }
        Ok(head.with_children(factors))
    }

    /// The coefficients of the chosen terms move out of the head.
    fn applied(&self, chosen: &[&Expr]) -> Result<Expr> {
        let mut coefficient = self.head.coefficient.clone();
        let mut children: SmallVec<[Expr; 8]> = chosen.iter().copied().cloned().collect();
        for (term, _) in children.iter_mut().zip(&self.choices).filter(|(_, terms)| terms.len() > 1)
        {
            coefficient = &coefficient * &std::mem::replace(&mut term.coefficient, Number::ONE);
        }
        clean::node(self.cx, &self.head.clone().with_coefficient(coefficient), children)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;
    use cdbls_tensor::{ErrorKind, Limits};

    #[test]
    fn all_nesting_is_expanded_in_one_call() {
        let session = Session::new(&["D{#}::Derivative"]);
        assert_eq!(
            session.run("distribute", "2 k D{u (v - 3)} (1 + w)", &[]),
            "2k D(u v) + 2k D(u v) w-6k D(u)-6k D(u) w"
        );
        assert_eq!(
            session.run("distribute", r"(u + v)**2 \hat{u + v}", &[]),
            r"(u + v)**2 \hat{u + v}"
        );
    }

    #[test]
    fn numbers_move_out_of_a_distributable_head() {
        let session = Session::new(&["L{#}::Distributable"]);
        assert_eq!(session.run("distribute", "L(2 u - v, 3 w)", &[]), "2L(u , 3w)-L(v , 3w)");
    }

    #[test]
    fn too_many_terms_are_refused_before_any_is_made() {
        let session = Session::new(&[]);
        let cx = session.context().with_limits(Limits { terms: 7, ..Limits::default() });
        let error = super::distribute(&cx, &session.parse("(a + b) (c + d) (e + f)")).unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::Limit);
    }
}
