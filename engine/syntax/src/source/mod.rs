//! The one place that reads a source file, however it was saved, and writes it back the same way.
//!
//! A notebook or a LaTeX file is a *host*: its code is taken out and checked or run as one script.
//! A [`Source`] has both texts, and translates places and edits between them.

mod encoding;
mod json;
mod layout;
mod map;
mod notebook;
mod tex;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::lines::{LineIndex, line_end, line_start, next_line};
use crate::{Span, SyntaxError};
use encoding::Encoding;
pub use layout::Layout;
use map::Map;
pub use tex::{Paper, TagUse};

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 64 << 20;

/// Gives the text of another file, or `None` if it cannot be read.
pub type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

#[derive(Clone, Debug)]
pub struct Source {
    /// The code. Lines end in LF, unless a script mixes several kinds of line break or comes from
    /// an editor.
    pub text: String,
    pub layout: Layout,
    pub format: Format,
    /// What kept a part of the code from being taken out. The spans lie in the host.
    pub faults: Vec<SyntaxError>,
    /// False for a LaTeX file without a `cadabra` environment.
    pub has_code: bool,
    /// Empty unless this is a LaTeX file.
    pub paper: Paper,
    /// `None` for a script, which is its own host.
    host: Option<String>,
    map: Map,
    encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Script,
    Notebook,
    Tex,
}

impl Format {
    /// As the extension tells.
    pub fn of(path: &Path) -> Self {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("cnb" | "ipynb") => Self::Notebook,
            Some("tex") => Self::Tex,
            _ => Self::Script,
        }
    }
}

impl Source {
    /// Fails unless all of the file's code can be read.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::from_reader(File::open(&path)?, path.as_ref())
    }

    /// As [`Self::read`], for the bytes of the file at `path`.
    pub fn from_reader(reader: impl Read, path: &Path) -> io::Result<Self> {
        Self::with_faults(reader, path)?.sound()
    }

    /// As [`Self::from_reader`], but fails only if the bytes are no text.
    pub fn with_faults(reader: impl Read, path: &Path) -> io::Result<Self> {
        let format = Format::of(path);
        let (host, encoding) = encoding::read(reader, format)?;
        Ok(Self { encoding, ..Self::of_buffer(&host, format, Some(path), &read_text) })
    }

    /// Reads a script.
    pub fn decode(bytes: &[u8]) -> io::Result<Self> {
        Self::from_reader(bytes, Path::new(""))
    }

    /// A text that is all code.
    pub fn script(text: &str) -> Self {
        let map = Map::identity(text.len());
        Self { text: text.into(), host: None, map, ..Self::empty("", Format::Script) }
    }

    /// Takes what code it can out of a text that may be half typed. `read` serves `\Input`.
    pub fn of_buffer(host: &str, format: Format, path: Option<&Path>, read: Reader) -> Self {
        match format {
            Format::Script => Self::script(host),
            Format::Notebook => notebook::read(host),
            Format::Tex => tex::read(host, path, read),
        }
    }

    /// Turns the first fault, or the lack of any code, into an error.
    pub fn sound(self) -> io::Result<Self> {
        match self.faults.first() {
            Some(fault) if self.format == Format::Tex => {
                let line = LineIndex::new(self.host()).line(fault.span.start);
                Err(invalid(format!("line {line}: {}", fault.message)))
            }
            Some(fault) => Err(invalid(fault.message.clone())),
            None if self.has_code => Ok(self),
            None => Err(invalid(r"no line of this file starts with \begin{cadabra}".into())),
        }
    }

    /// The text of a `.cdb` file that does the same as this file.
    pub fn as_script(&self) -> String {
        match self.format {
            Format::Script => self.text.clone(),
            Format::Notebook => notebook::as_script(self.host()),
            Format::Tex => tex::as_script(self),
        }
    }

    /// The text that `import` runs. The cells that a notebook keeps from it are blanked byte for
    /// byte, so that offsets still hold.
    pub fn into_imported(self) -> String {
        let mut imported = String::with_capacity(self.text.len());
        for (line, number) in self.text.split_inclusive('\n').zip(1..) {
            match self.layout.cell(number) {
                Some(cell) if !cell.is_imported => imported += &(" ".repeat(line.len() - 1) + "\n"),
                _ => imported += line,
            }
        }
        imported
    }

    /// Whether this is a Jupyter notebook for Cadabra's kernel. `None` if it names no kernel.
    pub fn has_cadabra_kernel(&self) -> Option<bool> {
        let kernel = notebook::kernel(self.host.as_deref()?)?;
        Some(kernel.contains("cadabra") || kernel.contains("cdbls"))
    }

    /// The whole text of the file.
    pub fn host(&self) -> &str {
        self.host.as_deref().unwrap_or(&self.text)
    }

    /// Where a span of the code lies in the host. Code that an `\Input` brings lies on that line.
    pub fn to_host(&self, span: &Span) -> Span {
        self.map.to_host(span)
    }

    /// The offset in the code of an offset in the host, unless that lies outside the code.
    pub fn to_code(&self, offset: usize) -> Option<usize> {
        if self.format != Format::Tex {
            return self.map.to_code(offset);
        }
        // The indentation that a line has lost counts as its start.
        let indentation = self.paper.indentation_at(offset)?;
        let start = line_start(self.host(), offset);
        let lost =
            if self.host()[start..].starts_with(indentation) { indentation.len() } else { 0 };
        self.map.to_code(offset.max(start + lost))
    }

    /// The edit of the host that replaces `span` of the code by `text`. `None` if that would touch
    /// prose or another file.
    pub fn edit_in_host(&self, span: &Span, text: &str) -> Option<(Span, String)> {
        let place = self.to_host(span);
        let text = match self.format {
            Format::Script => return Some((span.clone(), text.into())),
            Format::Notebook => {
                let quoted = serde_json::Value::from(text).to_string();
                quoted[1..quoted.len() - 1].into()
            }
            Format::Tex => {
                let host = self.host();
                let line_break = &host[line_end(host, 0)..next_line(host, 0)];
                let indentation = self.paper.indentation_at(place.start)?;
                text.replace('\n', &format!("{line_break}{indentation}"))
            }
        };
        self.map.is_written(span).then_some((place, text))
    }

    /// The bytes of an edited host, in the encoding and with the line breaks of this file.
    pub fn encode(&self, host: &str) -> io::Result<Vec<u8>> {
        self.encoding.encode(host)
    }

    /// A host whose code is still to be taken out.
    fn empty(host: &str, format: Format) -> Self {
        Self {
            text: String::new(),
            layout: Layout::Script,
            format,
            faults: Vec::new(),
            has_code: true,
            paper: Paper::default(),
            host: Some(host.into()),
            map: Map::default(),
            encoding: Encoding::default(),
        }
    }
}

