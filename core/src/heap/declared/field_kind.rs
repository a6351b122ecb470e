//! The ways in which a declared field can be stored: as a Ten value, or as a raw number.
//!
//! Invariant: a raw field holds only what `write_raw` let in, so reading one cannot fail.

use crate::heap::memory::Value;

/// The order is that of the stored format of `std:cells`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum FieldKind {
    Any,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl FieldKind {
    pub const ALL: [FieldKind; 11] = {
        use FieldKind::*;
        [Any, I8, U8, I16, U16, I32, U32, I64, U64, F32, F64]
    };

    pub fn name(self) -> &'static str {
        ["any", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64"][self as usize]
    }

    /// The size, which is also the alignment.
    pub fn bytes(self) -> u32 {
        [8u8, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8][self as usize].into()
    }

    /// Would `write_raw` take `value`?
    pub fn fits(self, value: Value) -> bool {
        // SAFETY: the word is as big and as well aligned as any field.
        unsafe { self.write_raw(std::ptr::from_mut(&mut 0u64).cast(), value) }
    }

    /// # Safety
    /// `place` must be a field that is stored in this way.
    #[inline(always)]
    pub(super) unsafe fn read(self, place: *const u8) -> Value {
        // SAFETY: the field has this type. A Dec's bits are its double's, which is never a NaN.
        unsafe {
            match self {
                FieldKind::Any | FieldKind::F64 => place.cast::<Value>().read(),
                FieldKind::I8 => Value::int(place.cast::<i8>().read().into()),
                FieldKind::U8 => Value::int(place.read().into()),
                FieldKind::I16 => Value::int(place.cast::<i16>().read().into()),
                FieldKind::U16 => Value::int(place.cast::<u16>().read().into()),
                FieldKind::I32 | FieldKind::U32 => Value::int(place.cast::<i32>().read()),
                FieldKind::I64 | FieldKind::U64 => Value::int(place.cast::<i64>().read() as i32),
                FieldKind::F32 => Value::from_bits(f64::from(place.cast::<f32>().read()).to_bits()),
            }
        }
    }

    /// Tells whether `value` fits, and if the field is a raw one stores it as well.
    ///
    /// # Safety
    /// `place` must be a field that is stored in this way, or be about to become one.
    #[inline(always)]
    pub(in crate::heap) unsafe fn write_raw(self, place: *mut u8, value: Value) -> bool {
        macro_rules! store {
            ($type:ty, $fitted:expr) => {
                // SAFETY: the field has this type.
                $fitted.map(|raw| unsafe { place.cast::<$type>().write(raw) }).is_some()
            };
        }
        macro_rules! store_int {
            ($type:ty) => {
                store!($type, value.as_int().and_then(|number| <$type>::try_from(number).ok()))
            };
        }
        match self {
            FieldKind::Any => true,
            FieldKind::I8 => store_int!(i8),
            FieldKind::U8 => store_int!(u8),
            FieldKind::I16 => store_int!(i16),
            FieldKind::U16 => store_int!(u16),
            FieldKind::I32 => store!(i32, value.as_int()),
            FieldKind::U32 => store_int!(u32),
            FieldKind::I64 => store!(i64, value.as_int().map(i64::from)),
            FieldKind::U64 => store_int!(u64),
            FieldKind::F32 => store!(f32, value.as_dec().and_then(single)),
            FieldKind::F64 => store!(f64, value.as_dec()),
        }
    }
}

/// The nearest single, unless that would turn a finite number into an infinity.
#[inline(always)]
pub fn single(number: f64) -> Option<f32> {
    Some(number as f32).filter(|single| single.is_finite() || number.is_infinite())
}
