//! Why a request failed, as the exception that Python is to raise.

use cdbls_syntax::Span;
use cdbls_tensor::ErrorKind;

use crate::host::Value;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    Raise {
        /// The name of a built-in exception.
        exception: &'static str,
        message: String,
        hint: Option<String>,
        /// The part of the maths that is at fault.
        span: Option<Span>,
    },
    /// A callback raised an exception, which Python still holds.
    InPython,
}

impl Failure {
    pub fn new(exception: &'static str, message: impl Into<String>) -> Failure {
        Failure::Raise { exception, message: message.into(), hint: None, span: None }
    }

    pub fn runtime(message: impl Into<String>) -> Failure {
        Failure::new("RuntimeError", message)
    }

    pub fn wrong_type(expected: &str, found: &Value) -> Failure {
        Failure::new("TypeError", format!("expected {expected}, not {}", found.type_name()))
    }
}

/// What Python gets for the call with this number.
pub fn reply(number: u64, answer: Result<Value>) -> Value {
    Value::List(match answer {
        Ok(value) => vec!["return".into(), number.into(), value],
        Err(Failure::InPython) => vec!["raise again".into(), number.into()],
        Err(Failure::Raise { exception, message, hint, span }) => {
            let span = span.map(|span| vec![span.start, span.end]);
            vec![
                "raise".into(),
                number.into(),
                exception.into(),
                message.into(),
                hint.into(),
                span.into(),
            ]
        }
    })
}

impl From<cdbls_tensor::Error> for Failure {
    fn from(error: cdbls_tensor::Error) -> Failure {
        let exception = match error.kind() {
            ErrorKind::Value => "ValueError",
            ErrorKind::NotImplemented => "NotImplementedError",
            ErrorKind::Interrupted => "KeyboardInterrupt",
            _ => "RuntimeError",
        };
        Failure::Raise {
            exception,
            message: error.message().into(),
            hint: error.hint().map(Into::into),
            span: None,
        }
    }
}

impl From<cdbls_syntax::SyntaxError> for Failure {
    fn from(error: cdbls_syntax::SyntaxError) -> Failure {
        Failure::Raise {
            exception: "RuntimeError",
            message: error.message,
            hint: None,
            span: Some(error.span),
        }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Failure {
        Failure::new("OSError", error.to_string())
    }
}
