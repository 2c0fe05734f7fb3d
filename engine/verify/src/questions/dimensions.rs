//! Choosing dimensions, and finding ones that stand for all.
//!
//! An identity that holds only up to n dimensions comes from antisymmetrising n + 1 indices, which
//! takes n + 1 contractions. So a term with k contractions behaves in k dimensions as in all higher
//! ones, but for factors of the dimension itself, from closed loops of deltas. A polynomial of
//! degree m in the dimension is zero if it is zero in m + 1 of them.

use cdbls_tensor::{Expr, Name};
use itertools::Itertools;

use super::Question;
use crate::model::connection::Derived;
use crate::model::families::{Family, Relation, Size};
use crate::model::given::as_use;
use crate::model::head::{Head, bare, head, heaviest_term};
use crate::model::survey::Class;

/// The least dimension that is worth a try: below it, too much vanishes.
const LEAST: usize = 3;

#[derive(Clone, PartialEq)]
pub struct Sizes {
    pub families: Vec<usize>,
    /// Forms of a higher degree vanish.
    pub top_degree: Option<usize>,
}

/// Which families a choice of dimension applies to.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Those with no range, or a symbolic one.
    Open,
    /// Also those with a range.
    Declared,
    /// Also those that an epsilon tensor or a spinor has settled.
    Implied,
}

/// What one factor adds to a term, in one family.
#[derive(Clone, Copy, Default)]
struct Extent {
    /// The slots of random tensors.
    slots: usize,
    /// The most of those that can be antisymmetrised.
    height: usize,
    /// The slots of deltas, metrics and gamma matrices, which can close up into loops.
    invariant_slots: usize,
    /// Its degree as a function of the dimension.
    degree: usize,
}

impl Reach {
    fn covers(self, family: &Family) -> bool {
        match family.size {
            Size::Open | Size::Symbol { .. } => true,
            Size::Declared(_) => self != Self::Open,
            Size::Implied(_) => self == Self::Implied,
            _ => false,
        }
    }
}

