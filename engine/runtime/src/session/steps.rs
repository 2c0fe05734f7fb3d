//! Steps: the requests that compute an expression, through the cache and with the default
//! `post_process`.

use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use cdbls_syntax::maths;
use cdbls_tensor::collect::collect_terms;
use cdbls_tensor::{Context, Digest, Expr, Scope, clean, indices};
use rustc_hash::FxHashMap;

use super::arguments::FromValue;
use super::statements::Applied;
use super::sympy::Caller;
use super::{Arguments, Request, Result, Session};
use crate::cache::Step;
use crate::host::{Handle, Value};

pub const REQUESTS: &[Request] = &[
    ("pulled_names", pulled_names),
    ("parse", parse),
    ("clean_up", clean_up),
    #[cfg(test)]
    ("panic", panic_in_a_step),
];

/// The arguments that `Ex._step` puts first.
pub struct Target {
    pub scope: Arc<Scope>,
    pub handle: Handle,
    pub expr: Expr,
    /// Whether the default `post_process` is in force.
    pub collects: bool,
}

impl Target {
    pub fn post_process(&self, cx: &Context, expr: Expr) -> Result<Step> {
        // An algorithm may be undone by collecting, as when it writes `2A` as `A + A`: that is no
        // change.
        let result = post_process(cx, expr, self.collects)?;
        Ok(Step { changed: result != self.expr, result, warnings: cx.take_warnings() })
    }
}

fn post_process(cx: &Context, expr: Expr, collects: bool) -> Result<Expr> {
    cx.check_depth(&expr)?;
    Ok(if collects { collect_terms(cx, &expr)? } else { expr })
}

impl Session {
    /// For work that is not cached.
    pub(super) fn context<'a>(&'a self, scope: &'a Scope) -> Context<'a> {
        Context::new(scope)
            .with_interrupt(&self.setup.progress.is_interrupted)
            .with_limits(self.setup.settings.limits.steps)
    }

    pub(super) fn target(&mut self, arguments: &mut Arguments) -> Result<Target> {
        let scope = self.scope(arguments)?;
        let handle = arguments.next()?;
        Ok(Target {
            expr: self.clean_expression(&scope, handle)?,
            scope,
            handle,
            collects: arguments.next()?,
        })
    }

    /// Changes an expression by a pure function. `key` must cover all that `change` uses but its
    /// arguments.
    pub(super) fn step(
        &mut self,
        target: &Target,
        key: impl Hash,
        change: impl FnOnce(&Context, &Expr) -> cdbls_tensor::Result<Expr>,
    ) -> Result<Value> {
        let key = (key, target.expr.content_hash(), target.collects);
        let step = self
            .cached(&target.scope, key, |cx| target.post_process(cx, change(cx, &target.expr)?))?;
        self.store(target, step)
    }

    /// Points the handle at the result, and answers whether it changed.
    pub(super) fn store(
        &mut self,
        target: &Target,
        Step { result, changed, warnings }: Step,
    ) -> Result<Value> {
        self.warn(warnings)?;
        self.objects.slot(target.handle)?.set(result, false);
        self.remember(Applied {
            call: self.calls,
            expression: target.handle,
            before: target.expr.clone(),
            rules: None,
            changed,
        });
        Ok(changed.into())
    }

    pub(super) fn cached(
        &mut self,
        scope: &Scope,
        key: impl Hash,
        compute: impl FnOnce(&Context) -> Result<Step>,
    ) -> Result<Step> {
        let key = Digest::of((key, &self.installation, self.has_sympy_scalars));
        if let Some(step) = self.setup.cache.get(key, scope) {
            self.setup.progress.steps_reused.fetch_add(1, Relaxed);
            return Ok(step);
        }
        let started = Instant::now();
        let progress = self.setup.progress.clone();
        let limits = self.setup.settings.limits.steps;
        let sympy = Caller::new(self);
        let mut cx =
            Context::new(scope).with_interrupt(&progress.is_interrupted).with_limits(limits);
        cx.sympy = Some(&sympy);
        // Work that cannot fail may have been cut short instead.
        let step = compute(&cx).and_then(|step| Ok(cx.check_interrupt().map(|()| step)?));
        let consulted = cx.take_consulted();
        let step = sympy.into_failure().map_or(step, Err)?;
        self.setup.cache.insert(key, scope, consulted, &step, started.elapsed());
        self.setup.progress.steps_computed.fetch_add(1, Relaxed);
        Ok(step)
    }
}

fn pulled_names(_: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let tree = maths::parse(&arguments.next::<String>()?)?;
    Ok(tree.iter().flat_map(cdbls_tensor::pulled_names).collect())
}

fn parse(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let text = arguments.next::<String>()?;
    let mut pulled = FxHashMap::default();
    let mut pulled_hashes = Vec::new();
    for (name, handle) in arguments.next::<Vec<(String, Value)>>()? {
        let value = session.objects.expression(Handle::from_value(handle)?)?.detached();
        pulled_hashes.push(value.content_hash());
        pulled.insert(name, value);
    }
    let collects: bool = arguments.next()?;
    let step = session.cached(&scope, ("parse", &text, pulled_hashes, collects), |cx| {
        let built = maths::parse(&text)?
            .map(|tree| cdbls_tensor::build(cx, &tree, &|name| pulled.get(name).cloned()));
        Ok(Step {
            result: post_process(cx, built.transpose()?.unwrap_or_default(), collects)?,
            changed: false,
            warnings: cx.take_warnings(),
        })
    })?;
    session.warn(step.warnings)?;
    // Parsing cleans what it pulls in.
    session.objects.has_read_unclean = false;
    Ok(session.new_expression(step.result))
}

fn clean_up(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    session.step(&target, "clean up", |cx, expr| {
        let clean = clean::deep(cx, expr)?;
        indices::check(cx, &clean)?;
        Ok(clean)
    })
}

#[cfg(test)]
fn panic_in_a_step(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let target = session.target(arguments)?;
    let message = arguments.next::<String>()?;
    session.step(&target, "panic", |_, _| panic!("{message}"))
}
