//! From the syntax tree of maths to a clean, checked expression.

use cdbls_number::BigInt;
use cdbls_syntax::maths::{self, Head, Node, Operator};

use crate::notation::{refuse_misread_latex, with_wedges};
use crate::walk::Place;
use crate::{Context, Error, Expr, Name, Number, PROPERTIES, Result, clean, indices};

/// The value of the Python variable that `@(name)` refers to.
pub type Variables<'a> = &'a (dyn Fn(&str) -> Option<Expr> + Sync);

/// Everything that reading maths does, up to but without `post_process`.
pub fn build(cx: &Context, tree: &Node, variables: Variables) -> Result<Expr> {
    build_written(cx, as_written(tree), variables)
}

/// [`build`] for a caller that already has the tree [`as_written`].
pub fn build_written(cx: &Context, mut expr: Expr, variables: Variables) -> Result<Expr> {
    refuse_misread_latex(&expr)?;
    expr = with_wedges(&expr)?.unwrap_or(expr);
    if expr.may_contain(Name::PULL)
        && let Some(filled) = insert_pulled(cx, &expr, &Place::top(), variables)?
    {
        expr = if expr.is_index() { filled.in_place_of(&expr) } else { filled };
    }
    cx.check_depth(&expr)?;
    let expr = clean::deep(cx, &expr)?;
    indices::check(cx, value_of_keyword(&expr).unwrap_or(&expr))?;
    Ok(indices::rename_shadows(cx, &expr).unwrap_or(expr))
}

/// The arguments of a declaration are read as maths too, but `metric=g_{a b}` is no equation whose
/// sides must agree.
fn value_of_keyword(expr: &Expr) -> Option<&Expr> {
    let (Name::EQUALS, [key, value]) = (expr.name, expr.children()) else { return None };
    let mut keywords = PROPERTIES.iter().flat_map(|property| property.parameters);
    (key.is_leaf() && keywords.any(|keyword| keyword.name == key.name.text())).then_some(value)
}

/// [`build`] for text that pulls in no variables.
pub fn parse(cx: &Context, text: &str) -> Result<Expr> {
    match maths::parse(text).map_err(|error| Error::runtime(error.message))? {
        Some(tree) => build(cx, &tree, &|_| None),
        None => Ok(Expr::empty()),
    }
}

/// The variables that `tree` pulls in, in written order.
pub fn pulled_names(tree: &Node) -> Vec<&str> {
    let mut names = Vec::new();
    let mut pending = vec![tree];
    while let Some(node) = pending.pop() {
        if let Head::Pull(name) = &node.head {
            names.push(name.as_str());
        }
        pending.extend(node.children.iter().rev());
    }
    names
}

/// Node for node, with no clean-up. `@(name)` becomes a placeholder whose first child is the name.
pub fn as_written(node: &Node) -> Expr {
    let mut children: smallvec::SmallVec<[Expr; 8]> =
        node.children.iter().map(as_written).collect();
    let mut expr = match &node.head {
        Head::Name(name) => Expr::symbol(Name::new(name)).with_children(children),
        Head::Integer(digits) if children.is_empty() => Expr::number(integer(digits)),
        // With indices, as in `1_{a b}`, digits are a name.
        Head::Integer(digits) => Expr::symbol(Name::new(digits)).with_children(children),
        Head::Float(value) if children.is_empty() => Expr::number(Number::float(*value)),
        Head::Float(value) => Expr::symbol(Name::new(&value.to_string())).with_children(children),
        Head::Pull(name) => Expr::new(Name::PULL, vec![Expr::symbol(Name::new(name))]),
        // The indices of `@(name)_{a}` wait in the placeholder, to go on whatever is pulled in.
        Head::Operator(Operator::IndexBracket) if children[0].name == Name::PULL => {
            children[0].with_children([children[0].children(), &children[1..]].concat())
        }
        Head::Operator(operator) => match operator_name(*operator) {
            Some(name) => Expr::symbol(name).with_children(children),
            None => {
                let operand = children.pop().unwrap_or_else(Expr::one);
                let coefficient = -&operand.coefficient;
                operand.with_coefficient(coefficient)
            }
        },
    };
    expr.role = node.role;
    expr.in_square_brackets = node.in_square_brackets;
    expr
}

fn integer(digits: &str) -> Number {
    digits.parse().map_or_else(
        |_| digits.parse::<BigInt>().expect("the parser gives digits").into(),
        Number::integer,
    )
}

