//! The symmetries, traces and Bianchi identities that are declared of an object.

use cdbls_tensor::properties::Declaration;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Result, Role};
use itertools::Itertools;

use super::families::Families;
use super::head::bare;
use super::survey::{Survey, declared};
use super::{Doubt, quoted, refusal};

const GIVES_TABLEAUX: Kinds = Kinds::of(&[
    Kind::Symmetric,
    Kind::Diagonal,
    Kind::AntiSymmetric,
    Kind::DAntiSymmetric,
    Kind::RiemannTensor,
    Kind::WeylTensor,
    Kind::TableauSymmetry,
]);

/// The most nested derivatives that a Bianchi identity is looked for under.
const DEEPEST_BIANCHI: usize = 4;

/// The rows of a Young tableau, which hold slot numbers.
pub type Rows = Vec<Vec<usize>>;

#[derive(Default)]
pub struct Symmetries {
    /// No two share a slot.
    pub tableaux: Vec<Rows>,
    pub is_diagonal: bool,
    pub traceless: Option<Traceless>,
    pub bianchi: Vec<Bianchi>,
}

/// Which traces vanish.
#[derive(Clone, Copy, PartialEq)]
pub enum Traceless {
    /// Those over written indices.
    Written,
    /// That of a matrix with no other index.
    Matrix,
    /// Those over the indices of this set, written or not.
    Over(Name),
}

/// The innermost derivatives by one operator join the first row of the object's first tableau.
pub struct Bianchi {
    pub operator: usize,
    pub depth: usize,
}

impl Symmetries {
    /// `forms` are the ways in which one object is written.
    pub fn of(
        cx: &Context,
        survey: &Survey,
        families: &Families,
        forms: &[Expr],
        rank: usize,
        doubt: &Doubt,
    ) -> Result<Self> {
        let mut symmetries = Self::default();
        for form in forms {
            // A matrix with an explicit form is also written without some of its slots.
            let is_whole = bare(cx, form).indices().count() == rank;
            let found = if is_whole { declared(cx, form, GIVES_TABLEAUX) } else { Vec::new() };
            let all = found.iter().map(|found| tableaux(found, rank)).collect_vec();
            if let Some(own) = all.first() {
                symmetries.add_tableaux(form, own, rank)?;
            }
            if !all.iter().all_equal() {
                doubt.note(format_args!("all the symmetries of {} at once", quoted(form)));
            }
            if found.iter().any(|found| found.property.has_duality()) {
                doubt.note(format_args!("the duality of {}", quoted(form)));
            }
            symmetries.is_diagonal |=
                found.iter().any(|found| found.property.kind == Kind::Diagonal);
            if let Some(found) = declared(cx, form, Kind::Traceless | Kind::WeylTensor).first() {
                let set = found.property.argument("indices");
                symmetries.traceless = Some(match set {
                    Some(set) => Traceless::Over(set.name),
                    None if bare(cx, form).is_leaf() => Traceless::Matrix,
                    None => Traceless::Written,
                });
            }
        }
        for operator in (0..survey.operators.len()).filter(|_| !symmetries.tableaux.is_empty()) {
            let depths =
                forms.iter().map(|form| bianchi_depth(cx, survey, families, operator, form));
            symmetries.bianchi.extend(
                depths.max().filter(|depth| *depth > 0).map(|depth| Bianchi { operator, depth }),
            );
        }
        Ok(symmetries)
    }

    /// The most slots that can be antisymmetrised without making the object vanish.
    pub fn height(&self, rank: usize) -> usize {
        let in_tableaux = self.tableaux.iter().flatten().map(Vec::len).sum::<usize>();
        rank.saturating_sub(in_tableaux) + self.tableaux.iter().map(Vec::len).sum::<usize>()
    }

    fn add_tableaux(&mut self, form: &Expr, tableaux: &[Rows], rank: usize) -> Result<()> {
        let is_tableau = |rows: &Rows| {
            rows.iter().flatten().all(|slot| *slot < rank)
                && rows.iter().flatten().all_unique()
                && rows.is_sorted_by(|above, below| above.len() >= below.len())
        };
        if !tableaux.iter().all(is_tableau) {
            return Err(refusal(form, "its Young tableau does not fit it"));
        }
        let mut tableaux = tableaux.to_vec();
        if !tableaux.iter().flatten().flatten().all_unique() {
            return Err(refusal(form, "its Young tableaux share an index"));
        }
        tableaux.retain(|rows| !rows.is_empty());
        if !self.tableaux.is_empty() && self.tableaux != tableaux {
            return Err(refusal(
                form,
                "it has other symmetries where it is written in another way",
            ));
        }
        self.tableaux = tableaux;
        Ok(())
    }
}

fn tableaux(found: &Declaration, rank: usize) -> Vec<Rows> {
    let column = |from: usize| (from..rank).map(|slot| vec![slot]).collect_vec();
    match found.property.kind {
        _ if rank == 0 => Vec::new(),
        Kind::Symmetric | Kind::Diagonal => vec![vec![(0..rank).collect()]],
        Kind::AntiSymmetric => vec![column(0)],
        Kind::DAntiSymmetric if rank < 2 => Vec::new(),
        Kind::DAntiSymmetric => {
            let mut rows = column(1);
            rows[0].push(0);
            vec![rows]
        }
        _ => found.property.tableaux().iter().map(|tableau| tableau.rows.clone()).collect(),
    }
}

/// How many derivatives of `tensor` by this operator take part in a Bianchi identity.
fn bianchi_depth(
    cx: &Context,
    survey: &Survey,
    families: &Families,
    operator: usize,
    tensor: &Expr,
) -> usize {
    let Some((&name, operator)) = survey.operators.get_index(operator) else { return 0 };
    let family = |index| families.of(survey, index);
    let own = bare(cx, tensor).indices().next().map(family);
    let Some(index) = operator.indices.iter().find(|index| Some(family(index)) == own) else {
        return 0;
    };
    let wrapped = |inner: &Expr| {
        Some(Expr::new(name, vec![index.clone().with_role(Role::Lower), inner.clone()]))
    };
    let derivatives =
        std::iter::successors(Some(tensor.clone()), wrapped).take(DEEPEST_BIANCHI + 1);
    let is_implied = operator.kind == Kind::Derivative && cx.is(tensor, Kind::RiemannTensor);
    let is_declared =
        |derivative: Expr| derivative != *tensor && cx.is(&derivative, Kind::SatisfiesBianchi);
    match derivatives.positions(is_declared).last() {
        // Partial derivatives commute, so each can be the innermost.
        Some(_) if operator.kind == Kind::PartialDerivative => usize::MAX,
        Some(depth) => depth,
        None => usize::from(is_implied),
    }
}
