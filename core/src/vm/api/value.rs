//! Values as a host sees them.

use std::fmt;
use std::marker::PhantomData;

use super::{Data, Fiber, Index, Record};
use crate::heap::{self, Gc, tag};
use crate::vm::print::{self, Form};

/// Ties a handle to exactly one scope: the lifetime can be neither shortened nor lengthened.
pub(super) type Brand<'vm> = PhantomData<(fn(&'vm ()) -> &'vm (), *const ())>;

/// Any Ten value, `udf` included. `==` is Ten's sameness.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value<'vm>(pub(crate) heap::Value, Brand<'vm>);

/// A value, taken apart.
#[derive(Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum View<'vm> {
    Udf,
    Nil,
    Log(bool),
    Int(i32),
    Dec(f64),
    Ptr(Pointer),
    Sym(Sym<'vm>),
    Str(Str<'vm>),
    Rec(Record<'vm>),
    Cls(Closure<'vm>),
    Fib(Fiber<'vm>),
    Idx(Index<'vm>),
    Dat(Data<'vm>),
}

/// A Rust type that stands for one of Ten's.
pub trait FromValue<'vm>: Sized {
    /// The name of the type in Ten.
    const TYPE: &'static str;
    /// `None` if the value is of another type.
    fn from_value(value: Value<'vm>) -> Option<Self>;
}

impl<'vm> Value<'vm> {
    /// Nothing is defined here.
    pub const UDF: Value<'vm> = Value::from_raw(heap::Value::UDF);
    /// `nil`.
    pub const NIL: Value<'vm> = Value::from_raw(heap::Value::NIL);

    /// `raw` must be something that a program could hold, from the machine of the scope `'vm`.
    pub(crate) const fn from_raw(raw: heap::Value) -> Value<'vm> {
        Value(raw, PhantomData)
    }

    pub(crate) fn wrap_all(raw: &[heap::Value]) -> &[Value<'vm>] {
        // SAFETY: `Value` is a transparent wrapper of the heap's.
        unsafe { std::slice::from_raw_parts(raw.as_ptr().cast(), raw.len()) }
    }

    pub(crate) fn unwrap_all<'slice>(values: &'slice [Value<'vm>]) -> &'slice [heap::Value] {
        // SAFETY: `Value` is a transparent wrapper of the heap's.
        unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), values.len()) }
    }

    /// A Dec; `None` for a NaN, which Ten does not have.
    pub fn dec(number: f64) -> Option<Value<'vm>> {
        heap::Value::dec(number).map(Value::from_raw)
    }

    /// The value as a `T`, if it is one: `value.get::<i32>()`.
    #[inline(always)]
    pub fn get<T: FromValue<'vm>>(self) -> Option<T> {
        T::from_value(self)
    }

    /// Is this `udf`?
    pub fn is_udf(self) -> bool {
        self.0.is_udf()
    }

    /// Is this `nil`?
    pub fn is_nil(self) -> bool {
        self == Value::NIL
    }

    /// Is this `nil` or `false`?
    pub fn is_false(self) -> bool {
        self.0.is_false()
    }

    /// The name of the value's type, without a record's tag: `Int`, `Rec` and so on.
    pub fn base_type(self) -> &'static str {
        print::base_type(self.0)
    }

    /// The heap bytes of the value's one object, or 0 if it has none. A record's shared index is
    /// not counted.
    pub fn size(self) -> usize {
        self.0.as_object().map_or(0, |object| object.any().bytes())
    }

    /// The value, ready to be matched on.
    pub fn view(self) -> View<'vm> {
        None.or_else(|| self.get().map(View::Int))
            .or_else(|| self.get().map(View::Dec))
            .or_else(|| self.get().map(View::Log))
            .or_else(|| self.get().map(View::Sym))
            .or_else(|| self.get().map(View::Str))
            .or_else(|| self.get().map(View::Rec))
            .or_else(|| self.get().map(View::Cls))
            .or_else(|| self.get().map(View::Fib))
            .or_else(|| self.get().map(View::Ptr))
            .or_else(|| self.get().map(View::Idx))
            .or_else(|| self.get().map(View::Dat))
            .unwrap_or(if self.is_nil() { View::Nil } else { View::Udf })
    }
}

