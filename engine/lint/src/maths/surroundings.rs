//! What a rule may ask about the rest of the file while it looks at one piece of maths.
//!
//! Each answer is noted, so that the piece need not be checked again until an edit changes one of
//! them.

use std::cell::{Cell, RefCell};

use cdbls_tensor::properties::Lookup;
use cdbls_tensor::{Name, Scope};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Part;
use crate::Binding;
use crate::document::Document;
use crate::symbols::Habits;

pub struct Surroundings<'a> {
    document: &'a Document<'a>,
    pub(super) scope: &'a Scope,
    /// The bindings of the counters of the loops around the piece, and of the targets of `:=` so
    /// far whose own name does not occur in their value.
    variables: &'a FxHashMap<&'a str, usize>,
    answers: RefCell<FxHashSet<Answer>>,
    has_shown_all: Cell<bool>,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Answer {
    Habits(Name, Habits),
    NoVariable(Name),
}

impl<'a> Surroundings<'a> {
    pub fn new(
        document: &'a Document,
        scope: &'a Scope,
        variables: &'a FxHashMap<&'a str, usize>,
    ) -> Self {
        Self {
            document,
            scope,
            variables,
            answers: RefCell::default(),
            has_shown_all: Cell::new(false),
        }
    }

    /// How the file uses the name of `part`.
    pub fn habits(&self, part: Part) -> Habits {
        let Some(name) = part.symbol() else { return Habits::default() };
        let habits = self.document.habits(name.text());
        self.answers.borrow_mut().insert(Answer::Habits(name, habits));
        habits
    }

    /// The Python variable with a plain value that has the name of `part`.
    pub fn variable(&self, part: Part) -> Option<&'a Binding> {
        let name = part.symbol()?;
        let Some(&binding) = self.variables.get(name.text()) else {
            self.answers.borrow_mut().insert(Answer::NoVariable(name));
            return None;
        };
        Some(&self.whole_file().names.bindings[binding])
    }

    /// For the rare case, such as the wording of a finding: the piece is then checked again after
    /// every edit.
    pub fn whole_file(&self) -> &'a Document<'a> {
        self.has_shown_all.set(true);
        self.document
    }

    /// `None` if a rule has seen the whole file.
    pub fn into_answers(self) -> Option<Vec<Answer>> {
        (!self.has_shown_all.get()).then(|| self.answers.into_inner().into_iter().collect())
    }

    pub fn still_gives(&self, answer: &Answer) -> bool {
        match answer {
            Answer::Habits(name, habits) => self.document.habits_of(*name) == *habits,
            Answer::NoVariable(name) => !self.variables.contains_key(name.text()),
        }
    }

    pub fn fingerprint(&self, lookup: &Lookup) -> cdbls_tensor::Digest {
        self.scope.fingerprint(lookup)
    }
}
