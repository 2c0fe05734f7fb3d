//! The components that a declared symmetry relates to a given one.

use crate::scalars::is_partial;
use cdbls_tensor::indices::opposite;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Number};

const SYMMETRIC: Kinds =
    Kinds::of(&[Kind::Symmetric, Kind::Metric, Kind::InverseMetric, Kind::Diagonal]);
const TABLEAUX: Kinds = Kinds::of(&[Kind::TableauSymmetry, Kind::RiemannTensor, Kind::WeylTensor]);

/// A component that is `sign` times the given one.
pub struct Image {
    pub component: Expr,
    pub sign: Number,
}

/// Pairs of slots that change places together.
struct Exchange {
    pairs: Vec<[usize; 2]>,
    flips_sign: bool,
}

/// The other orders of the indices of `component`: for an antisymmetric `F_{t r}`, minus `F_{r t}`.
/// An upper and a lower index never change places, as that would be another tensor.
pub fn images(cx: &Context, component: &Expr) -> Vec<Image> {
    orders(cx, component).split_off(1)
}

/// All orders, with the given one first. A derivative has those of its argument, and partial
/// derivatives commute as well.
fn orders(cx: &Context, component: &Expr) -> Vec<Image> {
    match component.children().split_last() {
        _ if component.arguments().next().is_none() => orbit(component, exchanges(cx, component)),
        Some((argument, indices))
            if indices.iter().all(Expr::is_index) && cx.is(component, Kinds::DERIVATIVE) =>
        {
            let slots: Vec<usize> =
                (0..indices.len()).filter(|_| is_partial(cx, component)).collect();
            let inner = orders(cx, argument);
            let mut all = Vec::new();
            for outer in orbit(component, neighbours(&slots, false)) {
                all.extend(inner.iter().map(|image| Image {
                    component: outer.component.with_child(indices.len(), image.component.clone()),
                    sign: image.sign.clone(),
                }));
            }
            all
        }
        _ => orbit(component, Vec::new()),
    }
}

fn orbit(component: &Expr, mut exchanges: Vec<Exchange>) -> Vec<Image> {
    let roles: Vec<_> = component.indices().map(|index| index.role).collect();
    exchanges.retain(|exchange| {
        exchange.pairs.iter().all(|&[a, b]| a.max(b) < roles.len() && roles[a] == roles[b])
    });
    let mut found = vec![Image { component: component.clone(), sign: Number::ONE }];
    let mut next = 0;
    while next < found.len() {
        for exchange in &exchanges {
            let mut indices = found[next].component.children().to_vec();
            exchange.pairs.iter().for_each(|&[a, b]| indices.swap(a, b));
            let image = component.with_children(indices);
            if found.iter().all(|known| known.component != image) {
                let sign = &found[next].sign * &Number::sign(exchange.flips_sign);
                found.push(Image { component: image, sign });
            }
        }
        next += 1;
    }
    found
}

/// Exchanges that generate the symmetry. That of an inverse metric holds for the metric too.
fn exchanges(cx: &Context, component: &Expr) -> Vec<Exchange> {
    let flipped = component.indices().map(|index| index.clone().with_role(opposite(index.role)));
    let flipped = component.with_children(flipped.collect::<Vec<_>>());
    let kinds = SYMMETRIC | Kinds::ANTISYMMETRIC | TABLEAUX;
    let Some(declared) =
        cx.declaration(component, kinds).or_else(|| cx.declaration(&flipped, kinds))
    else {
        return Vec::new();
    };
    let kind = declared.property.kind;
    if TABLEAUX.meets(kind) {
        return declared
            .property
            .tableaux()
            .iter()
            .flat_map(|tableau| of_rows(&tableau.rows))
            .collect();
    }
    let slots: Vec<usize> = (0..component.children().len()).collect();
    neighbours(&slots, !SYMMETRIC.meets(kind))
}

/// A Young tableau is antisymmetric in each column, and symmetric in columns of equal length.
fn of_rows(rows: &[Vec<usize>]) -> Vec<Exchange> {
    let width = rows.first().map_or(0, Vec::len);
    let column = |at: usize| rows.iter().filter_map(|row| row.get(at).copied()).collect();
    let columns: Vec<Vec<usize>> = (0..width).map(column).collect();
    let mut exchanges: Vec<_> =
        columns.iter().flat_map(|column| neighbours(column, true)).collect();
    for pair in columns.windows(2).filter(|pair| pair[0].len() == pair[1].len()) {
        let pairs = pair[0].iter().zip(&pair[1]).map(|(&a, &b)| [a, b]).collect();
        exchanges.push(Exchange { pairs, flips_sign: false });
    }
    exchanges
}

fn neighbours(slots: &[usize], flips_sign: bool) -> Vec<Exchange> {
    slots.windows(2).map(|pair| Exchange { pairs: vec![[pair[0], pair[1]]], flips_sign }).collect()
}
