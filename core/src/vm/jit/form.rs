//! The small typed form that lies between bytecode and Wasm.
//!
//! It knows machine words and addresses, and nothing of Ten. Expressions are kept in postfix order,
//! so `a + 1` is `Get(a) Constant(1) Add`, and a whole function is one flat list.
//!
//! Here and in the translator, the functions with many callers are never inlined. That keeps the
//! download small, and an engine does not spend longer optimising the translator than running it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    I32,
    I64,
    F64,
}

/// A variable of the compiled function. There may be any number, and most are set only once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    pub number: u32,
    pub word: Word,
}

/// Names a block, to jump to its end, or a loop, to jump to its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Byte,
    Short,
    Whole(Word),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    DivideUnsigned,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Different,
    Less,
    AtMost,
    Greater,
    AtLeast,
    AtLeastUnsigned,
    Negate,
    SquareRoot,
    Magnitude,
    Floor,
    Ceiling,
    /// The lower half of an `I64`, and the reverse.
    Lower,
    Widen,
    /// The bits of an `F64`, and the reverse.
    Bits,
    FromBits,
    /// An `I32` as an `F64`, and the reverse, towards zero.
    ToFloat,
    Truncate,
    /// The first of two operands if the third is not 0, and otherwise the second.
    Select,
}

/// Every function takes some number of `I64`s, and returns one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    /// A function of the runtime: its name, and its place in the function table.
    Runtime(&'static str, usize),
    /// The routine that is making the call, or for a stub the one that it leads to.
    Itself,
    /// The function at the place in the table that follows the arguments.
    InTable,
}

/// A micro-instruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Micro {
    Constant(Word, u64),
    /// An `I64` constant, to which is added `unit` for each byte of the routine's own stack frame.
    PlusFrameBytes {
        constant: u64,
        unit: u64,
    },
    Get(Register),
    Set(Register),
    /// From an address, plus an offset.
    Load(Width, u32),
    Store(Width, u32),
    /// The word is that of the first operand.
    Apply(Primitive, Word),
    Call(Callee, usize),
    Block(Target),
    Loop(Target),
    If,
    End,
    Jump(Target),
    JumpIf(Target),
    /// Jumps to one of the routine's exits.
    LeaveIf(usize),
    Return,
    /// Starts the code for a bytecode instruction. It does nothing.
    Origin(Origin),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// 0 for the routine's own function, and otherwise the number of an inlined call.
    pub call: u32,
    pub position: u32,
}

/// One function in this form.
#[derive(Default)]
pub struct Routine {
    /// They are the first registers.
    pub parameters: usize,
    pub code: Vec<Micro>,
    /// Code that is seldom run, and so is kept out of the way. The first gives the routine's result.
    pub exits: Vec<Exit>,
}

/// Exits mostly end alike, so each has only its own start, and then goes on in an earlier one.
pub struct Exit {
    pub code: Vec<Micro>,
    pub then: Option<usize>,
}

#[derive(Clone)]
#[must_use]
pub struct Expression {
    pub word: Word,
    pub code: Vec<Micro>,
}

impl Expression {
    #[inline(never)]
    pub fn new(word: Word, operands: &[Expression], last: Micro) -> Self {
        let mut code = Vec::new();
        operands.iter().for_each(|operand| code.extend(&operand.code));
        code.push(last);
        Expression { word, code }
    }

    #[inline(never)]
    fn single(word: Word, micro: Micro) -> Expression {
        Expression { word, code: vec![micro] }
    }

    pub fn address(address: usize) -> Expression {
        (address as i32).into()
    }

    pub fn call(callee: Callee, operands: &[Expression]) -> Expression {
        let count = operands.len() - usize::from(callee == Callee::InTable);
        Expression::new(Word::I64, operands, Micro::Call(callee, count))
    }

    #[inline(never)]
    pub fn load(self, width: Width, offset: usize) -> Expression {
        let word = if let Width::Whole(word) = width { word } else { Word::I32 };
        Expression::new(word, &[self], Micro::Load(width, offset as u32))
    }

    pub fn load32(self, offset: usize) -> Expression {
        self.load(Width::Whole(Word::I32), offset)
    }

    pub fn load64(self, offset: usize) -> Expression {
        self.load(Width::Whole(Word::I64), offset)
    }

    #[inline(never)]
    pub fn unary(self, primitive: Primitive) -> Expression {
        let word = match primitive {
            Primitive::Lower | Primitive::Truncate => Word::I32,
            Primitive::Widen | Primitive::Bits => Word::I64,
            _ => Word::F64,
        };
        let last = Micro::Apply(primitive, self.word);
        Expression::new(word, &[self], last)
    }

    /// Both operands must be of one word. A comparison gives an `I32` that is 0 or 1.
    pub fn binary(self, primitive: Primitive, right: impl Into<Expression>) -> Expression {
        self.combine(primitive, right.into())
    }

    #[inline(never)]
    fn combine(self, primitive: Primitive, right: Expression) -> Expression {
        use Primitive::*;
        let word = self.word;
        debug_assert_eq!(word, right.word);
        let compares = matches!(
            primitive,
            Equal | Different | Less | AtMost | Greater | AtLeast | AtLeastUnsigned
        );
        let result = if compares { Word::I32 } else { word };
        Expression::new(result, &[self, right], Micro::Apply(primitive, word))
    }

    pub fn equals(self, other: impl Into<Expression>) -> Expression {
        self.binary(Primitive::Equal, other)
    }

    pub fn differs_from(self, other: impl Into<Expression>) -> Expression {
        self.binary(Primitive::Different, other)
    }

    pub fn lower(self) -> Expression {
        self.unary(Primitive::Lower)
    }

    pub fn upper(self) -> Expression {
        (self >> 32_u64).lower()
    }

    pub fn widened(self) -> Expression {
        self.unary(Primitive::Widen)
    }

    /// `then` if this condition holds, and `otherwise` if not. Both are evaluated.
    pub fn select(
        self,
        then: impl Into<Expression>,
        otherwise: impl Into<Expression>,
    ) -> Expression {
        let then = then.into();
        let word = then.word;
        Expression::new(
            word,
            &[then, otherwise.into(), self],
            Micro::Apply(Primitive::Select, word),
        )
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $primitive:ident,)*) => {$(
        impl<T: Into<Expression>> std::ops::$trait<T> for Expression {
            type Output = Expression;

            fn $method(self, right: T) -> Expression {
                self.binary(Primitive::$primitive, right)
            }
        }
    )*};
}

operators! {
    Add add Add,
    Sub sub Subtract,
    Mul mul Multiply,
    BitAnd bitand And,
    BitOr bitor Or,
    Shl shl ShiftLeft,
    Shr shr ShiftRight,
}

impl From<i32> for Expression {
    fn from(number: i32) -> Expression {
        Expression::single(Word::I32, Micro::Constant(Word::I32, number as u64))
    }
}

impl From<u64> for Expression {
    fn from(bits: u64) -> Expression {
        Expression::single(Word::I64, Micro::Constant(Word::I64, bits))
    }
}

impl From<f64> for Expression {
    fn from(number: f64) -> Expression {
        Expression::single(Word::F64, Micro::Constant(Word::F64, number.to_bits()))
    }
}

impl From<Register> for Expression {
    fn from(register: Register) -> Expression {
        Expression::single(register.word, Micro::Get(register))
    }
}

impl Register {
    pub fn get(self) -> Expression {
        self.into()
    }
}
