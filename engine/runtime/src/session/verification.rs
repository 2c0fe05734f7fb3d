//! Checks that values are kept: by each algorithm under `--verify`, and by each statement that is
//! marked `# cdbls: verify`.

use std::sync::atomic::Ordering::Relaxed;

use cdbls_tensor::algorithm::{self, Fact, Keeps};
use cdbls_tensor::{Algorithm, Expr, Scope};
use cdbls_verify::{Budget, Reading, Verdict};

use super::steps::Target;
use super::{Arguments, Request, Result, Session};
use crate::cache::Step;
use crate::claims;
use crate::host::{Handle, Value};
use crate::protocol::{Remark, RemarkKind};
use crate::supervisor::Report;
use crate::{Console, Settings};

pub const REQUESTS: &[Request] =
    &[("claims", claims), ("claim_begins", claim_begins), ("claim_ends", claim_ends)];

/// Every expression of the script, as it was when a marked statement began.
pub type Before = Vec<(Handle, Expr)>;

impl Settings {
    /// An editor always shows whether marked statements keep their value.
    pub(super) fn checks_claims(&self) -> bool {
        self.verifies || self.console == Console::Detached
    }
}

impl Session {
    pub(super) fn after_algorithm(
        &mut self,
        algorithm: &Algorithm,
        target: &Target,
        arguments: &algorithm::Arguments,
    ) -> Result<()> {
        if algorithm.has(Fact::Substitutes)
            && let Some(step) = self.recent_steps.back_mut()
            && let Some(algorithm::Value::Expr(rules)) = arguments.values.first()
        {
            step.rules = Some(rules.clone());
        }
        if self.setup.settings.verifies && algorithm.keeps >= Keeps::Value {
            self.verify_step(algorithm, target)?;
        }
        Ok(())
    }

    fn verify_step(&mut self, algorithm: &Algorithm, target: &Target) -> Result<()> {
        let after = self.objects.slot(target.handle)?.expression();
        if after == target.expr {
            return Ok(());
        }
        let reading =
            if algorithm.has(Fact::TrustsDepends) { Reading::OnlyDepends } else { Reading::Fields };
        let verdict = self.compare(&target.scope, &target.expr, &after, reading)?;
        self.count(&verdict);
        let name = algorithm.name;
        match verdict {
            Verdict::Same => Ok(()),
            Verdict::Different(how) => {
                self.remark(RemarkKind::ChangedValue, format!("`{name}` changed the value: {how}."))
            }
            Verdict::Unjudged(why) => {
                self.remark(RemarkKind::NotJudged, format!("`{name}` was not checked: {why}."))
            }
        }
    }

    /// Cached like any step, with a number for the verdict and its words as a warning.
    fn compare(
        &mut self,
        scope: &Scope,
        before: &Expr,
        after: &Expr,
        reading: Reading,
    ) -> Result<Verdict> {
        const DIFFERENT: i64 = 1;
        let budget = if reading == Reading::Claim { Budget::SCRIPT } else { Budget::STEP };
        let key = ("verify", before.content_hash(), after.content_hash(), reading as u8);
        let mut step = self.cached(scope, key, |cx| {
            let (number, warnings) =
                match cdbls_verify::compare(cx, before, after, reading, budget)? {
                    Verdict::Same => (0, Vec::new()),
                    Verdict::Different(how) => (DIFFERENT, vec![how]),
                    Verdict::Unjudged(why) => (0, vec![why]),
                };
            Ok(Step { result: Expr::number(number), changed: false, warnings })
        })?;
        Ok(match step.warnings.pop() {
            None => Verdict::Same,
            Some(how) if step.result.as_integer() == Some(DIFFERENT) => Verdict::Different(how),
            Some(why) => Verdict::Unjudged(why),
        })
    }

    fn count(&self, verdict: &Verdict) {
        let progress = &self.setup.progress;
        let counter = match verdict {
            Verdict::Same => &progress.values_kept,
            Verdict::Different(_) => &progress.values_changed,
            Verdict::Unjudged(_) => &progress.values_not_judged,
        };
        counter.fetch_add(1, Relaxed);
    }

    fn report_claim(&self, line: usize, verdict: Verdict) {
        self.count(&verdict);
        let (kind, message) = match verdict {
            Verdict::Same => (RemarkKind::KeptValue, "This keeps the value.".into()),
            Verdict::Different(how) => {
                (RemarkKind::ChangedValue, format!("This changes the value: {how}."))
            }
            Verdict::Unjudged(why) => {
                (RemarkKind::NotJudged, format!("This was not checked: {why}."))
            }
        };
        self.report(Report::Remark(Remark { line: Some(line), kind, message }));
    }
}

/// The first and last line of each marked statement.
fn claims(session: &mut Session, _: &mut Arguments) -> Result<Value> {
    let found = claims::find(&session.setup.job.text);
    for line in found.stray_marks {
        let why = "no statement that could change an expression follows the comment";
        session.report_claim(line, Verdict::Unjudged(why.into()));
    }
    Ok(found.statements.into_iter().map(|lines| vec![*lines.start(), *lines.end()]).collect())
}

fn claim_begins(session: &mut Session, _: &mut Arguments) -> Result<Value> {
    session.open_claims.push(session.objects.all_expressions());
    Ok(Value::None)
}

/// Takes the line, or `None` if the statement failed. Then, if it made a new expression out of an
/// old one, those two.
fn claim_ends(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let before = session.open_claims.pop().unwrap_or_default();
    let scope = session.scope(arguments)?;
    let Some(line) = arguments.next()? else { return Ok(Value::None) };
    let mut changes = Vec::new();
    for (handle, old) in before {
        if session.objects.slot(handle).is_ok_and(|slot| slot.expression() != old) {
            changes.push([old, session.clean_expression(&scope, handle)?]);
        }
    }
    if let [old, new] = arguments.next::<Vec<Handle>>()?[..] {
        changes.push([session.objects.expression(old)?, session.clean_expression(&scope, new)?]);
    }
    let mut verdict = match changes.is_empty() {
        true => Verdict::Unjudged("the statement changed no expression".into()),
        false => Verdict::Same,
    };
    for [old, new] in changes {
        let old = cdbls_tensor::clean::deep(&session.context(&scope), &old)?;
        match session.compare(&scope, &old, &new, Reading::Claim)? {
            Verdict::Same => {}
            found => verdict = found,
        }
        if matches!(verdict, Verdict::Different(_)) {
            break;
        }
    }
    session.report_claim(line, verdict);
    Ok(Value::None)
}
