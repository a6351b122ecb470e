//! The machine's one random generator, a SplitMix64.

use super::Scope;

impl Scope<'_> {
    /// Shared programs depend on this sequence, so it must never change.
    pub(crate) fn random_bits(&mut self) -> u64 {
        self.vm.random = self.vm.random.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut bits = self.vm.random;
        bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ bits >> 31
    }

    pub(crate) fn restart_random(&mut self, seed: u64) {
        self.vm.random = seed;
    }
}
