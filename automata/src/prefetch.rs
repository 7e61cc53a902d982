//! Asking the processor for memory before it is needed. Large searches mostly wait for it otherwise.

const LINE_BYTES: usize = 64;

/// The processor follows a longer stretch by itself.
const MOST_BYTES: usize = 4 * LINE_BYTES;

/// Starts to load the value. Unlike reading it, this does not hold up the instructions behind.
#[inline]
pub(crate) fn prefetch<T: ?Sized>(value: &T) {
    let start = std::ptr::from_ref(value).cast::<i8>();
    for offset in (0..size_of_val(value).min(MOST_BYTES)).step_by(LINE_BYTES) {
        line(start.wrapping_add(offset));
    }
}

#[inline]
#[cfg(target_arch = "x86_64")]
fn line(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has the instruction, and it is a hint that changes nothing.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

#[cfg(not(target_arch = "x86_64"))]
fn line(_: *const i8) {}
