//! The `values` of an index and its `Integer` range do not have the same size.

use cdbls_tensor::Property;

use super::{Check, Group, Rule};
use crate::flow::Declared;
use crate::report::Report;

pub static RULE: Rule = Rule {
    code: "range-and-values",
    group: Group::Declarations,
    summary: "The `values` of an index and its `Integer` range do not have the same size.",
    explanation: "`evaluate` runs over the values, while the trace of a Kronecker delta may be \
        the size of the range. The two then disagree.",
    wrong: &[
        "{t, x, y}::Coordinate.",
        "{a, b}::Indices(values={t, x, y}).",
        "{a, b}::Integer(0..3).",
    ],
    right: &[
        "{t, x, y}::Coordinate.",
        "{a, b}::Indices(values={t, x, y}).",
        "{a, b}::Integer(0..2).",
    ],
    checks: &[Check::Declaration(check)],
};

fn check(declared: &Declared, report: &mut Report) {
    let Ok(new) = declared.result else { return };
    for old in &declared.earlier {
        let Some([values, size]) = sizes(new, &old.property).or_else(|| sizes(&old.property, new))
        else {
            continue;
        };
        if values != size {
            let message = format!(
                "{} has {values} values but a range of {size}, so `evaluate` and the trace of a delta may disagree",
                declared.document.quote(declared.objects[old.object].span.clone())
            );
            old.label(report.warning(declared.statement.clone(), message), "the other declaration");
            return;
        }
    }
}

/// The number of values of an index set, and the size of the range of an `Integer`.
fn sizes(indices: &Property, integer: &Property) -> Option<[i64; 2]> {
    let values = Some(indices.index_set()?.values.len()).filter(|count| *count > 0)?;
    Some([values as i64, integer.range()?.size.as_integer()?])
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::assert_findings;

    #[test]
    fn either_may_come_first() {
        assert_findings(RULE.code, "{a,b}::Integer(1..3).\nW«{a,b}::Indices(values={1,2}).»");
        assert_findings(RULE.code, "{a,b}::Integer(1..d).\n{a,b}::Indices(values={1,2}).");
    }
}
