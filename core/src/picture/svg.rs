//! A picture as an SVG file.

use std::fmt::{self, Display, Formatter, Write};

use super::{Colour, Drawing, Paint, Picture, Stroke};

impl Picture {
    /// The text of an SVG file, or `None` if nothing has been drawn.
    pub fn to_svg(&self) -> Option<String> {
        let mut writer = Writer::default();
        self.changes_since(0, |drawing| writer.add(drawing).expect("a String takes any text"));
        writer.end_pixels().ok()?;
        (!writer.svg.is_empty()).then(|| writer.svg + "</svg>\n")
    }
}

#[derive(Default)]
struct Writer {
    svg: String,
    /// The pixels since the last shape. None covers another, so their order does not matter.
    runs: Vec<Run>,
}

/// Pixels of one colour, side by side in a row.
struct Run {
    colour: Colour,
    x: u16,
    y: u16,
    length: u16,
}

impl Writer {
    fn add(&mut self, drawing: &Drawing) -> fmt::Result {
        if let Drawing::Pixel { x, y, colour } = *drawing {
            match self.runs.last_mut() {
                Some(run) if (run.colour, run.x + run.length, run.y) == (colour, x, y) => {
                    run.length += 1
                }
                _ => self.runs.push(Run { colour, x, y, length: 1 }),
            }
            return Ok(());
        }
        self.end_pixels()?;
        let svg = &mut self.svg;
        match *drawing {
            Drawing::Clear { width, height, colour } => {
                let size = format!(r#"width="{width}" height="{height}""#);
                writeln!(
                    svg,
                    r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" {DEFAULTS}>"#
                )?;
                writeln!(svg, r#"<rect {size} fill="{colour}"/>"#)
            }
            Drawing::Line { from, to, stroke } => {
                let ([x1, y1], [x2, y2]) = (from.map(Number), to.map(Number));
                let paint = Attributes(Paint { fill: None, stroke: Some(stroke) });
                writeln!(svg, r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"{paint}/>"#)
            }
            Drawing::Rect { corner: [x, y], width, height, paint } => {
                let ([x, y, w, h], paint) = ([x, y, width, height].map(Number), Attributes(paint));
                writeln!(svg, r#"<rect x="{x}" y="{y}" width="{w}" height="{h}"{paint}/>"#)
            }
            Drawing::Circle { centre: [x, y], radius, paint } => {
                let ([x, y, r], paint) = ([x, y, radius].map(Number), Attributes(paint));
                writeln!(svg, r#"<circle cx="{x}" cy="{y}" r="{r}"{paint}/>"#)
            }
            Drawing::Polygon { ref points, paint } => {
                svg.push_str(r#"<polygon points=""#);
                for (position, &[x, y]) in points.iter().enumerate() {
                    let gap = if position > 0 { " " } else { "" };
                    write!(svg, "{gap}{},{}", Number(x), Number(y))?;
                }
                writeln!(svg, r#""{}/>"#, Attributes(paint))
            }
            Drawing::Text { start: [x, y], ref text, size, colour } => {
                let [x, y, size] = [x, y, size].map(Number);
                let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
                writeln!(
                    svg,
                    r#"<text x="{x}" y="{y}" font-size="{size}" fill="{colour}" xml:space="preserve">{text}</text>"#
                )
            }
            Drawing::Pixel { .. } | Drawing::Frame => Ok(()),
        }
    }

    /// Writes one path for each colour.
    fn end_pixels(&mut self) -> fmt::Result {
        let colour =
            |run: &Run| run.colour.0.iter().fold(0, |bits, &part| bits << 8 | u32::from(part));
        let place = |run: &Run| u64::from(run.y) << 16 | u64::from(run.x);
        crate::sort::by_rank(&mut self.runs, |run| (colour(run).into(), place(run)));
        for runs in self.runs.chunk_by(|run, next| run.colour == next.colour) {
            write!(
                self.svg,
                r#"<path fill="{}" shape-rendering="crispEdges" d=""#,
                runs[0].colour
            )?;
            for Run { x, y, length, .. } in runs {
                write!(self.svg, "M{x} {y}h{length}v1H{x}z")?;
            }
            self.svg.push_str("\"/>\n");
        }
        self.runs.clear();
        Ok(())
    }
}

const DEFAULTS: &str =
    r#"fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="sans-serif""#;

/// Prints to a thousandth, which is finer than can be seen.
#[derive(Clone, Copy)]
struct Number(f64);

impl Display for Number {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        write!(formatter, "{}", (self.0 * 1000.0).round() / 1000.0 + 0.0)
    }
}

struct Attributes(Paint);

impl Display for Attributes {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        if let Some(colour) = self.0.fill {
            write!(formatter, r#" fill="{colour}""#)?;
        }
        let Some(Stroke { colour, width }) = self.0.stroke else { return Ok(()) };
        write!(formatter, r#" stroke="{colour}""#)?;
        if width == 1.0 {
            Ok(())
        } else {
            write!(formatter, r#" stroke-width="{}""#, Number(width))
        }
    }
}
