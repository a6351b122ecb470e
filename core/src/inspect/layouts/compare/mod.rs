//! The same records in eight layouts. Each is really built, in a machine of its own, and measured.

mod build;
mod classes;
mod picture;
mod reading;
mod sample;
mod timing;
mod tree;

use crate::inspect::Inspector;
use crate::inspect::data::{Comparison, LookupTimes, ObjectId};
use crate::{Failure, Host, Options, Stream, Vm};
use build::Builder;
use sample::Sample;

/// The numbers of records at which the layouts are measured, besides the number that there are.
const COUNTS: [u32; 13] = [1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 100, 160, 256];
/// About the most fields to build in each layout, so that an answer is quick on any heap.
const MOST_FIELDS: usize = 20_000;
/// A lookup is timed over this many records, so that they are not all in the fastest cache.
const TIMED_RECORDS: u32 = 1000;

struct Silent;

impl Host for Silent {
    fn write(&mut self, _: Stream, _: &[u8]) {}
}

impl Inspector<'_> {
    /// Compares the layouts of one record, or of all the living records of an index.
    pub fn compare(&self, id: ObjectId) -> Option<Comparison> {
        let sample = self.sample(self.find(id)?.to_value())?;
        let most = most_records(&sample);
        let mut counts: Vec<u32> = COUNTS.into_iter().filter(|&count| count <= most).collect();
        let built = sample.total.min(most);
        if let Err(position) = counts.binary_search(&built) {
            counts.insert(position, built);
        }
        let layouts = self.build(&sample, &counts, &mut |builder| {
            Ok(builder.all()?.into_iter().map(|built| built.layout).collect())
        })?;
        Some(Comparison {
            records: sample.total,
            keys: sample.shown_keys(&self.names),
            folded_keys: sample.folded_columns,
            counts,
            layouts,
        })
    }

    /// Times the lookup of one of a comparison's `keys`, given by its position. `clock` gives milliseconds.
    pub fn time_lookups(
        &self,
        id: ObjectId,
        key: usize,
        clock: &dyn Fn() -> f64,
    ) -> Option<LookupTimes> {
        let sample = self.sample(self.find(id)?.to_value())?;
        let (column, records) =
            (sample.shown().nth(key)?, most_records(&sample).min(TIMED_RECORDS));
        let nanoseconds = self.build(&sample, &[records], &mut |builder| {
            Ok(timing::time(&mut builder.all()?, builder.keys[column].0, records, clock))
        })?;
        Some(LookupTimes { records, nanoseconds })
    }

    /// Gives `work` a builder in a machine of its own. `None` if that runs out of memory.
    fn build<T>(
        &self,
        sample: &Sample,
        counts: &[u32],
        work: &mut dyn FnMut(&mut Builder) -> Result<T, Failure>,
    ) -> Option<T> {
        let scratch = Vm::bare(Box::new(Silent), Options::default(), &crate::modules::LOADER);
        scratch
            .ok()?
            .enter(|scope| work(&mut Builder::new(scope, &self.names, sample, counts)?))
            .ok()
    }
}

fn most_records(sample: &Sample) -> u32 {
    (MOST_FIELDS / sample.columns.len().max(1)).clamp(2, 4096) as u32
}
