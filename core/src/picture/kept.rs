//! A picture in bounded memory, however long a program draws.
//!
//! Drawings are numbered as they come. Shapes wait in a queue, which drops the oldest when it is
//! full. Pixels go in a grid, since only the last at each place can be seen. The numbers put the
//! two back in order, and tell what has changed since any earlier moment.

use std::collections::VecDeque;

use super::{Colour, Drawing};

/// The most that the shapes may [weigh](weight) together.
const MOST_WEIGHT: usize = 200_000;

/// All that can be seen of what a program has drawn.
///
/// ```
/// use ten::picture::{Drawing, Picture};
/// use ten::{Host, Options, Stream, Unit, Vm};
///
/// #[derive(Default)]
/// struct Easel(Picture);
///
/// impl Host for Easel {
///     fn write(&mut self, _: Stream, _: &[u8]) {}
///
///     fn draw(&mut self, drawing: Drawing) {
///         self.0.draw(drawing);
///     }
/// }
///
/// let mut vm = Vm::new(Easel::default(), Options::default())?;
/// vm.execute("sun.ten", br#"require"std:draw".circle( 200, 200, 50 )"#, Unit::Script)?;
/// assert!(vm.host::<Easel>().unwrap().0.to_svg().unwrap().contains("<circle"));
/// # Ok::<(), ten::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Picture {
    count: u64,
    /// `None` until the first `Clear`.
    paper: Option<Paper>,
    shapes: VecDeque<(u64, Drawing)>,
    weight: usize,
    dropped: u64,
    /// Row by row, and empty until the first pixel. One that is older than the paper is not there.
    pixels: Vec<(u64, Colour)>,
    /// The number of the latest pixel.
    last_pixel: u64,
}

/// The latest `Clear`.
#[derive(Clone, Copy, Debug)]
struct Paper {
    number: u64,
    width: u16,
    height: u16,
    colour: Colour,
}

impl Picture {
    /// Adds a drawing. Anything before the first [`Drawing::Clear`] is ignored.
    pub fn draw(&mut self, drawing: Drawing) {
        self.count += 1;
        match (drawing, self.paper) {
            (Drawing::Clear { width, height, colour }, _) => {
                self.paper = Some(Paper { number: self.count, width, height, colour });
                self.shapes.clear();
                (self.weight, self.dropped) = (0, 0);
            }
            (Drawing::Frame, _) | (_, None) => {}
            (Drawing::Pixel { x, y, colour }, Some(Paper { width, height, .. })) => {
                let [x, y, width, height] = [x, y, width, height].map(usize::from);
                if x < width && y < height {
                    self.pixels.resize(width * height, (0, colour));
                    self.pixels[y * width + x] = (self.count, colour);
                    self.last_pixel = self.count;
                }
            }
            (shape, _) => self.add_shape(shape),
        }
    }

    fn add_shape(&mut self, shape: Drawing) {
        self.weight += weight(&shape);
        while self.weight > MOST_WEIGHT
            && let Some((_, oldest)) = self.shapes.pop_front()
        {
            self.weight -= weight(&oldest);
            self.dropped += 1;
        }
        self.shapes.push_back((self.count, shape));
    }

    /// How many drawings it has been given.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How many shapes it has dropped for want of room since the last `Clear`. It keeps the latest
    /// 200,000, counting a long text or a large polygon as several.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// Visits, in order, the drawings that turn the picture as it was at an earlier
    /// [`count`](Picture::count) into the picture as it is. From 0, they make the whole picture.
    pub fn changes_since(&self, count: u64, mut visit: impl FnMut(&Drawing)) {
        let Some(Paper { number, width, height, colour }) = self.paper else { return };
        if number > count {
            visit(&Drawing::Clear { width, height, colour });
        }
        let since = count.max(number);
        let shapes_before = |number| self.shapes.partition_point(|(shape, _)| *shape <= number);
        let grid = if self.last_pixel > since { &self.pixels[..] } else { &[] };
        let new_pixels = grid.iter().enumerate().filter(|(_, (number, _))| *number > since);
        // Pixels between the same two shapes stay in the order of their rows.
        let mut pixels: Vec<_> = new_pixels
            .map(|(place, &(number, _))| (shapes_before(number) as u32, place as u32))
            .collect();
        crate::sort::by_rank(&mut pixels, |&(shapes, place)| (shapes.into(), place.into()));

        let mut next_shape = shapes_before(since);
        for (shapes_below, place) in pixels {
            let below = next_shape..shapes_below as usize;
            next_shape = below.end;
            self.shapes.range(below).for_each(|(_, shape)| visit(shape));
            let (x, y) = ((place % u32::from(width)) as u16, (place / u32::from(width)) as u16);
            visit(&Drawing::Pixel { x, y, colour: grid[place as usize].1 });
        }
        self.shapes.range(next_shape..).for_each(|(_, shape)| visit(shape));
    }
}

/// The memory of a shape, in units of a plain one's.
fn weight(shape: &Drawing) -> usize {
    let owned = match shape {
        Drawing::Polygon { points, .. } => size_of_val(&points[..]),
        Drawing::Text { text, .. } => text.len(),
        _ => 0,
    };
    1 + owned / 64
}
