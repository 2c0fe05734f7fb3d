//! Reading the arguments of a declaration.

use itertools::Itertools;

use super::{
    Details, IndexSet, Inheritance, Kind, Kinds, Position, Property, Range, Spinor, Tableau,
};
use crate::collect::collect_terms;
use crate::{Context, Error, Expr, Name, Number, Result, bail, clean};

/// The most values that a range in `values=` may stand for.
const MAX_VALUES: i64 = 100;

type Arguments = Vec<(&'static str, Expr)>;

/// An argument that these do not know is an error. The others ignore it, as in Cadabra.
const STRICT: Kinds = Kinds::IMPLICIT_INDEX.and(Kinds::of(&[Kind::Indices]));

/// Fills in the arguments of `property`, and what they mean.
pub fn read(cx: &Context, written: &Expr, property: &mut Property) -> Result<()> {
    let kind = property.kind;
    // Published scripts pass arguments to properties that take none.
    if !kind.spec().parameters.is_empty() {
        for entry in written.entries() {
            match with_key(kind, entry) {
                Some(argument) => property.arguments.push(argument),
                None if STRICT.meets(kind) => return Err(unknown_key(kind, entry)),
                None => property.ignored.push(entry.detached()),
            }
        }
    }
    property.details = details(cx, kind, &property.arguments)?;
    Ok(())
}

/// The keys of a property, for a message.
pub fn keys(kind: Kind) -> String {
    kind.spec().parameters.iter().map(|parameter| parameter.name).join(", ")
}

fn details(cx: &Context, kind: Kind, arguments: &Arguments) -> Result<Details> {
    let get = |key: &str| arguments.iter().find(|(found, _)| *found == key).map(|(_, value)| value);
    Ok(match kind {
        Kind::Indices => {
            let values = get("values").map_or(Ok(Vec::new()), values)?;
            Details::IndexSet(IndexSet {
                name: get("name").map_or(Name::EMPTY, word),
                parent: get("parent").map(word),
                position: get("position").map_or(Ok(Position::Free), position)?,
                range: range_of_values(&values),
                values,
                members: Vec::new(),
            })
        }
        Kind::Integer => get("range")
            .map_or(Ok(Details::None), |written| range(cx, written).map(Details::Range))?,
        Kind::TableauSymmetry => Details::Tableaux(tableaux(arguments)?),
        Kind::RiemannTensor | Kind::WeylTensor => {
            Details::Tableaux(vec![Tableau { rows: vec![vec![0, 2], vec![1, 3]] }])
        }
        Kind::Weight | Kind::WeightInherit => Details::Weight {
            label: get("label").map_or(Name::EMPTY, word),
            value: match get("value").or(get("self")) {
                Some(Expr { name: Name::NUMBER, coefficient, .. }) => coefficient.clone(),
                Some(_) => bail!("{}: weight should be an explicit rational.", kind.name()),
                None => Number::integer((kind == Kind::Weight).into()),
            },
            inheritance: match get("type").map(|value| word(value).text().to_lowercase()).as_deref()
            {
                None | Some("multiplicative") => Inheritance::Multiplicative,
                Some("additive") => Inheritance::Additive,
                Some("power") => Inheritance::Power,
                Some(_) => {
                    bail!("WeightInherit: type should be multiplicative, additive or power.")
                }
            },
        },
        Kind::Spinor => Details::Spinor(spinor(get("dimension"), get("type"), get("chirality"))?),
        Kind::Depends => {
            arguments
                .iter()
                .flat_map(|(_, value)| value.entries())
                .try_for_each(|on| check_dependence(cx, on))?;
            Details::None
        }
        _ => Details::None,
    })
}

/// `None` if the property has no such key, or takes nothing without one.
fn with_key(kind: Kind, entry: &Expr) -> Option<(&'static str, Expr)> {
    let parameters = kind.spec().parameters;
    let named = |key: &Expr| parameters.iter().find(|parameter| parameter.name == key.name.text());
    if let (Name::EQUALS, [key, value]) = (entry.name, entry.children()) {
        return Some((named(key)?.name, value.detached()));
    }
    let positional = parameters.iter().find(|parameter| parameter.positional);
    Some((positional.or_else(|| named(entry))?.name, entry.detached()))
}

fn unknown_key(kind: Kind, entry: &Expr) -> Error {
    let key = if entry.name == Name::EQUALS { &entry.children()[0] } else { entry };
    Error::runtime(format!("Property '{}' does not accept key '{key}'.", kind.name()))
        .with_hint(format!("its keys are {}", keys(kind)))
}

/// A name that may be in quotes.
fn word(value: &Expr) -> Name {
    Name::new(value.to_string().trim_matches('"'))
}

fn position(value: &Expr) -> Result<Position> {
    let found = Position::ALL.into_iter().find(|position| position.word() == word(value).text());
    found.ok_or_else(|| Error::runtime("Position type should be fixed, free or independent."))
}

fn values(written: &Expr) -> Result<Vec<Expr>> {
    let mut values = Vec::new();
    for entry in written.entries() {
        let (Name::SEQUENCE, [from, to]) = (entry.name, entry.children()) else {
            values.push(entry.detached());
            continue;
        };
        match from.as_integer().zip(to.as_integer()) {
            None => bail!("Value sequence for Indices property must contain integers."),
            Some((from, to)) if to.abs_diff(from) > MAX_VALUES as u64 => {
                bail!("Value sequence for Indices property spans too many elements.")
            }
            Some((from, to)) => values.extend((from..=to).map(Expr::number)),
        }
    }
    Ok(values)
}

/// `None` unless the values are successive whole numbers, in any order.
fn range_of_values(values: &[Expr]) -> Option<Range> {
    let mut numbers: Vec<i64> = values.iter().map(Expr::as_integer).collect::<Option<_>>()?;
    numbers.sort_unstable();
    let range = Range {
        from: Expr::number(*numbers.first()?),
        to: Expr::number(*numbers.last()?),
        size: Expr::number(numbers.len() as i64),
    };
    numbers.windows(2).all(|two| two[1].abs_diff(two[0]) == 1).then_some(range)
}

fn range(cx: &Context, written: &Expr) -> Result<Range> {
    let (Name::SEQUENCE, [from, to]) = (written.name, written.children()) else {
        bail!("Integer range should use '..' notation.");
    };
    let size = clean::sum(cx, [to.clone(), from.clone().negated(), Expr::one()])?;
    Ok(Range { from: from.clone(), to: to.clone(), size: collect_terms(cx, &size)? })
}

/// A tableau is complete once it has both `shape` and `indices`, in either order.
fn tableaux(arguments: &Arguments) -> Result<Vec<Tableau>> {
    let numbers = |list: &Expr| -> Result<Vec<usize>> {
        let read = |entry: &Expr| usize::try_from(entry.as_integer()?).ok();
        let numbers = list.entries().iter().map(read).collect::<Option<_>>();
        numbers.ok_or_else(|| {
            Error::runtime("TableauSymmetry: shape and indices must be lists of whole numbers.")
        })
    };
    let mut tableaux = Vec::new();
    let mut shape = None;
    let mut slots = None;
    for (key, value) in arguments {
        match *key {
            "shape" => shape = Some(numbers(value)?),
            "indices" => slots = Some(numbers(value)?),
            duality if tableaux.is_empty() => {
                bail!("TableauSymmetry: {duality} must follow a shape and its indices.")
            }
            // As in Cadabra, `selfdual` and `antiselfdual` have no effect.
            _ => {}
        }
        let (Some(lengths), Some(filling)) = (&shape, &slots) else { continue };
        if lengths.iter().try_fold(0, |total: usize, length| total.checked_add(*length))
            != Some(filling.len())
        {
            bail!("TableauSymmetry: the shape must have one box for each of the indices.");
        }
        let mut filling = filling.iter().copied();
        let rows = lengths.iter().map(|&length| filling.by_ref().take(length).collect()).collect();
        tableaux.push(Tableau { rows });
        shape = None;
        slots = None;
    }
    Ok(tableaux)
}

fn spinor(
    dimension: Option<&Expr>,
    kind: Option<&Expr>,
    chirality: Option<&Expr>,
) -> Result<Spinor> {
    let Some(dimension) = dimension.map_or(Some(10), Expr::as_integer) else {
        bail!("Spinor: the dimension must be a whole number.");
    };
    let kind = kind.map(|kind| word(kind).text());
    match (kind, dimension.rem_euclid(8)) {
        (Some("Weyl"), 1 | 3 | 5 | 7) => bail!("Weyl spinors require the dimension to be even."),
        (Some("Majorana"), 0 | 1 | 5..) => {
            bail!("Majorana spinors require the dimension to be 2,3,4 mod 8.")
        }
        (Some("MajoranaWeyl"), 0 | 1 | 3..) => {
            bail!("Majorana-Weyl spinors require the dimension to be 2 mod 8.")
        }
        _ => Ok(Spinor {
            dimension,
            majorana: matches!(kind, None | Some("Majorana" | "MajoranaWeyl")),
            weyl: matches!(kind, Some("Weyl" | "MajoranaWeyl")),
            positive_chirality: chirality.is_none_or(|value| word(value).text() != "Negative"),
        }),
    }
}

fn check_dependence(cx: &Context, on: &Expr) -> Result<()> {
    if cx
        .property(on, Kinds::DERIVATIVE | Kinds::ACCENT | Kind::Coordinate | Kind::Indices)
        .is_none()
    {
        bail!(
            "Depends: {} lacks property Coordinate, Derivative, Accent or Indices.\n\
             In 2.x, make sure to write dependence on a derivative\n\
             as A::Depends(\\partial{{#}}), note the '{{#}}'.",
            on.name
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn an_unknown_key_is_ignored_with_a_warning() {
        let session = Session::new(&["h_{i j}::Metric(signature=-1, dimension=4)"]);
        let metric = session.context().property(&session.parse("h_{i j}"), crate::Kind::Metric);
        let warning = metric.unwrap().ignored_warning().unwrap();
        assert_eq!(warning, "Metric ignores `dimension = 4`: its keys are signature.");
    }

    #[test]
    fn a_range_of_values_is_written_out_up_to_a_limit() {
        let values = |text| super::values(&Session::new(&[]).parse(text));
        assert_eq!(values("{t, 0..100}").unwrap().len(), 102);
        assert!(values("0..101").unwrap_err().message().contains("too many elements"));
    }
}
