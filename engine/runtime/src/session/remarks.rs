//! What the engine has to say about a step, apart from its result.

use super::arguments::FromValue;
use super::{Result, Session};
use crate::protocol::{Remark, RemarkKind};
use crate::supervisor::Report;

impl Session {
    pub(super) fn warn(&mut self, warnings: Vec<String>) -> Result<()> {
        warnings.into_iter().try_for_each(|message| self.remark(RemarkKind::Warning, message))
    }

    /// Reports `message` at the line that the script is at.
    pub(super) fn remark(&mut self, kind: RemarkKind, message: String) -> Result<()> {
        if !self.setup.is_supervised {
            return self
                .call_python("cadabra2._tracing", "print_remark", vec![message.into()])
                .map(drop);
        }
        let line = self.current_line()?;
        self.report(Report::Remark(Remark { line, kind, message }));
        Ok(())
    }

    /// The innermost line of the main file that is running.
    fn current_line(&mut self) -> Result<Option<usize>> {
        FromValue::from_value(self.call_python("cadabra2._tracing", "current_line", Vec::new())?)
    }
}
