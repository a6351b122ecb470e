//! The names of Python, JavaScript and Lua, and what Ten has in their place.

use super::{Module, Signature};
use crate::syntax::hints::foreign_word_hint;

/// Each row is some names, and the functions of Ten's that take the same arguments, a method's
/// receiver being the first. A name that is the same in Ten needs no row.
const SYNONYMS: &[(&str, &str)] = &[
    ("len length size", "array.length clen record.count"),
    ("sorted", "array.sort"),
    ("reversed toReversed", "array.reverse text.reverse"),
    ("append", "array.push"),
    ("index", "array.indexOf text.find"),
    ("indexOf", "array.indexOf text.find"),
    ("substring sub", "text.slice"),
    ("charAt", "text.at"),
    ("includes", "text.contains"),
    ("toUpperCase uppercase toUpper", "text.upper"),
    ("toLowerCase lowercase toLower", "text.lower"),
    ("strip", "text.trim"),
    ("replaceAll gsub", "text.replace"),
    ("rep", "text.repeat"),
    ("splitlines", "text.lines"),
    ("ord", "ucode"),
    ("chr fromCharCode fromCodePoint char", "uchar"),
    ("parseInt tonumber trunc", "int"),
    ("parseFloat float Number", "dec"),
    ("tostring toString String repr", "str"),
    ("typeof", "type"),
    ("forEach", "each"),
    ("values", "vals"),
    ("entries items", "pairs"),
    ("ipairs", "iter.enumerate"),
    ("some", "iter.any"),
    ("every", "iter.all"),
    ("fabs", "math.abs"),
    ("randrange", "math.random"),
    ("loads", "json.parse"),
    ("dumps stringify", "json.write"),
    ("argv", "system.args"),
    ("quit", "system.exit"),
    ("now perf_counter time", "clock"),
    ("readline", "input"),
    ("error", "panic"),
    ("fd", "draw.forward"),
    ("right rt", "draw.turn"),
    ("goto setpos", "draw.moveTo"),
    ("pencolor color", "draw.stroke"),
    ("fillcolor", "draw.fill"),
    ("background bgcolor", "draw.clear"),
    ("rectangle fillRect", "draw.rect"),
    ("createCanvas", "draw.size"),
];

/// Each row is some names, and what to write where no function takes the same arguments.
const RECIPES: &[(&str, &str)] = &[
    (
        "print println printf puts echo console alert",
        "Print with `show( value, N )`, where `N` is a new line.",
    ),
    (
        "self",
        "A function calls itself as `this`. A method gets its record as an ordinary parameter: \
         `[ self ] self.name`.",
    ),
    ("null None none undefined", "Write `nil`, or `udf` for no value at all."),
    ("end", "Ten has no `end`: a block is `do steps for result`."),
    ("pass", "To do nothing, write `()`."),
    ("range", "Count with `irange( 0, 10 )`."),
    ("pow", "Write `x ^ y`, with two Ints or two Decs."),
    ("prompt raw_input", "Ask with `show( \"Name? \" )`, and read the answer with `input()`."),
    ("reduce", "Write `fold( rseq( array ), start, [ total, item ] total + item )`."),
    ("randint", "`random( from, to + 1 )` of `std:math` gives an Int from `from` to `to`."),
    (
        "choice",
        "Write `a@(random( 0, length( a ) ))`, with `random` of `std:math` and `length` of \
         `std:array`.",
    ),
    (
        "toFixed padStart padEnd ljust rjust center zfill sprintf",
        "`format` of `std:text` rounds and pads: `format( \"{:.2} {:>8}\", x, name )`.",
    ),
    ("shift popleft", "`remove( a, 0 )` of `std:array` takes out the first item."),
    ("unshift", "`insert( a, 0, item )` of `std:array` puts an item first."),
    ("splice", "Use `remove( a, position )` and `insert( a, position, item )` of `std:array`."),
    ("extend", "`concat( a, b )` of `std:array` makes one array of two."),
    ("get getattr", "Read a field with `r@key`, and give it a default with `r@key !? 0`."),
    ("has hasattr hasOwnProperty", "`r@key != udf` is true when the field is missing."),
    ("del delete", "Remove a field with `def r@key: udf`."),
    ("assign update", "`merge( a, b )` of `std:record` makes a record with the fields of both."),
    (
        "dict Map Set Object Array",
        "A record is Ten's map, set and array. Start with `{}`, and add to it with \
         `def r@key: value`.",
    ),
    ("isinstance isArray", "Test a type with `type( x ) = 'Int'`."),
    ("isdigit isnumeric isNaN", "`int( text )` and `dec( text )` give `udf` if it is no number."),
    ("radians degrees", "Angles are in radians: write `degrees * pi / 180.0`, with `std:math`."),
    ("Infinity inf huge", "Use `maxInt` of `std:math`, or for a Dec `10.0 ^ 400.0`."),
    (
        "sleep setTimeout setInterval requestAnimationFrame",
        "`frame()` of `std:draw` shows the picture, and waits a sixtieth of a second.",
    ),
    ("noFill noStroke", "Write `fill( nil )` or `stroke( nil )`, with `std:draw`."),
    ("left lt", "Turn left with `turn( -90 )` of `std:draw`."),
    ("backward back", "Walk back with `forward( -10 )` of `std:draw`."),
    (
        "open readFile readFileSync fetch",
        "`require\"pro:data.txt\"` gives a file that is beside the program as a Str.",
    ),
];

/// Each row is some names for the module that follows them.
const NAMESPACES: &[(&str, &str)] = &[
    ("Math maths random cmath", "math"),
    ("String string strings str", "text"),
    ("Array arrays list lists table", "array"),
    ("itertools functools", "iter"),
    ("JSON", "json"),
    ("sys os process", "system"),
    ("Object copy", "record"),
    ("turtle canvas ctx graphics pygame", "draw"),
];

fn look_up(table: &[(&str, &'static str)], name: &[u8]) -> Option<&'static str> {
    let row = table.iter().find(|(names, _)| names.split(' ').any(|it| it.as_bytes() == name));
    row.map(|&(_, meaning)| meaning)
}

/// What to write for a keyword or a built-in of another language, if that is no one function.
pub fn foreign_name_hint(name: &[u8]) -> Option<&'static str> {
    look_up(RECIPES, name).or_else(|| foreign_word_hint(name))
}

/// The module that has this name, here or elsewhere.
pub fn module_for(name: &[u8]) -> Option<Module> {
    Module::named(look_up(NAMESPACES, name).map_or(name, str::as_bytes))
}

/// The functions and constants that `name` may stand for, the likeliest first.
pub fn equivalents(name: &[u8]) -> Vec<Signature> {
    if let Some(paths) = look_up(SYNONYMS, name) {
        return paths.split(' ').filter_map(Signature::at).collect();
    }
    // This also finds `PI`, `startswith` and `pen_up`.
    let letters = |name: &[u8]| -> Vec<u8> {
        name.iter().filter(|&&byte| byte != b'_').map(u8::to_ascii_lowercase).collect()
    };
    let wanted = letters(name);
    let members = Module::everyday().flat_map(Module::members);
    members.filter(|member| member.name().as_bytes().eq_ignore_ascii_case(&wanted)).collect()
}

#[test]
fn every_row_leads_somewhere() {
    for path in SYNONYMS.iter().flat_map(|(_, paths)| paths.split(' ')) {
        assert!(Signature::at(path).is_some(), "{path}");
    }
    assert!(NAMESPACES.iter().all(|(_, module)| Module::named(module.as_bytes()).is_some()));
}
