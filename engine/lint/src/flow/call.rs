//! A call of an algorithm as the rules see it, before it takes effect.

use cdbls_syntax::Span;
use cdbls_tensor::algorithm::Fact;
use cdbls_tensor::{Algorithm, Context, Expr, Name};
use ruff_python_ast::ExprCall;

use super::{Kernel, Known};
use crate::Diagnostic;
use crate::document::Document;
use crate::python::span;
use crate::report::Report;

pub struct Call<'a> {
    pub document: &'a Document<'a>,
    pub cx: &'a Context<'a>,
    pub kernel: &'a Kernel,
    pub algorithm: &'static Algorithm,
    pub node: &'a ExprCall,
    /// The expression that it works on, and then each parameter of the algorithm. `None` for one
    /// that is not given, or that may be anything.
    pub(super) arguments: Vec<Option<(Span, &'a Known)>>,
}

/// An argument whose exact value is known.
pub struct Given<'a> {
    pub argument: Span,
    /// Where the maths stands: inside the argument, or in the definition of its name.
    pub written_at: Span,
    pub value: &'a Expr,
}

/// A list of rules such as `g_{t t} = -1`.
pub struct Components<'a> {
    argument: Span,
    written_at: Option<Span>,
    list: &'a Expr,
}

impl<'a> Call<'a> {
    /// The expression that it works on, as that was read. It may have been rearranged since.
    pub fn subject(&self) -> Option<&'a Expr> {
        self.known(0)?.origin.as_ref()
    }

    /// See [`Known::outline`].
    pub fn outline(&self) -> Option<&'a Expr> {
        self.known(0)?.outline.as_ref()
    }

    pub fn is_subject_as_written(&self) -> bool {
        self.known(0).is_some_and(|known| known.written_at.is_some())
    }

    pub fn first_parameter(&self) -> Option<Given<'a>> {
        let (argument, known) = self.arguments.get(1)?.clone()?;
        Some(Given {
            argument,
            written_at: known.written_at.clone()?,
            value: known.origin.as_ref()?,
        })
    }

    /// Whether the first parameter is given at all.
    pub fn has_first_parameter(&self) -> bool {
        let first = self.algorithm.parameters.first();
        first.is_some_and(|first| self.node.arguments.find_argument_value(first.name, 1).is_some())
    }

    /// The components that it evaluates with, or that it completes.
    pub fn components(&self) -> Option<Components<'a>> {
        let place = match self.algorithm {
            algorithm if algorithm.has(Fact::TakesGoals) => 0,
            algorithm if algorithm.has(Fact::TakesComponents) => 1,
            _ => return None,
        };
        let (argument, known) = self.arguments.get(place)?.clone()?;
        Some(Components {
            argument,
            written_at: known.written_at.clone(),
            list: known.origin.as_ref()?,
        })
    }

    pub fn name_span(&self) -> Span {
        span(&*self.node.func)
    }

    fn known(&self, place: usize) -> Option<&'a Known> {
        self.arguments.get(place)?.as_ref().map(|(_, known)| *known)
    }
}

impl<'a> Components<'a> {
    /// Each component, and its value.
    pub fn rules(&self) -> impl Iterator<Item = (&'a Expr, &'a Expr)> + use<'a> {
        self.list.entries().iter().filter_map(|rule| match (rule.name, rule.children()) {
            (Name::EQUALS | Name::ARROW, [component, value]) => Some((component, value)),
            _ => None,
        })
    }

    /// Warns at the argument, and points to the list if that is written elsewhere.
    pub fn warn<'r>(&self, report: &'r mut Report, message: String) -> &'r mut Diagnostic {
        let found = report.warning(self.argument.clone(), message);
        match self.written_at.clone().filter(|written| !self.argument.contains(&written.start)) {
            Some(written) => found.label(written, "the components"),
            None => found,
        }
    }
}
