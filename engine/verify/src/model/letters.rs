//! Objects that do not commute.
//!
//! Each component of such an object is a number times a formal *letter*, and a value is a sum of
//! *words*. Two letters commute, anticommute or do neither, as the declarations say. With
//! `{p, q}::AntiCommuting`, `p` is 5 P and `q` is 7 Q, so `q p` is 35 Q P, which sorts to -35 P Q.
//!
//! One letter is too few for `t_{a} t_{b}` with `t` anticommuting: that needs two, `t_{a}` being
//! x_a S + y_a T. An object that occurs n times in a term gets n letters, and a word that repeats
//! one is dropped. What remains is linear in each, and shows all that the full product would.

use cdbls_tensor::{Context, Digest, Expr, Kind, Kinds, Result};
use itertools::Itertools;
use smallvec::SmallVec;

use super::head::{bare, heaviest_term};
use super::objects::{Object, Objects};
use super::survey::{Survey, declared};
use super::{Doubt, quoted, refusal};

/// The most letters of one object.
const MOST_COPIES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter {
    pub object: u32,
    /// Whether it stands for the exterior derivative of the object.
    pub is_differential: bool,
    pub copy: u8,
}

pub type Word = SmallVec<[Letter; 4]>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Swap {
    Commutes,
    Anticommutes,
    Forbidden,
}

pub struct Letters {
    /// For each object.
    species: Vec<Species>,
    /// For each pair of objects that have declarations of commutation, by their `row`.
    swaps: Vec<Vec<Swap>>,
    /// The most exterior derivatives in a term.
    differentials: usize,
}

#[derive(Default)]
struct Species {
    /// Its degree as a form.
    degree: usize,
    row: Option<usize>,
    /// 0 for a plain number.
    copies: usize,
    /// Whether one letter stands for it however often it occurs.
    may_repeat: bool,
}

/// What is declared of the commutation of one object.
struct Statements {
    /// Each list that it is in: the declaration, the place in it, and what the list says.
    lists: Vec<(Digest, usize, Swap)>,
    /// A `Self...` declaration.
    own: Option<(Digest, Swap)>,
}

impl Letters {
    pub fn new(
        cx: &Context,
        terms: &[Expr],
        survey: &Survey,
        objects: &Objects,
        doubt: &Doubt,
    ) -> Result<Self> {
        let most = |weight: &dyn Fn(&Expr, bool) -> usize| {
            terms.iter().map(|term| heaviest_term(cx, term, weight)).max().unwrap_or(0)
        };
        let mut letters = Self { species: Vec::new(), swaps: Vec::new(), differentials: 0 };
        if survey.operators.values().any(|operator| operator.kind == Kind::ExteriorDerivative) {
            letters.differentials =
                most(&|node, _| usize::from(cx.is(node, Kind::ExteriorDerivative)));
        }
        let mut ruled = Vec::new();
        for object in &objects.all {
            let statements = Statements::of(cx, object)?;
            let degree = degree(cx, object)?;
            if statements.is_some() && (degree > 0 || letters.differentials > 0) {
                doubt.note(format_args!(
                    "how the degree of {} adds to its commutation",
                    quoted(&object.forms[0])
                ));
            }
            let row = statements.is_some().then_some(ruled.len());
            letters.species.push(Species { degree, row, ..Species::default() });
            ruled.extend(statements.map(|statements| (object, statements)));
        }
        let has_derivatives = !survey.operators.is_empty();
        for (this, these) in &ruled {
            let swap = |(that, those): &(&Object, Statements)| {
                // A lone symbol trivially commutes with itself.
                let is_trivial =
                    std::ptr::eq(*this, *that) && this.written_rank == 0 && !has_derivatives;
                between(this, that, these.with(those), is_trivial, survey.has_trace, doubt)
            };
            letters.swaps.push(ruled.iter().map(swap).collect());
        }
        for (number, object) in objects.all.iter().enumerate() {
            let species = &letters.species[number];
            let row = species.row.map_or(&[][..], |row| &letters.swaps[row]);
            if species.degree == 0 && row.iter().all(|swap| *swap == Swap::Commutes) {
                continue;
            }
            let letter = Letter { object: number as u32, is_differential: false, copy: 0 };
            let is_one_thing = object.written_rank == 0
                && object.space.is_none()
                && (!has_derivatives || object.dependence.is_constant());
            let with_itself = letters.swap(letter, letter);
            let may_repeat = if is_one_thing {
                with_itself != Swap::Anticommutes
            } else {
                with_itself == Swap::Commutes && !row.contains(&Swap::Forbidden)
            };
            let is_it = |node: &Expr| {
                object.forms.iter().any(|form| bare(cx, form).name == bare(cx, node).name)
            };
            let copies = if may_repeat || is_one_thing {
                1
            } else {
                most(&|node, _| usize::from(is_it(node)))
            };
            if copies > MOST_COPIES {
                return Err(refusal(
                    &object.forms[0],
                    "it does not commute, and occurs too often in one term",
                ));
            }
            letters.species[number].copies = copies.max(1);
            letters.species[number].may_repeat = may_repeat;
        }
        Ok(letters)
    }

    pub fn degree(&self, object: usize) -> usize {
        self.species[object].degree
    }

    pub fn is_plain(&self, object: usize) -> bool {
        self.species[object].copies == 0
    }

    pub fn degree_of(&self, word: &Word) -> usize {
        word.iter().map(|letter| self.letter_degree(*letter)).sum()
    }

