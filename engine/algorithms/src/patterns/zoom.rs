//! Hiding the terms that a step should not touch, and showing them again.

use itertools::Itertools;

use cdbls_tensor::algorithm::{Algorithm, Call, Example, Fact, Keeps, Typed};
use cdbls_tensor::matching::Pattern;
use cdbls_tensor::{Context, Expr, Name, Result, clean};

const RULES: Typed<Expr> =
    Typed::expression("rules", "A pattern for whole terms, such as `$k Q??$`, or a list of them.");
const PARTIAL: Typed<bool> =
    Typed::flag("partial", true, "Whether a pattern may match only some factors of a term.");

pub static ZOOM: Algorithm = Algorithm {
    name: "zoom",
    help: "Hides the terms that do not match, so that later steps act on the others alone. `unzoom` undoes it.",
    parameters: &[RULES.parameter, PARTIAL.parameter],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::HidesTerms],
    example: Example(
        &["ex := k u + m u.", "zoom(ex, $k Q??$)", "substitute(ex, $u -> v$)", "unzoom(ex);"],
        "k v + m u",
    ),
    apply: zoom,
};

pub static UNZOOM: Algorithm = Algorithm {
    name: "unzoom",
    help: "Shows the terms that the latest `zoom` hid.",
    parameters: &[],
    deep: true,
    keeps: Keeps::Value,
    facts: &[Fact::ShowsTerms],
    example: Example(
        &["ex := k u + m u.", "zoom(ex, $m Q??$)", "substitute(ex, $u -> 0$)", "unzoom(ex);"],
        "k u",
    ),
    apply: |call| unzoom(call.cx, call.expr),
};

fn zoom(call: &Call) -> Result<Expr> {
    let cx = call.cx;
    let pattern = |written| Pattern::new(left_of_rule(written));
    let patterns: Vec<_> = call.get(&RULES).entries().iter().map(pattern).collect::<Result<_>>()?;
    let is_selected = |term: &Expr| {
        let matches = patterns.iter().map(|pattern| pattern.matches(cx, term, call.get(&PARTIAL)));
        Ok(term.name != Name::HIDDEN
            && matches.process_results(|mut matches| matches.any(|found| found))?)
    };
    call.inside_out(&|node| node.may_contain(Name::SUM), &|sum, place| {
        let is_outermost = place
            .parent()
            .is_none_or(|parent| matches!(parent.name, Name::EQUALS | Name::INTEGRAL));
        if sum.name != Name::SUM || !is_outermost {
            return Ok(None);
        }
        let selected = cx.map_parallel(sum.children(), sum.size(), is_selected)?;
        let mut terms = Vec::new();
        for (is_selected, run) in
            &sum.children().iter().zip(selected).chunk_by(|(_, is_selected)| *is_selected)
        {
            let run = run.map(|(term, _)| term.clone());
            if is_selected {
                terms.extend(run);
            } else {
                terms.push(Expr::new(Name::HIDDEN, vec![clean::sum(cx, run)?]));
            }
        }
        clean::node(cx, sum, terms).map(Some)
    })
}

fn left_of_rule(written: &Expr) -> &Expr {
    match (written.name, written.children()) {
        (Name::ARROW, [left, ..]) => left,
        _ => written,
    }
}

fn unzoom(cx: &Context, node: &Expr) -> Result<Expr> {
    match (node.name, node.children()) {
        _ if !node.may_contain(Name::HIDDEN) => Ok(node.clone()),
        (Name::HIDDEN, [content]) => {
            Ok(content.clone().scaled(&node.coefficient).in_place_of(node))
        }
        (_, children) => clean::node(
            cx,
            node,
            children.iter().map(|child| unzoom(cx, child)).collect::<Result<Vec<_>>>()?,
        ),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn each_run_of_other_terms_is_hidden_in_place_and_unzoom_undoes_one_zoom() {
        let session = Session::new(&[]);
        let run = |algorithm, expr, arguments: &[&str]| {
            session.try_run(algorithm, &expr, arguments).unwrap()
        };
        let once = run("zoom", session.parse("u - v + k x + k y + w"), &["k Q??"]);
        assert_eq!(session.show(&once), " ...  + k x + k y +  ... ");
        let twice = run("zoom", once.clone(), &["x Q??"]);
        assert_eq!(session.show(&twice), " ...  + k x +  ... ");
        assert_eq!(run("unzoom", twice, &[]), once);
        assert_eq!(session.show(&run("unzoom", once, &[])), "u-v + k x + k y + w");
    }
}
