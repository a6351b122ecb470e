//! What has been counted of a long array or a long text, kept beside the heap so that no object
//! needs room for it. A memo lasts as long as its object, and keeps nothing alive.

use crate::heap::Heap;
use crate::heap::memory::{OutOfMemory, Value};

#[derive(Default)]
pub struct Memo {
    /// The object has at least this many items or characters.
    pub length: u32,
    /// For a text: the bytes of those characters, and the offsets at which some of them start.
    pub bytes_read: u32,
    pub marks: Vec<u32>,
}

impl Heap {
    /// The memo of a record or a text. A new one says that nothing is counted yet.
    pub fn memo(&mut self, object: Value) -> Result<&mut Memo, OutOfMemory> {
        self.memos.try_reserve(1)?;
        Ok(self.memos.entry(object).or_default())
    }

    /// Keeps a record's memo true when it loses `key`. Nothing else can shorten a run.
    #[inline]
    pub(super) fn note_removal(&mut self, record: Value, key: Value) {
        if let Some(position) = key.as_int().and_then(|number| u32::try_from(number).ok())
            && !self.memos.is_empty()
            && let Some(memo) = self.memos.get_mut(&record)
        {
            memo.length = memo.length.min(position);
        }
    }
}
