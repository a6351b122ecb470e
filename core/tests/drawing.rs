//! `std:draw`, as a host receives it.

use ten::picture::{Drawing, Picture};
use ten::{Host, Options, Status, Stream, Unit, Vm};

#[derive(Default)]
struct Easel(Picture);

impl Host for Easel {
    fn write(&mut self, _: Stream, _: &[u8]) {}

    fn draw(&mut self, drawing: Drawing) {
        self.0.draw(drawing);
    }
}

/// A machine that is ready to run `script`, in which `d` is the module.
fn started(script: &str) -> Vm {
    let mut vm = Vm::new(Easel::default(), Options::default()).unwrap();
    let source = format!("def d: require\"std:draw\"\n{script}\n");
    vm.start("test.ten", source.as_bytes(), Unit::Script).unwrap();
    vm
}

fn picture(vm: &mut Vm) -> &Picture {
    &vm.host::<Easel>().unwrap().0
}

/// The elements of the SVG, from the paper on.
fn elements(script: &str) -> Vec<String> {
    let mut vm = started(script);
    vm.finish().unwrap();
    let svg = picture(&mut vm).to_svg().unwrap();
    let lines = svg.strip_suffix("</svg>\n").unwrap().lines();
    lines.skip(1).map(|line| line.replace('"', "'")).collect()
}

#[test]
fn shapes_take_the_paint_of_their_time() {
    let script = "d.circle( 1, 2.5, 3 ), d.fill( 'Tomato' ), d.stroke( \"#0aF\", 2.5 )
        d.rect( 10, 10, -4, 5 ), d.line( 0, 0, 1.0 / 3.0, -0.0001 ), d.stroke( nil )
        d.line( 0, 0, 9, 9 ), d.polygon{ { 0, 1 }, { .x: 2, .y: 3 }, 4, 5 }, d.text( 1, 2, 42, 9 )";
    let expected = [
        "<rect width='400' height='400' fill='#ffffff'/>",
        "<circle cx='1' cy='2.5' r='3' stroke='#000000'/>",
        "<rect x='6' y='10' width='4' height='5' fill='#ff6347' stroke='#00aaff' stroke-width='2.5'/>",
        "<line x1='0' y1='0' x2='0.333' y2='0' stroke='#00aaff' stroke-width='2.5'/>",
        "<polygon points='0,1 2,3 4,5' fill='#ff6347'/>",
        "<text x='1' y='2' font-size='9' fill='#ff6347' xml:space='preserve'>42</text>",
    ];
    assert_eq!(elements(script), expected);
}

#[test]
fn the_turtle_starts_in_the_middle_facing_up_and_turns_right() {
    let script = "d.size( 100, 60 ), d.forward( 10 ), d.turn( 90 ), d.forward( 5 )
        d.penUp(), d.moveTo( 0, 0 ), d.penDown(), d.turn( -630 ), d.forward( 7 ), d.moveTo( 1, 1 )";
    let lines =
        [[50, 30, 50, 20], [50, 20, 55, 20], [0, 0, 0, 7], [0, 7, 1, 1]].map(|[a, b, c, d]| {
            format!("<line x1='{a}' y1='{b}' x2='{c}' y2='{d}' stroke='#000000'/>")
        });
    assert_eq!(elements(script)[1..], lines);
}

#[test]
fn pixels_and_shapes_keep_their_order_and_clear_takes_both_away() {
    let script = "d.pixel( 9, 9, 'red' ), d.circle( 0, 0, 9 ), d.size( 4, 2 ), d.clear( 'black' )
        d.pixel( 3, 1, 'red' ), d.pixel( 2, 1, 'red' ), d.pixel( 0, 0, 'red' ), d.rect( 0, 0, 1, 1 )
        d.pixel( 0.9, 0, 'blue' ), d.pixel( -0.5, 0, 'lime' ), d.pixel( 4, 0, 'lime' )";
    let expected = [
        "<rect width='4' height='2' fill='#000000'/>",
        "<path fill='#ff0000' shape-rendering='crispEdges' d='M2 1h2v1H2z'/>",
        "<rect x='0' y='0' width='1' height='1' stroke='#000000'/>",
        "<path fill='#0000ff' shape-rendering='crispEdges' d='M0 0h1v1H0z'/>",
    ];
    assert_eq!(elements(script), expected);
}

