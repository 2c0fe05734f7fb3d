//! Why a `substitute` matched nothing.
//!
//! Each guess changes one thing, in the pattern or in the expression, and asks the real matcher
//! again. If `v_{a}` does not match but `v^{a}` does, then the position was in the way.

use cdbls_algorithms::arithmetic::distribute;
use cdbls_tensor::matching::{Bound, Pattern, Rules};
use cdbls_tensor::{Context, Expr, Name, print};
use itertools::Itertools;

use super::variations;

/// The guesses are tried on this many rules and terms, and on terms of at most this many nodes.
const MOST_RULES: usize = 12;
const MOST_TERMS: usize = 60;
const LARGEST_TERM: usize = 400;

/// Maths that is longer than this is cut in a message.
const LONGEST_QUOTE: usize = 80;

type Guess = fn(&Search) -> Option<String>;

/// The smallest slips come first.
const GUESSES: [Guess; 9] = [
    hidden_term,
    position,
    index_set,
    slot_order,
    missing_wildcard,
    bracket,
    derivative,
    position_and_set,
    number_of_indices,
];

/// `None` if a rule does match, or no reason is found.
pub fn why_no_match(cx: &Context, expr: &Expr, rules: &Expr) -> Option<String> {
    let rules = Rules::new(cx, rules).ok()?;
    let mut terms = Vec::new();
    gather_terms(expr, &mut terms);
    let searches = rules.iter().take(MOST_RULES).map(|rule| Search {
        cx,
        written: &rule.pattern,
        pattern: rule.pattern.shape,
        terms: &terms,
    });
    let searches = searches.collect_vec();
    if searches.iter().any(Search::matches_as_written) {
        return None;
    }
    let ask = |guess: &Guess| searches.iter().find_map(guess);
    let reason = ask(&(condition as Guess))
        .or_else(|| GUESSES.iter().find_map(ask))
        .or_else(|| missing_name(searches.iter().exactly_one().ok()?, expr))?;
    Some(format!("Nothing matched: {reason}"))
}

/// A small expression is kept whole, so that a pattern that is a sum can match it.
fn gather_terms<'a>(expr: &'a Expr, terms: &mut Vec<&'a Expr>) {
    if expr.size() > LARGEST_TERM {
        expr.arguments().for_each(|part| gather_terms(part, terms));
    } else if terms.len() < MOST_TERMS {
        terms.push(expr);
    }
}

struct Search<'a> {
    cx: &'a Context<'a>,
    written: &'a Pattern<'a>,
    /// Without its conditions.
    pattern: &'a Expr,
    terms: &'a [&'a Expr],
}

impl<'a> Search<'a> {
    fn matches_as_written(&self) -> bool {
        let mut nodes = self.terms.iter().flat_map(|term| visible(term));
        nodes.any(|node| self.written.matches(self.cx, node, true).unwrap_or(false))
    }

    /// The first node of the expression that `pattern` matches.
    fn find(&self, pattern: &Expr) -> Option<&'a Expr> {
        self.terms.iter().find_map(|term| self.find_in(pattern, term))
    }

    fn find_in<'t>(&self, pattern: &Expr, term: &'t Expr) -> Option<&'t Expr> {
        self.cx.check_interrupt().ok()?;
        let pattern = Pattern::new(pattern).ok()?;
        visible(term).into_iter().find(|node| pattern.matches(self.cx, node, true).unwrap_or(false))
    }

    /// The first node that the pattern matches once `change` has been made to its term.
    fn find_after(&self, change: impl Fn(&Expr) -> Vec<Expr>) -> Option<&'a Expr> {
        let mut nodes = self.terms.iter().flat_map(|term| visible(term).into_iter().rev());
        nodes.find(|node| change(node).iter().any(|new| self.find_in(self.pattern, new).is_some()))
    }

    fn quote(&self, expr: &Expr) -> String {
        let text = print::input_form(self.cx, &expr.detached().without_coefficient());
        match text.trim().char_indices().nth(LONGEST_QUOTE) {
            Some((end, _)) => format!("`{}…`", &text.trim()[..end]),
            None => format!("`{}`", text.trim()),
        }
    }
}

