//! Telling SymPy what has been assumed.

use cdbls_scalar::Domain;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Bridge;
use crate::scalars::{domains, relations};
use cdbls_tensor::sympy::Term;
use cdbls_tensor::{Expr, Result};

impl Bridge<'_> {
    /// `term` with each symbol marked as positive, negative or real, if it is known to be.
    pub(super) fn with_domains(&self, term: Term) -> Result<Term> {
        let nodes = self.cx.assumptions().into_iter().flat_map(Expr::descendants);
        let leaves = nodes.filter(|node| node.is_leaf() && !node.is_number() && !node.is_index());
        let symbols = leaves.map(|leaf| Expr::symbol(leaf.name)).unique().collect_vec();
        if symbols.is_empty() {
            return Ok(term);
        }
        let mut facts = FxHashMap::default();
        for (symbol, domain) in symbols.iter().zip(domains(self.cx, &symbols)?) {
            let fact = match domain {
                Domain::Positive => "positive",
                Domain::Negative => "negative",
                Domain::Real => "real",
                Domain::Complex => continue,
            };
            facts.insert(self.names.of(symbol.name), fact);
        }
        Ok(marked(term, &facts))
    }

    /// `term` inside the relations that a symbol cannot carry by itself, such as `r > 2 M`.
    pub(super) fn with_relations(&self, term: Term) -> Result<Term> {
        let relations = relations(self.cx)?;
        if relations.is_empty() {
            return Ok(term);
        }
        let relations = relations.iter().map(|relation| self.term(relation));
        Ok(Term::Named("Assuming".into(), [term].into_iter().chain(relations).collect()))
    }
}

fn marked(term: Term, facts: &FxHashMap<String, &str>) -> Term {
    let all = |terms: Vec<Term>| terms.into_iter().map(|term| marked(term, facts)).collect();
    match term {
        Term::Symbol(ref name) if let Some(&fact) = facts.get(name) => {
            Term::Named("Assumed".into(), vec![term, Term::Symbol(fact.into())])
        }
        Term::Undefined(name, arguments) => Term::Undefined(name, all(arguments)),
        Term::Named(name, arguments) => Term::Named(name, all(arguments)),
        Term::Symbol(_) | Term::Number(_) => term,
    }
}
