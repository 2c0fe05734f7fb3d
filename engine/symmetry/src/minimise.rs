//! Finds the least word that a term can be brought to, and the sign that it costs. The crate's
//! introduction explains slots, labels and words.
//!
//! 1. Labels that occur once, such as free indices, go as far left as they can.
//! 2. The other slots are filled from left to right, each with the least label that can be brought
//!    there. If several ways *tie*, all are kept as *candidates*, as a later slot may decide.
//! 3. If the candidates that are left differ in sign, the term equals minus itself.
//!
//! Done plainly, `S_{a b c} T_{c a b}` with a symmetric `S` has six candidates after three slots,
//! as any of its dummies could come first, and n dummies give n! of them. So a choice between
//! dummies whose partners come later is put off: one of them is taken, and its slot stays *open* to
//! trade with the others. When `T` is reached, the partner of its first index is moved to the first
//! open slot. Niehoff does this for totally symmetric slots; here it extends to columns and
//! factors.

use super::arrangement::{Arrangement, Arrangements};
use super::cells::{Cell, Cells};
use super::group::{Part, SlotGroup};
use super::labels::{Flip, Labels, Sources};

/// How the least arrangement relates to the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The input equals it.
    Plus,
    /// The input equals minus it.
    Minus,
    /// The input equals minus itself.
    Zero,
}

impl Outcome {
    /// The outcome for minus the input, if `odd`.
    pub fn negated_if(self, odd: bool) -> Self {
        match self {
            Self::Plus if odd => Self::Minus,
            Self::Minus if odd => Self::Plus,
            _ => self,
        }
    }

    /// 1, -1 or 0.
    pub fn sign(self) -> i64 {
        match self {
            Self::Plus => 1,
            Self::Minus => -1,
            Self::Zero => 0,
        }
    }
}

/// The search and its buffers. Reuse one, and a typical term allocates nothing.
#[derive(Default)]
pub struct Minimiser {
    sources: Sources,
    cells: Cells,
    candidates: Arrangements,
    spare: Arrangements,
    progress: Vec<Progress>,
    orbit: Vec<usize>,
    ties: Vec<Tie>,
}

/// The most labels that all candidates together may hold: some hundreds of megabytes.
const MOST_LABELS: usize = 1 << 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Empty,
    /// It holds a dummy whose partner will get the label `closing`.
    Open {
        kind: usize,
        closing: usize,
    },
    /// It holds a value that occurs several times.
    Repeated {
        kind: usize,
    },
    Done,
}

/// One way to give the current slot its least label.
#[derive(Clone, Copy)]
struct Tie {
    candidate: usize,
    from: usize,
    closes: Option<Closing>,
}

/// The earlier end of a dummy pair whose later end is being placed.
#[derive(Clone, Copy)]
struct Closing {
    /// Where it is.
    partner: usize,
    /// The leftmost open place, to which it moves.
    first: usize,
}

/// The least label that one place can give to the current slot.
struct Offer {
    label: usize,
    closes: Option<Closing>,
}