/// The whole text of a file on the disk, as a [`Reader`].
pub fn read_text(path: &Path) -> Option<String> {
    // Opening a pipe would wait for ever.
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    encoding::read(file, Format::of(path)).ok().map(|(text, _)| text)
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_decode_alike_and_encode_as_they_were() {
        let text = "# Poincaré\nex := x;\n";
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let saved: [Vec<u8>; 7] = [
            format!("\u{feff}{text}").into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            b"# Poincar\xe9\r\nex := x;\r\n".into(),
        ];
        for bytes in saved {
            let source = Source::decode(&bytes).unwrap();
            assert_eq!(source.text, text);
            assert_eq!(source.encode(text).unwrap(), bytes);
        }
    }

    #[test]
    fn mixed_line_breaks_are_kept() {
        let source = Source::decode(b"a\r\nb\n").unwrap();
        assert_eq!(source.encode(&source.text).unwrap(), b"a\r\nb\n");
    }

    #[test]
    fn a_code_page_is_never_guessed_for_code() {
        let error = Source::decode(b"a := x.\nb := \xe1.").unwrap_err().to_string();
        assert!(error.starts_with("line 2 is not UTF-8"), "{error}");
        assert!(Source::decode(b"# coding: iso-8859-7\nb := \xe1.").unwrap().text.ends_with("α."));
    }

    #[test]
    fn the_prose_of_a_latex_file_may_be_in_any_code_page() {
        let read = |tex: &[u8]| Source::from_reader(tex, Path::new("paper.TEX"));
        assert_eq!(
            read(b"Poincar\xe9\n\\begin{cadabra}\nx\n\\end{cadabra}").unwrap().text,
            "\n\nx\n\n"
        );
        let error = read(b"\xe9\n\\begin{cadabra}\n\xe9\n\\end{cadabra}").unwrap_err().to_string();
        assert!(error.starts_with("line 3 is not UTF-8"), "{error}");
    }

    #[test]
    fn binary_and_huge_files_are_refused() {
        assert!(
            Source::decode(b"\x7fELF\0\0\0\0").unwrap_err().to_string().contains("not a text file")
        );
        let endless = Source::from_reader(io::repeat(b' '), Path::new("a.cdb"));
        assert!(endless.unwrap_err().to_string().contains("64 MiB"));
    }
}
