//! Sets of values of one clock.

use smallvec::{SmallVec, smallvec};

use crate::{ClockId, Comparison, Expr};

/// A clock value in half steps: `2k` is the integer `k`, and `2k + 1` is all of `(k, k + 1)`.
/// An integer-reset automaton cannot tell two values with the same code apart.
pub(crate) type Half = u64;

pub(crate) const FOREVER: Half = Half::MAX;

/// A non-empty interval, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub(crate) first: Half,
    pub(crate) last: Half,
}

impl Span {
    pub(crate) const ALWAYS: Span = Span { first: 0, last: FOREVER };

    pub(crate) fn new(first: Half, last: Half) -> Option<Span> {
        (first <= last).then_some(Span { first, last })
    }

    pub(crate) fn at(value: Half) -> Span {
        Span { first: value, last: value }
    }

    pub(crate) fn until(last: Half) -> Span {
        Span { first: 0, last }
    }

    pub(crate) fn meet(self, other: Span) -> Option<Span> {
        Span::new(self.first.max(other.first), self.last.min(other.last))
    }

    pub(crate) fn not_before(self, first: Half) -> Option<Span> {
        Span::new(self.first.max(first), self.last)
    }

    pub(crate) fn contains(self, value: Half) -> bool {
        self.first <= value && value <= self.last
    }

    pub(crate) fn is_integer(self) -> bool {
        self.first == self.last && self.first.is_multiple_of(2)
    }

    /// The earliest value between two integers.
    pub(crate) fn first_fraction(self) -> Option<Half> {
        Some(self.first | 1).filter(|&value| value <= self.last)
    }

    /// The values `v` for which `start + slope * v` compares so with the bound, all in half steps. The slope is
    /// -1, 0 or 1. `!=` is not an interval, and gives none unless the slope is 0.
    #[inline]
    pub(crate) fn solving(start: i64, slope: i64, comparison: Comparison, bound: i64) -> Option<Span> {
        let (comparison, value) = match slope {
            0 => return comparison.holds(start, bound).then_some(Span::ALWAYS),
            1 => (comparison, bound - start),
            _ => (comparison.mirrored(), start - bound),
        };
        let from = |first: i64| Some(Span { first: first.max(0) as Half, last: FOREVER });
        let until = |last: i64| Half::try_from(last).ok().map(Span::until);
        match comparison {
            Comparison::Less => until(value - 1),
            Comparison::AtMost => until(value),
            Comparison::Equal => Half::try_from(value).ok().map(Span::at),
            Comparison::NotEqual => None,
            Comparison::AtLeast => from(value),
            Comparison::Greater => from(value + 1),
        }
    }

    /// The condition for this span, less the bounds that `known` already gives.
    pub(crate) fn condition(self, clock: ClockId, known: Span) -> Expr {
        let test = |comparison, integer: Half| Expr::clock(clock, comparison, integer as i64);
        let (has_lower, has_upper) = (self.first > known.first, self.last < known.last);
        if self.is_integer() && (has_lower || has_upper) {
            return test(Comparison::Equal, self.first / 2);
        }
        let lower = if self.first.is_multiple_of(2) { Comparison::AtLeast } else { Comparison::Greater };
        let upper = if self.last.is_multiple_of(2) { Comparison::AtMost } else { Comparison::Less };
        let lower = has_lower.then(|| test(lower, self.first / 2));
        Expr::all(lower.into_iter().chain(has_upper.then(|| test(upper, self.last.div_ceil(2)))))
    }
}

/// Spans in increasing order, with gaps between them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Spans(SmallVec<[Span; 1]>);

impl Spans {
    pub(crate) fn of(span: Option<Span>) -> Spans {
        Spans(span.map_or_else(SmallVec::new, |span| smallvec![span]))
    }

    pub(crate) fn as_slice(&self) -> &[Span] {
        &self.0
    }

    pub(crate) fn meet(&self, other: &Spans) -> Spans {
        let (mut left, mut right) = (self.as_slice(), other.as_slice());
        let mut common = SmallVec::new();
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            common.extend(a.meet(*b));
            if a.last < b.last { left = &left[1..] } else { right = &right[1..] }
        }
        Spans(common)
    }

    pub(crate) fn complement(&self) -> Spans {
        let (mut gaps, mut next) = (SmallVec::new(), Some(0));
        for span in &self.0 {
            gaps.extend(next.zip(span.first.checked_sub(1)).and_then(|(first, last)| Span::new(first, last)));
            next = span.last.checked_add(1);
        }
        gaps.extend(next.map(|first| Span { first, last: FOREVER }));
        Spans(gaps)
    }

    /// The condition for these spans, less the bounds that `known` already gives.
    pub(crate) fn condition(&self, clock: ClockId, known: Span) -> Expr {
        if let [before, after] = *self.as_slice()
            && before.first <= known.first
            && after.last >= known.last
            && after.first - before.last == 2
            && !after.first.is_multiple_of(2)
        {
            return Expr::clock(clock, Comparison::NotEqual, (after.first / 2) as i64);
        }
        Expr::any(self.0.iter().map(|span| span.condition(clock, known)))
    }
}

/// The union.
impl FromIterator<Span> for Spans {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Spans {
        let mut spans: SmallVec<[Span; 1]> = spans.into_iter().collect();
        spans.sort_unstable();
        spans.dedup_by(|next, kept| {
            let touches = next.first <= kept.last.saturating_add(1);
            if touches {
                kept.last = kept.last.max(next.last);
            }
            touches
        });
        Spans(spans)
    }
}