/// `None` for a minus sign, which is a coefficient and not a node.
fn operator_name(operator: Operator) -> Option<Name> {
    Some(match operator {
        Operator::Negate => return None,
        Operator::Sum => Name::SUM,
        Operator::Product => Name::PRODUCT,
        Operator::Divide => Name::FRACTION,
        Operator::Power => Name::POWER,
        Operator::Wedge => Name::WEDGE,
        Operator::Factorial => Name::FACTORIAL,
        Operator::Sequence => Name::SEQUENCE,
        Operator::Equals => Name::EQUALS,
        Operator::Unequals => Name::UNEQUALS,
        Operator::Less => Name::LESS,
        Operator::Greater => Name::GREATER,
        Operator::Conditional => Name::CONDITIONAL,
        Operator::Arrow => Name::ARROW,
        Operator::List => Name::LIST,
        Operator::Tie => Name::TIE,
        Operator::IndexBracket => Name::INDEX_BRACKET,
    })
}

/// Fills the placeholders from left to right, each relabelled against what is there so far.
fn insert_pulled(
    cx: &Context,
    expr: &Expr,
    place: &Place,
    variables: Variables,
) -> Result<Option<Expr>> {
    let insert = |child: &Expr, place: &Place| insert_pulled(cx, child, place, variables);
    let edited = place.edit_children(cx, expr, &|child| child.may_contain(Name::PULL), &insert)?;
    let (Name::PULL, [name, own @ ..]) = (expr.name, edited.as_deref().unwrap_or(expr.children()))
    else {
        return Ok(edited.map(|children| expr.with_children(children)));
    };
    let name = name.name.text();
    let value = variables(name)
        .ok_or_else(|| Error::runtime(format!("Python object '{name}' does not exist.")))?;
    let value = match value.name {
        _ if own.is_empty() => value,
        Name::SUM | Name::PRODUCT => Expr::new(Name::INDEX_BRACKET, [&[value], own].concat()),
        _ => value.with_children([value.children(), own].concat()),
    };
    place.relabel(cx, value.scaled(&expr.coefficient)).map(Some)
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[track_caller]
    fn assert_pulls(text: &str, expected: &str) {
        let session = Session::new(&["{i,j,k,l}::Indices", "D{#}::Derivative"]);
        let variables = |name: &str| match name {
            "norm" => Some(session.parse("u_{i} u_{i}")),
            "vector" => Some(session.parse("u_{i}")),
            "two" => Some(session.parse("2")),
            _ => None,
        };
        let tree = cdbls_syntax::maths::parse(text).unwrap().unwrap();
        assert_eq!(
            session.show(&super::build(&session.context(), &tree, &variables).unwrap()),
            expected
        );
    }

    #[test]
    fn pulled_dummies_make_way() {
        assert_pulls("@(norm) w_{i} @(norm)", "u_{j} u_{j} w_{i} u_{k} u_{k}");
        assert_pulls("@(norm)**2 w_{i}", "(u_{i} u_{i})**2 w_{i}");
    }

    #[test]
    fn dummies_make_way_for_a_pulled_free_index() {
        assert_pulls("v_{i} w_{i} @(vector)", "v_{j} w_{j} u_{i}");
    }

    #[test]
    fn a_minus_sign_hides_nothing() {
        assert_pulls("D_{i}{x - @(norm)}", "D_{i}(x-u_{j} u_{j})");
    }

    #[test]
    fn the_summation_sign_of_latex_is_refused() {
        let error = Session::new(&[]).try_parse(r"2 \sum_{i} u_{i}").unwrap_err();
        assert_eq!(error.message(), r"\sum cannot have indices.");
    }

    #[test]
    fn the_degree_of_a_root_is_refused() {
        let error = Session::new(&[]).try_parse(r"1/\sqrt[3]{x}").unwrap_err();
        assert_eq!(error.hint(), Some("write the root as a power, such as x**(1/3)"));
    }

    #[test]
    fn a_number_can_be_pulled_into_an_index() {
        assert_pulls("w_{@(two)}", "w_{2}");
    }

    #[test]
    fn a_lone_keyword_may_have_a_value_with_indices() {
        let session = Session::new(&[]);
        assert!(session.try_parse("metric = g_{a b}").is_ok());
        assert!(session.try_parse("m = g_{a b}").is_err());
    }
}
