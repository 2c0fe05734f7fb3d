//! The conditions after `|` in a pattern.

use regex_lite::Regex;

use super::{Bound, Matcher};
use crate::{Error, Expr, Name, Result, Wildcard, bail};

#[derive(Debug)]
pub enum Condition<'a> {
    Differ(&'a Expr, &'a Expr),
    Less(&'a Expr, &'a Expr),
    NameFits(&'a Expr, Regex),
}

impl<'a> Condition<'a> {
    pub fn read(written: &'a Expr) -> Result<Self> {
        Ok(match (written.name, written.children()) {
            (Name::UNEQUALS, [left, right]) => Self::Differ(left, right),
            (Name::LESS, [less, greater]) | (Name::GREATER, [greater, less]) => {
                Self::Less(less, greater)
            }
            (Name::REGEX, [wildcard, pattern]) => {
                let pattern = pattern.name.text().trim_matches('"');
                let regex = Regex::new(&format!("^(?:{pattern})$"));
                Self::NameFits(
                    wildcard,
                    regex.map_err(|error| Error::runtime(format!("\\regex: {error}")))?,
                )
            }
            _ => {
                bail!(
                    "A condition must be a != b, a < b, a > b or \\regex{{X?}}{{\"...\"}}, not {written}."
                )
            }
        })
    }

    pub fn holds(&self, matcher: &Matcher) -> bool {
        // Conditions do not see what an object wildcard took.
        let value = |written: &'a Expr| match matcher.binding(written) {
            _ if written.name.wildcard() == Some(Wildcard::Object) => None,
            Some(binding)
                if matches!(binding.bound, Bound::Head { .. }) && !binding.value.is_number() =>
            {
                Some(binding.head())
            }
            Some(binding) => Some(binding.value.detached().scaled(&written.coefficient)),
            None => Some(written.detached()),
        };
        match self {
            Self::Differ(left, right) => {
                value(left).zip(value(right)).is_none_or(|(left, right)| left != right)
            }
            Self::Less(less, greater) => {
                value(less).zip(value(greater)).is_some_and(|(less, greater)| {
                    less.as_number()
                        .zip(greater.as_number())
                        .is_some_and(|(less, greater)| less < greater)
                })
            }
            Self::NameFits(wildcard, regex) => matcher
                .binding(wildcard)
                .is_some_and(|binding| regex.is_match(binding.value.name.text())),
        }
    }
}