impl Minimiser {
    /// Replaces `word`, the label in each slot, by the least list that `group` and renaming can
    /// reach.
    ///
    /// Lists compare first by where they put the labels that are no dummies and occur once, and
    /// then lexicographically. `poll` is called often, and its error ends the search.
    pub fn minimise<E: From<crate::TooManyArrangements>>(
        &mut self,
        group: &SlotGroup,
        labels: &Labels,
        word: &mut [usize],
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Outcome, E> {
        if group.listed.is_empty() {
            self.minimise_nested(group, labels, word, poll)
        } else {
            self.minimise_listed(group, labels, word, poll)
        }
    }

    pub(super) fn minimise_nested<E: From<crate::TooManyArrangements>>(
        &mut self,
        group: &SlotGroup,
        labels: &Labels,
        word: &mut [usize],
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Outcome, E> {
        self.sources.read(labels, group.slot_at.iter().map(|&slot| word[slot]));
        self.cells.reset(group);
        self.candidates.clear(group.size());
        self.candidates.push_identity();
        self.progress.clear();
        self.progress.resize(group.size(), Progress::Empty);
        self.place_singles(group, word);

        let few = few_candidates(group.size());
        let mut tolerated = few;
        for (slot, &place) in group.place_of.iter().enumerate() {
            if self.progress[place] != Progress::Empty {
                continue;
            }
            let Some(label) = self.find_ties(group, labels, place, poll)? else {
                return Ok(Outcome::Zero);
            };
            if self.ties.len() * group.size() > MOST_LABELS {
                return Err(crate::TooManyArrangements.into());
            }
            word[slot] = label;
            let merged = self.advance(group, labels, place);
            if self.ties.len() > if merged { few } else { tolerated } {
                if !self.candidates.weed(
                    group,
                    &self.sources,
                    &self.cells,
                    &mut self.spare,
                    poll,
                )? {
                    return Ok(Outcome::Zero);
                }
                std::mem::swap(&mut self.candidates, &mut self.spare);
                tolerated = few.max(2 * self.candidates.len());
            }
        }

        let is_odd = |which| self.candidates.get(which).is_odd(group, &self.sources);
        let odd = is_odd(0);
        let agree = (1..self.candidates.len()).all(|which| is_odd(which) == odd);
        Ok(if agree { Outcome::Plus.negated_if(odd) } else { Outcome::Zero })
    }

    fn place_singles(&mut self, group: &SlotGroup, word: &mut [usize]) {
        for (slot, &place) in group.place_of.iter().enumerate() {
            if self.sources.singles.is_empty() {
                return;
            }
            let place_of = self.candidates.get(0).place_of;
            let reachable = |&single: &usize| self.cells.connects(group, place_of[single], place);
            if let Some(least) = self.sources.singles.iter().position(reachable) {
                let single = self.sources.singles.remove(least);
                self.candidates.bring(0, group, place_of[single], place);
                self.cells.pin(group, place);
                self.progress[place] = Progress::Done;
                word[slot] = self.sources.kind[single];
            }
        }
    }

    /// Finds the least label for `place` and the ways to get it there; `None` if the term is seen
    /// to vanish.
    fn find_ties<E>(
        &mut self,
        group: &SlotGroup,
        labels: &Labels,
        place: usize,
        poll: &impl Fn() -> Result<(), E>,
    ) -> Result<Option<usize>, E> {
        let mut orbit = std::mem::take(&mut self.orbit);
        let stays = |&&part: &&usize| {
            self.cells.0[part] == Cell::Pinned
                || self.choice_can_wait(group, labels, &group.parts[part])
        };
        self.cells.orbit(
            group,
            place,
            group.holders[place].iter().take_while(stays).count(),
            &mut orbit,
        );
        self.ties.clear();
        let mut least = usize::MAX;
        let mut vanishes = false;
        for candidate in 0..self.candidates.len() {
            poll()?;
            let arrangement = self.candidates.get(candidate);
            for &from in &orbit {
                let Offer { label, closes } = self.label_from(group, arrangement, from);
                if label > least {
                    continue;
                }
                if label < least {
                    least = label;
                    self.ties.clear();
                }
                let tie = Tie { candidate, from, closes };
                let twin = self.has_twin(group, tie);
                vanishes |= proves_zero(group, labels, tie, label, twin);
                if !twin {
                    self.ties.push(tie);
                }
            }
        }
        self.orbit = orbit;
        Ok((!vanishes).then_some(least))
    }

    /// Whether it makes no difference yet which of the untouched parts of this set comes next.
    ///
    /// In `u_{a} u_{b} T_{b a}`, each `u` holds one dummy whose partner is further right. Whichever
    /// is taken first, the two stay free to trade places until `T` is reached. That needs all the
    /// parts to hold the same pattern of dummies of one class.
    fn choice_can_wait(&self, group: &SlotGroup, labels: &Labels, part: &Part) -> bool {
        if part.is_slot() || !part.in_order {
            return false;
        }
        let last_slot = group.parts[part.siblings.end - 1].last_slot;
        (0..self.candidates.len()).all(|which| {
            let arrangement = self.candidates.get(which);
            let kind = |place: usize| self.sources.kind[arrangement.source_at[place]];
            let class = |place: usize| kind(place).saturating_sub(labels.fixed) / 2;
            let untouched =
                part.siblings.clone().filter(|&other| self.cells.0[other] == Cell::Untouched);
            let mut places = untouched
                .flat_map(|other| group.parts[other].places.clone().zip(part.places.clone()));
            places.all(|(place, own)| {
                let partner = arrangement.partner_place(&self.sources, place);
                partner.is_some_and(|partner| group.leftmost[partner] > last_slot)
                    && kind(place) == kind(own)
                    && class(own) == class(part.places.start)
            })
        })
    }

    /// The least label that the current slot can get from the place `from`, and the pair that this
    /// closes.
    fn label_from(&self, group: &SlotGroup, arrangement: Arrangement, from: usize) -> Offer {
        let source = arrangement.source_at[from];
        if let Some(partner) = self.sources.partner[source] {
            let at = arrangement.place_of[partner];
            if let Some(first) = self.first_open_place(group, at, self.sources.kind[partner])
                && let Progress::Open { closing, .. } = self.progress[first]
            {
                return Offer { label: closing, closes: Some(Closing { partner: at, first }) };
            }
        }
        Offer { label: self.sources.opening_label(source), closes: None }
    }

    /// The leftmost filled place that a dummy of this kind at `place` could have taken.
    fn first_open_place(&self, group: &SlotGroup, place: usize, kind: usize) -> Option<usize> {
        if self.progress[place] != Progress::Empty {
            return Some(self.cells.first_in_orbit(group, place));
        }
        // In a set of slots, one dummy was taken to stand for any of its kind.
        let part = group.holders[place].last().filter(|&&part| group.parts[part].is_slot())?;
        let open = self.cells.first_in_cell(group, *part, Cell::Open(kind))?;
        Some(group.parts[open].places.start)
    }

    /// Whether an earlier tie is as good as this one: the two differ only by a swap within a
    /// totally (anti)symmetric set of slots, and within the set that holds the partner.
    fn has_twin(&self, group: &SlotGroup, tie: Tie) -> bool {
        let set = |place| group.slot_part(place).map(|part| part.siblings.start);
        let Some(own) = set(tie.from) else { return false };
        let alike = |other: &&Tie| other.candidate == tie.candidate && set(other.from) == Some(own);
        self.ties.iter().rev().take_while(alike).any(|other| match (tie.closes, other.closes) {
            (Some(this), Some(that)) => {
                set(this.partner).is_some() && set(this.partner) == set(that.partner)
            }
            _ => true,
        })
    }

    /// Makes the ties the new candidates. Returns whether the remaining group has grown.
    fn advance(&mut self, group: &SlotGroup, labels: &Labels, place: usize) -> bool {
        let each_once = self.ties.len() == self.candidates.len()
            && self.ties.iter().enumerate().all(|(which, tie)| tie.candidate == which);
        if !each_once {
            self.spare.clear(group.size());
            self.ties.iter().for_each(|tie| self.spare.push(self.candidates.get(tie.candidate)));
            std::mem::swap(&mut self.candidates, &mut self.spare);
        }
        for (which, tie) in self.ties.iter().enumerate() {
            if let Some(Closing { partner, first }) = tie.closes {
                self.candidates.bring(which, group, partner, first);
            }
            self.candidates.bring(which, group, tie.from, place);
        }
        self.cells.pin(group, place);
        if let Some(Closing { first, .. }) = self.ties[0].closes {
            self.cells.pin(group, first);
            self.progress[first] = Progress::Done;
            self.progress[place] = Progress::Done;
            return false;
        }
        let source = self.candidates.get(0).source_at[place];
        let kind = self.sources.kind[source];
        self.progress[place] = match self.sources.partner[source] {
            Some(_) => Progress::Open { kind, closing: self.sources.open_pair(labels, source) },
            None => Progress::Repeated { kind },
        };
        self.reopen_parts(group, place, kind)
    }

    /// A part is pinned while its slots are being filled. If `place` is its last, and all its
    /// dummies wait for their partners, it may move again, among the earlier parts of the same
    /// pattern. Returns whether there is such a part.
    fn reopen_parts(&mut self, group: &SlotGroup, place: usize, kind: usize) -> bool {
        let pattern = |part: usize| {
            self.progress[group.parts[part].places.clone()].iter().map(|progress| match *progress {
                Progress::Open { kind, .. } | Progress::Repeated { kind } => Some(kind),
                Progress::Empty | Progress::Done => None,
            })
        };
        let mut merged = false;
        for &id in &group.holders[place] {
            let part = &group.parts[id];
            let progress = &self.progress[part.places.clone()];
            // A part without an open dummy would never be pinned again, and its signs never
            // compared.
            if part.last_slot != group.slot_at[place]
                || pattern(id).any(|kind| kind.is_none())
                || !progress.iter().any(|progress| matches!(progress, Progress::Open { .. }))
            {
                continue;
            }
            if part.is_slot() {
                self.cells.0[id] = Cell::Open(kind);
            } else if part.in_order {
                let like = (part.siblings.start..id).find(|&other| pattern(other).eq(pattern(id)));
                self.cells.0[id] = like.map_or(Cell::Open(id), |other| self.cells.0[other]);
                merged |= like.is_some();
            }
        }
        merged
    }
}

/// Whether the term vanishes by a swap that the search skips, and so would not meet with both
/// signs: the swap that makes `tie` a twin, as in `F_{a b} S_{a b}` or `F_{1 1}`, or that of the
/// two ends of the pair that it closes, as in `F_{a a}`.
fn proves_zero(group: &SlotGroup, labels: &Labels, tie: Tie, label: usize, twin: bool) -> bool {
    let Some(own) = group.slot_part(tie.from) else { return false };
    let Some(Closing { partner, .. }) = tie.closes else {
        return twin && own.odd && label < labels.fixed;
    };
    match group.slot_part(partner) {
        Some(other) if other.siblings == own.siblings => {
            match labels.pairs[(label - labels.fixed) / 2].flip {
                Flip::Never => false,
                Flip::Even => own.odd,
                Flip::Odd => !own.odd,
            }
        }
        Some(other) => twin && own.odd != other.odd,
        None => false,
    }
}

/// Most ties are broken within a few slots, so a list this short costs less to carry along than to
/// weed. Tests weed early, so that terms small enough for brute force go through it.
fn few_candidates(slots: usize) -> usize {
    if cfg!(test) { 4 } else { 64 + 2 * slots }
}
