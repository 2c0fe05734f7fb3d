//! What an algorithm is: the entry that describes it to Python, editors and the linter.
//!
//! The algorithms themselves are in the crates above this one.

mod binding;
mod parameter;

pub use binding::{Binding, Misuse};
pub use parameter::{Parameter, Readable, Takes, Typed, Value};

use crate::walk::{Filter, Rule, Sweep};
use crate::{Context, Digest, Expr, Kind, Result};

/// Called from Python as `name(ex, <parameters>, deep=..., repeat=False, depth=0)`.
#[derive(Debug)]
pub struct Algorithm {
    pub name: &'static str,
    /// One or two sentences.
    pub help: &'static str,
    pub parameters: &'static [Parameter],
    /// The default of `deep`.
    pub deep: bool,
    pub keeps: Keeps,
    pub facts: &'static [Fact],
    pub example: Example,
    pub apply: fn(&Call) -> Result<Expr>,
}

/// What the result always has in common with the input. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keeps {
    Nothing,
    /// Unless the result is zero.
    FreeIndices,
    /// The two are equal, given the declarations. `--verify` checks this.
    Value,
    /// The same tensors with the same indices: they are only moved about.
    Tensors,
}

/// What the linter and the runtime need to know of an algorithm without running it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// It does nothing unless one of these properties is declared.
    Needs(&'static [Kind]),
    /// Its first parameter holds rules, `a -> b` or `a = b`.
    TakesRules,
    /// Its first parameter holds components, such as `g_{t t} = -1`.
    TakesComponents,
    /// Its first parameter is a label and a weight, such as `order = 2`.
    TakesWeight,
    /// Its first parameter lists the objects to find components for.
    TakesGoals,
    /// It puts the right sides of its rules for the left, so it keeps what the rules keep.
    Substitutes,
    /// Its first parameter lists the indices or factors to permute.
    PermutesItems,
    /// It takes whatever does not depend on an operator out of it.
    MovesConstantsOut,
    /// It keeps the value only if all that has no `Depends` is constant, as Cadabra has it.
    TrustsDepends,
    HidesTerms,
    ShowsTerms,
    /// The terms that it leaves out stay with the Python object, for [`Fact::PutsTermsBack`].
    SetsTermsAside,
    PutsTermsBack,
    RaisesAndLowersDummies,
    RenamesDummies,
}

/// The lines of a script, and the last line that it prints. A test runs it, and the reference
/// shows it.
#[derive(Debug)]
pub struct Example(pub &'static [&'static str], pub &'static str);

#[derive(Clone, Debug, PartialEq)]
pub struct Arguments {
    /// One for each parameter, of the type that it takes.
    pub values: Vec<Value>,
    pub sweep: Sweep,
}

/// One use of an algorithm.
pub struct Call<'a> {
    pub cx: &'a Context<'a>,
    pub expr: &'a Expr,
    pub sweep: Sweep,
    parameters: &'static [Parameter],
    values: &'a [Value],
}

impl Algorithm {
    pub fn default_sweep(&self) -> Sweep {
        Sweep { deep: self.deep, ..Sweep::TOP }
    }

    pub fn has(&self, fact: Fact) -> bool {
        self.facts.contains(&fact)
    }

    /// Whether its first parameter gives values, and is not only a pattern to look for.
    pub fn takes_definitions(&self) -> bool {
        self.has(Fact::TakesRules) || self.has(Fact::TakesComponents)
    }

    /// See [`Fact::Needs`].
    pub fn needs(&self) -> Option<&'static [Kind]> {
        self.facts.iter().find_map(|fact| match fact {
            Fact::Needs(kinds) => Some(*kinds),
            _ => None,
        })
    }

    /// A pure function of its arguments and of the declarations that it consults.
    /// `post_process` is not run.
    pub fn run(&self, cx: &Context, expr: &Expr, arguments: &Arguments) -> Result<Expr> {
        let Arguments { values, sweep } = arguments;
        (self.apply)(&Call { cx, expr, sweep: *sweep, parameters: self.parameters, values })
    }
}

impl Arguments {
    /// The same in every process.
    pub fn content_hash(&self) -> Digest {
        let values = self.values.iter().map(|value| match value {
            Value::Expr(expr) => expr.content_hash(),
            Value::Flag(flag) => Digest::of(flag),
            Value::Text(text) => Digest::of(text),
            Value::Integers(list) => Digest::of(list),
        });
        Digest::of((self.sweep, values.collect::<Vec<_>>()))
    }
}

impl<'a> Call<'a> {
    /// The argument that was given for `wanted`, or else the default in the algorithm's entry.
    pub fn get<T: Readable>(&self, wanted: &Typed<T>) -> T::Read<'a> {
        let name = wanted.parameter.name;
        let place = self.parameters.iter().position(|parameter| parameter.name == name);
        let value = place.and_then(|place| T::read(&self.values[place]));
        value.unwrap_or_else(|| panic!("the algorithm's entry lacks the parameter `{name}`"))
    }

    /// See [`Sweep::inside_out`].
    pub fn inside_out(&self, filter: Filter, rule: Rule) -> Result<Expr> {
        self.sweep.inside_out(self.cx, self.expr, filter, rule)
    }

    /// See [`Sweep::outside_in`].
    pub fn outside_in(&self, filter: Filter, rule: Rule) -> Result<Expr> {
        self.sweep.outside_in(self.cx, self.expr, filter, rule)
    }
}
