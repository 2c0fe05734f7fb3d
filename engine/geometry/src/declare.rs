//! What `Geometry(metric)` declares.

use cdbls_tensor::indices::Fresh;
use cdbls_tensor::properties::{IndexSet, Position};
use cdbls_tensor::{Context, Error, Expr, Kind, Name, Result, Role, Scope, bail};
use cdbls_verify::Connection;
use itertools::Itertools;

use crate::space::dummy;

/// One statement: `objects::kind(arguments)`.
pub struct Statement {
    pub kind: Kind,
    pub objects: Expr,
    pub arguments: Expr,
}

/// Declares a geometry. After an error the scope is as it was.
pub fn declare(scope: &mut Scope, metric: &Expr, keywords: &[(String, Expr)]) -> Result<()> {
    let mut new = scope.clone();
    for statement in declarations(&Context::new(scope), metric, keywords)? {
        new.declare(statement.kind, &statement.objects, &statement.arguments)?;
    }
    *scope = new;
    Ok(())
}

/// The statements that `Geometry(metric, **keywords)` stands for.
pub fn declarations(
    cx: &Context,
    metric: &Expr,
    keywords: &[(String, Expr)],
) -> Result<Vec<Statement>> {
    let set = index_set(cx, metric)?;
    let mut names = named(metric, keywords)?;
    let mut fresh = Fresh::default();
    let indices: Vec<Expr> = (0..4).map(|_| dummy(&mut fresh, set)).try_collect()?;
    let patterns = |name: Name, rank: usize, is_wanted: fn(&[Role]) -> bool| {
        let positions = (0..rank).map(|_| [Role::Lower, Role::Upper]).multi_cartesian_product();
        let tensor = |roles: Vec<Role>| {
            Expr::new(
                name,
                indices
                    .iter()
                    .zip(roles)
                    .map(|(index, role)| index.clone().with_role(role))
                    .collect(),
            )
        };
        positions.filter(|roles| is_wanted(roles)).map(tensor).collect_vec()
    };
    let all = |name, rank| patterns(name, rank, |_| true);
    let mixed = |name| patterns(name, 2, |roles| roles[0] != roles[1]);
    let operator = |name| Expr::new(name, vec![Expr::symbol(Name::ANY_CHILDREN)]);

    let lower = patterns(metric.name, 2, |roles| roles == [Role::Lower; 2]);
    let upper = patterns(metric.name, 2, |roles| roles == [Role::Upper; 2]);
    let determinant = vec![Expr::symbol(names.determinant)];
    let metrics = [&lower[..], &upper, &determinant].concat();
    let symmetric = [all(names.curvature, 2), all(names.einstein, 2)].concat();
    let curvatures = [
        all(names.curvature, 4),
        all(names.weyl, 4),
        symmetric.clone(),
        vec![Expr::symbol(names.curvature)],
    ]
    .concat();
    let fields = [curvatures, all(names.christoffel, 3)].concat();
    let members = [&metrics[..], &fields, &[operator(names.derivative)]].concat();
    check_names(cx, &names, &members)?;

    let constants = list(names.constants.clone());
    let mut arguments = vec![keyed("metric", lower[0].clone())];
    arguments.extend(names.names_mut().map(|(key, name)| keyed(key, Expr::symbol(*name))));
    arguments.extend((!names.constants.is_empty()).then(|| keyed("constants", constants)));
    let numbers = |numbers: &[i64]| list(numbers.iter().copied().map(Expr::number).collect());
    let last_two = vec![keyed("shape", numbers(&[2])), keyed("indices", numbers(&[1, 2]))];
    let statements = [
        (Kind::PartialDerivative, vec![operator(names.partial)], vec![]),
        (Kind::Derivative, vec![operator(names.derivative)], vec![]),
        (Kind::Metric, lower.clone(), vec![]),
        (Kind::InverseMetric, upper, vec![]),
        (Kind::KroneckerDelta, [mixed(metric.name), mixed(names.delta)].concat(), vec![]),
        (Kind::Determinant, determinant, lower),
        (
            Kind::TableauSymmetry,
            patterns(names.christoffel, 3, |roles| roles[1] == roles[2]),
            last_two,
        ),
        (Kind::RiemannTensor, all(names.curvature, 4), vec![]),
        (Kind::WeylTensor, all(names.weyl, 4), vec![]),
        (Kind::Symmetric, symmetric, vec![]),
        (Kind::Depends, metrics, vec![operator(names.partial)]),
        (Kind::Depends, fields, vec![operator(names.partial), operator(names.derivative)]),
        (Kind::LeviCivita, members, arguments),
    ];
    // A metric that the script has declared keeps its signature.
    let is_new = |kind: Kind, objects: &[Expr]| {
        !matches!(kind, Kind::Metric | Kind::InverseMetric) || !cx.is(&objects[0], kind)
    };
    let new = statements.into_iter().filter(|(kind, objects, _)| is_new(*kind, objects));
    Ok(new
        .map(|(kind, objects, arguments)| Statement {
            kind,
            objects: list(objects),
            arguments: list(arguments),
        })
        .collect())
}

