//! `std:ftype` and the C compiler lay generated types out alike: sizes, offsets and bits.

use std::fmt::Write;
use std::process::Command;

use fastrand::Rng;

use crate::{machine, run};

const SCALARS: [(&str, &str); 10] = [
    ("i8", "int8_t"),
    ("u8", "uint8_t"),
    ("i16", "int16_t"),
    ("u16", "uint16_t"),
    ("i32", "int32_t"),
    ("u32", "uint32_t"),
    ("i64", "int64_t"),
    ("u64", "uint64_t"),
    ("f32", "float"),
    ("f64", "double"),
];

/// A number somewhere in a type: the way to it in each language, and a value that fits it.
#[derive(Clone)]
struct Leaf {
    ten_path: String,
    c_path: String,
    value: String,
    is_bit_field: bool,
}

impl Leaf {
    fn under(&self, ten_step: &str, c_step: &str) -> Leaf {
        let ten_path = format!(", {ten_step}{}", self.ten_path);
        Leaf { ten_path, c_path: format!("{c_step}{}", self.c_path), ..self.clone() }
    }
}

/// Two programs that declare the types `T0`, `T1` and so on.
struct Twins {
    random: Rng,
    ten: String,
    c: String,
    leaves: Vec<Vec<Leaf>>,
    /// A pointer has no byte order in C, so such types have none.
    is_big_endian: bool,
}

impl Twins {
    fn declare(&mut self, ten: &str, c_before: &str, c_after: &str, leaves: Vec<Leaf>) -> usize {
        let number = self.leaves.len();
        let ten =
            if self.is_big_endian { format!("ftype.endian( 'big', {ten} )") } else { ten.into() };
        writeln!(self.ten, "def T{number}: {ten}").unwrap();
        writeln!(self.c, "typedef {c_before} T{number}{c_after};").unwrap();
        self.leaves.push(leaves);
        number
    }

    fn generate(&mut self, depth: u32) -> usize {
        match if depth == 0 { 0 } else { self.random.u32(0..9) } {
            0..=2 => {
                let (ten, c) = SCALARS[self.random.usize(..SCALARS.len())];
                let value = match &ten[..1] {
                    "f" => format!("{}.25", self.random.i32(-99..99)),
                    "u" => self.random.i32(1..256).to_string(),
                    _ => self.random.i32(-128..128).to_string(),
                };
                let (ten_path, c_path) = Default::default();
                let leaf = Leaf { ten_path, c_path, value, is_bit_field: false };
                self.declare(&format!("'{ten}'"), c, "", vec![leaf])
            }
            3 if !self.is_big_endian => self.declare("ftype.pointer'u8'", "uint8_t *", "", vec![]),
            4 => {
                let (element, length) = (self.generate(depth - 1), self.random.usize(1..4));
                let last = (length - 1).to_string();
                let leaves = self.leaves[element].iter();
                let leaves = leaves.map(|leaf| leaf.under(&last, &format!("[{last}]"))).collect();
                let ten = format!("ftype.array( T{element}, {length} )");
                self.declare(&ten, &format!("T{element}"), &format!("[{length}]"), leaves)
            }
            5 => self.bits(),
            6 => self.compound("union", depth),
            _ => self.compound("struct", depth),
        }
    }

    fn compound(&mut self, form: &str, depth: u32) -> usize {
        let (mut ten, mut c, mut leaves) = (String::new(), String::new(), Vec::new());
        for position in 0..self.random.usize(1..5) {
            let member = self.generate(depth - 1);
            write!(ten, "{{ 'm{position}', T{member} }}, ").unwrap();
            write!(c, "T{member} m{position}; ").unwrap();
            let (ten_step, c_step) = (format!("'m{position}'"), format!(".m{position}"));
            leaves.extend(self.leaves[member].iter().map(|leaf| leaf.under(&ten_step, &c_step)));
        }
        self.declare_members(form, form, &ten, &c, leaves)
    }

