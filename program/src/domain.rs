//! Ranges of values and of indices.

use std::fmt;

/// An inclusive range that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    pub first: i32,
    pub last: i32,
}

impl Domain {
    pub(crate) const ANY: Domain = Domain { first: i32::MIN, last: i32::MAX };

    /// The least that holds all the values.
    pub(crate) fn around(values: impl Iterator<Item = i32>) -> Option<Domain> {
        let alone = values.map(|value| Domain { first: value, last: value });
        alone.reduce(|all, one| Domain { first: all.first.min(one.first), last: all.last.max(one.last) })
    }

    pub fn size(self) -> u64 {
        u64::from(self.first.abs_diff(self.last)) + 1
    }

    pub(crate) fn values(self) -> std::ops::RangeInclusive<i64> {
        self.first.into()..=self.last.into()
    }

    pub(crate) fn bounds(self) -> (i64, i64) {
        self.values().into_inner()
    }

    pub(crate) fn covers(self, (low, high): (i64, i64)) -> bool {
        self.values().contains(&low) && self.values().contains(&high)
    }

    /// Its part within the bounds, or else its value nearest to them.
    pub(crate) fn narrowed(self, (low, high): (i64, i64)) -> Domain {
        let clamped = |value: i64| value.clamp(self.first.into(), self.last.into()) as i32;
        Domain { first: clamped(low), last: clamped(high).max(clamped(low)) }
    }

    /// Every combination of a value from each, with the last changing fastest.
    pub(crate) fn combinations(domains: &[Domain]) -> impl Iterator<Item = Vec<i64>> {
        let first = domains.iter().map(|domain| domain.first.into()).collect();
        std::iter::successors(Some(first), move |previous: &Vec<i64>| {
            let mut next = previous.clone();
            let advanced = next.iter_mut().zip(domains).rev().any(|(value, domain)| {
                *value = if *value < domain.last.into() { *value + 1 } else { domain.first.into() };
                *value != i64::from(domain.first)
            });
            advanced.then_some(next)
        })
    }

    pub(crate) fn count(domains: &[Domain]) -> u64 {
        domains.iter().fold(1, |count, domain| count.saturating_mul(domain.size()))
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}..{}", self.first, self.last)
    }
}