/// The set of the indices of `metric`, which must be fit to be one.
pub fn index_set<'a>(cx: &Context<'a>, metric: &Expr) -> Result<&'a IndexSet> {
    let is_lower = |index: &Expr| index.role == Role::Lower && !cx.is_value(index);
    let (first, second) = match metric.children() {
        [first, second]
            if is_lower(first)
                && is_lower(second)
                && first != second
                && metric.coefficient.is_one() =>
        {
            (first, second)
        }
        _ => bail!(
            "Geometry takes a metric with two lower indices, such as g_{{a b}}, not {metric}."
        ),
    };
    let hint = format!(
        "declare them as in {{{}, {}}}::Indices(position=fixed)",
        first.detached(),
        second.detached()
    );
    match cx.index_set(first).zip(cx.index_set(second)) {
        Some((set, other)) if set.name == other.name && set.position != Position::Free => Ok(set),
        _ => Err(Error::runtime(format!(
            "The indices of {metric} must be of one set, in which position matters."
        ))
        .with_hint(hint)),
    }
}

fn named(metric: &Expr, keywords: &[(String, Expr)]) -> Result<Connection> {
    let mut names = Connection::new(metric.clone());
    for (keyword, value) in keywords {
        match keyword.as_str() {
            "constants" => names.constants = value.entries().iter().map(Expr::detached).collect(),
            "torsion" => {
                return Err(Error::not_implemented(
                    "Geometry has no torsion: its connection is that of Levi-Civita.",
                )
                .with_hint("write the contorsion as a tensor of its own"));
            }
            _ => {
                let Some((_, name)) = names.names_mut().into_iter().find(|(key, _)| key == keyword)
                else {
                    bail!("Geometry has no keyword '{keyword}'.");
                };
                if !value.is_leaf()
                    || value.is_number()
                    || value.is_empty()
                    || !value.coefficient.is_one()
                {
                    bail!("Geometry: {keyword} takes a bare name, not {value}.");
                }
                *name = value.name;
            }
        }
    }
    Ok(names)
}

fn check_names(cx: &Context, names: &Connection, members: &[Expr]) -> Result<()> {
    let metric = names.metric.name;
    let is_foreign = |member: &&Expr| {
        Connection::of(cx, member).is_some_and(|other| other.metric.name != metric)
    };
    let taken = members.iter().filter(is_foreign).map(|member| member.name).collect_vec();
    let mut own = names.clone();
    let clashing = own
        .names_mut()
        .into_iter()
        .filter(|(_, name)| taken.contains(name))
        .map(|(key, _)| key)
        .join(", ");
    if let Some(name) = taken.first() {
        return Err(Error::runtime(format!("Geometry: {name} already belongs to another metric."))
            .with_hint(format!("give other names with the keywords {clashing}")));
    }
    let operators = [names.derivative, names.partial, names.christoffel, names.curvature];
    if let Some(name) = operators.iter().chain([&names.einstein, &metric]).duplicates().next() {
        bail!("Geometry: {name} cannot stand for two things.");
    }
    if names.weyl == names.curvature || names.determinant == names.curvature {
        bail!("Geometry: {} cannot stand for two things.", names.curvature);
    }
    if members.last().is_some_and(|derivative| {
        cx.is(derivative, Kind::PartialDerivative | Kind::ExteriorDerivative)
    }) {
        bail!("Geometry: {} is already declared as another kind of derivative.", names.derivative);
    }
    let set = index_set(cx, &names.metric)?.name;
    for constant in &names.constants {
        let is_tensor =
            constant.indices().any(|index| cx.index_set(index).is_some_and(|own| own.name == set));
        if is_tensor
            || constant.is_number()
            || constant.arguments().next().is_some()
            || members.contains(constant)
        {
            return Err(Error::runtime(format!("Geometry: {constant} cannot be a constant."))
                .with_hint("only a symbol can, or an object whose indices are of another set"));
        }
    }
    Ok(())
}

fn list(mut entries: Vec<Expr>) -> Expr {
    match entries.len() {
        0 => Expr::empty(),
        1 => entries.remove(0),
        _ => Expr::new(Name::LIST, entries),
    }
}

fn keyed(key: &str, value: Expr) -> Expr {
    Expr::new(Name::EQUALS, vec![Expr::symbol(Name::new(key)), value])
}
