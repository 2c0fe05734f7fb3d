//! Requests that report a statement of the main file, and the record of steps that they draw on.

use cdbls_tensor::Expr;

use super::{Arguments, Request, Result, Session};
use crate::Tracing;
use crate::host::{Handle, Value};
use crate::results::count_terms;
use crate::supervisor::Report;
use crate::trace::{Given, Statement};

pub const REQUESTS: &[Request] = &[("statement", statement), ("statement_text", statement_text)];

/// A statement that takes more steps than this is described by its last ones.
const REMEMBERED_STEPS: usize = 1 << 14;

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
        self.recent_steps.push_back(step);
    }
}

/// A statement that gave no expression, such as a call of the user's function, stands for the last one that
/// it applied an algorithm to.
fn statement(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (first_line, last_line, seconds) =
        (arguments.next()?, arguments.next()?, arguments.next()?);
    let scope = session.scope(arguments)?;
    let (calls_before, given): (u64, Option<Handle>) = (arguments.next()?, arguments.next()?);
    let Session { objects, recent_steps, .. } = session;
    let latest_first = recent_steps.iter().rev().take_while(|step| step.call > calls_before);
    // The steps that went into making a new expression did not change it.
    let steps: Vec<_> = latest_first
        .filter(|step| objects.slot(step.expression).is_ok_and(|slot| slot.created <= calls_before))
        .collect();
    let Some(subject) = given.or(steps.first().map(|step| step.expression)) else {
        return Ok(Value::None);
    };
    let mut own_steps = steps.into_iter().filter(|step| step.expression == subject);
    let terms_before = own_steps.clone().next_back().map(|step| count_terms(&step.before));
    let unchanged = terms_before.is_some() && !own_steps.any(|step| step.changed);
    let given =
        Given::Expression { value: objects.snapshot(subject, scope)?, terms_before, unchanged };
    session.report(Report::Statement(Statement { first_line, last_line, seconds, given }));
    Ok(Value::None)
}

fn statement_text(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let (first_line, last_line, seconds) =
        (arguments.next()?, arguments.next()?, arguments.next()?);
    let given = Given::Text(arguments.next()?);
    session.report(Report::Statement(Statement { first_line, last_line, seconds, given }));
    Ok(Value::None)
}
