//! What one check of a file leaves for the next, so that a keystroke costs little more than the
//! maths it changed.
//!
//! Statements, Python and the flow are gone through afresh each time, which is cheap. The cost lies
//! in the pieces of maths, so each keeps its syntax tree for as long as its text stays, and its
//! [`crate::flow::Verdict`].

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::Settings;
use crate::piece::Piece;

/// Belongs to one file. The findings never depend on what it holds; only the time does.
#[derive(Default)]
pub struct Memo {
    settings: Settings,
    /// The pieces of each imported file, and those of the file itself under `None`.
    earlier: FxHashMap<Option<PathBuf>, Vec<Piece>>,
    latest: FxHashMap<Option<PathBuf>, Vec<Piece>>,
    /// How many pieces the latest check has shown to the rules. Tests hold this down.
    pub(crate) judged: usize,
}

impl Memo {
    /// Starts a check. Files that the last one did not import are forgotten.
    pub(crate) fn begin(&mut self, settings: &Settings) {
        self.earlier = std::mem::take(&mut self.latest);
        self.judged = 0;
        if self.settings != *settings {
            *self = Self { settings: settings.clone(), ..Self::default() };
        }
    }

    pub(crate) fn take(&mut self, import: Option<&Path>) -> Vec<Piece> {
        self.earlier.remove(&import.map(Path::to_owned)).unwrap_or_default()
    }

    pub(crate) fn keep(&mut self, import: Option<&Path>, pieces: Vec<Piece>) {
        self.latest.insert(import.map(Path::to_owned), pieces);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Linter, Source, check, check_again, rules};

    const START: &str =
        "{a,b}::Indices.\nS_{a b}::Symmetric.\nu := S_{a b} v_{b}.\nw := @(u) + x_{a}.\n";

    /// How many pieces are checked when `before` becomes `after`.
    #[track_caller]
    fn judged(before: &str, after: &str) -> usize {
        let settings = Settings::default();
        let mut memo = Memo::default();
        check_again(before, None, &settings, &mut memo);
        assert_eq!(check_again(after, None, &settings, &mut memo), check(after, None, &settings));
        memo.judged
    }

    #[test]
    fn only_what_an_edit_can_affect_is_checked_again() {
        assert_eq!(judged(START, &format!("# why\nprint(1)\n{START}")), 0);
        assert_eq!(judged(START, &format!("T::Symbol.\n{START}")), 1);
        assert_eq!(judged(START, &START.replace("x_{a}", "y_{a}")), 1);
        assert_eq!(judged(START, &START.replace("v_{b}", "v_{a}")), 2);
        assert_eq!(judged(START, &START.replace("::Symmetric", "::AntiSymmetric")), 1);
    }

    #[test]
    fn a_finding_that_is_made_once_moves_on_when_its_first_place_goes() {
        let rest = "s := \\partial{u}.\n".repeat(3);
        assert_eq!(judged(&format!("t := \\partial{{v}}.\n{rest}"), &rest), 1);
    }

    #[test]
    fn other_settings_start_afresh() {
        let text = "s := u_{a} + v.";
        let mut memo = Memo::default();
        let lenient = Settings { ignore: vec!["indices".into()], ..Settings::default() };
        assert_eq!(check_again(text, None, &lenient, &mut memo), []);
        assert_eq!(check_again(text, None, &Settings::default(), &mut memo).len(), 1);
    }

    #[test]
    fn an_imported_file_is_kept_until_it_changes() {
        let mut memo = Memo::default();
        let mut findings = |imported: &str| {
            let reader = |path: &Path| path.ends_with("setup.cdb").then(|| imported.to_owned());
            let source = Source::script("import setup\ns := u_{t} + v;");
            let path = Some(Path::new("main.cdb"));
            let linter = Linter { path, settings: &Settings::default(), reader: &reader };
            (linter.check(&source, Some(&mut memo)).len(), memo.judged)
        };
        assert_eq!(findings("t::Coordinate."), (0, 2));
        assert_eq!(findings("t::Coordinate."), (0, 0));
        assert_eq!(findings("r::Coordinate."), (1, 2));
    }

    #[test]
    fn the_findings_after_any_edits_are_those_of_a_fresh_check() {
        let examples = rules().iter().flat_map(|rule| rule.wrong.iter().chain(rule.right));
        let more = [
            "t := @(ex) + v_{a}.",
            "u := x^{2} + e^{x} + x^{a} v_{a}.",
            "x := \\nabla{f} + \\Gammb.",
            "\\Gammc::Symbol.",
            "\\cdot::Symbol.",
            "r := P_{a} -> Q^{a}.",
            "r := Q^{a} -> P_{a}.",
            "ab::Symbol.",
            "import elsewhere",
            "__cdbkernel__ = create_scope()",
            "def post_process(ex): pass",
        ];
        let pool: Vec<&str> = examples.chain(&more).chain(&more).copied().collect();
        // That rule keeps no verdict, and its search for similar names would take most of the time.
        let settings = Settings { ignore: vec!["unknown-name".into()], ..Settings::default() };
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..30 {
            let mut lines = Vec::<String>::new();
            let mut memo = Memo::default();
            for _ in 0..100 {
                let at = random.usize(..=lines.len());
                match random.usize(..30) {
                    0..2 if at < lines.len() => drop(lines[at].pop()),
                    chance if at.max(chance) < lines.len() => drop(lines.remove(at)),
                    _ => lines.insert(at, pool[random.usize(..pool.len())].into()),
                }
                let text = lines.join("\n");
                assert_eq!(
                    check_again(&text, None, &settings, &mut memo),
                    check(&text, None, &settings),
                    "{text}"
                );
            }
        }
    }
}
