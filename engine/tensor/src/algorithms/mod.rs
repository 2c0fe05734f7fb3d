//! The algorithms, one file each, and the table that describes them to Python, editors and the linter.

pub mod basic;
pub mod components;
mod fields;
mod spinors;
pub mod symmetries;

use std::sync::LazyLock;

use crate::expr::mix;
use crate::walk::{Filter, Rule, Sweep};
use crate::{Context, Expr, Name, Result};

/// Every algorithm, by name.
pub static ALGORITHMS: LazyLock<Vec<&'static Algorithm>> = LazyLock::new(|| {
    let groups = [
        basic::ALGORITHMS,
        symmetries::ALGORITHMS,
        fields::ALGORITHMS,
        spinors::ALGORITHMS,
        components::ALGORITHMS,
        crate::numeric::ALGORITHMS,
    ];
    let mut all = groups.concat();
    all.sort_by_key(|algorithm| algorithm.name);
    all
});

/// Called from Python as `name(ex, <parameters>, deep=..., repeat=False, depth=0)`.
#[derive(Debug)]
pub struct Algorithm {
    pub name: &'static str,
    /// One or two sentences.
    pub help: &'static str,
    pub parameters: &'static [Parameter],
    /// The default of `deep`.
    pub deep: bool,
    /// Whether the result, unless it is zero, always has the free indices of the input.
    pub keeps_free_indices: bool,
    pub example: Example,
    pub apply: fn(&Call) -> Result<Expr>,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub takes: Takes,
    pub help: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// Required.
    Expr,
    /// The empty expression by default.
    OptionalExpr,
    /// With its default.
    Flag(bool),
    /// Empty by default.
    Text,
    /// A list of integers; required.
    Integers,
}

/// The lines of a script, and the last line that it prints. A test runs it, and the reference shows it.
#[derive(Debug)]
pub struct Example(pub &'static [&'static str], pub &'static str);

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Expr(Expr),
    Flag(bool),
    Text(String),
    Integers(Vec<i64>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arguments {
    /// One for each parameter, of the type that it takes.
    pub values: Vec<Value>,
    pub sweep: Sweep,
}

/// One use of an algorithm. Parameters are read by their number.
pub struct Call<'a> {
    pub cx: &'a Context<'a>,
    pub expr: &'a Expr,
    pub sweep: Sweep,
    values: &'a [Value],
}

impl Algorithm {
    pub fn named(name: &str) -> Option<&'static Self> {
        ALGORITHMS
            .binary_search_by_key(&name, |algorithm| algorithm.name)
            .ok()
            .map(|at| ALGORITHMS[at])
    }

    pub fn default_sweep(&self) -> Sweep {
        Sweep { deep: self.deep, ..Sweep::TOP }
    }

    /// A pure function of its arguments and of the declarations that it consults. `post_process` is not run.
    pub fn run(&self, cx: &Context, expr: &Expr, arguments: &Arguments) -> Result<Expr> {
        (self.apply)(&Call { cx, expr, sweep: arguments.sweep, values: &arguments.values })
    }
}

impl Takes {
    /// `None` if the argument is required.
    pub fn default(self) -> Option<Value> {
        match self {
            Self::Expr | Self::Integers => None,
            Self::OptionalExpr => Some(Value::Expr(Expr::empty())),
            Self::Flag(default) => Some(Value::Flag(default)),
            Self::Text => Some(Value::Text(String::new())),
        }
    }
}

impl Arguments {
    /// The same in every process.
    pub fn content_hash(&self) -> u64 {
        let Sweep { deep, repeat, depth } = self.sweep;
        let hashes = self.values.iter().map(|value| match value {
            Value::Expr(expr) => expr.content_hash(),
            Value::Flag(flag) => u64::from(*flag),
            Value::Text(text) => Name::new(text).stable_hash(),
            Value::Integers(list) => {
                list.iter().fold(list.len() as u64, |hash, entry| mix(hash, *entry as u64))
            }
        });
        hashes.fold(mix(depth as u64, u64::from(deep) + 2 * u64::from(repeat)), mix)
    }
}

impl<'a> Call<'a> {
    pub fn expr_argument(&self, parameter: usize) -> &'a Expr {
        let Value::Expr(expr) = &self.values[parameter] else {
            panic!("parameter {parameter} is no expression")
        };
        expr
    }

    pub fn flag(&self, parameter: usize) -> bool {
        self.values[parameter] == Value::Flag(true)
    }

    pub fn text(&self, parameter: usize) -> &'a str {
        let Value::Text(text) = &self.values[parameter] else {
            panic!("parameter {parameter} is no text")
        };
        text
    }

    pub fn integers(&self, parameter: usize) -> &'a [i64] {
        let Value::Integers(list) = &self.values[parameter] else {
            panic!("parameter {parameter} is no list")
        };
        list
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