/// The nodes that `substitute` tries, parents first: not those that `zoom` has hidden.
fn visible(node: &Expr) -> Vec<&Expr> {
    if node.name == Name::HIDDEN {
        return Vec::new();
    }
    [node].into_iter().chain(node.arguments().flat_map(visible)).collect()
}

fn condition(search: &Search) -> Option<String> {
    let found = search.quote(search.find(search.pattern)?);
    Some(format!("{found} fits the pattern, but not its condition."))
}

fn hidden_term(search: &Search) -> Option<String> {
    let nodes = search.terms.iter().flat_map(|term| term.descendants());
    let mut hidden = nodes.filter(|node| node.name == Name::HIDDEN).flat_map(Expr::arguments);
    let found = search.quote(hidden.find_map(|term| search.find_in(search.pattern, term))?);
    Some(format!("{found} is hidden by `zoom`. Call `unzoom` first."))
}

fn position(search: &Search) -> Option<String> {
    let moved = variations::positions(search.pattern).find(|moved| search.find(moved).is_some())?;
    Some(format!(
        "the position of an index differs. The rule has {}, and {} would match.",
        search.quote(search.pattern),
        search.quote(&moved)
    ))
}

fn index_set(search: &Search) -> Option<String> {
    let cx = search.cx;
    let loose = variations::any_indices(search.pattern);
    let node = search.find(&loose)?;
    let pattern = Pattern::new(&loose).ok()?;
    let found = pattern.find(cx, node, true).ok()??;
    let set_of = |index: &Expr| cx.index_set(index).map(|set| set.name);
    let describe = |index: &Expr| match set_of(index) {
        Some(set) if set.text().is_empty() => "in the index set with no name".into(),
        Some(set) => format!("in the index set `{set}`"),
        None if cx.is_value(index) => "a single value".into(),
        None => "in no index set".to_owned(),
    };
    let mut indices = found.matcher.bindings.iter();
    indices.find_map(|binding| {
        let own = Expr::symbol(binding.pattern.name.stem()?);
        let differs = describe(&own) != describe(binding.value) || cx.is_value(&own);
        (matches!(binding.bound, Bound::Index { .. }) && differs && !own.is_like(binding.value))
            .then(|| {
                format!(
                    "the rule's `{own}` is {}, but `{}` in {} is {}. Write `{own}?` to take any index.",
                    describe(&own),
                    binding.value.detached(),
                    search.quote(node),
                    describe(binding.value)
                )
            })
    })
}

fn slot_order(search: &Search) -> Option<String> {
    let mut orders = variations::slot_orders(search.pattern).into_iter();
    let reordered = orders.find(|reordered| search.find(reordered).is_some())?;
    Some(format!(
        "the order of the slots differs, and `substitute` uses no symmetry. The rule has {}, and \
         {} would match.",
        search.quote(search.pattern),
        search.quote(&reordered)
    ))
}

fn missing_wildcard(search: &Search) -> Option<String> {
    let (name, widened) = variations::object_wildcards(search.pattern)
        .find(|(_, widened)| search.find(widened).is_some())?;
    let takes =
        if name.wildcard().is_some() { "only a name with no indices" } else { "only itself" };
    Some(format!(
        "`{name}` matches {takes}. With `??`, as in {}, it would take any expression.",
        search.quote(&widened)
    ))
}

fn bracket(search: &Search) -> Option<String> {
    // Multiplying out more brackets than these could take long.
    const MOST_SUMS: usize = 4;
    let found = search.find_after(|node| {
        let sums = node.descendants().filter(|part| part.name == Name::SUM).count();
        let expanded = (1..=MOST_SUMS).contains(&sums).then(|| distribute(search.cx, node).ok());
        expanded.into_iter().flatten().collect()
    })?;
    Some(format!("a bracket is in between, in {}. Call `distribute` first.", search.quote(found)))
}

fn derivative(search: &Search) -> Option<String> {
    let cx = search.cx;
    if let Some(found) = search.find_after(|node| vec![variations::nested_derivatives(cx, node)]) {
        return Some(format!(
            "{} is one derivative with several indices, and needs a rule with as many.",
            search.quote(found)
        ));
    }
    let found = search.find_after(|node| variations::without_a_derivative(cx, node))?;
    Some(format!("a derivative is in between, in {}.", search.quote(found)))
}

