//! The lines and columns of the code, as the user knows them.

use std::path::Path;
use std::sync::Arc;

use crate::lines::Position;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Layout {
    /// The text is the file.
    #[default]
    Script,
    /// The cells, in order.
    Notebook(Vec<Cell>),
    /// One entry for each line of the text.
    Tex(Vec<TexLine>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// Counts cells of every kind, from 1.
    pub number: usize,
    /// Its lines in the text.
    pub lines: std::ops::Range<usize>,
    pub is_imported: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TexLine {
    /// The file that `\Input` took it from, if it is not the LaTeX file's own.
    pub input: Option<Arc<Path>>,
    /// In that file, from 1.
    pub number: usize,
    /// How many more characters of indentation it has there than in the code.
    pub lost_indentation: isize,
}

impl Layout {
    /// A position in the text as the user knows it: in a notebook, within its cell.
    pub fn position(&self, Position { line, column }: Position) -> Position {
        if let Some(own) = self.tex_line(line) {
            let column = column.saturating_add_signed(own.lost_indentation).max(1);
            return Position { line: own.number, column };
        }
        match self.cell(line) {
            Some(cell) => Position { line: line.saturating_sub(cell.lines.start) + 1, column },
            None => Position { line, column },
        }
    }

    /// The name under which a line of the text is shown, such as `frw.cnb:cell 3`, and its number
    /// there.
    pub fn origin(&self, path: &str, line: usize) -> (String, usize) {
        let name = match (self.cell(line), self.input(line)) {
            (Some(cell), _) => format!("{path}:cell {}", cell.number),
            (None, Some(input)) => input.strip_prefix(".").unwrap_or(input).display().to_string(),
            (None, None) => path.into(),
        };
        (name, self.position(Position { line, column: 1 }).line)
    }

    pub fn cell(&self, line: usize) -> Option<&Cell> {
        let Self::Notebook(cells) = self else { return None };
        cells.get(cells.partition_point(|cell| cell.lines.start <= line).saturating_sub(1))
    }

    /// The file that `\Input` took a line from.
    pub fn input(&self, line: usize) -> Option<&Path> {
        self.tex_line(line)?.input.as_deref()
    }

    fn tex_line(&self, line: usize) -> Option<&TexLine> {
        let Self::Tex(lines) = self else { return None };
        lines.get(line.checked_sub(1)?)
    }
}
