//! Upper bounds on a difference of clocks, and the row operations that all the time goes into.
//!
//! `< c` is stored as `2c` and `<= c` as `2c + 1`, so that a tighter bound is a smaller integer.
//! Rows are padded to whole 128-bit vectors. The work on one is written out lane by lane,
//! and compiles to the vector instructions that every x86-64 and ARM64 processor has.

use std::fmt::Debug;
use std::hash::Hash;

use num_traits::PrimInt;

pub(super) trait Bound: PrimInt + Debug + Hash + Send + Sync + 'static {
    /// Bounds in one vector.
    const LANES: usize;
    const INFINITE: Self;
    const AT_MOST_ZERO: Self;

    /// The value must fit, which [`Bound::suffices`] ensures.
    fn narrow(value: i128) -> Self;
    fn wide(self) -> i128;

    /// `row[i] = min(row[i], offset + pivot[i])`, for a finite `offset`.
    fn relax(row: &mut [Self], pivot: &[Self], offset: Self);
    /// `out[i] = min(row[i], caps[i] + shift)`, in plain integer arithmetic.
    fn clip(out: &mut [Self], row: &[Self], caps: &[Self], shift: Self);
    /// Whether `left <= right` everywhere, and whether `left >= right` everywhere.
    fn compare(left: &[Self], right: &[Self]) -> (bool, bool);

    /// Whether no sum can overflow. Every finite entry of a zone is the weight of a simple path
    /// among the clocks and two instants, and at most two entries and a constant are added.
    fn suffices(clocks: usize, largest_constant: i128) -> bool {
        let weight = largest_constant.saturating_add(1).saturating_mul(2);
        weight.saturating_mul(2 * clocks as i128 + 5) < Self::INFINITE.wide()
    }

    #[inline]
    fn new(constant: i128, strict: bool) -> Self {
        Self::narrow(2 * constant + i128::from(!strict))
    }

    fn constant(self) -> i128 {
        self.wide() >> 1
    }

    fn is_strict(self) -> bool {
        self & Self::one() == Self::zero()
    }

    /// The sum of two finite bounds.
    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other - ((self | other) & Self::one())
    }

    /// The bound on `y - x` that holds exactly when this one on `x - y` does not.
    #[inline]
    fn complement(self) -> Self {
        Self::one() - self
    }
}

macro_rules! bounds {
    ($($type:ty: $lanes:literal [$($lane:literal)*]),*) => {$(
        impl Bound for $type {
            const LANES: usize = $lanes;
            const INFINITE: Self = <$type>::MAX;
            const AT_MOST_ZERO: Self = 1;

            #[inline]
            fn narrow(value: i128) -> Self {
                debug_assert!(Self::try_from(value).is_ok());
                value as Self
            }

            #[inline]
            fn wide(self) -> i128 {
                self.into()
            }

            #[inline]
            fn relax(row: &mut [Self], pivot: &[Self], offset: Self) {
                // A strict offset makes every sum strict; a weak one keeps the pivot's strictness.
                let (keep, add) = (offset | !1, offset & !1);
                let sum = |bound: Self| if bound == Self::MAX { bound } else { (bound & keep) + add };
                let pivot = pivot.as_chunks::<$lanes>().0;
                for (row, pivot) in row.as_chunks_mut::<$lanes>().0.iter_mut().zip(pivot) {
                    *row = [$(row[$lane].min(sum(pivot[$lane]))),*];
                }
            }

            #[inline]
            fn clip(out: &mut [Self], row: &[Self], caps: &[Self], shift: Self) {
                let inputs = row.as_chunks::<$lanes>().0.iter().zip(caps.as_chunks::<$lanes>().0);
                for (out, (row, caps)) in out.as_chunks_mut::<$lanes>().0.iter_mut().zip(inputs) {
                    *out = [$(row[$lane].min(caps[$lane] + shift)),*];
                }
            }

            #[inline]
            fn compare(left: &[Self], right: &[Self]) -> (bool, bool) {
                let (mut above, mut below) = (false, false);
                for (left, right) in left.as_chunks::<$lanes>().0.iter().zip(right.as_chunks::<$lanes>().0) {
                    above |= false $(| (left[$lane] > right[$lane]))*;
                    below |= false $(| (left[$lane] < right[$lane]))*;
                    if above && below {
                        break;
                    }
                }
                (!above, !below)
            }
        }
    )*};
}

bounds!(i16: 8 [0 1 2 3 4 5 6 7], i32: 4 [0 1 2 3], i64: 2 [0 1], i128: 1 [0]);

/// Calls a function that is generic over [`Bound`] with the narrowest type that suffices.
macro_rules! with_narrowest {
    ($extent:expr, $function:ident($($argument:expr),*)) => {{
        use $crate::zones::bound::Bound;
        let (clocks, largest) = ($extent.clocks, i128::from($extent.largest / $extent.divisor.max(1)));
        if i16::suffices(clocks, largest) {
            $function::<i16>($($argument),*)
        } else if i32::suffices(clocks, largest) {
            $function::<i32>($($argument),*)
        } else if i64::suffices(clocks, largest) {
            $function::<i64>($($argument),*)
        } else {
            Err($crate::NoAnswer::Unsupported(format!("{clocks} clocks are too many for constants so large")))
        }
    }};
}
pub(super) use with_narrowest;
