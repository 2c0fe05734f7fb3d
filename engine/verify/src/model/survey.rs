//! One pass over a question, which lists the indices, tensors and operators that it uses.

use cdbls_tensor::implicit::explicit_form;
use cdbls_tensor::properties::Declaration;
use cdbls_tensor::{Context, Expr, Kind, Kinds, Name, Result, Role};
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::connection::{Connection, Derived};
use super::head::{Head, bare, head, layers};
use super::{Doubt, Premises, quoted, refusal};
use crate::arithmetic::work::Work;

pub type Numbered<K, V> = IndexMap<K, V, FxBuildHasher>;

/// What it costs to look up the declarations of a new node.
const NODE_COST: usize = 1500;

#[derive(Default)]
pub struct Survey {
    /// Each index, without its position.
    pub indices: Numbered<Expr, Index>,
    pub tensors: Numbered<Spelling, Sighting>,
    pub operators: Numbered<Name, Operator>,
    pub connections: Vec<Connection>,
    /// The indices of index brackets.
    pub bracket_indices: Vec<Expr>,
    pub has_trace: bool,
    pub has_long_delta: bool,
    /// The least common multiple of the orders of all roots.
    pub root_order: u64,
    /// The derivatives that `given` defines.
    pub defined_operators: Vec<Name>,
    seen: FxHashSet<(Expr, bool)>,
}

pub struct Index {
    pub is_value: bool,
    /// The number of the first index that no declaration tells from this one.
    like: usize,
}

/// What tensors have in common if they differ only in the names of their indices.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Spelling {
    pub identity: Identity,
    slots: SmallVec<[(usize, Role); 8]>,
}

/// All but the indices of a tensor.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Identity {
    /// Its accents, and last its own name.
    pub names: SmallVec<[Name; 2]>,
    pub arguments: Vec<Expr>,
    /// Whether it is a spinor under a bar, and not its own conjugate.
    pub is_conjugate: bool,
}

/// The first tensor of one spelling.
pub struct Sighting {
    pub whole: Expr,
    /// Without accents.
    pub bare: Expr,
    pub class: Class,
    pub implicit: Option<Implicit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Delta,
    Metric,
    Vielbein,
    Epsilon,
    Gamma,
    Derived { connection: usize, tensor: Derived },
    Ordinary,
}

/// The unwritten indices of a matrix or a spinor.
pub struct Implicit {
    /// Their index set, if it is known.
    pub set: Option<Name>,
    pub has_column: bool,
    /// The tensor with them written out, and which of its children they are.
    pub explicit: Option<(Expr, Vec<usize>)>,
    /// It is only declared not to commute. A matrix stands in for it, as that has a trace.
    pub is_stand_in: bool,
}

pub struct Operator {
    pub kind: Kind,
    /// The variable of a derivative that has no index.
    pub variable: Option<Expr>,
    /// The different indices that it is used with.
    pub indices: Vec<Expr>,
}

/// The declarations of `tensor` and of what it wraps.
pub fn declared<'a>(
    cx: &Context<'a>,
    tensor: &Expr,
    kinds: impl Into<Kinds>,
) -> Vec<&'a Declaration> {
    let kinds = kinds.into();
    layers(cx, tensor).flat_map(|layer| cx.declarations(layer, kinds)).collect()
}

/// `tensor` with all its indices in one position.
pub fn levelled(tensor: &Expr, role: Role) -> Expr {
    let moved =
        |child: &Expr| child.clone().with_role(if child.is_index() { role } else { child.role });
    tensor.with_children(tensor.children().iter().map(moved).collect_vec())
}

impl Survey {
    pub fn new(
        cx: &Context,
        work: &Work,
        terms: &[Expr],
        premises: Premises,
        doubt: &Doubt,
    ) -> Result<Self> {
        let mut survey = Self { root_order: 1, ..Self::default() };
        for term in terms {
            survey.visit(cx, work, term, false)?;
        }
        if premises.guesses_connection && survey.connections.is_empty() {
            survey.guess_connection(cx, work)?;
        }
        survey.classify(cx, doubt)?;
        Ok(survey)
    }

    pub fn index_number(&self, index: &Expr) -> usize {
        self.indices.get_index_of(&index.detached()).expect("the survey has met every index")
    }

    /// The number of the spelling of `tensor` in [`Self::tensors`].
    pub fn tensor_number(&self, cx: &Context, tensor: &Expr, is_barred: bool) -> Option<usize> {
        self.tensors.get_index_of(&self.spelling(cx, tensor, is_barred))
    }

