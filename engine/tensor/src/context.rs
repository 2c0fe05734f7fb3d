//! What a step runs in: declarations to read, limits, threads, and a way to be stopped.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Mutex};

use rayon::prelude::*;

use crate::properties::{Consulted, Lookup, Scope};
use crate::sympy::Sympy;
use crate::{Error, ErrorKind, Expr, Result};

/// The stack that a thread needs to work on a tree as deep as [`Limits::depth`] allows.
pub const STACK_BYTES: usize = 64 << 20;

/// Below this many nodes, waking other threads costs more than it saves.
const PARALLEL_NODES: usize = 4000;

/// Past one of these a step fails, instead of taking all the time or memory there is.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Terms of one sum.
    pub terms: usize,
    /// Passes of `repeat=True`.
    pub rounds: usize,
    /// Nodes, over the rounds of a repetition that make its expression larger; see
    /// [`crate::Growth`].
    pub growth: usize,
    /// Levels of an expression.
    pub depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { terms: 50_000_000, rounds: 10_000, growth: 5_000_000, depth: 1000 }
    }
}

/// Shared by all threads of one step. Declarations are read through it; see [`crate::properties`].
pub struct Context<'a> {
    pub limits: Limits,
    /// `None` where no script is running.
    pub sympy: Option<&'a dyn Sympy>,
    pub(crate) scope: &'a Scope,
    pub(crate) consulted: Consulted,
    interrupt: Option<&'a AtomicBool>,
    warnings: Mutex<BTreeSet<String>>,
}

impl<'a> Context<'a> {
    pub fn new(scope: &'a Scope) -> Self {
        Self {
            limits: Limits::default(),
            sympy: None,
            scope,
            consulted: Consulted::new(),
            interrupt: None,
            warnings: Mutex::default(),
        }
    }

    /// Steps fail with [`ErrorKind::Interrupted`] soon after `flag` is set.
    pub fn with_interrupt(self, flag: &'a AtomicBool) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The look-ups of declarations since the last call, misses included.
    /// A result stays valid while [`Scope::fingerprint`] of each is unchanged.
    pub fn take_consulted(&self) -> Vec<Lookup> {
        self.consulted.take()
    }

    /// Tells the user that the result rests on a convention that they may not expect. It is shown
    /// at the statement, once however often it is given, and is cached with the step.
    pub fn warn(&self, message: impl Into<String>) {
        self.warnings.lock().expect("warning does not panic").insert(message.into());
    }

    /// Sorted, so that their order does not depend on the threads.
    pub fn take_warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.lock().expect("warning does not panic");
        std::mem::take(&mut *warnings).into_iter().collect()
    }

    /// Belongs in every long loop.
    #[inline]
    pub fn check_interrupt(&self) -> Result<()> {
        match self.interrupt {
            Some(flag) if flag.load(Ordering::Relaxed) => {
                Err(Error::new(ErrorKind::Interrupted, "Interrupted."))
            }
            _ => Ok(()),
        }
    }

    /// Call before making `count` terms.
    pub fn check_terms(&self, count: usize) -> Result<()> {
        if count <= self.limits.terms {
            return Ok(());
        }
        let message = format!("The result would have more than {} terms.", self.limits.terms);
        Err(Error::new(ErrorKind::Limit, message)
            .with_hint("drop the terms that you do not need before expanding"))
    }

    pub fn check_depth(&self, expr: &Expr) -> Result<()> {
        if expr.depth() <= self.limits.depth {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Limit,
            format!("The expression is more than {} levels deep.", self.limits.depth),
        ))
    }

    /// Maps `items` in order, on all cores if `nodes`, the size of the job, makes that worthwhile.
    /// The result, and the error if there are several, does not depend on the number of threads.
    pub fn map_parallel<T: Sync, R: Send>(
        &self,
        items: &[T],
        nodes: usize,
        work: impl Fn(&T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let run = |items: &[T]| {
            let mut results = Vec::with_capacity(items.len());
            for item in items {
                self.check_interrupt()?;
                results.push(work(item)?);
            }
            Ok(results)
        };
        let Some(pool) =
            (nodes >= PARALLEL_NODES && items.len() > 1).then(|| POOL.as_ref()).flatten()
        else {
            return run(items);
        };
        let chunk = items.len().div_ceil(pool.current_num_threads() * 8);
        let chunks: Vec<Result<Vec<R>>> =
            pool.install(|| items.par_chunks(chunk).map(run).collect());
        let mut results = Vec::with_capacity(items.len());
        for chunk in chunks {
            results.append(&mut chunk?);
        }
        Ok(results)
    }
}

/// Started on first use. `None` on one core, or where threads cannot be had.
static POOL: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build().ok()?;
    (pool.current_num_threads() > 1).then_some(pool)
});