    fn bits(&mut self) -> usize {
        let (mut ten, mut c, mut leaves) = (String::new(), String::new(), Vec::new());
        let total = 8 << self.random.u32(0..4);
        let mut left = total;
        while left > 0 {
            let (width, is_signed) = (self.random.u32(1..=left), self.random.bool());
            let (form, prefix) = if is_signed { ("signed", "") } else { ("unsigned", "u") };
            write!(ten, "{{ 'b{left}', '{form}', {width} }}, ").unwrap();
            write!(c, "{prefix}int{total}_t b{left} : {width}; ").unwrap();
            let size = self.random.i32(0..1 << (width - 1).min(30));
            leaves.push(Leaf {
                ten_path: format!(", 'b{left}'"),
                c_path: format!(".b{left}"),
                value: if is_signed { -1 - size } else { 1 + size }.to_string(),
                is_bit_field: true,
            });
            left -= width;
        }
        self.declare_members("bits", "struct", &ten, &c, leaves)
    }

    fn declare_members(
        &mut self,
        form: &str,
        keyword: &str,
        ten: &str,
        c: &str,
        leaves: Vec<Leaf>,
    ) -> usize {
        let is_packed = self.random.u32(0..4) == 0;
        let packed = if is_packed { "__attribute__((packed))" } else { "" };
        let order = if self.is_big_endian { "big" } else { "little" };
        let attributes =
            format!("{packed} __attribute__((scalar_storage_order(\"{order}-endian\")))");
        let ten = format!("ftype.{form}{{ {ten}.packed: {is_packed} }}");
        self.declare(&ten, &format!("{keyword} {attributes} {{ {c}}}"), "", leaves)
    }

    /// Has both programs print a type's size, its offsets, and its bytes with every number set.
    fn report(&mut self, number: usize) {
        let (ten, c, name) = (&mut self.ten, &mut self.c, format!("T{number}"));
        writeln!(ten, "def view: ftype.new( {name} )").unwrap();
        writeln!(ten, "show( \"{name} \", ftype.size( {name} ), ' ', ftype.align( {name} ) )")
            .unwrap();
        writeln!(c, "static {name} v{number};").unwrap();
        writeln!(c, "printf(\"{name} %zu %zu\", sizeof({name}), _Alignof({name}));").unwrap();
        for Leaf { ten_path, c_path, value, is_bit_field } in &self.leaves[number] {
            writeln!(ten, "ftype.put( view{ten_path}, {value} )").unwrap();
            writeln!(ten, "ftype.get( view{ten_path} ) => {value}").unwrap();
            writeln!(c, "v{number}{c_path} = {value};").unwrap();
            if !is_bit_field {
                writeln!(ten, "show( \" @\", ftype.offset( {name}{ten_path} ) )").unwrap();
                writeln!(c, "printf(\" @%zu\", offsetof({name}, {}));", &c_path[1..]).unwrap();
            }
        }
        writeln!(
            ten,
            "each( bytes( ftype.bytes( view ) ), [ byte ] show( ' ', byte ) ), show( N )"
        )
        .unwrap();
        writeln!(c, "dump(&v{number}, sizeof({name}));").unwrap();
    }
}

const C_START: &str = r#"
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
static void dump(const void *start, size_t size) {
    for (size_t i = 0; i < size; i++) printf(" %d", ((const uint8_t *)start)[i]);
    printf("\n");
}
int main(void) {
"#;

#[test]
fn generated_structures_agree_with_gcc() {
    let (ten, c) = (String::new(), C_START.to_owned());
    let mut twins =
        Twins { random: Rng::with_seed(1), ten, c, leaves: vec![], is_big_endian: false };
    for round in 0..300 {
        twins.is_big_endian = round % 4 == 3;
        let outermost = twins.compound("struct", 3);
        twins.report(outermost);
    }
    let folder = tempfile::tempdir().unwrap();
    let (source, program) = (folder.path().join("twin.c"), folder.path().join("twin"));
    std::fs::write(&source, twins.c + "}\n").unwrap();
    let status = Command::new("gcc").arg("-w").arg(&source).arg("-o").arg(&program).status();
    assert!(status.expect("this test needs gcc").success());

    let theirs = String::from_utf8(Command::new(program).output().unwrap().stdout).unwrap();
    let ours = String::from_utf8(run(&mut machine(|_| {}), &twins.ten).unwrap()).unwrap();
    assert_eq!((ours.lines().count(), theirs.lines().count()), (300, 300));
    ours.lines().zip(theirs.lines()).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
}
