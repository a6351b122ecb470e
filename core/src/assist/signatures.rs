//! What the prelude's names take and give, as the manual writes it.

/// A parameter in brackets is optional.
const SIGNATURES: [&str; 68] = [
    "N: Sym",
    "R: Sym",
    "L: Sym",
    "T: Sym",
    "NULL: Ptr",
    "type( val ) -> Sym",
    "expect( what: Str, type: Sym, val ) -> ()",
    "assert( cond, what ) -> ()",
    "panic( err )",
    "log( val ) -> Log or udf",
    "int( val ) -> Int or udf",
    "dec( val ) -> Dec or udf",
    "sym( val ) -> Sym",
    "str( val ) -> Str",
    "hex( str: Str ) -> Int, Dec or udf",
    "oct( str: Str ) -> Int, Dec or udf",
    "bin( str: Str ) -> Int, Dec or udf",
    "cat( vals... ) -> Str",
    "blen( str: Str ) -> Int",
    "clen( str: Str ) -> Int",
    "bsub( str: Str, n: Int ) -> Str",
    "csub( str: Str, n: Int ) -> Str",
    "bcmp( str1: Str, opr: Sym, str2: Str ) -> Log",
    "ccmp( str1: Str, opr: Sym, str2: Str ) -> Log",
    "ucode( chr: Sym ) -> Int or udf",
    "uchar( code: Int ) -> Sym or udf",
    "seq( vals... ) -> Cls",
    "rseq( vals: Rec ) -> Cls",
    "keys( rec: Rec ) -> Cls",
    "vals( rec: Rec ) -> Cls",
    "pairs( rec: Rec ) -> Cls",
    "bytes( str: Str ) -> Cls",
    "chars( str: Str ) -> Cls",
    "split( str: Str, sep: Str ) -> Cls",
    "items( list: Rec ) -> Cls",
    "irange( start: Int, end: Int, [step] ) -> Cls",
    "drange( start: Dec, end: Dec, [step] ) -> Cls",
    "each( iter: Cls, what: Cls ) -> ()",
    "fold( iter: Cls, agr, how: Cls ) -> value",
    "join( iter: Cls, sep: Str ) -> Str",
    "explode( iter: Cls ) -> Rec or nil",
    "skip( iter: Cls, num: Int ) -> Cls",
    "limit( iter: Cls, lim: Int ) -> Cls",
    "pump( iter: Cls, pipeline... ) -> Cls",
    "rpump( iter: Cls, pipeline: Rec ) -> Cls",
    "pipe( val, pipeline... ) -> value",
    "rpipe( val, pipeline: Rec ) -> value",
    "cons( car, cdr ) -> Rec",
    "list( vals... ) -> Rec or udf",
    "show( vals... ) -> ()",
    "warn( vals... ) -> ()",
    "input() -> Str or nil",
    "sep( rec: Rec ) -> Rec",
    "collect() -> ()",
    "clock() -> Dec",
    "rand() -> Dec",
    "_break( loc: Int ) -> ()",
    "fiber( cls: Cls, [tag] ) -> Fib",
    "cont( fib: Fib, args: Rec ) -> values",
    "yield( vals... ) -> values",
    "state( fib: Fib ) -> Sym",
    "errval( fib: Fib ) -> Str or udf",
    "trace( fib: Fib ) -> Rec or udf",
    "script( upvals: Rec, code: Str ) -> Cls",
    "expr( upvals: Rec, code: Str ) -> Cls",
    "require( mod: Str ) -> value",
    "import( mod: Str ) -> value or udf",
    "loader( type: Sym, loadr: Cls, [trans: Cls] ) -> ()",
];

/// One of the prelude's names.
#[derive(Clone, Copy)]
pub struct Signature(pub &'static str);

impl Signature {
    pub fn all() -> impl Iterator<Item = Signature> {
        SIGNATURES.into_iter().map(Signature)
    }

    pub fn of(name: &[u8]) -> Option<Signature> {
        Signature::all().find(|Signature(text)| {
            matches!(text.as_bytes().strip_prefix(name), Some([b'(' | b':', ..]))
        })
    }

    pub fn name(self) -> &'static str {
        self.0.split(['(', ':']).next().unwrap_or_default()
    }

    pub fn is_function(self) -> bool {
        self.0.contains('(')
    }

    /// What a function returns, or the type of a constant.
    pub fn result(self) -> &'static str {
        let before = if self.is_function() { "-> " } else { ": " };
        self.0.split_once(before).map_or("", |(_, result)| result)
    }
}
