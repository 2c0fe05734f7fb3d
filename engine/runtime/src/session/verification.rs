//! Checks that steps keep the value of their expression.

use cdbls_tensor::algorithm::{Arguments, Fact};
use cdbls_tensor::{Algorithm, Value};

use super::steps::Target;
use super::{Result, Session};

impl Session {
    pub(super) fn after_algorithm(
        &mut self,
        algorithm: &Algorithm,
        _target: &Target,
        arguments: &Arguments,
    ) -> Result<()> {
        if algorithm.has(Fact::Substitutes)
            && let Some(step) = self.recent_steps.back_mut()
            && let Some(Value::Expr(rules)) = arguments.values.first()
        {
            step.rules = Some(rules.clone());
        }
        Ok(())
    }
}
