//! Lets the linter skip maths that it has already found to be sound.
//!
//! Say that no rule objects to `S_{a b} v_{b}`. Its *verdict* lists all that the rules asked on the
//! way: the declarations of `S`, `v`, `a` and `b`, and a few facts about the file. After the next
//! keystroke those questions are asked again, and if the answers are the same, the rules are not.
//!
//! A verdict holds no offset, so it outlives edits elsewhere. Maths that has findings gets none,
//! and is checked each time.

use std::mem::Discriminant;

use cdbls_tensor::Context;
use cdbls_tensor::properties::Lookup;
use cdbls_tensor::{Kind, Kinds};

use super::{Kernel, Known};
use crate::document::Document;
use crate::maths::{Answer, Pulled, Surroundings, Usage};
use crate::report::{Report, Silence};

/// See [`crate::maths::Maths::declared`]. The first declaration of one has all maths checked again.
const ANNOUNCED: Kinds = Kinds::of(&[
    Kind::Coordinate,
    Kind::DifferentialForm,
    Kind::EpsilonTensor,
    Kind::ExteriorDerivative,
    Kind::LeviCivita,
]);

pub struct Verdict {
    pub known: Known,
    circumstances: Circumstances,
    /// With the fingerprint of what each could see.
    lookups: Vec<(Lookup, cdbls_tensor::Digest)>,
    answers: Vec<Answer>,
    silence: Silence,
}

/// What the rules are told about a piece without asking.
#[derive(PartialEq)]
pub struct Circumstances {
    usage: Discriminant<Usage>,
    algorithm: Option<&'static str>,
    pub is_certain: bool,
    pub has_index_sets: bool,
    pub declared: Kinds,
    pub has_scopes: bool,
    /// For each `@(...)`, in written order.
    pub pulled: Vec<Option<Pulled>>,
}

impl Verdict {
    /// `None` if the rules asked for something that cannot be compared later.
    pub fn new(
        known: Known,
        circumstances: Circumstances,
        cx: &Context,
        around: Surroundings,
        silence: Silence,
    ) -> Option<Self> {
        let lookups = cx
            .take_consulted()
            .into_iter()
            .map(|lookup| (lookup, around.fingerprint(&lookup)))
            .collect();
        Some(Self { known, circumstances, lookups, answers: around.into_answers()?, silence })
    }

    pub fn holds(
        &self,
        circumstances: &Circumstances,
        around: &Surroundings,
        report: &Report,
    ) -> bool {
        self.circumstances == *circumstances
            && self.lookups.iter().all(|(lookup, seen)| around.fingerprint(lookup) == *seen)
            && self.answers.iter().all(|answer| around.still_gives(answer))
            && report.would_keep(&self.silence)
    }
}

impl Circumstances {
    pub fn new(
        document: &Document,
        kernel: &Kernel,
        usage: &Usage,
        pulled: Vec<Option<Pulled>>,
    ) -> Self {
        Self {
            usage: std::mem::discriminant(usage),
            algorithm: if let Usage::Parameter(algorithm) = usage {
                Some(algorithm.name)
            } else {
                None
            },
            is_certain: kernel.is_certain,
            has_index_sets: kernel.has_index_sets(),
            declared: Kinds(kernel.kinds.0 & ANNOUNCED.0),
            has_scopes: document.has_scopes(),
            pulled,
        }
    }
}
