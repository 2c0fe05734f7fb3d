//! `cdbls.toml`. Nothing in it can make cdbls run code.

use std::fmt;
use std::io;
use std::path::{Component, Path, PathBuf};

use cdbls_syntax::source::Source;
use serde::Deserialize;

use crate::rules::{Group, Rule, rules};
use crate::spelling::nearest;

pub const FILE_NAME: &str = "cdbls.toml";

#[derive(Clone, Debug, Default, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// Codes or groups of the rules to use. All of them by default.
    pub select: Option<Vec<String>>,
    /// Codes or groups to leave out of those.
    pub ignore: Vec<String>,
    /// Whether warnings fail `cdbls check`.
    pub strict: bool,
    /// Files not to check, as in `.gitignore`.
    pub exclude: Vec<String>,
    /// Python names that exist although the file does not define them.
    pub builtins: Vec<String>,
    /// Where imported files are looked for, after the folder of the importing one.
    pub import_paths: Vec<PathBuf>,
    /// The folder of the file that these settings came from.
    #[serde(skip)]
    pub root: PathBuf,
    /// Whether to list a slip each time that one expression repeats it, as fixing needs.
    #[serde(skip)]
    pub lists_all: bool,
}

#[derive(Clone, Debug)]
pub struct SettingsError {
    pub path: PathBuf,
    pub message: String,
}

impl Settings {
    /// The settings for a file: those of the nearest `cdbls.toml` in its folder or above, if there
    /// is one.
    pub fn discover(file: &Path) -> Result<Self, SettingsError> {
        Self::locate(file).map_or_else(|| Ok(Self::default()), |path| Self::read(&path))
    }

    /// The `cdbls.toml` that applies to a file.
    pub fn locate(file: &Path) -> Option<PathBuf> {
        let file = full_path(file).ok()?;
        file.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file())
    }

    pub fn read(path: &Path) -> Result<Self, SettingsError> {
        let failure = |message: String| SettingsError { path: path.into(), message };
        let source = Source::read(path).map_err(|error| failure(error.to_string()))?;
        let mut settings: Self =
            toml::from_str(&source.text).map_err(|error| failure(error.to_string()))?;
        for selector in settings.select.iter().flatten().chain(&settings.ignore) {
            Self::selector(selector).map_err(failure)?;
        }
        settings.root = full_path(path).map_err(|error| failure(error.to_string()))?;
        settings.root.pop();
        settings.import_paths.iter_mut().for_each(|folder| *folder = settings.root.join(&folder));
        Ok(settings)
    }

    /// Accepts the code of a rule, the name of a group, or `all`.
    pub fn selector(text: &str) -> Result<String, String> {
        let known = || {
            rules().iter().map(|rule| rule.code).chain(Group::ALL.map(Group::name)).chain(["all"])
        };
        if known().any(|selector| selector == text) {
            return Ok(text.into());
        }
        let advice = nearest(text, known())
            .map_or("`cdbls explain` lists them".into(), |similar| {
                format!("did you mean `{similar}`?")
            });
        Err(format!("`{text}` is no rule or group of rules; {advice}"))
    }

    /// What one rule may say about one expression. Generated ones repeat a slip thousands of times.
    pub(crate) fn most_per_expression(&self) -> usize {
        if self.lists_all { usize::MAX } else { 20 }
    }

    pub fn enables(&self, rule: &Rule) -> bool {
        let names =
            |selectors: &[String]| selectors.iter().any(|selector| rule.answers_to(selector));
        self.select.as_deref().is_none_or(names) && !names(&self.ignore)
    }
}

/// An absolute path without `..`, so that its ancestors are the folders that hold it.
pub fn full_path(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let ends_upwards = |start: &&Path| start.components().next_back() == Some(Component::ParentDir);
    // Only the file system knows what lies above a link.
    let resolved =
        |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
    Ok(path.ancestors().find(ends_upwards).and_then(resolved).unwrap_or(path))
}

impl fmt::Display for SettingsError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.path.display(), self.message.trim_end())
    }
}

impl std::error::Error for SettingsError {}