    pub fn sightings(&self) -> impl Iterator<Item = &Sighting> + Clone {
        self.tensors.values()
    }

    pub fn connection_of(&self, derivative: Name) -> Option<usize> {
        self.connections.iter().position(|connection| connection.derivative == derivative)
    }

    fn spelling(&self, cx: &Context, tensor: &Expr, is_barred: bool) -> Spelling {
        let inner = bare(cx, tensor);
        let is_complex = || {
            let spinors = declared(cx, tensor, Kind::Spinor);
            spinors
                .first()
                .and_then(|found| found.property.spinor())
                .is_some_and(|spinor| !spinor.majorana)
        };
        let identity = Identity {
            names: layers(cx, tensor).map(|layer| layer.name).collect(),
            arguments: inner.arguments().cloned().collect(),
            is_conjugate: is_barred && is_complex(),
        };
        let like = |index: &Expr| {
            self.indices.get(&index.detached()).map_or(usize::MAX, |known| known.like)
        };
        let slot = |index: &Expr| (like(index), index.role);
        Spelling { identity, slots: inner.indices().map(slot).collect() }
    }

    fn visit(&mut self, cx: &Context, work: &Work, node: &Expr, is_barred: bool) -> Result<()> {
        let is_composite = matches!(node.name, Name::SUM | Name::PRODUCT);
        work.spend(50)?;
        if !is_composite {
            if !self.seen.insert((node.without_coefficient(), is_barred)) {
                return Ok(());
            }
            work.spend(NODE_COST)?;
            node.indices().for_each(|index| self.add_index(cx, index));
            self.add_connection(cx, work, node)?;
        }
        match head(cx, node)? {
            Head::Tensor => return self.add_tensor(cx, node, is_barred),
            Head::Determinant(tensor) | Head::Contraction(tensor) => {
                return self.visit(cx, work, &tensor, false);
            }
            Head::DiracBar(inner) => return self.visit(cx, work, inner, true),
            Head::Integral(integrand) => return self.visit(cx, work, integrand, is_barred),
            Head::Defined(found) => {
                found.parameters.iter().for_each(|index| self.add_index(cx, index));
                return self.visit(cx, work, found.value, is_barred);
            }
            Head::Derivative { kind, .. } => self.add_operator(cx, node, kind)?,
            Head::Trace(_) => self.has_trace = true,
            Head::IndexBracket(_) => self.bracket_indices.extend(node.indices().cloned()),
            Head::Power { exponent, .. } => self.add_roots(exponent),
            _ => {}
        }
        node.arguments().try_for_each(|argument| self.visit(cx, work, argument, is_barred))
    }

    fn add_index(&mut self, cx: &Context, index: &Expr) {
        let index = index.detached();
        if self.indices.contains_key(&index) {
            return;
        }
        let is_value = cx.is_value(&index);
        let set = |index: &Expr| cx.index_set(index).map(|set| set.name);
        let is_like = |(other, known): (&Expr, &Index)| {
            !is_value && !known.is_value && set(other) == set(&index)
        };
        let like = self.indices.iter().position(is_like).unwrap_or(self.indices.len());
        self.indices.insert(index, Index { is_value, like });
    }

    fn add_tensor(&mut self, cx: &Context, tensor: &Expr, is_barred: bool) -> Result<()> {
        let inner = bare(cx, tensor);
        inner.indices().for_each(|index| self.add_index(cx, index));
        self.tensors.entry(self.spelling(cx, tensor, is_barred)).or_insert_with(|| Sighting {
            whole: tensor.detached().without_coefficient(),
            bare: inner.detached().without_coefficient(),
            class: Class::Ordinary,
            implicit: None,
        });
        Ok(())
    }

    fn add_operator(&mut self, cx: &Context, derivative: &Expr, kind: Kind) -> Result<()> {
        if cx.is(derivative, Kinds::COMMUTATION | Kinds::SELF_COMMUTATION | Kinds::IMPLICIT_INDEX) {
            return Err(refusal(derivative, "the derivative has rules of commutation of its own"));
        }
        let variable =
            cx.declaration(derivative, kind).and_then(|found| found.property.argument("to"));
        let new = || Operator { kind, variable: variable.cloned(), indices: Vec::new() };
        let operator = self.operators.entry(derivative.name).or_insert_with(new);
        for index in derivative.indices() {
            if !operator.indices.contains(index) {
                operator.indices.push(index.clone());
            }
        }
        Ok(())
    }

