//! Reading the arguments of a declaration.

use super::{Details, IndexSet, Inheritance, Kind, Kinds, Position, Range, Spinor, Tableau};
use crate::collect::collect_terms;
use crate::{Context, Error, Expr, Name, Number, Result, bail, clean};

/// The most values that a range in `values=` may stand for.
const MAX_VALUES: i64 = 100;

type Arguments = Vec<(&'static str, Expr)>;

pub fn read(cx: &Context, kind: Kind, written: &Expr) -> Result<(Arguments, Details)> {
    let arguments = with_keys(kind, written)?;
    let get = |key: &str| arguments.iter().find(|(found, _)| *found == key).map(|(_, value)| value);
    let details = match kind {
        Kind::Indices => Details::IndexSet(IndexSet {
            name: get("name").map_or(Name::EMPTY, word),
            parent: get("parent").map(word),
            position: get("position").map_or(Ok(Position::Free), position)?,
            values: get("values").map_or(Ok(Vec::new()), values)?,
            range: get("values")
                .filter(|values| values.name == Name::SEQUENCE)
                .map(|values| range(cx, values))
                .transpose()?,
            members: Vec::new(),
        }),
        Kind::Integer => get("range")
            .map_or(Ok(Details::None), |written| range(cx, written).map(Details::Range))?,
        Kind::TableauSymmetry => Details::Tableaux(tableaux(&arguments)?),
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
    };
    Ok((arguments, details))
}

/// Cadabra ignores the arguments of a property that takes none, and published scripts pass some.
fn with_keys(kind: Kind, written: &Expr) -> Result<Arguments> {
    let parameters = kind.spec().parameters;
    if parameters.is_empty() {
        return Ok(Vec::new());
    }
    let named = |key: &str| {
        parameters.iter().find(|parameter| parameter.name == key).map(|parameter| parameter.name)
    };
    let unnamed =
        parameters.iter().find(|parameter| parameter.positional).map(|parameter| parameter.name);
    let keyed = |entry: &Expr| match (entry.name, entry.children()) {
        (Name::EQUALS, [key, value]) => match named(key.name.text()) {
            Some(key) => Ok((key, value.detached())),
            None => Err(key.to_string()),
        },
        _ => match unnamed.or_else(|| named(entry.name.text())) {
            Some(key) => Ok((key, entry.detached())),
            None => Err(entry.to_string()),
        },
    };
    written.entries().iter().map(keyed).collect::<std::result::Result<_, _>>().map_err(|key| {
        let known: Vec<_> = parameters.iter().map(|parameter| parameter.name).collect();
        Error::runtime(format!("Property '{}' does not accept key '{key}'.", kind.name()))
            .with_hint(format!("its keys are {}", known.join(", ")))
    })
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
    let (mut tableaux, mut shape, mut slots) = (Vec::new(), None, None);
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
        (shape, slots) = (None, None);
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
    fn a_range_of_values_is_written_out_up_to_a_limit() {
        let values = |text| super::values(&Session::new(&[]).parse(text));
        assert_eq!(values("{t, 0..100}").unwrap().len(), 102);
        assert!(values("0..101").unwrap_err().message().contains("too many elements"));
    }
}
