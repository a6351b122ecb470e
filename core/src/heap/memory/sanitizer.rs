//! Tells AddressSanitizer which cells are free. To it, a page is otherwise just one living block.

/// Is this a build for the sanitizer? If not, these functions do nothing.
pub const IS_ON: bool = cfg!(address_sanitizer);

#[cfg(address_sanitizer)]
// SAFETY: these are the sanitizer's own signatures, and they change only its shadow memory.
unsafe extern "C" {
    #[link_name = "__asan_poison_memory_region"]
    pub safe fn forbid(start: *const u8, bytes: usize);
    #[link_name = "__asan_unpoison_memory_region"]
    pub safe fn allow(start: *const u8, bytes: usize);
}

#[cfg(not(address_sanitizer))]
pub fn forbid(_: *const u8, _: usize) {}

#[cfg(not(address_sanitizer))]
pub fn allow(_: *const u8, _: usize) {}