    fn add_roots(&mut self, exponent: &Expr) {
        let numbers = exponent.terms().iter().filter_map(Expr::as_number);
        for order in numbers.filter_map(|number| number.as_fraction().1.to_i64()) {
            let multiples = (1..=order as u64).map(|times| self.root_order.saturating_mul(times));
            let common = multiples.take(1000).find(|multiple| multiple % order as u64 == 0);
            self.root_order = common.unwrap_or(self.root_order);
        }
    }

    fn add_connection(&mut self, cx: &Context, work: &Work, node: &Expr) -> Result<()> {
        match Connection::of(cx, node) {
            Some(connection) if !self.connections.contains(&connection) => {
                self.adopt(cx, work, connection)
            }
            _ => Ok(()),
        }
    }

    fn adopt(&mut self, cx: &Context, work: &Work, connection: Connection) -> Result<()> {
        let partial =
            || Operator { kind: Kind::PartialDerivative, variable: None, indices: Vec::new() };
        self.operators.entry(connection.partial).or_insert_with(partial);
        let metric = connection.metric.clone();
        self.connections.push(connection);
        self.visit(cx, work, &metric, false)
    }

    /// Takes the first plain derivative with an index, and the first Riemann tensor and metric.
    fn guess_connection(&mut self, cx: &Context, work: &Work) -> Result<()> {
        let operator = |kind: Kind| {
            let mut all = self.operators.iter();
            all.find(|(_, operator)| operator.kind == kind && !operator.indices.is_empty())
        };
        let Some((&derivative, found)) = operator(Kind::Derivative) else { return Ok(()) };
        let tensor = |kinds: Kinds| {
            let mut tensors = self.sightings().map(|sighting| &sighting.whole);
            tensors
                .find(|tensor| is_declared_in_some_position(cx, tensor, kinds))
                .map(|tensor| tensor.name)
        };
        let metric = tensor(Kind::Metric | Kind::InverseMetric).unwrap_or_else(|| Name::new("g"));
        let index = found.indices[0].clone().with_role(Role::Lower);
        let mut connection = Connection::new(Expr::new(metric, vec![index.clone(), index]));
        connection.derivative = derivative;
        connection.partial =
            operator(Kind::PartialDerivative).map_or(connection.partial, |(name, _)| *name);
        connection.curvature = tensor(Kind::RiemannTensor.into()).unwrap_or(connection.curvature);
        connection.weyl = tensor(Kind::WeylTensor.into()).unwrap_or(Name::EMPTY);
        self.adopt(cx, work, connection)
    }

    fn classify(&mut self, cx: &Context, doubt: &Doubt) -> Result<()> {
        // An epsilon tensor or a gamma matrix may name a delta or a metric that is not declared
        // itself.
        let named = |key: &str| {
            let tensors = self.sightings().map(|sighting| &sighting.whole);
            let found = tensors
                .flat_map(|tensor| declared(cx, tensor, Kind::EpsilonTensor | Kind::GammaMatrix));
            found
                .filter_map(|found| found.property.argument(key))
                .map(|named| named.name)
                .collect_vec()
        };
        let deltas = named("delta");
        let mut metrics = named("metric");
        metrics.extend(self.connections.iter().map(|connection| connection.metric.name));
        for number in 0..self.tensors.len() {
            let forms = self.general_forms(cx, number);
            let mut classes = forms.iter().map(|form| self.class(cx, form, &deltas, &metrics));
            let class = classes.find(|class| *class != Class::Ordinary).unwrap_or(Class::Ordinary);
            let implicit = self.implicit(cx, &self.tensors[number], doubt)?;
            for index in implicit
                .iter()
                .flat_map(|found| &found.explicit)
                .flat_map(|(form, _)| form.indices())
            {
                self.add_index(cx, index);
            }
            self.has_long_delta |= class == Class::Delta && self.tensors[number].bare.size() > 3;
            self.tensors[number].class = class;
            self.tensors[number].implicit = implicit;
        }
        Ok(())
    }

    /// A tensor as it is written. If it has a value or an index of a subspace, which a declaration
    /// may not cover, also with the indices of each other use of its name.
    fn general_forms(&self, cx: &Context, number: usize) -> Vec<Expr> {
        let tensor = &self.tensors[number].whole;
        let is_special = |index: &Expr| {
            cx.is_value(index) || cx.index_set(index).is_some_and(|set| set.parent.is_some())
        };
        let is_twin = |other: &&Expr| {
            other.name == tensor.name
                && other.indices().count() == tensor.children().len()
                && tensor.indices().any(is_special)
        };
        let with_indices_of = |twin: &Expr| {
            let indices = twin.indices().zip(tensor.indices());
            tensor.with_children(
                indices.map(|(new, old)| new.clone().with_role(old.role)).collect_vec(),
            )
        };
        let twins = self.sightings().map(|other| &other.whole).filter(is_twin);
        std::iter::once(tensor.clone()).chain(twins.map(with_indices_of)).collect()
    }

