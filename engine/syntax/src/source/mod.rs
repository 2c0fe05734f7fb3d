//! The one place that reads a source file, however it was saved, and writes it back the same way.

mod encoding;
mod layout;
mod notebook;
mod tex;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding::Encoding;
pub use layout::Layout;

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 64 << 20;

#[derive(Clone, Debug)]
pub struct Source {
    /// Has no byte-order mark. Lines end in LF, unless the file mixes several kinds of line break.
    /// Of a notebook or a LaTeX file, this is only the code.
    pub text: String,
    pub layout: Layout,
    encoding: Encoding,
    line_break: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Script,
    Notebook,
    Tex,
}

impl Format {
    fn of(path: &Path) -> Self {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("cnb" | "ipynb") => Self::Notebook,
            Some("tex") => Self::Tex,
            _ => Self::Script,
        }
    }
}

impl Source {
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::from_reader(File::open(&path)?, path.as_ref())
    }

    /// The extension of `path` tells what kind of file this is.
    pub fn from_reader(reader: impl Read, path: &Path) -> io::Result<Self> {
        let format = Format::of(path);
        let whole = Self::read_whole(reader, format)?;
        let (text, layout) = match format {
            Format::Script => return Ok(whole),
            Format::Notebook => notebook::code(&whole.text)?,
            Format::Tex => tex::code(&whole.text)?,
        };
        Ok(Self { text, layout, ..whole })
    }

    /// The text of a `.cdb` file that does the same as this file.
    pub fn read_as_script(path: &Path) -> io::Result<String> {
        let format = Format::of(path);
        let text = Self::read_whole(File::open(path)?, format)?.text;
        match format {
            Format::Script => Ok(text),
            Format::Notebook => notebook::as_script(&text),
            Format::Tex => tex::as_script(&text),
        }
    }

    /// The text that `import` runs: the cells that a notebook keeps from it are blank.
    pub fn into_imported(self) -> String {
        let is_skipped = |line| self.layout.cell(line).is_some_and(|cell| !cell.is_imported);
        let lines = self.text.split_inclusive('\n').zip(1..);
        lines.map(|(text, line)| if is_skipped(line) { "\n" } else { text }).collect()
    }

    fn read_whole(reader: impl Read, format: Format) -> io::Result<Self> {
        let mut bytes = Vec::new();
        reader.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Self::decode_as(&bytes, format)
    }

    /// Reads a script.
    pub fn decode(bytes: &[u8]) -> io::Result<Self> {
        Self::decode_as(bytes, Format::Script)
    }

    fn decode_as(bytes: &[u8], format: Format) -> io::Result<Self> {
        if bytes.len() > MAX_FILE_SIZE {
            return Err(invalid(format!(
                "the file is larger than the limit of {} MiB",
                MAX_FILE_SIZE >> 20
            )));
        }
        let (mut text, encoding) = encoding::decode(bytes, format)?;
        let line_break = match (text.matches('\r').count(), text.matches('\n').count()) {
            (0, _) => "\n",
            (_, 0) => "\r",
            (returns, feeds) if returns == feeds && text.matches("\r\n").count() == feeds => "\r\n",
            _ => "\n",
        };
        if line_break != "\n" {
            text = text.replace(line_break, "\n");
        }
        Ok(Self { text, layout: Layout::Script, encoding, line_break })
    }

    /// The bytes of an edited text, in the encoding and with the line breaks of this file.
    pub fn encode(&self, text: &str) -> io::Result<Vec<u8>> {
        if self.layout != Layout::Script {
            return Err(invalid(
                "fixes cannot be written into a notebook or LaTeX file; --diff shows them".into(),
            ));
        }
        self.encoding.encode(&text.replace('\n', self.line_break))
    }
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
