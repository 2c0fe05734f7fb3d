//! Requests that report a statement of the main file, and the record of steps that they draw on.

use cdbls_tensor::{Expr, Name};

use super::{Arguments, Request, Result, Session};
use crate::Tracing;
use crate::host::{Handle, Value};
use crate::results::count_terms;
use crate::supervisor::Report;
use crate::trace::{Given, Statement, Traced};

pub const REQUESTS: &[Request] = &[("statement", statement), ("statement_text", statement_text)];

/// A statement that takes more steps than this is described by its last ones.
const REMEMBERED_STEPS: usize = 1 << 14;
/// The latest steps are remembered with their input, up to this many and this many nodes in all.
const WHOLE_STEPS: usize = 64;
const WHOLE_NODES: usize = 1 << 22;
/// An input of so few nodes is always kept.
const SMALL_NODES: usize = 64;

/// An algorithm that was applied.
pub struct Applied {
    pub call: u64,
    pub expression: Handle,
    pub before: Expr,
    /// The rules of a `substitute`, with which to explain why it matched nothing.
    pub rules: Option<Expr>,
    pub changed: bool,
}

impl Session {
    pub(super) fn remember(&mut self, step: Applied) {
        if self.setup.settings.tracing == Tracing::Off {
            return;
        }
        if self.recent_steps.len() == REMEMBERED_STEPS {
            self.recent_steps.pop_front();
        }
        let mut nodes = step.before.size();
        for (age, earlier) in self.recent_steps.iter_mut().rev().enumerate().take(WHOLE_STEPS + 1) {
            nodes += earlier.before.size();
            if (age == WHOLE_STEPS || nodes > WHOLE_NODES) && earlier.before.size() > SMALL_NODES {
                earlier.forget_input();
            }
        }
        self.recent_steps.push_back(step);
    }
}

impl Applied {
    /// Leaves `\ldots(n)` in its place, where `n` is its number of terms.
    fn forget_input(&mut self) {
        let terms = Expr::number(count_terms(&self.before) as i64);
        self.before = Expr::new(Name::HIDDEN, vec![terms]);
    }

    fn forgotten_terms(&self) -> Option<usize> {
        match (self.before.name, self.before.children()) {
            (Name::HIDDEN, [terms]) => terms.as_integer()?.try_into().ok(),
            _ => None,
        }
    }
}

/// A statement that gave no expression, such as a call of the user's function, stands for the last
/// one that it applied an algorithm to.
fn statement(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let first_line = arguments.next()?;
    let last_line = arguments.next()?;
    let seconds = arguments.next()?;
    let scope = session.scope(arguments)?;
    let calls_before: u64 = arguments.next()?;
    let given: Option<Handle> = arguments.next()?;
    let Session { objects, recent_steps, .. } = session;
    let latest_first = recent_steps.iter().rev().take_while(|step| step.call > calls_before);
    // The steps that went into making a new expression did not change it.
    let steps: Vec<_> = latest_first
        .filter(|step| objects.slot(step.expression).is_ok_and(|slot| slot.created <= calls_before))
        .collect();
    let Some(subject) = given.or(steps.first().map(|step| step.expression)) else {
        return Ok(Value::None);
    };
    let own_steps: Vec<_> = steps.into_iter().filter(|step| step.expression == subject).collect();
    let first = own_steps.last();
    let given = Given::Expression(Box::new(Traced {
        value: objects.snapshot(subject, scope)?,
        terms_before: first
            .map(|step| step.forgotten_terms().unwrap_or_else(|| count_terms(&step.before))),
        before: first
            .filter(|step| step.forgotten_terms().is_none())
            .map(|step| step.before.clone()),
        rules: own_steps.iter().find_map(|step| step.rules.clone()),
        unchanged: first.is_some() && !own_steps.iter().any(|step| step.changed),
    }));
    session.report(Report::Statement(Statement { first_line, last_line, seconds, given }));
    Ok(Value::None)
}

fn statement_text(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let first_line = arguments.next()?;
    let last_line = arguments.next()?;
    let seconds = arguments.next()?;
    let text = arguments.next()?;
    let latex: Option<Vec<String>> = arguments.next()?;
    let given = Given::Text { text, latex: latex.unwrap_or_default() };
    session.report(Report::Statement(Statement { first_line, last_line, seconds, given }));
    Ok(Value::None)
}
