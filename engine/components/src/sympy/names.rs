//! What names are called on SymPy's side.

use cdbls_syntax::maths::greek;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use cdbls_tensor::elementary::{elementary, from_sympy};
use cdbls_tensor::{Expr, Name, Role};

/// Operators and constants that SymPy has under another name.
const BUILT_IN: &[(&str, &str)] = &[
    (r"\sum", "Add"),
    (r"\prod", "Mul"),
    (r"\pow", "Pow"),
    (r"\comma", "list"),
    (r"\equals", "Eq"),
    (r"\unequals", "Ne"),
    (r"\less", "Lt"),
    (r"\greater", "Gt"),
    (r"\arrow", "rule"),
    (r"\int", "integrate"),
    (r"\matrix", "Matrix"),
    (r"\pi", "pi"),
    (r"\infty", "oo"),
];

/// Besides the elementary ones, the functions that come back with a backslash.
const LATEX_FUNCTIONS: [&str; 2] = ["factorial", "bigO"];

/// Cadabra's names for what would clash in SymPy's parser. Scripts use them on SymPy's side.
const RENAMED: &[(&str, &str)] = &[
    (r"\beta", "bbeta"),
    (r"\gamma", "ggamma"),
    (r"\lambda", "lamda"),
    (r"\Lambda", "Lamda"),
    ("N", "sympyN"),
    ("O", "sympyO"),
    ("Q", "sympyQ"),
    ("S", "sympyS"),
];

/// The names of some expressions, each with a name of its own in SymPy.
pub struct Names {
    forward: FxHashMap<Name, String>,
    backward: FxHashMap<String, Name>,
}

impl Names {
    pub fn new(names: impl Iterator<Item = Name>) -> Names {
        let mut all = Names { forward: FxHashMap::default(), backward: FxHashMap::default() };
        for name in names.unique().sorted_by_key(|name| !name.text().starts_with('\\')) {
            let mut text = sympy_name(name);
            // Cadabra takes `phi` for `\phi`, and published scripts depend on that.
            while all
                .backward
                .get(&text)
                .is_some_and(|&taken| !is_greek(taken) && !is_function(&text))
            {
                text.push('_');
            }
            all.backward.entry(text.clone()).or_insert(name);
            all.forward.insert(name, text);
        }
        all
    }

    pub fn of(&self, name: Name) -> String {
        self.forward.get(&name).cloned().unwrap_or_else(|| sympy_name(name))
    }

    /// The symbol that stands for an index.
    pub fn label(&self, index: &Expr) -> String {
        label(index, |name| self.of(name))
    }

    /// The symbol or index that SymPy's symbol stands for.
    pub fn symbol(&self, text: &str) -> Expr {
        if let Some(&name) = self.backward.get(text) {
            return Expr::symbol(name);
        }
        for (prefix, role) in [("DN", Role::Lower), ("UP", Role::Upper)] {
            if let Some(index) = text.strip_prefix(prefix).filter(|index| !index.is_empty()) {
                return index
                    .parse::<i64>()
                    .map_or_else(|_| self.symbol(index), Expr::number)
                    .with_role(role);
            }
        }
        let latex = Name::new(&format!(r"\{text}"));
        Expr::symbol(match RENAMED.iter().find(|(_, renamed)| *renamed == text) {
            Some((own, _)) => Name::new(own),
            None if is_greek(latex) => latex,
            None => Name::new(text),
        })
    }

    /// The name of one of SymPy's own operators, functions and constants.
    pub fn head(&self, text: &str) -> Name {
        match (BUILT_IN.iter().find(|(_, built_in)| *built_in == text), self.backward.get(text)) {
            (_, Some(&name)) if name.text().starts_with('\\') => name,
            (Some((own, _)), _) => Name::new(own),
            _ if LATEX_FUNCTIONS.contains(&text) => Name::new(&format!(r"\{text}")),
            // Cadabra leaves `Abs`, `sign`, `re` and `im` as SymPy spells them.
            _ => match from_sympy(text).filter(|function| function.derivative.is_some()) {
                Some(function) => Name::new(function.commands[0]),
                None => Name::new(text),
            },
        }
    }

    /// A name such as `phi` that shares its symbol with a Greek letter, and that letter.
    pub fn merged(&self) -> Option<[Name; 2]> {
        let pairs =
            self.forward.iter().filter_map(|(&name, text)| Some([name, *self.backward.get(text)?]));
        pairs.filter(|[name, letter]| name != letter && is_greek(*letter)).min()
    }
}

pub fn sympy_name(name: Name) -> String {
    // Without a backslash, `Re` is as likely a Reynolds number.
    if let Some(function) = elementary(name.text()).filter(|_| !matches!(name.text(), "Re" | "Im"))
    {
        return function.sympy.into();
    }
    let renamed = BUILT_IN.iter().chain(RENAMED).find(|(own, _)| *own == name.text());
    renamed.map_or(name.text().trim_start_matches('\\'), |(_, renamed)| renamed).into()
}

pub fn index_label(index: &Expr) -> String {
    label(index, sympy_name)
}

pub fn is_built_in(node: &Expr) -> bool {
    let is_constant = matches!(node.name.text(), r"\pi" | r"\infty");
    let is_listed = BUILT_IN.iter().any(|(own, _)| *own == node.name.text());
    is_listed
        && node.indices().next().is_none()
        && (is_constant == node.is_leaf() || node.name == Name::LIST)
}

/// Whether a function of this name may be one of SymPy's. A single letter, Greek or not, is the
/// user's own.
pub fn may_be_special(name: Name) -> bool {
    !is_greek(name) && name.text().trim_start_matches('\\').chars().count() > 1
}

fn is_function(text: &str) -> bool {
    LATEX_FUNCTIONS.contains(&text) || from_sympy(text).is_some()
}

fn is_greek(name: Name) -> bool {
    greek::letter(name.text()).is_some()
}

fn label(index: &Expr, name_of: impl Fn(Name) -> String) -> String {
    let text = if index.is_leaf() && !index.is_number() {
        name_of(index.name)
    } else {
        index.detached().to_string()
    };
    format!("{}{text}", if index.role == Role::Upper { "UP" } else { "DN" })
}
