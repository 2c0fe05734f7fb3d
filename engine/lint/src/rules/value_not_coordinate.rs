//! A name among the `values` of an index set is not a Coordinate.

use cdbls_syntax::maths::Head;
use cdbls_tensor::{Expr, Kinds, Name};

use super::{Check, Group, Rule};
use crate::flow::Declared;
use crate::piece::descendants;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "value-not-coordinate",
    group: Group::Declarations,
    summary: "A name among the `values` of an index set is not a Coordinate.",
    explanation: "It is then read as an index of its own wherever it labels a component, and those \
        components are lost.",
    wrong: &["t::Coordinate.", "{a, b}::Indices(values={t, r})."],
    right: &["{t, r}::Coordinate.", "{a, b}::Indices(values={t, r})."],
    checks: &[Check::Declaration(check)],
};

fn check(declared: &Declared, report: &mut Report) {
    let Some(set) = declared.result.as_ref().ok().and_then(|property| property.index_set()) else {
        return;
    };
    for node in declared.arguments.into_iter().flat_map(descendants).filter(|_| declared.is_certain)
    {
        let Head::Name(name) = &node.head else { continue };
        let value = Expr::symbol(Name::new(name));
        let is_declared_later = declared.document.habits(name).declared.meets(Kinds::VALUE);
        if set.values.contains(&value) && !declared.cx.is_value(&value) && !is_declared_later {
            report
                .warning(node.span.clone(), format!("the index value `{name}` is not a Coordinate"))
                .hint(format!("declare `{name}::Coordinate.`"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn the_coordinates_may_come_second() {
        assert_findings(RULE.code, "{a,b}::Indices(values={t, 1, W«r»}).\nt::Coordinate.");
    }
}
