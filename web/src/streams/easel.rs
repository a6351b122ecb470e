//! Drawings on their way to JavaScript, as plain numbers, since there may be a great many.
//!
//! Each is the number of its kind and then its parts. `js/drawings.ts` reads them.

use js_sys::{Array, Float64Array};
use ten::picture::{Colour, Drawing, Paint, Picture, Stroke};
use wasm_bindgen::prelude::*;

use super::Streams;
use crate::machine::Machine;

/// A run waits for its drawings to be taken after this many, so that they cannot pile up.
const MOST_WAITING: u32 = 4096;

/// The picture of a machine's own run, and what has happened to it since it was last taken.
#[derive(Default)]
pub(crate) struct Easel {
    pub picture: Picture,
    /// Pixels are not counted, as the picture holds only so many.
    shapes_waiting: u32,
    has_frame: bool,
}

impl Easel {
    pub fn draw(&mut self, drawing: Drawing) {
        match drawing {
            Drawing::Frame => self.has_frame = true,
            Drawing::Pixel { .. } => {}
            Drawing::Clear { .. } => self.shapes_waiting = 0,
            _ => self.shapes_waiting = self.shapes_waiting.saturating_add(1),
        }
        self.picture.draw(drawing);
    }
}

#[wasm_bindgen]
impl Machine {
    /// Should the run wait for its drawings to be taken?
    #[wasm_bindgen(getter, js_name = isPictureDue)]
    pub fn is_picture_due(&mut self) -> bool {
        let easel = &self.streams().easel;
        easel.has_frame || easel.shapes_waiting >= MOST_WAITING
    }

    /// How many drawings have gone into the picture that is shown.
    #[wasm_bindgen(getter, js_name = drawingCount)]
    pub fn drawing_count(&mut self) -> f64 {
        self.picture().count() as f64
    }

    /// What has changed since the count was `since`: the numbers, and the texts that they refer to.
    #[wasm_bindgen(js_name = takeDrawings, unchecked_return_type = "[Float64Array, string[]]")]
    pub fn take_drawings(&mut self, since: f64) -> Array {
        let mut encoder = Encoder { numbers: Vec::new(), texts: Array::new() };
        self.picture().changes_since(since as u64, |drawing| encoder.add(drawing));
        let easel = &mut self.streams().easel;
        easel.shapes_waiting = 0;
        if std::mem::take(&mut easel.has_frame) {
            encoder.add(&Drawing::Frame);
        }
        Array::of2(&Float64Array::from(&encoder.numbers[..]), &encoder.texts)
    }

    /// Undefined if nothing has been drawn.
    #[wasm_bindgen(js_name = pictureAsSvg)]
    pub fn picture_as_svg(&mut self) -> Option<String> {
        self.picture().to_svg()
    }

    /// How many of the first shapes the SVG lacks.
    #[wasm_bindgen(getter, js_name = droppedShapes)]
    pub fn dropped_shapes(&mut self) -> f64 {
        self.picture().dropped() as f64
    }
}

impl Machine {
    /// The replay's picture if there is one, and otherwise the run's own.
    fn picture(&mut self) -> &Picture {
        match self.recording.as_mut().and_then(|recording| recording.replay.picture()) {
            Some(picture) => picture,
            None => &Streams::of(&mut self.vm).easel.picture,
        }
    }
}

struct Encoder {
    numbers: Vec<f64>,
    texts: Array,
}

impl Encoder {
    fn add(&mut self, drawing: &Drawing) {
        match *drawing {
            Drawing::Clear { width, height, colour } => {
                self.numbers.extend([0.0, width.into(), height.into(), number(Some(colour))]);
            }
            Drawing::Line { from: [x1, y1], to: [x2, y2], stroke } => {
                self.numbers.extend([1.0, x1, y1, x2, y2]);
                self.add_stroke(Some(stroke));
            }
            Drawing::Rect { corner: [x, y], width, height, paint } => {
                self.numbers.extend([2.0, x, y, width, height]);
                self.add_paint(paint);
            }
            Drawing::Circle { centre: [x, y], radius, paint } => {
                self.numbers.extend([3.0, x, y, radius]);
                self.add_paint(paint);
            }
            Drawing::Polygon { ref points, paint } => {
                self.numbers.extend([4.0, points.len() as f64]);
                self.numbers.extend(points.as_flattened());
                self.add_paint(paint);
            }
            Drawing::Text { start: [x, y], ref text, size, colour } => {
                let place = self.texts.push(&text.into()) - 1;
                self.numbers.extend([5.0, x, y, place.into(), size, number(Some(colour))]);
            }
            Drawing::Pixel { x, y, colour } => {
                self.numbers.extend([6.0, x.into(), y.into(), number(Some(colour))]);
            }
            Drawing::Frame => self.numbers.push(7.0),
            _ => {}
        }
    }

    fn add_paint(&mut self, Paint { fill, stroke }: Paint) {
        self.numbers.push(number(fill));
        self.add_stroke(stroke);
    }

    fn add_stroke(&mut self, stroke: Option<Stroke>) {
        self.numbers
            .extend([number(stroke.map(|it| it.colour)), stroke.map_or(0.0, |it| it.width)]);
    }
}

/// `0xRRGGBB`, or -1 for no colour.
fn number(colour: Option<Colour>) -> f64 {
    colour
        .map_or(-1.0, |Colour([red, green, blue])| u32::from_be_bytes([0, red, green, blue]).into())
}