/// The quoted form, cut short if it is long.
impl fmt::Debug for Value<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        print::write_start(self.0, Form::Quoted, 1000, &mut text);
        formatter.write_str(&String::from_utf8_lossy(&text))
    }
}

/// Declares a typed handle, with its conversions to and from [`Value`].
macro_rules! handle {
    ($(#[$attribute:meta])* $name:ident($inner:ty), $type:literal, $from_raw:expr) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub struct $name<'vm>(pub(crate) $inner, super::value::Brand<'vm>);

        impl<'vm> $name<'vm> {
            pub(crate) fn from_raw(inner: $inner) -> $name<'vm> {
                $name(inner, std::marker::PhantomData)
            }
        }

        impl<'vm> super::FromValue<'vm> for $name<'vm> {
            const TYPE: &'static str = $type;

            #[inline(always)]
            fn from_value(value: super::Value<'vm>) -> Option<Self> {
                $from_raw(value.0).map($name::from_raw)
            }
        }

        impl<'vm> From<$name<'vm>> for super::Value<'vm> {
            #[inline(always)]
            fn from(handle: $name<'vm>) -> Self {
                super::Value::from_raw(handle.0.into())
            }
        }
    };
}

pub(super) use handle;

handle! {
    /// A Str: immutable bytes, the same only as itself.
    Str(Gc<heap::Str>), "Str", heap::Value::get
}

handle! {
    /// A Sym: immutable bytes, the same as any Sym with equal bytes.
    Sym(Gc<heap::Symbol>), "Sym", heap::Value::get
}

handle! {
    /// A closure, written in Ten or in Rust.
    Closure(heap::Value), "Cls", |raw: heap::Value| matches!(raw.tag(), tag::CLOSURE | tag::NATIVE).then_some(raw)
}

impl<'vm> Str<'vm> {
    /// The text, which is usually but not always UTF-8.
    pub fn bytes(self) -> &'vm [u8] {
        self.0.bytes()
    }

    /// Adds to a [draft](super::Scope::draft).
    pub(crate) fn extend(self, bytes: &[u8]) {
        self.0.extend(bytes);
    }
}

impl<'vm> Sym<'vm> {
    /// The text, which is usually but not always UTF-8.
    pub fn bytes(self) -> &'vm [u8] {
        self.0.bytes()
    }
}

/// A `Ptr`: up to 48 bits of the host's, such as an address or a handle. Ten only passes it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pointer(u64);

impl Pointer {
    /// The prelude's `NULL`.
    pub const NULL: Pointer = Pointer(0);

    /// `None` if `payload` needs more than 48 bits.
    pub fn new(payload: u64) -> Option<Pointer> {
        heap::Value::pointer(payload).map(|_| Pointer(payload))
    }

    /// What the pointer was made with.
    pub fn payload(self) -> u64 {
        self.0
    }
}

macro_rules! immediates {
    ($($rust:ty, $type:literal, $from_raw:expr $(, $to_raw:expr)?;)*) => {$(
        impl FromValue<'_> for $rust {
            const TYPE: &'static str = $type;

            #[inline(always)]
            fn from_value(value: Value) -> Option<Self> {
                $from_raw(value.0)
            }
        }

        $(impl From<$rust> for Value<'_> {
            #[inline(always)]
            fn from(plain: $rust) -> Self {
                Value::from_raw($to_raw(plain))
            }
        })?
    )*};
}

immediates! {
    bool, "Log", heap::Value::as_log, heap::Value::log;
    i32, "Int", heap::Value::as_int, heap::Value::int;
    f64, "Dec", heap::Value::as_dec;
    Pointer, "Ptr", |raw: heap::Value| raw.as_pointer().map(Pointer),
        |Pointer(payload)| heap::Value::pointer(payload).unwrap_or(heap::Value::UDF);
}

/// `None` is `udf`.
impl<'vm, T: Into<Value<'vm>>> From<Option<T>> for Value<'vm> {
    fn from(option: Option<T>) -> Self {
        option.map_or(Value::UDF, Into::into)
    }
}
