//! Declarations, expressions and algorithms from text, for the tests of every crate.

use std::marker::PhantomData;

use crate::algorithm::{Arguments, Takes};
use crate::collect::collect_terms;
use crate::{Algorithm, Context, Expr, Kind, Limits, Result, Scope, Value};

/// The algorithms that the tests of a crate can call by name.
pub trait Catalogue {
    fn algorithms() -> Vec<&'static Algorithm>;
}

/// For tests that call no algorithm.
pub type Session = SessionWith<()>;

pub struct SessionWith<C> {
    pub scope: Scope,
    pub limits: Limits,
    catalogue: PhantomData<C>,
}

impl<C> SessionWith<C> {
    /// Each declaration is written `objects::Property(arguments)`, with no terminator.
    pub fn new(declarations: &[&str]) -> Self {
        let mut session =
            Self { scope: Scope::new(), limits: Limits::default(), catalogue: PhantomData };
        for declaration in declarations {
            let (objects, property) = declaration.split_once("::").expect("a declaration has ::");
            let (name, arguments) = property.split_once('(').unwrap_or((property, ")"));
            let objects = session.parse(objects);
            let arguments = session.parse(&arguments[..arguments.len() - 1]);
            session
                .scope
                .declare(Kind::named(name).expect("a known property"), &objects, &arguments)
                .unwrap();
        }
        session
    }

    pub fn context(&self) -> Context<'_> {
        Context::new(&self.scope).with_limits(self.limits)
    }

    pub fn try_parse(&self, text: &str) -> Result<Expr> {
        collect_terms(&self.context(), &crate::parse(&self.context(), text)?)
    }

    #[track_caller]
    pub fn parse(&self, text: &str) -> Expr {
        self.try_parse(text).unwrap()
    }

    pub fn show(&self, expr: &Expr) -> String {
        crate::print::input_form(&self.context(), expr)
    }
}

impl<C: Catalogue> SessionWith<C> {
    /// The input form after an algorithm and the default `post_process`.
    #[track_caller]
    pub fn run(&self, algorithm: &str, expr: &str, arguments: &[&str]) -> String {
        self.show(&self.try_run(algorithm, &self.parse(expr), arguments).unwrap())
    }

    /// Arguments are positional: maths, `True`, `False`, text, or `1,2`; `repeat` and `deep` set
    /// those flags.
    pub fn try_run(&self, algorithm: &str, expr: &Expr, arguments: &[&str]) -> Result<Expr> {
        let named = C::algorithms().into_iter().find(|known| known.name == algorithm);
        let algorithm = named.expect("a known algorithm");
        let mut sweep = algorithm.default_sweep();
        sweep.repeat = arguments.contains(&"repeat");
        sweep.deep = sweep.deep || arguments.contains(&"deep");
        let mut written =
            arguments.iter().filter(|argument| !["repeat", "deep"].contains(argument));
        let values =
            algorithm.parameters.iter().map(|parameter| match (written.next(), parameter.takes) {
                (None, takes) => takes.default().expect("a required argument"),
                (Some(text), Takes::Expr | Takes::OptionalExpr) => Value::Expr(self.parse(text)),
                (Some(text), Takes::Flag(_)) => Value::Flag(*text == "True"),
                (Some(text), Takes::Text) => Value::Text((*text).into()),
                (Some(text), Takes::Integers) => {
                    Value::Integers(text.split(',').map(|n| n.trim().parse().unwrap()).collect())
                }
            });
        let arguments = Arguments { values: values.collect(), sweep };
        collect_terms(&self.context(), &algorithm.run(&self.context(), expr, &arguments)?)
    }
}
