//! What running code reads and writes.

use super::{Code, LOCALS};
use crate::ClockId;
use crate::fault::Problem;

/// A step gives a clock this value. Where a step names a clock twice, the values agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reset {
    pub(crate) clock: ClockId,
    pub(crate) value: i64,
}

impl Reset {
    pub(crate) fn to_zero(clock: ClockId) -> Reset {
        Reset { clock, value: 0 }
    }

    #[inline]
    pub(crate) fn value_of(resets: &[Reset], clock: ClockId) -> Option<i64> {
        resets.iter().find(|reset| reset.clock == clock).map(|reset| reset.value)
    }
}

/// Replaces what `resets` says of the clock.
pub(crate) fn set_clock(resets: &mut Vec<Reset>, reset: Reset) {
    resets.retain(|earlier| earlier.clock != reset.clock);
    resets.push(reset);
}

pub(crate) trait Memory {
    fn load(&mut self, address: u32) -> Result<i64, Problem>;
    /// Checks the value against the cell's range.
    fn store(&mut self, address: u32, value: i64) -> Result<(), Problem>;
    /// Gives local cells their initial values.
    fn clear(&mut self, first: u32, cells: u32) -> Result<(), Problem>;
    fn set_clock(&mut self, reset: Reset) -> Result<(), Problem>;
}

pub(super) fn fitting(value: i64, (min, max): (i32, i32)) -> Option<i32> {
    i32::try_from(value).ok().filter(|value| (min..=max).contains(value))
}

/// A discrete state, as a guard or an update has it.
pub(crate) enum Access<'a> {
    Read(&'a [i32]),
    Write(&'a mut [i32], &'a mut Vec<Reset>),
}

pub(crate) struct Cells<'a> {
    pub(crate) code: &'a Code,
    pub(crate) state: Access<'a>,
    pub(crate) locals: &'a mut [i32],
}

impl Memory for Cells<'_> {
    #[inline]
    fn load(&mut self, address: u32) -> Result<i64, Problem> {
        let cell = match (address.checked_sub(LOCALS), &self.state) {
            (Some(local), _) => self.locals.get(local as usize),
            (None, Access::Read(state)) => state.get(address as usize),
            (None, Access::Write(state, _)) => state.get(address as usize),
        };
        cell.map(|&value| value.into()).ok_or(Problem::Malformed)
    }

    #[inline]
    fn store(&mut self, address: u32, value: i64) -> Result<(), Problem> {
        let (cell, cells, ranges) = match (address.checked_sub(LOCALS), &mut self.state) {
            (Some(local), _) => (local, &mut *self.locals, &self.code.local_ranges),
            (None, Access::Write(state, _)) => (address, &mut **state, &self.code.state_ranges),
            (None, Access::Read(_)) => return Err(Problem::SideEffect),
        };
        let range = *ranges.get(cell as usize).ok_or(Problem::Malformed)?;
        cells[cell as usize] = fitting(value, range).ok_or_else(|| match address {
            LOCALS.. => Problem::LocalValue { cell, value },
            _ => Problem::Value { cell: cell.saturating_sub(self.code.processes as u32), value },
        })?;
        Ok(())
    }

    fn clear(&mut self, first: u32, cells: u32) -> Result<(), Problem> {
        let range = first as usize..first as usize + cells as usize;
        let initial = self.code.initial_locals.get(range.clone()).ok_or(Problem::Malformed)?;
        self.locals[range].copy_from_slice(initial);
        Ok(())
    }

    fn set_clock(&mut self, reset: Reset) -> Result<(), Problem> {
        let Access::Write(_, resets) = &mut self.state else { return Err(Problem::SideEffect) };
        set_clock(resets, reset);
        Ok(())
    }
}
