//! A small SVG writer. It uses presentation attributes alone, which every editor and converter
//! reads, and it is the only place where text enters a figure.

use std::fmt::{Arguments, Write};

use crate::geometry::{Point, Rect, along, polar};
use crate::palette::{Color, INK, MUTED, WHITE};
use crate::text;

/// The attribute that makes a line dashed.
pub(crate) const DASHED: &str = r#" stroke-dasharray="4 3""#;

/// How a line of text is set.
#[derive(Clone, Copy)]
pub(crate) struct Font {
    size: f64,
    color: Color,
    anchor: &'static str,
    style: &'static str,
    upright: bool,
}

impl Font {
    pub(crate) fn new(size: f64) -> Self {
        Self { size, color: INK, anchor: "start", style: "", upright: false }
    }

    pub(crate) fn color(self, color: Color) -> Self {
        Self { color, ..self }
    }

    pub(crate) fn muted(self) -> Self {
        self.color(MUTED)
    }

    pub(crate) fn centered(self) -> Self {
        Self { anchor: "middle", ..self }
    }

    pub(crate) fn ending(self) -> Self {
        Self { anchor: "end", ..self }
    }

    pub(crate) fn bold(self) -> Self {
        Self { style: r#" font-weight="bold""#, ..self }
    }

    /// Reads from the bottom up.
    pub(crate) fn upright(self) -> Self {
        Self { upright: true, ..self }
    }
}

/// The elements of a figure.
#[derive(Default)]
pub(crate) struct Svg {
    body: String,
}

impl Svg {
    /// Adds markup, which must hold no text from outside this crate.
    pub(crate) fn add(&mut self, markup: Arguments<'_>) {
        writeln!(self.body, "{markup}").expect("a string takes any text");
    }

    /// Wraps what `draw` adds in a group with these attributes.
    pub(crate) fn group(&mut self, attributes: Arguments<'_>, draw: impl FnOnce(&mut Self)) {
        self.add(format_args!("<g {attributes}>"));
        draw(self);
        self.add(format_args!("</g>"));
    }

    pub(crate) fn line(&mut self, [x1, y1]: Point, [x2, y2]: Point, color: Color, width: f64) {
        self.add(format_args!(
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{color}" stroke-width="{width:.2}"/>"#
        ));
    }

    /// Gives what `draw` adds a tooltip, which is also what a screen reader says.
    pub(crate) fn titled(&mut self, title: &str, draw: impl FnOnce(&mut Self)) {
        self.add(format_args!("<g><title>{}</title>", text::escape(title)));
        draw(self);
        self.add(format_args!("</g>"));
    }

    pub(crate) fn rect(&mut self, [x, y]: Point, [width, height]: Point, fill: Color) {
        self.add(format_args!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{fill}"/>"#
        ));
    }

    pub(crate) fn circle(&mut self, [x, y]: Point, radius: f64, fill: Color) {
        self.add(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}"/>"#
        ));
    }

    /// A disc, or a square of about its area, cut into equal slices of these colours.
    pub(crate) fn pie(&mut self, center: Point, radius: f64, square: bool, colors: &[Color]) {
        let turn = 1.0 / colors.len() as f64;
        for (index, &fill) in colors.iter().enumerate() {
            let start = turn * index as f64;
            if square {
                let Rect { low: [x, y], high } = Rect::around(center, [0.88 * radius; 2]);
                let side = high[0] - x;
                self.rect([x + side * start, y], [side * turn, side], fill);
            } else if colors.len() == 1 {
                self.circle(center, radius, fill);
            } else {
                let rim = |turns| along(center, polar(radius, turns), 1.0);
                let ([x, y], [x1, y1], [x2, y2]) = (center, rim(start), rim(start + turn));
                self.add(format_args!(
                    r#"<path d="M{x:.1} {y:.1}L{x1:.2} {y1:.2}A{radius:.2} {radius:.2} 0 0 1 {x2:.2} {y2:.2}z" fill="{fill}"/>"#
                ));
            }
        }
    }

    /// Sets text with a white edge, so that it can be read over lines.
    pub(crate) fn label(&mut self, at: Point, text: &str, font: Font) {
        self.group(
            format_args!(
                r#"stroke="{WHITE}" stroke-width="2.6" stroke-linejoin="round" opacity=".85" aria-hidden="true""#
            ),
            |svg| svg.text(at, text, font.color(WHITE)),
        );
        self.text(at, text, font);
    }

    /// The document for elements that lie within `bounds`.
    pub(crate) fn finish_around(self, bounds: Rect, title: &str, caption: &[String]) -> String {
        let ([x, y], mut moved) = (bounds.low.map(|low| 16.0 - low), Self::default());
        moved.group(format_args!(r#"transform="translate({x:.1} {y:.1})""#), |svg| {
            svg.body.push_str(&self.body);
        });
        moved.finish(bounds.size().map(|size| size + 32.0), title, caption)
    }

    /// Sets one line of text, with the middle of its height at the point.
    pub(crate) fn text(&mut self, [x, y]: Point, text: &str, font: Font) {
        let Font { size, color, anchor, style, upright } = font;
        let place = if upright {
            format!(r#"transform="translate({:.1} {y:.1}) rotate(-90)""#, x + 0.35 * size)
        } else {
            format!(r#"x="{x:.1}" y="{:.1}""#, y + 0.35 * size)
        };
        self.add(format_args!(
            r#"<text {place} font-size="{size:.1}" fill="{color}" text-anchor="{anchor}"{style}>{}</text>"#,
            text::escape(text)
        ));
    }

    /// The document: the title in as many lines as it needs, the elements in a box of this size, then each line of the caption.
    pub(crate) fn finish(self, [width, height]: Point, title: &str, caption: &[String]) -> String {
        let lines = caption.iter().map(|line| 1.1 * text::width(line, 11.0));
        let inner = lines.fold(width - 32.0, f64::max).max(text::room(title, 15.0).min(480.0));
        let (title, width) = (text::wrapped(title, 15.0, inner.ceil()), inner.ceil() + 32.0);
        let top = if title.is_empty() { 0.0 } else { 13.0 + 19.0 * title.len() as f64 };
        let full = (top + height + 16.0 * caption.len() as f64 + 8.0).ceil();
        let mut page = Self::default();
        page.add(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{full}" viewBox="0 0 {width} {full}" font-family="Helvetica, Arial, sans-serif">"#
        ));
        page.add(format_args!(r#"<rect width="{width}" height="{full}" fill="{WHITE}"/>"#));
        for (row, line) in title.iter().enumerate() {
            page.text([16.0, 20.0 + 19.0 * row as f64], line, Font::new(15.0).bold());
        }
        page.group(format_args!(r#"transform="translate(0 {top})""#), |page| {
            page.body.push_str(&self.body);
            for (row, line) in caption.iter().enumerate() {
                page.text([16.0, height + 6.0 + 16.0 * row as f64], line, Font::new(11.0).muted());
            }
        });
        page.body + "</svg>\n"
    }
}
