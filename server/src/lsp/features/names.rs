//! What a name refers to, following imports into other files.

use std::sync::Arc;

use cdbls_lint::{Binding, BindingKind, Import, descendants, name_span, touches};
use cdbls_syntax::Span;
use cdbls_syntax::maths::{Head, Node, Role};

use super::bundled;
use super::cursor::{self, Cursor, word_at};
use super::help::Help;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::workspace::Workspace;

/// Files may import a name from each other in a circle.
const MOST_IMPORTS: usize = 32;

/// A Python name, in the file that binds it.
#[derive(Clone)]
pub struct Variable {
    pub file: Arc<Snapshot>,
    number: usize,
}

impl PartialEq for Variable {
    fn eq(&self, other: &Self) -> bool {
        self.file.uri == other.file.uri && self.number == other.number
    }
}

impl Variable {
    /// All that `file` binds.
    pub fn all(file: &Arc<Snapshot>) -> impl Iterator<Item = Self> {
        (0..file.analysis().bindings.len()).map(|number| Self { file: file.clone(), number })
    }

    /// The variable that this file binds, and mentions at `word`.
    pub fn local(file: &Arc<Snapshot>, word: &Span) -> Option<Self> {
        let name = file.slice(word);
        Self::find(file, |binding| binding.name == name && binding.uses.contains(word))
    }

    fn find(file: &Arc<Snapshot>, wanted: impl Fn(&Binding) -> bool) -> Option<Self> {
        Some(Self { file: file.clone(), number: file.analysis().bindings.iter().position(wanted)? })
    }

    pub fn binding(&self) -> &Binding {
        &self.file.analysis().bindings[self.number]
    }

    pub fn is_global(&self) -> bool {
        self.binding().is_global
    }

    /// The signature and docstring of a function, or of a class with its `__init__`.
    pub fn help(&self) -> Option<Help> {
        let file = &self.file;
        let binding = self.binding();
        let brackets = binding.parameters.clone().or_else(|| self.constructor())?;
        let list = file.file().maths_text(file.script(), brackets);
        let mut parameters = cursor::items(list.strip_prefix('(')?.strip_suffix(')')?);
        parameters.retain(|parameter| binding.parameters.is_some() || parameter != "self");
        let first =
            file.file().statements.iter().find(|statement| statement.span.start > binding.span.end);
        let first =
            first.map_or("", |statement| file.slice(&statement.span).trim_start_matches('r'));
        let docstring =
            if first.starts_with(['"', '\'']) { first.trim_matches(['"', '\'']) } else { "" };
        let lines: Vec<_> = docstring.lines().map(str::trim).collect();
        Some(Help::of_function(&binding.name, parameters, &lines.join("\n")))
    }

    /// The parameters of `__init__`, if this is a class that has one.
    fn constructor(&self) -> Option<Span> {
        let class = Some(self.binding()).filter(|binding| binding.kind == BindingKind::Function)?;
        let node = self
            .file
            .tree()?
            .root_node()
            .descendant_for_byte_range(class.span.start, class.span.end)?;
        let body = node.parent()?.byte_range();
        let mut bindings = self.file.analysis().bindings.iter();
        bindings
            .find(|binding| binding.name == "__init__" && body.contains(&binding.span.start))?
            .parameters
            .clone()
    }
}

impl Workspace {
    /// The variable that the Python name at `offset` stands for. An alias is a variable of its own.
    pub fn variable_at(&self, file: &Arc<Snapshot>, offset: usize) -> Option<Variable> {
        let analysis = file.analysis();
        let word = word_at(file.script(), offset);
        let name = Some(file.slice(&word)).filter(|name| !name.is_empty())?;
        let aliased = |import: &&Import| {
            import.names.iter().any(|(original, alias)| *original == word && alias.is_some())
        };
        let found = if let Some(variable) = Variable::local(file, &word) {
            variable
        } else if let Some(import) = analysis.imports.iter().find(aliased) {
            self.global(&self.imported(import)?, name)?
        } else if file.script()[..word.start].ends_with('.') {
            self.global(&self.module_at(file, word.start - 1)?, name)?
        } else if analysis.unbound.contains(&word) {
            self.global(file, name)?
        } else {
            return self.parameter_at(file, &word);
        };
        Some(self.follow(found, false))
    }