fn position_and_set(search: &Search) -> Option<String> {
    let loose = variations::any_indices(search.pattern);
    let found = variations::positions(&loose).find_map(|moved| search.find(&moved))?;
    Some(format!(
        "the indices of {} differ from those of the rule's {} in position and in index set.",
        search.quote(found),
        search.quote(search.pattern)
    ))
}

fn number_of_indices(search: &Search) -> Option<String> {
    let count = |node: &Expr| node.indices().count();
    visible(search.pattern).into_iter().filter(|node| !is_structure(node)).find_map(|wanted| {
        let nodes = search.terms.iter().flat_map(|term| visible(term));
        let namesakes = nodes.filter(|node| node.name == wanted.name).collect_vec();
        let other = namesakes.first().filter(|_| {
            namesakes.iter().all(|node| count(node) != count(wanted))
                && wanted.children().iter().all(|child| child.name != Name::ANY_CHILDREN)
        })?;
        Some(format!(
            "the rule's {} and the expression's {} differ in their number of indices.",
            search.quote(wanted),
            search.quote(other)
        ))
    })
}

fn missing_name(search: &Search, expr: &Expr) -> Option<String> {
    let mut names = visible(search.pattern).into_iter().filter(|node| !is_structure(node));
    let missing = names.find(|node| expr.descendants().all(|other| other.name != node.name))?;
    Some(format!("the expression has no `{}`.", missing.name))
}

/// Whether `node` is anything but a name that the user wrote out.
fn is_structure(node: &Expr) -> bool {
    matches!(node.name, Name::PRODUCT | Name::SUM | Name::POWER | Name::NUMBER)
        || node.name.wildcard().is_some()
}

#[cfg(test)]
mod tests {
    use cdbls_tensor::testing::Session;

    fn reason(expr: &str, rule: &str) -> String {
        let session = Session::new(&[
            "{a, b, c}::Indices(space, position=independent)",
            "{i, j}::Indices(colour, position=independent)",
            r"\partial{#}::PartialDerivative",
        ]);
        super::why_no_match(&session.context(), &session.parse(expr), &session.parse(rule))
            .unwrap_or_default()
    }

    #[test]
    fn the_nearest_miss_is_named() {
        for (expr, rule, expected) in [
            ("k v^{a}", "v_{b} -> w_{b}", "`v^{b}` would match"),
            ("k v_{i}", "v_{a} -> w_{a}", "`i` in `v_{i}` is in the index set `colour`"),
            ("F_{a b} u^{a}", "F_{b c} u^{c} -> w_{b}", "`F_{c b} u^{c}` would match"),
            ("G_{a}^{b}", "G^{b}_{a} -> 0", "`G_{b}^{a}` would match"),
            (
                r"g_{a b} \partial_{c}{v^{b}}",
                "g_{a b} v^{b} -> v_{a}",
                "a derivative is in between",
            ),
            (r"\partial_{a b}{f}", r"\partial_{a}{f} -> 0", "one derivative with several"),
            (r"\partial_{a}{u_{b} f}", r"\partial_{a}{X?} -> 0", "`X?` matches only a name"),
            ("u_{a} (v^{a} + w^{a})", "u_{a} v^{a} -> 1", "Call `distribute` first"),
            (r"k + \ldots{m}", "m -> 0", "hidden by `zoom`"),
            ("T_{a a}", "T_{b? c?} | b? != c? -> 0", "not its condition"),
            ("R_{a b}", "R -> 0", "number of indices"),
            ("v^{i}", "v_{a} -> w_{a}", "in position and in index set"),
            ("u_{a}", "w_{a} -> 0", "has no `w`"),
        ] {
            let found = reason(expr, rule);
            assert!(found.contains(expected), "{expr} with {rule}: {found}");
        }
    }

    #[test]
    fn a_rule_that_matches_needs_no_reason() {
        assert_eq!(reason("k v_{a}", "v_{b} -> v_{b}"), "");
    }
}
