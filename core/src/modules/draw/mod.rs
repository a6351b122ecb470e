//! `std:draw`. The module remembers only its pen: each drawing goes straight to the host.

mod colours;

use std::cell::RefMut;

use super::{complaint, exports};
use crate::picture::{Colour, Drawing, Paint, Point, Stroke};
use crate::{Call, Data, Failure, Form, Native, Outcome, Record, Scope, Value};
pub use colours::parse_colour;
use colours::{BLACK, WHITE, colour};

const DEFAULT_SIDE: u16 = 400;
const LONGEST_SIDE: u16 = 2048;
const DEFAULT_TEXT_SIZE: f64 = 14.0;
/// Text is cut after about this many bytes.
const LONGEST_TEXT: usize = 1000;
const MOST_POINTS: usize = 100_000;
/// A coordinate or a length is cut down to this, which is far outside any picture.
const FARTHEST: f64 = 1e9;
/// The fuel for the host's work on one drawing.
const HOST_CALL: usize = 20;

/// The state that all the module's functions share.
#[derive(Clone)]
struct Pen {
    width: u16,
    height: u16,
    /// Has the host had a `Clear`, which tells it the size?
    has_paper: bool,
    paint: Paint,
    /// The turtle: where it is, and where it faces, in degrees clockwise from up.
    place: Point,
    heading: f64,
    is_down: bool,
}

static FUNCTIONS: [Native; 18] = [
    Native::new("size", 2, size),
    Native::new("clear", 0, clear).variadic(),
    Native::new("fill", 1, |call| {
        pen(call).paint.fill = colour_or_nil(call)?;
        call.give_all(&[])
    }),
    Native::new("stroke", 1, stroke).variadic(),
    Native::new("rgb", 3, colours::rgb),
    Native::new("hsl", 3, colours::hsl),
    Native::new("line", 4, |call| {
        let [x1, y1, x2, y2] = numbers(call, ["x1", "y1", "x2", "y2"])?;
        line(call, [x1, y1], [x2, y2])
    }),
    Native::new("rect", 4, rect),
    Native::new("circle", 3, |call| {
        let (centre, radius) = (numbers(call, ["x", "y"])?, length(call, 2, "r")?);
        let paint = pen(call).paint;
        draw(call, Some(Drawing::Circle { centre, radius, paint }))
    }),
    Native::new("polygon", 1, polygon),
    Native::new("text", 3, text).variadic(),
    Native::new("pixel", 3, pixel),
    Native::new("forward", 1, forward),
    Native::new("turn", 1, |call| {
        let ([degrees], mut pen) = (numbers(call, ["degrees"])?, pen(call));
        pen.heading = (pen.heading + degrees) % 360.0;
        call.give_all(&[])
    }),
    Native::new("penUp", 0, |call| {
        pen(call).is_down = false;
        call.give_all(&[])
    }),
    Native::new("penDown", 0, |call| {
        pen(call).is_down = true;
        call.give_all(&[])
    }),
    Native::new("moveTo", 2, |call| walk(call, numbers(call, ["x", "y"])?)),
    Native::new("frame", 0, |call| {
        send(call, Some(Drawing::Frame));
        call.end_slice();
        call.pause(|call| call.give_all(&[]))
    }),
];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    let pen = Pen {
        width: DEFAULT_SIDE,
        height: DEFAULT_SIDE,
        has_paper: false,
        paint: Paint { fill: None, stroke: Some(Stroke { colour: BLACK, width: 1.0 }) },
        place: [f64::from(DEFAULT_SIDE) / 2.0; 2],
        heading: 0.0,
        is_down: true,
    };
    let pen = scope.data("pen", pen)?;
    exports(scope, &FUNCTIONS, &[pen.into()])
}

fn pen<'vm>(call: &Call<'vm>) -> RefMut<'vm, Pen> {
    call.state(0).get().and_then(Data::payload).expect("the state is the pen").borrow_mut()
}

impl Pen {
    fn new_paper(&mut self, colour: Colour) -> Drawing {
        self.has_paper = true;
        Drawing::Clear { width: self.width, height: self.height, colour }
    }
}

/// `None` is a drawing that cannot be seen. It still brings up the picture.
fn send(call: &mut Call, drawing: Option<Drawing>) {
    let mut pen = pen(call);
    if !pen.has_paper {
        call.host().draw(pen.new_paper(WHITE));
    }
    if let Some(drawing) = drawing {
        call.host().draw(drawing);
    }
    call.charge(HOST_CALL);
}

fn draw<'vm>(call: &mut Call<'vm>, drawing: Option<Drawing>) -> Outcome<'vm> {
    send(call, drawing);
    call.give_all(&[])
}

fn number<'vm>(scope: &Scope<'vm>, value: Value<'vm>, name: &str) -> Result<f64, Failure> {
    let number = value.get::<i32>().map(f64::from).or_else(|| value.get());
    let number = number.ok_or_else(|| scope.wrong_type(value, name.as_bytes(), b"Int or Dec"))?;
    Ok(number.clamp(-FARTHEST, FARTHEST))
}

