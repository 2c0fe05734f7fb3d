//! LaTeX as SVG images: long sums wrap, and each glyph's outline is stored once.

use std::collections::HashMap;
use std::fmt::Write;

use base64::Engine;
use ratex_layout::{LayoutOptions, layout, to_display_list};
use ratex_svg::{SvgOptions, render_to_svg};
use ratex_types::color::Color;
use ratex_types::display_item::{DisplayItem, DisplayList};

/// Past this size an image gets no further line. VS Code cuts a Markdown string at 100,000
/// characters, which is 74 KB of SVG, and one line adds up to a third of that.
const FULL_BYTES: usize = 48_000;
/// Coordinates are whole numbers, so many to the em.
const UNITS: f64 = 500.0;
const PIXELS_PER_EM: f64 = 16.0;
// Lengths in em.
const LINE_WIDTH: f64 = 36.0;
const LINE_GAP: f64 = 0.45;
const INDENT: f64 = 1.0;
const MARGIN: f64 = 0.2;

pub struct Picture {
    /// A `data:` URI.
    pub uri: String,
    /// How many terms end in it.
    pub terms: usize,
    /// How far it reaches below the baseline of its last line, in pixels.
    pub below_baseline: f64,
}

/// The terms as up to `most` images, to be shown one below the other. They stop short of the first
/// term that cannot be typeset. With `has_rows`, each term starts a line.
pub fn pictures(terms: &[String], has_rows: bool, color: [u8; 3], most: usize) -> Vec<Picture> {
    let options = options(color);
    let mut pictures = Vec::new();
    let mut canvas = Canvas::default();
    let mut line = Line::default();
    for (at, term) in terms.iter().enumerate() {
        let Some(fragments) = lay_out(term, at == 0 || has_rows, &options) else { break };
        let width = fragments.iter().map(|fragment| fragment.width).sum();
        for (number, fragment) in fragments.into_iter().enumerate() {
            let starts_row = has_rows && number == 0;
            // A term is broken only if it is too wide for a line of its own.
            let needed = if number == 0 { width } else { fragment.width };
            if !line.fragments.is_empty() && (starts_row || !line.has_room(needed)) {
                let next = Line { is_continued: !starts_row, ..Line::default() };
                canvas.draw_line(std::mem::replace(&mut line, next));
            }
            if canvas.definitions.len() + canvas.body.len() > FULL_BYTES {
                pictures.push(std::mem::take(&mut canvas).finish());
            }
            if pictures.len() == most {
                return pictures;
            }
            line.fragments.push(fragment);
        }
        line.terms += 1;
    }
    if !line.fragments.is_empty() {
        canvas.draw_line(line);
        pictures.push(canvas.finish());
    }
    pictures
}

/// Maths within a sentence.
pub fn inline_picture(latex: &str, color: [u8; 3]) -> Option<Picture> {
    let tree = ratex_parser::parser::parse(&format!("\\textstyle {latex}")).ok()?;
    let fragments = vec![to_display_list(&layout(&tree, &options(color)))];
    let mut canvas = Canvas::default();
    canvas.draw_line(Line { fragments, ..Line::default() });
    Some(canvas.finish())
}

fn options(color: [u8; 3]) -> LayoutOptions {
    let [red, green, blue] = color.map(|part| f32::from(part) / 255.0);
    LayoutOptions::default().with_color(Color::rgb(red, green, blue))
}

fn lay_out(term: &str, starts_row: bool, options: &LayoutOptions) -> Option<Vec<DisplayList>> {
    let fragment = |(at, latex): (usize, &str)| {
        // The empty group makes a leading sign a binary operator, with its spacing.
        let before = if starts_row && at == 0 { "" } else { "{}" };
        let tree = ratex_parser::parser::parse(&format!("{before}{latex}")).ok()?;
        Some(to_display_list(&layout(&tree, options)))
    };
    super::wrappable(term).lines().enumerate().map(fragment).collect()
}

#[derive(Default)]
struct Line {
    fragments: Vec<DisplayList>,
    is_continued: bool,
    /// How many terms end in it.
    terms: usize,
}

impl Line {
    fn has_room(&self, width: f64) -> bool {
        self.fragments.iter().map(|fragment| fragment.width).sum::<f64>() + width <= LINE_WIDTH
    }
}

#[derive(Default)]
struct Canvas {
    glyphs: HashMap<(String, u32), usize>,
    definitions: String,
    body: String,
    width: f64,
    height: f64,
    baseline: f64,
    terms: usize,
}

