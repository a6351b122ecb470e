//! A value is eight bytes: a double, or something else hidden in the bits of a NaN.
//!
//! Ten has no NaN, so every bit pattern that starts with thirteen ones is free for other uses:
//!
//! ```text
//!   any other   .... .... ....   Dec, as IEEE 754 lays it out
//!   FFF8        payload, 48      Ptr
//!   FFF9        address, 48      Sym
//!   FFFA        address, 48      Rec
//!   FFFB        address, 48      Cls written in Ten
//!   FFFC        address, 48      Cls written in Rust
//!   FFFD        address, 48      any other object; its header says which
//!   FFFE        address, 48      Rec with its values inside it: locked, or of a declared type
//!   FFFF 0000   0 or 1           udf, and the mark that stands for a tuple
//!   FFFF 0001   0 or all ones    nil, false
//!   FFFF 0002   0                true
//!   FFFF FFFF   32 bits          Int
//! ```
//!
//! Values are *the same* exactly when their bits are. The groups are cut so that one look at the
//! upper half answers each of the common questions: is it an Int, is it false, is it no value?

use super::object::{Gc, Header, Kind, Object};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(u64);

/// The upper sixteen bits of the values that carry a 48-bit payload.
pub mod tag {
    pub const POINTER: u16 = 0xFFF8;
    pub const SYMBOL: u16 = 0xFFF9;
    pub const RECORD: u16 = 0xFFFA;
    pub const CLOSURE: u16 = 0xFFFB;
    pub const NATIVE: u16 = 0xFFFC;
    pub const OTHER: u16 = 0xFFFD;
    pub const INLINE: u16 = 0xFFFE;
}

const PAYLOAD: u64 = (1 << 48) - 1;
const UPPER_ABSENT: u32 = 0xFFFF_0000;
const UPPER_FALSE: u32 = 0xFFFF_0001;
const UPPER_INT: u32 = 0xFFFF_FFFF;

impl Value {
    pub const UDF: Value = Value::from_halves(UPPER_ABSENT, 0);
    /// Takes a tuple's place on the stack, while the values themselves travel beside it.
    pub const TUPLE: Value = Value::from_halves(UPPER_ABSENT, 1);
    pub const NIL: Value = Value::from_halves(UPPER_FALSE, 0);
    pub const FALSE: Value = Value::from_halves(UPPER_FALSE, u32::MAX);
    pub const TRUE: Value = Value(Value::FALSE.0 + 1);

    const fn from_halves(upper: u32, lower: u32) -> Value {
        Value((upper as u64) << 32 | lower as u64)
    }

    /// # Safety
    /// `bits` must come from [`Value::bits`], of a value that has not been collected since.
    pub const unsafe fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    pub const fn log(truth: bool) -> Value {
        Value(Value::FALSE.0 + truth as u64)
    }

    pub const fn int(number: i32) -> Value {
        Value::from_halves(UPPER_INT, number as u32)
    }

    /// `None` for a NaN.
    pub fn dec(number: f64) -> Option<Value> {
        (!number.is_nan()).then_some(Value(number.to_bits()))
    }

    /// `None` if `payload` needs more than 48 bits.
    pub fn pointer(payload: u64) -> Option<Value> {
        (payload <= PAYLOAD).then_some(Value(u64::from(tag::POINTER) << 48 | payload))
    }

    fn upper(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub fn tag(self) -> u16 {
        (self.0 >> 48) as u16
    }

    pub fn is_udf(self) -> bool {
        self == Value::UDF
    }

    /// Is this `udf` or a tuple, which most places refuse?
    pub fn is_absent(self) -> bool {
        self.upper() == UPPER_ABSENT
    }

    /// Is this `nil` or `false`?
    pub fn is_false(self) -> bool {
        self.upper() == UPPER_FALSE
    }

    pub fn as_log(self) -> Option<bool> {
        (self == Value::TRUE || self == Value::FALSE).then_some(self == Value::TRUE)
    }

    pub fn as_int(self) -> Option<i32> {
        (self.upper() == UPPER_INT).then_some(self.0 as i32)
    }

    /// Both numbers, if both values are Ints. The tag is all ones, so one test covers the two.
    pub fn as_ints(self, other: Value) -> Option<(i32, i32)> {
        (Value(self.0 & other.0).upper() == UPPER_INT).then_some((self.0 as i32, other.0 as i32))
    }

    /// The lower half, which is the number if this is an Int.
    pub fn lower(self) -> i32 {
        self.0 as i32
    }

    pub fn as_dec(self) -> Option<f64> {
        (self.tag() < tag::POINTER).then_some(self.dec_or_nan())
    }

    /// The bits as a double, which is a NaN for anything but a Dec. Arithmetic on a NaN gives a
    /// NaN, so it is enough to check the result and not the operands.
    pub fn dec_or_nan(self) -> f64 {
        f64::from_bits(self.0)
    }

    pub fn as_pointer(self) -> Option<u64> {
        (self.tag() == tag::POINTER).then_some(self.0 & PAYLOAD)
    }

    /// The object that this value refers to, if it refers to one.
    pub fn as_object(self) -> Option<Gc<Header>> {
        // SAFETY: only `From<Gc<T>>` makes these tags, and every object starts with a header.
        (tag::SYMBOL..=tag::INLINE).contains(&self.tag()).then(|| unsafe { self.cast() })
    }

    /// The object that this value refers to, if it is a `T`.
    #[inline(always)]
    pub fn get<T: Object>(self) -> Option<Gc<T>> {
        if self.tag() != T::KIND.tag() {
            return None;
        }
        // SAFETY: the tag is one of an object, and every object starts with a header.
        if T::KIND.tag() >= tag::OTHER && unsafe { self.cast::<Header>() }.kind() != T::KIND {
            return None;
        }
        // SAFETY: the tag, or else the header, says that the object is a `T`.
        Some(unsafe { self.cast() })
    }

    /// # Safety
    /// The value must refer to a `T`.
    #[inline(always)]
    pub unsafe fn cast<T>(self) -> Gc<T> {
        let address = (self.0 & PAYLOAD) as usize;
        // SAFETY: the caller promises an object, whose address `From<Gc<T>>` exposed.
        unsafe { Gc::from_raw(std::ptr::with_exposed_provenance_mut(address)) }
    }
}

impl Kind {
    pub const fn tag(self) -> u16 {
        match self {
            Kind::Symbol => tag::SYMBOL,
            Kind::Record => tag::RECORD,
            Kind::Closure => tag::CLOSURE,
            Kind::Native => tag::NATIVE,
            Kind::Locked | Kind::Instance => tag::INLINE,
            _ => tag::OTHER,
        }
    }
}

impl<T: Object> From<Gc<T>> for Value {
    #[inline(always)]
    fn from(object: Gc<T>) -> Value {
        Value(u64::from(T::KIND.tag()) << 48 | object.as_ptr().expose_provenance() as u64)
    }
}

impl Gc<Header> {
    pub fn to_value(self) -> Value {
        Value(u64::from(self.kind().tag()) << 48 | self.as_ptr().expose_provenance() as u64)
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:#018X}", self.0)
    }
}