impl Question<'_> {
    /// `dimension` for the indices that have no range, or for all if there are no such.
    pub(super) fn in_dimension(&self, dimension: usize) -> Sizes {
        let has_open = self.model.families.iter().any(|family| Reach::Open.covers(family));
        let reach = if has_open { Reach::Open } else { Reach::Implied };
        let size = |family| match self.model.families[family].size {
            Size::Matrices => self.faithful(family),
            _ => dimension,
        };
        Sizes { top_degree: Some(dimension), ..self.sizes(reach, size) }
    }

    /// Small dimensions, `extra` above the least in which no object vanishes by its symmetry.
    pub(super) fn small(&self, reach: Reach, extra: usize) -> Sizes {
        let tableaux = self.model.objects.all.iter().flat_map(|object| &object.symmetries.tableaux);
        let invariants = self.model.survey.sightings().map(|sighting| match sighting.class {
            Class::Gamma => sighting.bare.indices().count(),
            Class::Delta => sighting.bare.indices().count() / 2,
            _ => 0,
        });
        let least = tableaux.map(Vec::len).chain(invariants).fold(LEAST, usize::max);
        self.sizes(reach, |family| self.general(family, least + extra))
    }

    /// Dimensions that together stand for all, the cheapest first.
    pub(super) fn every_dimension(&self, reach: Reach) -> Vec<Sizes> {
        let families = self.model.families.iter().enumerate();
        let chosen =
            families.filter(|(_, family)| reach.covers(family) || family.size == Size::Matrices);
        let chosen = chosen.map(|(number, _)| number).collect_vec();
        let least = chosen.iter().map(|family| self.faithful(*family)).collect_vec();
        let varying = chosen
            .iter()
            .map(|family| (*family, self.degree(*family)))
            .filter(|(_, degree)| *degree > 0)
            .collect_vec();
        let degree: usize = varying.iter().map(|(_, degree)| degree).sum();
        // Each family grows at a pace of its own, so that their sizes are not taken for each other.
        let trial = |trial: usize| {
            self.sizes(reach, |family| {
                let start =
                    chosen.iter().position(|other| *other == family).map_or(LEAST, |at| least[at]);
                let pace =
                    varying.iter().position(|(other, _)| *other == family).map_or(0, |at| at + 1);
                let stride = if self.has_gammas(family) { 2 } else { 1 };
                self.general(family, start) + trial * pace * stride
            })
        };
        let mut all = (0..=degree).map(trial).collect_vec();
        let quick = self.small(reach, 0);
        if quick.families.iter().sum::<usize>() + 1 < all[0].families.iter().sum() {
            all.insert(0, quick);
        }
        all
    }

    /// The size of the first family that a reach leaves alone although it is no space of matrices.
    pub(super) fn settled_dimension(&self, reach: Reach) -> Option<usize> {
        self.model.families.iter().filter(|family| !reach.covers(family)).find_map(|family| {
            match family.size {
                Size::Declared(size) | Size::Implied(size) | Size::SpinorsOfDimension(size) => {
                    Some(size)
                }
                _ => None,
            }
        })
    }

    /// `wanted` gives the size of each family that is within reach.
    fn sizes(&self, reach: Reach, wanted: impl Fn(usize) -> usize) -> Sizes {
        let families = &self.model.families;
        let mut sizes: Vec<usize> = Vec::new();
        for (number, family) in families.iter().enumerate() {
            let by_symbol = |other: (&Family, &usize)| match (&family.size, &other.0.size) {
                (
                    Size::Symbol { name, offset },
                    Size::Symbol { name: its_name, offset: its_offset },
                ) if name == its_name => other.1.checked_add_signed((offset - its_offset) as isize),
                _ => None,
            };
            let size = match family.size {
                _ if family.frame < number => sizes[family.frame],
                Size::Declared(size) | Size::Implied(size) if !reach.covers(family) => size,
                Size::SpinorsOfDimension(dimension) => 1 << (dimension / 2),
                Size::Lone | Size::Spinors(_) => 1,
                _ => families
                    .iter()
                    .zip(&sizes)
                    .find_map(by_symbol)
                    .unwrap_or_else(|| wanted(number)),
            };
            sizes.push(size.max(self.least_size(number)));
        }
        for (number, family) in families.iter().enumerate() {
            if let Size::Spinors(vectors) = family.size {
                sizes[number] = 1 << (sizes[vectors] / 2).min(30);
            }
        }
        Sizes { families: sizes, top_degree: None }
    }

    /// Room for the values that the question names.
    fn least_size(&self, family: usize) -> usize {
        let own =
            self.model.families.memberships.iter().filter(|membership| membership.family == family);
        own.filter_map(|membership| membership.takes.last_place())
            .max()
            .map_or(1, |place| place + 1)
    }

    fn has_gammas(&self, family: usize) -> bool {
        self.model
            .families
            .iter()
            .any(|other| other.has_gammas && other.frame == self.model.families[family].frame)
    }

    /// In an odd dimension the product of all gamma matrices is a number, which is not so in
    /// general.
    fn general(&self, family: usize, size: usize) -> usize {
        if self.has_gammas(family) { size.next_multiple_of(2) } else { size }
    }

    /// The least dimension with no identities of its own for these terms.
    fn faithful(&self, family: usize) -> usize {
        let frame = self.model.families[family].frame;
        let is_own = |family: usize| self.model.families[family].frame == frame;
        let free = self
            .network
            .terms
            .iter()
            .map(|term| term.closings.iter().filter(|closing| is_own(closing.family)).count());
        let named = self.model.families.memberships.iter().filter(|found| is_own(found.family));
        let open = free.max().unwrap_or(0)
            + 2 * named.filter(|found| found.takes.last_place().is_some()).count();
        let most = |part: fn(Extent) -> usize| {
            let weight =
                |node: &Expr, is_differentiated| part(self.extent(frame, node, is_differentiated));
            let terms = self.terms.iter().map(|term| heaviest_term(self.cx, term, &weight));
            terms.max().unwrap_or(0).saturating_add(open)
        };
        // Gamma matrices can take up every open slot at once.
        let slots = most(|extent| extent.slots) / if self.has_gammas(family) { 1 } else { 2 };
        let least = if self.model.families[family].size == Size::Matrices { 2 } else { LEAST };
        slots.min(most(|extent| extent.height)).clamp(least, 1000)
    }

    /// A bound on the degree of the terms in the size of a family, once denominators are cleared.
    fn degree(&self, family: usize) -> usize {
        let frame = self.model.families[family].frame;
        let most = |term: &Expr, part: fn(Extent) -> usize| {
            heaviest_term(self.cx, term, &|node, is_differentiated| {
                part(self.extent(frame, node, is_differentiated))
            })
        };
        let loops = |term: &Expr| {
            let bound = most(term, |extent| extent.invariant_slots) / 2;
            let is_copied = |part: &Expr| {
                as_use(part).is_some() || (part.name == Name::POWER && part.has_indices())
            };
            if bound == 0 || term.descendants().any(is_copied) {
                return bound;
            }
            // Each loop has an index with an invariant at both ends.
            let invariants = term
                .descendants()
                .filter(|part| self.extent(frame, part, false).invariant_slots > 0);
            bound.min(invariants.flat_map(Expr::indices).map(Expr::detached).duplicates().count())
        };
        let above = self
            .terms
            .iter()
            .map(|term| loops(term).saturating_add(most(term, |extent| extent.degree)));
        let powers =
            self.terms.iter().flat_map(Expr::descendants).filter(|part| part.name == Name::POWER);
        let below = powers
            .filter(|power| power.children()[1].coefficient.is_negative())
            .map(Expr::without_coefficient);
        let below: usize = below.unique().map(|power| most(&power, |extent| extent.degree)).sum();
        let is_root = family == frame && self.model.families[family].size != Size::Matrices;
        if is_root { above.max().unwrap_or(0).saturating_add(below).min(1000) } else { 0 }
    }

    fn extent(&self, frame: usize, node: &Expr, is_differentiated: bool) -> Extent {
        let model = &self.model;
        let is_own = |family: usize| model.families[family].frame == frame;
        let own_indices = |node: &Expr| {
            let known = node
                .indices()
                .filter_map(|index| model.survey.indices.get_index_of(&index.detached()));
            known.filter(|index| is_own(model.families.memberships[*index].family)).count()
        };
        let random = |slots, height| Extent { slots, height, ..Extent::default() };
        match head(self.cx, node) {
            _ if node.is_index() => Extent::default(),
            Ok(Head::Tensor) if model.families.is_size_symbol(node) => {
                Extent { degree: 1, ..Extent::default() }
            }
            Ok(Head::Tensor) => self.extent_of_tensor(
                frame,
                node,
                own_indices(bare(self.cx, node)),
                is_differentiated,
            ),
            Ok(Head::Derivative { .. }) => {
                // It may act on a metric that has moved an index.
                let finds_metric = self.network.moves_indices
                    && model.families[frame].relation == Relation::Tied
                    && model.survey.connection_of(node.name).is_none();
                let count = own_indices(node);
                if finds_metric { random(3 * count, 2 * count) } else { random(count, count) }
            }
            Ok(Head::Determinant(_)) if is_differentiated => random(2, 1),
            Ok(Head::Trace(_) | Head::IndexBracket(_)) => {
                let is_space = model
                    .survey
                    .sightings()
                    .any(|sighting| model.families.space(sighting) == Some(frame));
                Extent {
                    degree: usize::from(is_space || self.has_gammas(frame)),
                    ..Extent::default()
                }
            }
            _ => Extent::default(),
        }
    }

    /// `written` of the indices of `tensor` are in the frame.
    fn extent_of_tensor(
        &self,
        frame: usize,
        tensor: &Expr,
        written: usize,
        is_differentiated: bool,
    ) -> Extent {
        let model = &self.model;
        let mut extent = Extent::default();
        let spellings =
            [false, true].map(|is_barred| model.survey.tensor_number(self.cx, tensor, is_barred));
        let Some(number) = spellings.into_iter().flatten().next() else { return extent };
        match (model.survey.tensors[number].class, &model.objects.uses[number]) {
            (_, Some(found)) => {
                extent.slots = found
                    .sides
                    .iter()
                    .filter(|side| model.families[side.family].frame == frame)
                    .count();
                let symmetries = &model.objects.all[found.object].symmetries;
                extent.height = extent.slots.min(symmetries.height(found.sides.len()));
            }
            (Class::Derived { tensor, .. }, _) => {
                extent.slots = if tensor == Derived::Christoffel { 3 } else { 4 };
                extent.height = 2;
                extent.degree = match tensor {
                    Derived::Weyl => 2,
                    Derived::Einstein => 1,
                    _ => 0,
                };
                extent.invariant_slots = extent.degree.min(1) * written;
            }
            (class, _) => {
                extent.invariant_slots = written;
                if (is_differentiated || self.network.has_defined_metric) && class != Class::Delta {
                    extent.slots = written;
                    extent.height = if class == Class::Metric { written / 2 } else { written };
                }
            }
        }
        extent
    }
}
