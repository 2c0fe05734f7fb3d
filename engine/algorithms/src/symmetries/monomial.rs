//! A product of factors as the minimiser sees it: a group, and a label in each slot.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::catalogue::{Catalogue, Form, Index, Occupant, Purpose};
use super::exchange::slot_group;
use cdbls_symmetry::{Flip, Labels, PairClass, SlotGroup};
use cdbls_tensor::indices::name_order;
use cdbls_tensor::properties::Position;
use cdbls_tensor::{Context, Expr, Result, Role};

/// One product after another; the buffers and the groups are kept.
#[derive(Default)]
pub struct Monomial {
    pub catalogue: Catalogue,
    /// The number of each factor in the catalogue.
    pub factors: Vec<usize>,
    pub labels: Labels,
    /// The label in each slot.
    pub word: Vec<usize>,
    /// The index that each label stands for.
    pub meanings: Vec<Occupant>,
    slots: Vec<Slot>,
    pairs: Vec<(PairClass, [usize; 2])>,
    forms: Vec<usize>,
    shape: Vec<Contribution>,
    groups: FxHashMap<Vec<Contribution>, Arc<SlotGroup>>,
}

/// All that the group of a product takes from one factor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Contribution {
    /// Its own symmetry. Products of many different tensors then share a few groups.
    Symmetry(usize),
    /// Its form, as it may trade places with another factor or stand in the way of one.
    Form(usize),
}

#[derive(Clone, Copy)]
struct Slot {
    prefix: u64,
    occupant: Occupant,
    number: usize,
    /// The factor and the derivative in it that hold the carrier of the index.
    derivative: Option<(usize, usize)>,
    is_on_derivative: bool,
}

impl Monomial {
    pub fn new(purpose: Purpose) -> Self {
        Self { catalogue: Catalogue::new(purpose), ..Self::default() }
    }

    /// Makes `factors`, each with coefficient 1, the current product.
    pub fn read<'a>(
        &mut self,
        cx: &Context,
        factors: impl IntoIterator<Item = &'a Expr>,
    ) -> Result<()> {
        self.factors.clear();
        self.forms.clear();
        for factor in factors {
            let number = self.catalogue.factor(cx, factor)?;
            self.factors.push(number);
            self.forms.push(self.catalogue.factors[number].form);
        }
        Ok(())
    }

    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.forms.iter().map(|&form| &self.catalogue.forms[form])
    }

    /// How much has been remembered.
    pub fn cached(&self) -> usize {
        self.catalogue.factors.len() + self.groups.len()
    }

    /// Fills in the labels of the current product, and returns the symmetry of its slots.
    pub fn label(&mut self, cx: &Context) -> Result<Arc<SlotGroup>> {
        self.sort_slots();
        self.rank_labels();
        let forms = &self.catalogue.forms;
        let is_unique = |form: &Form| {
            self.forms.iter().filter(|&&other| forms[other].skeleton == form.skeleton).count() == 1
        };
        self.shape.clear();
        self.shape.extend(self.forms.iter().map(|&form| match forms[form].plain_symmetry {
            Some(symmetry) if is_unique(&forms[form]) => Contribution::Symmetry(symmetry),
            _ => Contribution::Form(form),
        }));
        if let Some(known) = self.groups.get(&self.shape) {
            return Ok(known.clone());
        }
        let group = Arc::new(slot_group(cx, &self.catalogue, &self.forms().collect::<Vec<_>>())?);
        self.groups.insert(self.shape.clone(), group.clone());
        Ok(group)
    }

    /// Lists the slots in the name order of their indices, lower before upper.
    fn sort_slots(&mut self) {
        let catalogue = &self.catalogue;
        self.slots.clear();
        for (at, &factor) in self.factors.iter().enumerate() {
            for (&occupant, slot) in
                catalogue.factors[factor].occupants.iter().zip(&catalogue.form_of(factor).slots)
            {
                self.slots.push(Slot {
                    prefix: catalogue.index(occupant).prefix,
                    occupant,
                    number: self.slots.len(),
                    derivative: (slot.derivative > 0).then_some((at, slot.derivative)),
                    is_on_derivative: slot.is_on_derivative,
                });
            }
        }
        self.slots.sort_unstable_by(|one, other| {
            one.prefix.cmp(&other.prefix).then_with(|| match (one.occupant, other.occupant) {
                (this, that) if this.index == that.index => {
                    (this.role, one.number).cmp(&(that.role, other.number))
                }
                (this, that) => {
                    name_order(&catalogue.index(this).expr, &catalogue.index(that).expr)
                }
            })
        });
    }

    fn rank_labels(&mut self) {
        let is_comparing = self.catalogue.purpose != Purpose::Rewriting;
        self.word.resize(self.slots.len(), 0);
        self.meanings.clear();
        self.pairs.clear();
        let mut at = 0;
        for uses in self.slots.chunk_by(|one, other| one.occupant.index == other.occupant.index) {
            let index = self.catalogue.index(uses[0].occupant);
            at += uses.len();
            if let ([one, other], false) = (uses, index.is_value) {
                // The upper member comes first; of two upper ones the left, and of two lower ones
                // the right.
                let members = if one.occupant.role == Role::Upper {
                    [at - 2, at - 1]
                } else {
                    [at - 1, at - 2]
                };
                self.pairs.push((pair_class(index, one, other, is_comparing), members));
                continue;
            }
            for slot in uses {
                let mut meaning = slot.occupant;
                if is_comparing && index.position == Some(Position::Free) {
                    meaning.role = Role::Lower;
                }
                if self.meanings.last() != Some(&meaning) {
                    self.meanings.push(meaning);
                }
                self.word[slot.number] = self.meanings.len() - 1;
            }
        }
        if is_comparing {
            self.pairs.sort_by_key(|(class, _)| (class.set, class.flip as u8));
        }
        self.labels.fixed = self.meanings.len();
        self.labels.pairs.clear();
        for &(class, members) in &self.pairs {
            self.labels.pairs.push(class);
            for slot in members.map(|member| &self.slots[member]) {
                self.word[slot.number] = self.meanings.len();
                self.meanings.push(slot.occupant);
            }
        }
    }
}

fn pair_class(index: &Index, one: &Slot, other: &Slot, is_comparing: bool) -> PairClass {
    let is_level = one.occupant.role == other.occupant.role;
    let (can_flip, positions_matter) = match index.position {
        None | Some(Position::Free) => (true, false),
        Some(Position::Fixed) => (
            (one.derivative, one.is_on_derivative) == (other.derivative, other.is_on_derivative),
            is_comparing,
        ),
        Some(Position::Independent) => (false, is_comparing || !index.is_cartesian),
    };
    let flip = match can_flip || (is_level && is_comparing) {
        false => Flip::Never,
        true if index.anticommutes && !is_level => Flip::Odd,
        true => Flip::Even,
    };
    // A name takes its positions along, so pairs that stand differently must not trade names.
    let positions = if positions_matter && is_level { one.occupant.role as usize } else { 0 };
    PairClass { set: 3 * index.set + positions, flip }
}
