//! The model against identities that are known from textbooks, and against their near misses.

mod identities;
mod questions;

use cdbls_tensor::Result;
use cdbls_tensor::testing::Session;
use cdbls_verify::{Budget, Setting, is_zero};

/// Declarations, with the `given` and `dimension` of the questions that are asked under them.
struct World {
    session: Session,
    setting: Setting,
}

impl World {
    fn new(declarations: &[&str]) -> Self {
        Self { session: Session::new(declarations), setting: Setting::default() }
    }

    fn in_dimension(mut self, dimension: usize) -> Self {
        self.setting.dimension = Some(dimension);
        self
    }

    fn given(mut self, rules: &str) -> Self {
        self.setting.given = self.session.parse(rules);
        self
    }

    fn is_zero(&self, text: &str) -> Result<bool> {
        is_zero(&self.session.context(), &self.session.parse(text), &self.setting, Budget::SCRIPT)
    }

    /// Each text has a `±`. It must vanish with a minus there, and not with a plus.
    #[track_caller]
    fn holds(self, identities: &[&str]) -> Self {
        for identity in identities {
            let answers = ["-", "+"].map(|sign| self.is_zero(&identity.replace('±', sign)));
            assert_eq!(answers, [Ok(true), Ok(false)], "{identity}");
        }
        self
    }

    #[track_caller]
    fn zero(self, texts: &[&str]) -> Self {
        self.answers(texts, true)
    }

    #[track_caller]
    fn not_zero(self, texts: &[&str]) -> Self {
        self.answers(texts, false)
    }

    #[track_caller]
    fn answers(self, texts: &[&str], expected: bool) -> Self {
        for text in texts {
            assert_eq!(self.is_zero(text), Ok(expected), "{text}");
        }
        self
    }

    /// The error must name `culprit`.
    #[track_caller]
    fn refuses(self, text: &str, culprit: &str) -> Self {
        let error = self.is_zero(text).expect_err(text);
        assert!(error.message().contains(culprit), "{text}: {error}");
        self
    }
}
