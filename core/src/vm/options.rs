//! What a host may adjust.

/// Limits and switches. Start from [`Options::default`] and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The most living data, in bytes, stacks included. The default is 1 GiB.
    pub max_heap: usize,
    /// The most calls in progress in one fiber, native ones included. The default is 4,200,000.
    pub max_depth: usize,
    /// The longest text to compile, in bytes. The default is 32 MiB.
    pub max_source: usize,
    /// The deepest nesting of expressions. The default is 600, which needs up to 1 MiB of the
    /// host's stack while compiling; a host that raises it must provide more.
    pub max_nesting: usize,
    /// The seed of `rand`.
    pub seed: u64,
    /// The script's arguments: `args` of `std:system`.
    pub arguments: Vec<Vec<u8>>,
    /// Lets the compiler turn `each`, `fold` and tail calls into loops. On by default.
    pub optimize: bool,
    /// Collects after every allocation and checks the heap. Very slow; for testing.
    pub stress: bool,
    /// Compiles scripts so that their closures see a `set` made after
    /// [`Vm::keep_variables`](super::Vm::keep_variables).
    pub open_top_level: bool,
    /// Compiles with a mark at each step, for [`Vm::pause_at_step`](super::Vm::pause_at_step).
    #[doc(hidden)]
    pub steps: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            max_heap: 1 << 30,
            // Ten promises two million levels, and a level may pass through a native.
            max_depth: 4_200_000,
            max_source: 32 << 20,
            max_nesting: crate::syntax::MAX_NESTING,
            seed: 0,
            arguments: Vec::new(),
            optimize: true,
            stress: false,
            open_top_level: false,
            steps: false,
        }
    }
}