    /// The words that the components of an object, or of its exterior derivative, are made of.
    pub fn words(&self, object: usize, is_differential: bool) -> Vec<Word> {
        let copies = if is_differential { self.differentials } else { self.species[object].copies };
        let letter =
            |copy: usize| Letter { object: object as u32, is_differential, copy: copy as u8 };
        match copies {
            0 => vec![Word::new()],
            _ => (0..copies).map(|copy| Word::from_slice(&[letter(copy)])).collect(),
        }
    }

    /// The product in its standard order, and whether sorting it changed the sign. `None` if it is
    /// zero.
    pub fn product(&self, left: &Word, right: &Word) -> Option<(Word, bool)> {
        if left.is_empty() || right.is_empty() {
            return Some((left.iter().chain(right).copied().collect(), false));
        }
        let may_repeat = |letter: &Letter| {
            !letter.is_differential && self.species[letter.object as usize].may_repeat
        };
        if right.iter().any(|letter| left.contains(letter) && !may_repeat(letter)) {
            return None;
        }
        // Again and again, the least letter that can reach the front goes there.
        let mut rest: Word = left.iter().chain(right).copied().collect();
        let mut sorted = Word::new();
        let mut is_negative = false;
        while !rest.is_empty() {
            let swaps = |at: usize| {
                rest[..at].iter().map(|earlier| self.swap(*earlier, rest[at])).collect_vec()
            };
            let movable = (0..rest.len()).filter(|at| !swaps(*at).contains(&Swap::Forbidden));
            let least = movable.min_by_key(|at| rest[*at])?;
            is_negative ^=
                swaps(least).iter().filter(|swap| **swap == Swap::Anticommutes).count() % 2 == 1;
            sorted.push(rest.remove(least));
        }
        Some((sorted, is_negative))
    }

    fn letter_degree(&self, letter: Letter) -> usize {
        self.degree(letter.object as usize) + usize::from(letter.is_differential)
    }

    fn swap(&self, this: Letter, that: Letter) -> Swap {
        let row = |letter: Letter| self.species[letter.object as usize].row;
        let declared =
            row(this).zip(row(that)).map_or(Swap::Commutes, |(this, that)| self.swaps[this][that]);
        let are_odd_forms = self.letter_degree(this) * self.letter_degree(that) % 2 == 1;
        match declared {
            Swap::Commutes if are_odd_forms => Swap::Anticommutes,
            Swap::Anticommutes if are_odd_forms => Swap::Commutes,
            declared => declared,
        }
    }
}

impl Statements {
    /// `None` if nothing is declared.
    fn of(cx: &Context, object: &Object) -> Result<Option<Self>> {
        let mut statements = Self { lists: Vec::new(), own: None };
        for form in &object.forms {
            for found in declared(cx, form, Kinds::COMMUTATION | Kinds::SELF_COMMUTATION) {
                let names_component = found.pattern.indices().any(|index| cx.is_value(index));
                if names_component && object.forms.len() > 1 {
                    return Err(refusal(
                        form,
                        "only some of its components have this rule of commutation",
                    ));
                }
                let id = found.property.id;
                let swap = match found.property.kind {
                    Kind::Commuting | Kind::SelfCommuting => Swap::Commutes,
                    Kind::AntiCommuting | Kind::SelfAntiCommuting => Swap::Anticommutes,
                    _ => Swap::Forbidden,
                };
                if Kinds::COMMUTATION.meets(found.property.kind) {
                    statements.lists.push((id, found.place, swap));
                } else {
                    statements.own.get_or_insert((id, swap));
                }
            }
        }
        Ok((statements.own.is_some() || !statements.lists.is_empty()).then_some(statements))
    }

    /// What a list says that has the two in different places, or else a `Self...` that covers both.
    fn with(&self, other: &Self) -> Option<Swap> {
        let is_shared = |(id, place, _): &&(Digest, usize, Swap)| {
            other
                .lists
                .iter()
                .any(|(other_id, other_place, _)| other_id == id && other_place != place)
        };
        let listed = self.lists.iter().find(is_shared);
        listed
            .map(|(_, _, swap)| *swap)
            .or(self.own.filter(|own| Some(*own) == other.own).map(|(_, swap)| swap))
    }
}

/// What is left for the letters to do: matrices fail to commute by themselves.
fn between(
    this: &Object,
    that: &Object,
    declared: Option<Swap>,
    is_trivial: bool,
    has_trace: bool,
    doubt: &Doubt,
) -> Swap {
    let are_matrices = this.space.is_some() && this.space == that.space;
    let has_spinor = this.spinor.is_some() || that.spinor.is_some();
    let is_uncertain = match declared {
        None => are_matrices && (this.is_stand_in || that.is_stand_in) && !is_trivial,
        Some(Swap::Forbidden) => has_trace && !are_matrices,
        // Of a spinor, and of a matrix with itself, the declaration speaks of the components.
        Some(Swap::Anticommutes) => are_matrices && !has_spinor && !std::ptr::eq(this, that),
        Some(Swap::Commutes) => are_matrices && !has_spinor && !is_trivial,
    };
    if is_uncertain {
        let pair = [this, that].map(|object| quoted(&object.forms[0]));
        doubt.note(format_args!(
            "matrices that commute as {} and {} are declared to",
            pair[0], pair[1]
        ));
    }
    match declared {
        Some(Swap::Forbidden) if are_matrices => Swap::Commutes,
        declared => declared.unwrap_or(Swap::Commutes),
    }
}

fn degree(cx: &Context, object: &Object) -> Result<usize> {
    let mut found = object.forms.iter().flat_map(|form| declared(cx, form, Kind::DifferentialForm));
    let Some(degree) = found.next().and_then(|found| found.property.argument("degree")) else {
        return Ok(0);
    };
    let whole = degree.as_integer().and_then(|degree| usize::try_from(degree).ok());
    whole.ok_or_else(|| refusal(&object.forms[0], "its degree is no number"))
}
