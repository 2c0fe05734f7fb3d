//! The check behind `--verify` accepts what an algorithm gives, and catches a fault planted in any
//! term.

use cdbls_tensor::{Expr, Name};
use cdbls_verify::{Budget, Reading, Verdict, compare};

use crate::trial::Trial;

/// Each term of each result has a `T`, which has no symmetry.
const CASES: &[(&str, &str)] = &[
    ("distribute", "T_{a}^{b} (u_{b} + F_{b c} v^{c}) (x + p)"),
    ("product_rule", "P_{a}{T_{b c} t^{b} p R^{c}_{d e f}}"),
    ("canonicalise", "T^{d e} R_{e a d b} + F_{c b} T^{c}_{a} + T_{a}^{c} t_{c} t_{b}"),
    ("eliminate_metric", "g_{a c} T^{c}_{b} x + g^{c d} T_{a c} S_{d b}"),
    ("join_gamma", "G_{a b} G_{c} T^{c d}"),
];

/// `expr` with the indices of its `T` exchanged.
fn transposed(expr: &Expr) -> Expr {
    let mut children: Vec<Expr> = expr.children().iter().map(transposed).collect();
    if expr.name == Name::new("T") {
        children.reverse();
    }
    expr.with_children(children)
}

#[test]
fn a_wrong_sign_a_lost_term_and_a_swapped_index_are_caught() {
    let session = Trial::new(4, true).session;
    for (algorithm, text) in CASES {
        let input = session.parse(text);
        let result = session.try_run(algorithm, &input, &[]).unwrap();
        let result = session.try_run("distribute", &result, &[]).unwrap();
        let verdict = |result: &Expr| {
            compare(&session.context(), &input, result, Reading::Fields, Budget::STEP).unwrap()
        };
        assert!(result != input && result.terms().len() > 1, "{algorithm}");
        assert_eq!(verdict(&result), Verdict::Same, "{algorithm}");
        for (at, term) in result.terms().iter().enumerate() {
            for faulty in [term.clone().negated(), Expr::zero(), transposed(term)] {
                let verdict = verdict(&result.with_child(at, faulty.clone()));
                assert!(
                    matches!(verdict, Verdict::Different(_)),
                    "{algorithm}: {faulty} for {term}: {verdict:?}"
                );
            }
        }
    }
}