    /// Follows `from module import name` to where the name is bound.
    pub fn follow(&self, variable: Variable, through_aliases: bool) -> Variable {
        let source = |variable: &Variable| {
            let file = &variable.file;
            let span = &variable.binding().span;
            file.analysis().imports.iter().find_map(|import| {
                let (original, _) = import.names.iter().find(|(original, alias)| match alias {
                    Some(alias) => through_aliases && alias == span,
                    None => original == span,
                })?;
                self.global(&self.imported(import)?, file.slice(original))
            })
        };
        std::iter::successors(Some(variable.clone()), source)
            .take(MOST_IMPORTS)
            .last()
            .unwrap_or(variable)
    }

    /// The user's file that the name at `offset` stands for, in an import or after one.
    pub fn module_at(&self, file: &Arc<Snapshot>, offset: usize) -> Option<Arc<Snapshot>> {
        let bound = Variable::local(file, &word_at(file.script(), offset));
        let offset = bound.map_or(offset, |variable| variable.binding().span.start);
        let names_it = |import: &&Import| {
            import.alias.iter().chain([&import.module]).any(|span| touches(span, offset))
        };
        self.imported(file.analysis().imports.iter().find(names_it)?)
    }

    /// `file`, and the files from which it takes everything with `import *`, the latest first.
    pub fn with_star_imports(&self, file: &Arc<Snapshot>) -> Vec<Arc<Snapshot>> {
        let mut files = vec![file.clone()];
        let mut next = 0;
        while let Some(file) = files.get(next).cloned() {
            let stars = file.analysis().imports.iter().rev().filter(|import| import.is_star);
            for imported in stars.filter_map(|import| self.imported(import)) {
                if files.iter().all(|known| known.uri != imported.uri) {
                    files.push(imported);
                }
            }
            next += 1;
        }
        files
    }

    /// For the function, algorithm or property that `word` names.
    pub fn help(&self, file: &Arc<Snapshot>, word: &Span) -> Option<Help> {
        let variable =
            self.variable_at(file, word.start).map(|variable| self.follow(variable, true));

        if let Some(variable) =
            variable.filter(|variable| variable.binding().kind != BindingKind::Import)
        {
            return variable.help();
        }
        let name = file.slice(word);
        if file.script()[..word.start].ends_with('.') {
            return bundled::members(file, word.start - 1)
                .iter()
                .find(|help| help.name == name)
                .cloned();
        }
        let bundled = || bundled::visible(file).find(|help| help.name == name).cloned();
        Help::of_algorithm(name).or_else(|| Help::of_property(name)).or_else(bundled)
    }

    fn imported(&self, import: &Import) -> Option<Arc<Snapshot>> {
        self.load(import.path.as_ref()?)
    }

    fn global(&self, file: &Arc<Snapshot>, name: &str) -> Option<Variable> {
        let search =
            |file| Variable::find(file, |binding| binding.name == name && binding.is_global);
        self.with_star_imports(file).iter().find_map(search)
    }

    /// For the `name` of `function(name=...)`.
    fn parameter_at(&self, file: &Arc<Snapshot>, word: &Span) -> Option<Variable> {
        let name = cursor::keyword_of(&file.script()[word.start..])?;
        let cursor = Cursor::at(file, word.start);
        let call = cursor.call.filter(|call| {
            cursor.region == cursor::Region::Python && call.arguments.last() == Some(&"")
        })?;
        let function = self.follow(self.variable_at(file, call.name.start)?, true);
        let parameters = function.binding().parameters.as_ref()?;
        Variable::find(&function.file, |binding| {
            binding.name == name && parameters.contains(&binding.span.start)
        })
    }
}

/// A tensor, an index or another name in maths.
pub struct MathsName<'a> {
    pub name: &'a str,
    pub span: Span,
    pub role: Role,
}

pub fn maths_names<'a>(source: &'a str, tree: &'a Node) -> impl Iterator<Item = MathsName<'a>> {
    descendants(tree).filter_map(|node| match &node.head {
        Head::Name(name) if !name.is_empty() && name != "#" => {
            Some(MathsName { name, span: name_span(node, source), role: node.role })
        }
        _ => None,
    })
}

pub fn maths_name_at(file: &Snapshot, offset: usize) -> Option<MathsName<'_>> {
    let names = maths_names(file.script(), &file.analysis().expression_at(offset)?.tree);
    let touched = names.filter(|found| touches(&found.span, offset));
    touched.max_by_key(|found| found.span.start)
}