/// The first arguments, which have these names.
fn numbers<const COUNT: usize>(call: &Call, names: [&str; COUNT]) -> Result<[f64; COUNT], Failure> {
    let mut numbers = [0.0; COUNT];
    for (slot, name) in names.into_iter().enumerate() {
        numbers[slot] = number(call, call.slot(slot), name)?;
    }
    Ok(numbers)
}

fn length(call: &Call, slot: usize, name: &str) -> Result<f64, Failure> {
    let length = number(call, call.slot(slot), name)?;
    let negative = || complaint(&format!("Negative value % for '{name}'"), &[call.slot(slot)]);
    if length < 0.0 { Err(negative()) } else { Ok(length) }
}

/// Whether the optional last argument of `function` was given.
fn has_last(call: &Call, slot: usize, function: &str) -> Result<bool, Failure> {
    if call.slots().len() > slot + 1 {
        return Err(Failure::new(format!("Too many arguments to `{function}`")));
    }
    Ok(call.slots().len() > slot)
}

fn colour_or_nil(call: &Call) -> Result<Option<Colour>, Failure> {
    (!call.slot(0).is_nil()).then(|| colour(call, 0)).transpose()
}

fn size<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let sides = numbers(call, ["w", "h"])?.map(f64::round);
    if !sides.iter().all(|side| (1.0..=f64::from(LONGEST_SIDE)).contains(side)) {
        let message = format!("Size % by % is out of range, need 1 to {LONGEST_SIDE} each way");
        return Err(complaint(&message, call.slots()));
    }
    let paper = {
        let mut pen = pen(call);
        [pen.width, pen.height] = sides.map(|side| side as u16);
        pen.place = sides.map(|side| side / 2.0);
        pen.new_paper(WHITE)
    };
    draw(call, Some(paper))
}

fn clear<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let colour = if has_last(call, 0, "clear")? { colour(call, 0)? } else { WHITE };
    let paper = pen(call).new_paper(colour);
    draw(call, Some(paper))
}

fn stroke<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let colour = colour_or_nil(call)?;
    let width = if has_last(call, 1, "stroke")? { length(call, 1, "width")? } else { 1.0 };
    pen(call).paint.stroke = colour.filter(|_| width > 0.0).map(|colour| Stroke { colour, width });
    call.give_all(&[])
}

fn line<'vm>(call: &mut Call<'vm>, from: Point, to: Point) -> Outcome<'vm> {
    let stroke = pen(call).paint.stroke;
    draw(call, stroke.map(|stroke| Drawing::Line { from, to, stroke }))
}

fn rect<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let ([x, y, w, h], paint) = (numbers(call, ["x", "y", "w", "h"])?, pen(call).paint);
    let corner = [x + w.min(0.0), y + h.min(0.0)];
    draw(call, Some(Drawing::Rect { corner, width: w.abs(), height: h.abs(), paint }))
}

fn polygon<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let mut items = call.argument::<Record>(0, "points")?.run();
    let named_keys = [call.sym("x")?, call.sym("y")?];
    let mut points = Vec::new();
    while let Some(item) = items.next() {
        let [x, y] = match item.get::<Record>() {
            Some(point) if point.get(0).is_udf() => named_keys.map(|key| point.get(key)),
            Some(point) => [point.get(0), point.get(1)],
            None => [item, items.next().into()],
        };
        if points.len() == MOST_POINTS {
            return Err(Failure::new(format!("A polygon has at most {MOST_POINTS} points")));
        }
        points.push([number(call, x, "x")?, number(call, y, "y")?]);
    }
    call.charge(points.len() * HOST_CALL);
    let paint = pen(call).paint;
    draw(call, Some(Drawing::Polygon { points, paint }))
}

fn text<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let start = numbers(call, ["x", "y"])?;
    let size =
        if has_last(call, 3, "text")? { length(call, 3, "size")? } else { DEFAULT_TEXT_SIZE };
    let bytes = call.excerpt(call.slot(2), Form::Plain, LONGEST_TEXT);
    call.charge(bytes.len());
    // An SVG file cannot hold these characters, and no font has them.
    let is_unprintable = |it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}');
    let text = String::from_utf8_lossy(&bytes).replace(is_unprintable, " ");
    let Paint { fill, stroke } = pen(call).paint;
    let colour = fill.or(stroke.map(|stroke| stroke.colour));
    draw(call, colour.map(|colour| Drawing::Text { start, text, size, colour }))
}

fn pixel<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let ([x, y], colour) = (numbers(call, ["x", "y"])?, colour(call, 2)?);
    let Pen { width, height, .. } = *pen(call);
    let is_inside = (0.0..f64::from(width)).contains(&x) && (0.0..f64::from(height)).contains(&y);
    draw(call, is_inside.then_some(Drawing::Pixel { x: x as u16, y: y as u16, colour }))
}

fn forward<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let [distance] = numbers(call, ["distance"])?;
    let Pen { place: [x, y], heading, .. } = *pen(call);
    let (across, up) = libm::sincos(heading.to_radians());
    walk(call, [x + distance * across, y - distance * up])
}

/// Moves the turtle, which leaves a line if its pen is down.
fn walk<'vm>(call: &mut Call<'vm>, to: Point) -> Outcome<'vm> {
    let from = std::mem::replace(&mut pen(call).place, to);
    if pen(call).is_down { line(call, from, to) } else { call.give_all(&[]) }
}