#[test]
fn drawn_text_stays_text() {
    let script = r#"d.text( 0, 0, cat( "</text><script>&", N, uchar( 1 ), bsub( "é", 1 ) ) )"#;
    assert!(elements(script)[1].ends_with(">&lt;/text&gt;&lt;script&gt;&amp;  \u{fffd}</text>"));
}

#[test]
fn colours_are_those_of_css() {
    let script = r##"d.rgb( -5, 127.5, 300 ) => "#0080ff", d.hsl( 0, 100, 50 ) => "#ff0000"
        d.hsl( -60, 100, 50 ) => "#ff00ff", d.hsl( 570, 50, 40 ) => "#336699"
        d.hsl( 39, 100, 50 ) => "#ffa600", d.hsl( 9, 0, 200 ) => "#ffffff""##;
    let mut vm = started(script);
    vm.finish().unwrap();
    assert_eq!(picture(&mut vm).to_svg(), None);
}

#[test]
fn mistakes_are_named() {
    let cases = [
        ("d.fill( \"redd\" )", "Unknown colour \"redd\", need a CSS name"),
        ("d.fill( \"#12345g\" )", "Unknown colour"),
        ("d.pixel( 0, 0, 255 )", "Wrong type Int for 'colour', need Str or Sym"),
        ("d.line( 0, 0, \"1\", 1 )", "Wrong type Str for 'x2', need Int or Dec"),
        ("d.circle( 0, 0, -1 )", "Negative value -1 for 'r'"),
        ("d.size( 0, 9 )", "Size 0 by 9 is out of range"),
        ("d.size( 9, 2049 )", "Size 9 by 2049 is out of range"),
        ("d.polygon{ 1, 2, 3 }", "Wrong type Udf for 'y'"),
        ("d.stroke( 'red', 1, 2 )", "Too many arguments to `stroke`"),
    ];
    for (script, start) in cases {
        let message = started(script).finish().unwrap_err().to_string();
        assert!(message.starts_with(start), "{script}: {message}");
    }
}

#[test]
fn a_frame_hands_control_back_and_changes_can_be_taken_piece_by_piece() {
    let mut vm = started(
        "each( irange( 0, 40 ), [ i ] do
          i % 17 = 16 &? d.size( 3 + i / 17, 3 )
          d.pixel( i % 3, i % 2, d.rgb( i, 0, 0 ) ), i % 4 = 0 &? d.circle( i, 0, 1 )
        for d.frame() )",
    );
    let (mut copy, mut count, mut frames) = (Picture::default(), 0, 0);
    while matches!(vm.run(u64::MAX), Status::OutOfFuel) {
        let picture = picture(&mut vm);
        picture.changes_since(count, |drawing| copy.draw(drawing.clone()));
        assert_eq!(copy.to_svg(), picture.to_svg());
        (count, frames) = (picture.count(), frames + 1);
    }
    assert_eq!(frames, 40);
}

#[test]
fn an_endless_drawing_keeps_its_latest_shapes() {
    let mut vm = started("each( irange( 0, 200_500 ), [ i ] d.circle( i, 0, 1 ) )");
    vm.finish().unwrap();
    let mut kept = Vec::new();
    picture(&mut vm).changes_since(0, |drawing| {
        if let Drawing::Circle { centre: [x, _], .. } = drawing {
            kept.push(*x);
        }
    });
    assert_eq!((kept.len(), kept[0], picture(&mut vm).dropped()), (200_000, 500.0, 500));
}
