//! A component is given twice, or against the symmetry of its tensor.

use cdbls_tensor::{Context, Expr, Kind, Kinds, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Check, Group, Rule};
use crate::flow::Call;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "conflicting-components",
    group: Group::Indices,
    summary: "A component is given twice, or against the symmetry of its tensor.",
    explanation: "`evaluate` adds up two rules for one component, so a label that was copied and \
        not changed gives a wrong entry and loses another. It also takes `F_{t x}` and `F_{x t}` \
        as they are given, even if they contradict the declared symmetry.",
    wrong: &[
        "{t, r}::Coordinate.",
        "{a, b}::Indices(values={t, r}).",
        "ex := g_{a a}.",
        "evaluate(ex, $g_{t t} = -1, g_{t t} = r**2$);",
    ],
    right: &[
        "{t, r}::Coordinate.",
        "{a, b}::Indices(values={t, r}).",
        "ex := g_{a a}.",
        "evaluate(ex, $g_{t t} = -1, g_{r r} = r**2$);",
    ],
    checks: &[Check::Call(check)],
};

const SYMMETRIC: Kinds = Kinds::of(&[Kind::Symmetric, Kind::Metric, Kind::InverseMetric]);
const RIEMANN: Kinds = Kinds::of(&[Kind::RiemannTensor, Kind::WeylTensor]);

fn check(call: &Call, report: &mut Report) {
    let Some(components) = call.components() else { return };
    let mut given: FxHashMap<&Expr, &Expr> = FxHashMap::default();
    for (component, value) in components.rules() {
        let problem = match given.insert(component, value) {
            Some(_) if component.has_indices() => {
                Some(format!("`{component}` is given twice, and the two values are added up"))
            }
            _ => against_symmetry(call.cx, component, &given),
        };
        if let Some(message) = problem {
            components.warn(report, message);
            return;
        }
    }
}

/// Compares a component with those that differ from it by one exchange of indices.
fn against_symmetry(
    cx: &Context,
    component: &Expr,
    given: &FxHashMap<&Expr, &Expr>,
) -> Option<String> {
    let indices = component.children();
    let kinds = Kinds::ANTISYMMETRIC | SYMMETRIC | RIEMANN;
    if indices.len() < 2 || !indices.iter().all(|index| index.is_index() && cx.is_value(index)) {
        return None;
    }
    let kind = cx.declaration(component, kinds)?.property.kind;
    let is_symmetric = SYMMETRIC.meets(kind);
    let value = given[component];
    let pairs = (0..indices.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let mut pairs = pairs.filter(|&(first, second)| {
        // The Riemann tensor is antisymmetric in its first two indices, and in its last two.
        indices[first].role == indices[second].role
            && (!RIEMANN.meets(kind) || first / 2 == second / 2)
    });
    pairs.find_map(|(first, second)| {
        let mut exchanged = indices.to_vec();
        exchanged.swap(first, second);
        let mirror = component.with_children(exchanged);
        let mirrored = (*given.get(&mirror)?).clone();
        let expected = if is_symmetric { mirrored } else { mirrored.negated() };
        plainly_differ(value, &expected).then(|| {
            let due = match is_symmetric {
                _ if mirror == *component => "zero".into(),
                true => format!("the same as `{mirror}`"),
                false => format!("minus `{mirror}`"),
            };
            format!(
                "`{component}` should be {due}, as `{}` is `{}`, but it is used as given",
                component.name,
                kind.name()
            )
        })
    })
}

/// True only where no algebra is needed to see it: the factor or the symbols are not the same.
fn plainly_differ(this: &Expr, that: &Expr) -> bool {
    let symbols = |value: &Expr| -> FxHashSet<Name> {
        let leaves = value.descendants().filter(|part| part.is_leaf() && !part.is_number());
        leaves.map(|leaf| leaf.name).collect()
    };
    let is_multiple = this.is_like(that) || *this == that.clone().negated();
    this != that && (is_multiple || symbols(this) != symbols(that))
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    const START: &str = "{t,x}::Coordinate.\n{a,b}::Indices(values={t,x}).\n\
        F_{a b}::AntiSymmetric.\nS_{a b}::Symmetric.\ns := F_{a b} S_{a b}.\n";

    #[test]
    fn the_two_halves_must_fit() {
        for rules in [
            "W«$F_{t x} = p + q, F_{x t} = p + q$»",
            "W«$S_{t x} = p, S_{x t} = q$»",
            "W«$F_{t t} = 1$»",
            "$F_{t x} = p + q, F_{x t} = -q - p, F_{t t} = 0, S_{t x} = p q, S_{x t} = q p$",
        ] {
            assert_findings(RULE.code, &format!("{START}evaluate(s, {rules})"));
        }
    }

    #[test]
    fn named_and_joined_lists_are_read_too() {
        let named = "r := {v_{t} = 1, v_{x} = 2}.\n";
        assert_findings(
            RULE.code,
            &format!("{START}{named}evaluate(s, W«join(r, $v_{{t}} = 3$)»)"),
        );
        assert_findings(
            RULE.code,
            &format!("{START}r := {{g_{{t t}} = 1, g_{{t t}} = 2}}.\ncomplete(W«r», $g$)"),
        );
    }
}
