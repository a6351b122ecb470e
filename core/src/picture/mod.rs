//! What `std:draw` gives the host, and a [`Picture`] to keep it in.
//!
//! Each [`Drawing`] carries its own colours, so a host keeps no state but the picture itself.
//! Coordinates are finite, with y downward from the top left corner.

mod kept;
mod svg;

use std::fmt;

pub use kept::Picture;

/// An x and a y.
pub type Point = [f64; 2];

/// Red, green and blue. It prints as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

/// How a line or an outline is drawn. Its ends and corners are round.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Stroke {
    pub colour: Colour,
    pub width: f64,
}

/// How a closed shape is drawn: first the inside, then the outline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Paint {
    pub fill: Option<Colour>,
    pub stroke: Option<Stroke>,
}

/// One thing that a program does to its picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Drawing {
    /// Starts the picture afresh, at this size and in this colour. It comes before all else.
    Clear {
        width: u16,
        height: u16,
        colour: Colour,
    },
    Line {
        from: Point,
        to: Point,
        stroke: Stroke,
    },
    /// From its top left corner. The width and the height are not negative.
    Rect {
        corner: Point,
        width: f64,
        height: f64,
        paint: Paint,
    },
    Circle {
        centre: Point,
        radius: f64,
        paint: Paint,
    },
    Polygon {
        points: Vec<Point>,
        paint: Paint,
    },
    /// One line of sans-serif text, from the left end of its baseline, with no control characters.
    Text {
        start: Point,
        text: String,
        size: f64,
        colour: Colour,
    },
    /// A square of side 1, inside the picture.
    Pixel {
        x: u16,
        y: u16,
        colour: Colour,
    },
    /// The picture is ready to be shown. [`Vm::run`](crate::Vm::run) returns straight afterwards,
    /// as if out of fuel, so that the host can wait for its next frame.
    Frame,
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{:06x}", u32::from_be_bytes([0, red, green, blue]))
    }
}