impl Canvas {
    fn draw_line(&mut self, line: Line) {
        let mut left = if line.is_continued { INDENT } else { MARGIN };
        let gap = if self.body.is_empty() { MARGIN } else { LINE_GAP };
        let tallest = line.fragments.iter().map(|piece| piece.height).fold(0.0, f64::max);
        let baseline = self.height + gap + tallest;
        self.terms += line.terms;
        self.baseline = baseline;
        for piece in line.fragments {
            self.height = self.height.max(baseline + piece.depth);
            let _ = write!(
                self.body,
                r#"<g transform="translate({:.0} {:.0})">"#,
                left * UNITS,
                (baseline - piece.height) * UNITS
            );
            piece.items.into_iter().for_each(|item| self.draw(item));
            self.body.push_str("</g>");
            left += piece.width;
        }
        self.width = self.width.max(left);
    }

    fn draw(&mut self, item: DisplayItem) {
        let DisplayItem::GlyphPath { x, y, scale, font, char_code, color } = item else {
            self.body.push_str(&render(item));
            return;
        };
        let unused = self.glyphs.len();
        let id = *self.glyphs.entry((font.clone(), char_code)).or_insert(unused);
        if id == unused {
            let outline = render(DisplayItem::GlyphPath {
                x: 0.0,
                y: 0.0,
                scale: 1.0,
                font,
                char_code,
                color,
            });
            let _ = write!(self.definitions, r#"<g id="{id}">{outline}</g>"#);
        }
        let x = x * UNITS;
        let y = y * UNITS;
        let _ = if scale == 1.0 {
            write!(self.body, r##"<use href="#{id}" x="{x:.0}" y="{y:.0}"/>"##)
        } else {
            write!(
                self.body,
                r##"<use href="#{id}" transform="matrix({scale:.2} 0 0 {scale:.2} {x:.0} {y:.0})"/>"##
            )
        };
    }

    fn finish(self) -> Picture {
        let width = self.width + MARGIN;
        let height = self.height + MARGIN;
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {:.0} {:.0}" width="{:.0}" height="{:.0}"><defs>{}</defs>{}</svg>"#,
            width * UNITS,
            height * UNITS,
            width * PIXELS_PER_EM,
            height * PIXELS_PER_EM,
            self.definitions,
            self.body
        );
        let data = base64::engine::general_purpose::STANDARD.encode(svg);
        Picture {
            uri: format!("data:image/svg+xml;base64,{data}"),
            terms: self.terms,
            below_baseline: (height - self.baseline) * PIXELS_PER_EM,
        }
    }
}

/// The SVG element of one item, with its numbers cut to whole units.
fn render(item: DisplayItem) -> String {
    let options = SvgOptions {
        font_size: UNITS,
        padding: 0.0,
        stroke_width: UNITS / 25.0,
        embed_glyphs: true,
        ..SvgOptions::default()
    };
    let svg = render_to_svg(&DisplayList { items: vec![item], ..DisplayList::default() }, &options);
    let element = svg.split_once('>').map_or("", |(_, rest)| rest.trim_end_matches("</svg>"));
    element.split('.').enumerate().fold(String::new(), |whole, (index, part)| {
        whole
            + if index == 0 {
                part
            } else {
                part.trim_start_matches(|next: char| next.is_ascii_digit())
            }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svgs(terms: &[String]) -> Vec<String> {
        let pictures = pictures(terms, false, [255, 255, 255], 9);
        assert_eq!(pictures.iter().map(|picture| picture.terms).sum::<usize>(), terms.len());
        let decode = |picture: &Picture| {
            assert!(picture.uri.len() < 99_000);
            let data = picture.uri.split_once(',').unwrap().1;
            let svg = base64::engine::general_purpose::STANDARD.decode(data).unwrap();
            String::from_utf8(svg).unwrap()
        };
        pictures.iter().map(decode).collect()
    }

    fn width(svg: &str) -> f64 {
        svg.split_once(" width=\"").unwrap().1.split('"').next().unwrap().parse().unwrap()
    }

    #[test]
    fn a_long_sum_wraps_and_shares_its_glyphs() {
        let svg = &svgs(&vec![r"+\frac{1}{2} g^{a d} \partial_{b}{g_{d c}}".to_owned(); 40])[0];
        assert_eq!(svg.matches("<g id=").count(), "+12gad∂bc".chars().count());
        assert!(width(svg) < 40.0 * PIXELS_PER_EM);
        assert!(svg.contains("255,255,255"));
    }

    #[test]
    fn one_long_term_wraps_and_fills_several_images() {
        let term = format!(r"\frac{{a{}}}{{x}}", r" + \frac{b + c}{2} R_{m n}".repeat(300));
        let svgs = svgs(&[term]);
        assert!(svgs.len() > 1 && svgs.iter().all(|svg| width(svg) < 40.0 * PIXELS_PER_EM));
    }

    #[test]
    fn broken_latex_gives_no_image() {
        assert!(pictures(&["a_b_c".to_owned()], false, [0, 0, 0], 9).is_empty());
    }
}
