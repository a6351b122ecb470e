//! The same records in six layouts. Each is really built, in a machine of its own, and measured.

mod build;
mod picture;
mod sample;

use crate::inspect::Inspector;
use crate::inspect::data::{Comparison, ObjectId};
use crate::{Failure, Host, Options, Stream, Vm};
use build::Builder;

/// The numbers of records at which the layouts are measured, besides the number that there are.
const COUNTS: [u32; 13] = [1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 100, 160, 256];
/// About the most fields to build in each layout, so that an answer is quick on any heap.
const MOST_FIELDS: usize = 20_000;

struct Silent;

impl Host for Silent {
    fn write(&mut self, _: Stream, _: &[u8]) {}
}

impl Inspector<'_> {
    /// Compares the layouts of one record, or of all the living records of an index.
    pub fn compare(&self, id: ObjectId) -> Option<Comparison> {
        let sample = self.sample(self.find(id)?.to_value())?;
        let most = (MOST_FIELDS / sample.columns.len().max(1)).clamp(2, 4096) as u32;
        let mut counts: Vec<u32> = COUNTS.into_iter().filter(|&count| count <= most).collect();
        let built = sample.total.min(most);
        if let Err(position) = counts.binary_search(&built) {
            counts.insert(position, built);
        }
        let layouts = Vm::bare(Box::new(Silent), Options::default(), &crate::modules::LOADER)
            .and_then(|mut scratch| {
                scratch.enter(|scope| -> Result<_, Failure> {
                    Builder::new(scope, &self.names, &sample, &counts)?.all()
                })
            });
        Some(Comparison {
            records: sample.total,
            keys: sample.shown_keys(&self.names),
            folded_keys: sample.folded_columns,
            counts,
            layouts: layouts.ok()?,
        })
    }
}
