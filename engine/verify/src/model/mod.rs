//! What the declarations say of the indices and objects of a question, before any number is chosen.
//!
//! The model must hold exactly the relations that are declared. With one too many it would find a
//! false zero, so what it cannot represent is refused. With one too few, a zero is still a zero but
//! a difference proves nothing: that is noted as a [`Doubt`].

pub mod connection;
pub mod dependence;
pub mod families;
pub mod given;
pub mod head;
pub mod letters;
pub mod objects;
pub mod survey;
mod symmetries;

use std::cell::OnceCell;
use std::fmt::Display;

use cdbls_tensor::{Context, Error, Expr, Name, Result};

use self::dependence::Constants;
use self::families::Families;
use self::letters::Letters;
use self::objects::Objects;
use self::survey::Survey;
use crate::arithmetic::work::Work;

/// What a question assumes beyond the declarations.
#[derive(Clone, Copy, Default)]
pub struct Premises {
    pub constants: Constants,
    /// Whether a plain derivative is the Levi-Civita one, with the Riemann tensor for its
    /// curvature.
    pub guesses_connection: bool,
    /// Whether all index sets are one, as `rename_dummies` assumes when it is given two.
    pub merges_sets: bool,
    /// Whether a dimension is asked for. If nothing else can have it, the matrices do.
    pub has_dimension: bool,
}

pub struct Model {
    pub premises: Premises,
    pub survey: Survey,
    pub families: Families,
    pub objects: Objects,
    pub letters: Letters,
    pub doubt: Doubt,
}

impl Model {
    pub fn new(cx: &Context, work: &Work, terms: &[Expr], premises: Premises) -> Result<Self> {
        let doubt = Doubt::default();
        let survey = Survey::new(cx, work, terms, premises, &doubt)?;
        let families = Families::new(cx, &survey, premises, &doubt)?;
        let objects = Objects::new(cx, &survey, &families, &doubt)?;
        let letters = Letters::new(cx, terms, &survey, &objects, &doubt)?;
        let model = Self { premises, survey, families, objects, letters, doubt };
        model.doubt_dependence();
        let is_used =
            |part: &Expr| model.survey.sightings().any(|found| found.bare.name == part.name);
        for condition in cx.assumptions().into_iter().filter(|found| found.name == Name::EQUALS) {
            if condition.descendants().any(is_used) {
                model.doubt.note(format_args!("the assumption {}", quoted(condition)));
            }
        }
        Ok(model)
    }
}

/// The first reason why a value that is not zero in the model might be zero in truth.
#[derive(Default)]
pub struct Doubt(OnceCell<String>);

impl Doubt {
    /// `unknown` completes "nothing is known of ...".
    pub fn note(&self, unknown: impl Display) {
        self.0.get_or_init(|| format!("the model does not know {unknown}"));
    }

    pub fn reason(&self) -> Option<&str> {
        self.0.get().map(String::as_str)
    }
}

/// The error for what has no place in the model.
pub fn refusal(object: &Expr, why: impl Display) -> Error {
    Error::not_implemented(format!("{} has no model: {why}", quoted(object)))
}

/// `expr` as a message shows it.
pub fn quoted(expr: &Expr) -> String {
    const MOST_CHARACTERS: usize = 160;
    const MOST_TERMS: usize = 3;
    let shown = match expr.terms() {
        terms if terms.len() > MOST_TERMS => expr.with_children(terms[..MOST_TERMS].to_vec()),
        _ => expr.clone(),
    };
    let text = shown.detached().to_string();
    let start: String = text.trim().chars().take(MOST_CHARACTERS).collect();
    let is_cut = start.len() < text.trim().len() || shown != *expr;
    format!("`{start}{}`", if is_cut { " ..." } else { "" })
}
