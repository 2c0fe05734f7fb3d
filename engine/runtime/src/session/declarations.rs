//! Requests that make scopes, declare properties and ask for them.

use std::sync::Arc;

use cdbls_tensor::properties::{Details, Inheritance};
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Property, Scope};

use super::{Arguments, Failure, Request, Result, Session};
use crate::host::Value;

pub const REQUESTS: &[Request] = &[
    ("new_scope", new_scope),
    ("declare", declare),
    ("assume", assume),
    ("declare_geometry", declare_geometry),
    ("declaration", declaration),
    ("declarations", declarations),
    ("fresh_index", fresh_index),
];

fn new_scope(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = if arguments.next()? { Scope::new() } else { Scope::empty() };
    Ok(session.objects.add_scope(scope).into())
}

fn kind_named(name: &str) -> Result<Kind> {
    Kind::named(name).ok_or_else(|| Failure::new("TypeError", format!("{name} cannot be declared")))
}

fn declare(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = arguments.next()?;
    let kind = kind_named(&arguments.next::<String>()?)?;
    let objects = session.expression(arguments)?;
    let parameters = match arguments.next()? {
        Some(handle) => session.objects.expression(handle)?,
        None => Expr::empty(),
    };
    let scope = Arc::make_mut(session.objects.scope(scope)?);
    let property = scope.declare(kind, &objects, &parameters)?;
    session.warn(property.ignored_warning().into_iter().collect())?;
    Ok(describe(session, &property, &objects))
}

/// Conditions that are malformed, or that contradict earlier ones, leave the scope as it was.
fn assume(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let handle = arguments.next()?;
    let mut scope = Scope::clone(session.objects.scope(handle)?);
    let conditions = session.clean_expression(&scope, arguments.next()?)?;
    scope.assume(&conditions);
    cdbls_components::check_assumptions(&session.context(&scope))?;
    *session.objects.scope(handle)? = Arc::new(scope);
    Ok(Value::None)
}

fn declare_geometry(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = arguments.next()?;
    let metric = session.expression(arguments)?;
    let mut keywords = Vec::new();
    for pair in arguments.next::<Vec<Value>>()? {
        let mut pair = Arguments::from(pair);
        keywords.push((pair.next::<String>()?, session.expression(&mut pair)?));
    }
    cdbls_geometry::declare(Arc::make_mut(session.objects.scope(scope)?), &metric, &keywords)?;
    Ok(Value::None)
}

/// The first declaration of one of some kinds, and with some label, that covers an object.
fn declaration(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let object = session.expression(arguments)?;
    let names: Vec<String> = arguments.next()?;
    let label = Name::new(&arguments.next::<String>()?);
    let ignores_position: bool = arguments.next()?;
    let mut kinds = Kinds::NONE;
    for name in names {
        let kind = kind_named(&name)?;
        // A name belongs to a set of indices only where it stands as an index.
        if kind != Kind::Indices || object.is_index() || ignores_position {
            kinds = kinds | kind;
        }
    }
    let cx = Context::new(&scope);
    let under_accent = cx.inherited(&object, kinds, Kinds::ACCENT);
    let under_accent = under_accent.filter(|found| found.property.kind != Kind::LaTeXForm);
    let has_label = |property: &Property| {
        property.label().is_none_or(|own| own == label || own.text() == "all")
    };
    let mut declared = cx.declarations(&object, kinds).into_iter().chain(under_accent);
    if let Some(found) = declared.find(|found| has_label(&found.property)) {
        return Ok(describe(session, &found.property, &found.pattern));
    }
    let built_in = cx.built_in_property(&object, kinds);
    Ok(built_in.map(|property| describe(session, &property, &property.members[0])).into())
}

/// Each declaration in force, oldest first.
fn declarations(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let scope = session.scope(arguments)?;
    let all = scope.declarations();
    let statements = all.chunk_by(|a, b| a.statement == b.statement).map(|statement| {
        let objects = match statement {
            [only] => only.pattern.clone(),
            _ => Expr::new(
                Name::LIST,
                statement.iter().map(|object| object.pattern.clone()).collect(),
            ),
        };
        describe(session, &statement[0].property, &objects)
    });
    Ok(statements.collect())
}

/// What `Declared` takes.
fn describe(session: &mut Session, property: &Property, objects: &Expr) -> Value {
    let mut new = |expr: &Expr| session.new_expression(expr.clone());
    let keyed = |(key, value): &(&str, Expr)| {
        Expr::new(Name::EQUALS, vec![Expr::symbol(Name::new(key)), value.clone()])
    };
    let arguments: Vec<_> = property.arguments.iter().map(keyed).collect();
    let arguments =
        new(&if arguments.is_empty() { Expr::empty() } else { Expr::new(Name::LIST, arguments) });
    let details: Vec<(&str, Value)> = match &property.details {
        Details::None => Vec::new(),
        Details::IndexSet(set) => vec![
            ("set_name", set.name.text().into()),
            ("parent_name", set.parent.map_or("", Name::text).into()),
            ("members", new(&Expr::new(Name::LIST, set.members.clone()))),
        ],
        Details::Range(range) => {
            vec![
                ("from", new(&range.from)),
                ("to", new(&range.to)),
                ("difference", new(&range.size)),
            ]
        }
        Details::Tableaux(tableaux) => {
            vec![("tableaux", tableaux.iter().map(|tableau| tableau.rows.clone()).collect())]
        }
        Details::Weight { label, value, inheritance } => {
            let combination = match inheritance {
                Inheritance::Multiplicative => "multiplicative",
                Inheritance::Additive => "additive",
                Inheritance::Power => "power",
            };
            vec![
                ("label", label.text().into()),
                ("weight", value.into()),
                ("combination", combination.into()),
            ]
        }
        Details::Spinor(spinor) => vec![
            ("dimension", spinor.dimension.into()),
            ("majorana", spinor.majorana.into()),
            ("weyl", spinor.weyl.into()),
            ("is_positive", spinor.positive_chirality.into()),
        ],
    };
    let details = Value::map(details);
    Value::List(vec![
        property.kind.name().into(),
        property.display_name().into(),
        new(objects),
        arguments,
        details,
    ])
}

/// The first index of a set that an expression does not use.
fn fresh_index(session: &mut Session, arguments: &mut Arguments) -> Result<Value> {
    let members = session.expression(arguments)?;
    let expr = session.expression(arguments)?;
    let is_unused =
        |index: &Expr| !expr.descendants().any(|node| node.is_index() && node.is_like(index));
    let fresh = members.children().iter().find_map(|member| {
        match (member.name.wildcard(), member.name.stem()) {
            (Some(_), Some(stem)) => {
                (1..).map(|number| Expr::symbol(stem.numbered(number))).find(is_unused)
            }
            _ => Some(member.clone()).filter(is_unused),
        }
    });
    Ok(session.new_expression(fresh.ok_or_else(|| Failure::runtime("Ran out of dummy indices."))?))
}
