//! The sizes that value arrays and maps come in.

/// A row of the record capacity table. It fits in a pointer's tag, which a capacity would not.
pub type Row = u8;

/// This bit of a row says that a [`Tally`](super::Tally) follows the array. It changes no capacity.
pub(in crate::heap) const TALLIED: Row = 0x80;

/// Ten bands of seven rows, after the empty row 0.
const LAST_ROW: usize = 70;

/// 0; 1 to 7; 14, 21, ... 56; 112, 168, ... 448; and so on, each band in steps of the last one's top.
/// There is an entry for every `Row`, so that reading it needs no check.
static RECORD_CAPACITIES: [u32; 256] = {
    let mut table = [0; 256];
    let (mut row, mut step) = (1, 1);
    while row <= LAST_ROW {
        table[row] = table[row - 1] + step;
        table[row | TALLIED as usize] = table[row];
        if row % 7 == 0 {
            step = table[row];
        }
        row += 1;
    }
    table
};

const MAP_CAPACITIES: [usize; 11] = [7, 13, 29, 71, 151, 419, 1019, 2129, 4507, 10069, 24007];

/// For each row, the eight-byte words of an array: its slots, and any tally.
static WORDS: [u32; 256] = {
    let (mut table, mut row) = (RECORD_CAPACITIES, TALLIED as usize);
    while row < table.len() {
        table[row] += (size_of::<super::Tally>() / 8) as u32;
        row += 1;
    }
    table
};

/// The bytes of a value array; more than can be had, if they cannot be counted.
#[inline(always)]
pub(super) fn array_bytes(row: Row) -> usize {
    (WORDS[usize::from(row)] as usize).saturating_mul(8)
}

#[cfg(any(target_family = "wasm", test))]
pub fn table() -> &'static [u32] {
    &RECORD_CAPACITIES
}

#[inline(always)]
pub fn of_row(row: Row) -> u32 {
    RECORD_CAPACITIES[usize::from(row)]
}

/// The first row with room for `slots`, if there is one.
#[inline]
pub fn row_for(slots: u32) -> Option<Row> {
    let row = match slots {
        0..=7 => slots as usize,
        _ => RECORD_CAPACITIES[..=LAST_ROW].partition_point(|&capacity| capacity < slots),
    };
    (row <= LAST_ROW).then_some(row as Row)
}

/// The smallest map capacity above `capacity`.
pub fn map_after(capacity: usize) -> usize {
    MAP_CAPACITIES.into_iter().find(|&next| next > capacity).unwrap_or(capacity.saturating_mul(2))
}

/// The record capacity table, with no entry above `limit`.
pub const fn capped_at(limit: u32) -> [u32; 256] {
    let mut table = RECORD_CAPACITIES;
    let mut row = 0;
    while row < table.len() {
        if table[row] > limit {
            table[row] = limit;
        }
        row += 1;
    }
    table
}
