//! Where the lines of a source text lie in the file that they were taken from.

use crate::lines::Position;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Layout {
    /// The text is the file.
    #[default]
    Script,
    /// The cells, in order.
    Notebook(Vec<Cell>),
    /// The text has the lines of the file, and each has lost this many characters of indentation.
    Tex(Vec<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// Counts cells of every kind, from 1.
    pub number: usize,
    /// Its lines in the text.
    pub lines: std::ops::Range<usize>,
    pub is_imported: bool,
}

impl Layout {
    /// A position in the text as the user knows it: in a notebook, within its cell.
    pub fn position(&self, Position { line, column }: Position) -> Position {
        match (self, self.cell(line)) {
            (Self::Tex(indents), _) => {
                Position { line, column: column + indents.get(line - 1).unwrap_or(&0) }
            }
            (_, Some(cell)) => Position { line: line.saturating_sub(cell.lines.start) + 1, column },
            _ => Position { line, column },
        }
    }

    /// The name under which a line of the text is shown, such as `frw.cnb:cell 3`, and its number there.
    pub fn origin(&self, path: &str, line: usize) -> (String, usize) {
        let name = self
            .cell(line)
            .map_or_else(|| path.into(), |cell| format!("{path}:cell {}", cell.number));
        (name, self.position(Position { line, column: 1 }).line)
    }

    pub fn cell(&self, line: usize) -> Option<&Cell> {
        let Self::Notebook(cells) = self else { return None };
        cells.get(cells.partition_point(|cell| cell.lines.start <= line).saturating_sub(1))
    }
}
