//! Python's rules for matching the arguments of a call to an algorithm's parameters.
//!
//! The runtime binds values and the linter binds pieces of source text, both here, so that `check`
//! and `run` refuse the same calls.

use super::{Algorithm, Takes};

/// Every algorithm takes these after its own parameters.
const SWEEP_PARAMETERS: [&str; 3] = ["deep", "repeat", "depth"];

pub struct Binding<T> {
    /// What was given for each parameter of [`Algorithm::signature`].
    pub given: Vec<Option<T>>,
    pub misuses: Vec<Misuse<T>>,
}

#[derive(Debug, PartialEq)]
pub enum Misuse<T> {
    /// The first positional argument that there is no parameter for.
    OneTooMany(T),
    UnknownKeyword(String, T),
    /// As `deep` in `distribute(ex, True, deep=False)`, with the second argument.
    GivenTwice(&'static str, T),
    Missing(&'static str),
}

impl Algorithm {
    /// The names of all parameters, from `ex` to `depth`, and what each takes. That is `None` for
    /// the last three, which choose the nodes to work on.
    pub fn signature(&self) -> impl Iterator<Item = (&'static str, Option<Takes>)> {
        let own = self.parameters.iter().map(|parameter| (parameter.name, Some(parameter.takes)));
        let sweep = SWEEP_PARAMETERS.map(|name| (name, None));
        [("ex", Some(Takes::Expr))].into_iter().chain(own).chain(sweep)
    }

    /// `ex, rules, partial, deep, repeat, depth`
    pub fn parameter_list(&self) -> String {
        self.signature().map(|(name, _)| name).collect::<Vec<_>>().join(", ")
    }

    pub fn bind<T>(
        &self,
        positional: impl IntoIterator<Item = T>,
        keywords: impl IntoIterator<Item = (impl AsRef<str>, T)>,
    ) -> Binding<T> {
        let mut positional = positional.into_iter().fuse();
        let mut given: Vec<_> = self.signature().map(|_| positional.next()).collect();
        let mut misuses: Vec<_> = positional.next().map(Misuse::OneTooMany).into_iter().collect();
        let mut has_unknown_keyword = false;
        for (keyword, value) in keywords {
            let keyword = keyword.as_ref();
            match self.signature().zip(&mut given).find(|((name, _), _)| *name == keyword) {
                Some(((name, _), Some(_))) => misuses.push(Misuse::GivenTwice(name, value)),
                Some((_, vacant)) => *vacant = Some(value),
                None => {
                    has_unknown_keyword = true;
                    misuses.push(Misuse::UnknownKeyword(keyword.into(), value));
                }
            }
        }
        // An unknown keyword is most likely the missing one, misspelt.
        if !has_unknown_keyword {
            for ((name, takes), value) in self.signature().zip(&given) {
                if value.is_none() && takes.is_some_and(|takes| takes.default().is_none()) {
                    misuses.push(Misuse::Missing(name));
                }
            }
        }
        Binding { given, misuses }
    }
}
