//! The product of two Young diagrams, by the Littlewood-Richardson rule.

use itertools::Itertools;

use cdbls_symmetry::{BoxPlace, Young};
use cdbls_tensor::algorithm::{Algorithm, Example, Keeps};
use cdbls_tensor::walk::not_index;
use cdbls_tensor::{Context, Error, Expr, Kind, Name, Result, clean};

pub static ALGORITHM: Algorithm = Algorithm {
    name: "lr_tensor",
    help: "Replaces the first two `Tableau` or `FilledTableau` objects of a product by the sum of the diagrams in their \
           tensor product.",
    parameters: &[],
    deep: true,
    keeps: Keeps::FreeIndices,
    facts: &[],
    example: Example(
        &["Y{#}::Tableau(dimension=3).", "ex := Y{1}{1} Y{1}.", "lr_tensor(ex);"],
        "Y(2 , 1) + Y(1 , 1 , 1)",
    ),
    apply: |call| call.inside_out(&not_index, &|node, _| multiply(call.cx, node)),
};

/// The most boxes in a row of a `Tableau`.
const LONGEST_ROW: i64 = 10_000;

/// An object that is declared `Tableau` or `FilledTableau`.
pub struct Diagram<'a> {
    /// Its boxes are numbered in reading order.
    pub shape: Young,
    pub dimension: Option<i64>,
    /// What the boxes hold, if it is filled.
    entries: Option<Vec<&'a Expr>>,
}

impl<'a> Diagram<'a> {
    pub fn read(cx: &Context, node: &'a Expr) -> Result<Option<Self>> {
        let Some(found) = cx.declaration(node, Kind::Tableau | Kind::FilledTableau) else {
            return Ok(None);
        };
        let is_filled = found.property.kind == Kind::FilledTableau;
        let length = |row: &Expr| match is_filled {
            true => Some(row.entries().len()),
            false => row
                .as_integer()
                .filter(|length| (0..=LONGEST_ROW).contains(length))
                .map(|length| length as usize),
        };
        let lengths: Option<Vec<usize>> = node.children().iter().map(length).collect();
        let Some(mut lengths) =
            lengths.filter(|lengths| lengths.is_sorted_by(|upper, lower| upper >= lower))
        else {
            let error =
                Error::runtime(format!("{} is no Young diagram.", node.without_coefficient()));
            return Err(error.with_hint(
                "each row has a whole number of boxes, and no more than the row above",
            ));
        };
        lengths.retain(|&length| length > 0);
        Ok(Some(Self {
            shape: Young::filled(&lengths, 0..),
            dimension: found.property.argument("dimension").and_then(Expr::as_integer),
            entries: is_filled.then(|| node.children().iter().flat_map(Expr::entries).collect()),
        }))
    }
}

fn multiply(cx: &Context, product: &Expr) -> Result<Option<Expr>> {
    if product.name != Name::PRODUCT {
        return Ok(None);
    }
    let mut factors = product.children().to_vec();
    let diagrams: Vec<_> =
        product.children().iter().map(|factor| Diagram::read(cx, factor)).try_collect()?;
    let mut pairs = diagrams
        .iter()
        .enumerate()
        .filter_map(|(at, diagram)| Some((at, diagram.as_ref()?)))
        .array_combinations();
    let Some([(at, first), (other_at, second)]) =
        pairs.find(|[(_, one), (_, other)]| one.entries.is_some() == other.entries.is_some())
    else {
        return Ok(None);
    };
    let entries = first
        .entries
        .as_ref()
        .zip(second.entries.as_ref())
        .map(|(these, those)| [&these[..], those].concat());
    let row = |boxes: &Vec<usize>| match (&entries, &boxes[..]) {
        (None, _) => Expr::number(boxes.len() as i64),
        (Some(entries), [only]) => entries[*only].clone(),
        (Some(entries), _) => {
            Expr::new(Name::LIST, boxes.iter().map(|&number| entries[number].clone()).collect())
        }
    };
    let parts = littlewood_richardson(cx, first, second)?;
    let terms =
        parts.iter().map(|part| factors[at].with_children(part.rows.iter().map(row).collect_vec()));
    factors[at] = clean::sum(cx, terms)?;
    factors.remove(other_at);
    clean::node(cx, product, factors).map(Some)
}

fn littlewood_richardson(cx: &Context, first: &Diagram, second: &Diagram) -> Result<Vec<Young>> {
    let boxes = second.shape.boxes().collect_vec();
    // The boxes of a row go right to left and downwards, each strictly below the box that was above
    // it.
    let is_lattice = |taken: &[BoxPlace]| {
        let last = taken.len() - 1;
        let new = taken[last];
        let own = boxes[last];
        let mut its_row = taken[last - own.column..last].iter();
        its_row.all(|other| other.row <= new.row && other.column != new.column)
            && (own.row == 0 || taken[last - second.shape.rows[own.row - 1].len()].row < new.row)
    };
    let most_rows =
        first.dimension.map_or(usize::MAX, |dimension| usize::try_from(dimension).unwrap_or(0));
    let added = second.shape.renumbered(|number| number + first.shape.slots().count());
    first.shape.extensions(&added, most_rows, &is_lattice, &|| cx.check_interrupt())
}