    fn class(&self, cx: &Context, whole: &Expr, deltas: &[Name], metrics: &[Name]) -> Class {
        let bare = bare(cx, whole);
        let is = |kinds: Kinds| !declared(cx, whole, kinds).is_empty();
        let rank = bare.indices().count();
        let is_level = bare.indices().map(|index| index.role).all_equal();
        let is_delta = is(Kind::KroneckerDelta.into()) || deltas.contains(&bare.name)
// `join_gamma` writes its generalised delta with the name of the metric.
|| (rank > 2 && self.connections.is_empty() && metrics.contains(&bare.name));
        let is_metric = rank == 2
            && (is_declared_in_some_position(cx, bare, Kind::Metric | Kind::InverseMetric)
                || (metrics.contains(&bare.name) && !is_delta));
        let mut connections = self.connections.iter().enumerate();
        let derived = connections.find_map(|(number, found)| {
            let set = |index: &Expr| cx.index_set(index).map(|set| set.name);
            let own = found.metric.indices().next().and_then(set);
            let is_on_its_set =
                whole.indices().all(|index| cx.is_value(index) || set(index) == own);
            Some((number, found.derived(whole).filter(|_| is_on_its_set)?))
        });
        match derived {
            Some((connection, tensor)) => Class::Derived { connection, tensor },
            None if is_metric && is_level => Class::Metric,
            None if is_metric || (is_delta && rank > 0 && rank.is_multiple_of(2)) => Class::Delta,
            None if rank == 2 && is(Kind::Vielbein | Kind::InverseVielbein) => Class::Vielbein,
            None if rank > 0 && is(Kind::EpsilonTensor.into()) => Class::Epsilon,
            None if rank > 0 && cx.is(whole, Kind::GammaMatrix) => Class::Gamma,
            None => Class::Ordinary,
        }
    }

    fn implicit(
        &self,
        cx: &Context,
        sighting: &Sighting,
        doubt: &Doubt,
    ) -> Result<Option<Implicit>> {
        let tensor = &sighting.whole;
        let is = |kinds: Kinds| !declared(cx, tensor, kinds).is_empty();
        let found = declared(cx, tensor, Kinds::IMPLICIT_INDEX);
        let mut implicit = Implicit {
            set: found.iter().find_map(|found| found.property.argument("name")).map(|set| set.name),
            has_column: !is(Kind::Spinor.into()),
            explicit: None,
            is_stand_in: found.is_empty(),
        };
        if implicit.is_stand_in {
            let needs_trace = self.has_trace && is(Kind::NonCommuting | Kind::SelfNonCommuting);
            return Ok(needs_trace.then_some(implicit));
        }
        if is(Kind::GammaMatrix.into()) && (sighting.bare.is_leaf() || sighting.bare != *tensor) {
            doubt.note(format_args!(
                "how {} is related to the other gamma matrices",
                quoted(tensor)
            ));
        }
        let Some(explicit) = explicit_form(cx, &sighting.bare) else { return Ok(Some(implicit)) };
        let sets = explicit.hidden.iter().map(|at| cx.index_set(&explicit.form.children()[*at]));
        let sets = sets.map(|set| set.map(|set| set.name)).collect_vec();
        if !matches!(sets.len(), 1 | 2) || !sets.iter().all_equal() {
            return Err(refusal(
                tensor,
                "its implicit indices are not those of a square matrix or a vector",
            ));
        }
        implicit.set = sets[0];
        implicit.has_column = sets.len() == 2;
        if is(Kind::GammaMatrix | Kind::Spinor) {
            doubt.note(format_args!("the explicit form of {}", quoted(tensor)));
        } else {
            implicit.explicit = Some((explicit.form, explicit.hidden));
        }
        Ok(Some(implicit))
    }
}

pub fn is_declared_in_some_position(cx: &Context, tensor: &Expr, kinds: Kinds) -> bool {
    cx.may_be(tensor.name, kinds)
        && (cx.is(tensor, kinds)
            || [Role::Lower, Role::Upper].iter().any(|role| cx.is(&levelled(tensor, *role), kinds)))
}
