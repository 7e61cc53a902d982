//! Runs of regions that time passes through, and how many distinct regions several of them hold.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Meter;
use crate::integer_reset::machine::{FOREVER, Half, Reading, Span};
use crate::{Answer, ClockId, ClockTest, Comparison, Expr};

/// One variable along a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Course {
    /// It is this many half steps ahead of the line's parameter.
    Moving(i64),
    /// It stands at this many half steps.
    Fixed(i64),
    /// It is past the largest constant.
    Saturated,
}

/// One region for each value of the parameter, which is the first moving variable. Without one,
/// the line is a single region and its span is 0.
#[derive(Clone, Copy)]
pub(super) struct Line<'c> {
    pub(super) courses: &'c [Course],
    pub(super) span: Span,
}

/// Visits the lines of a state during `stay`. A new one starts whenever a variable saturates.
pub(super) fn for_each_line(
    readings: &[Reading],
    stay: Span,
    max_constant: i64,
    mut visit: impl FnMut(Line),
) {
    let top = 2 * max_constant;
    let mut rest = Some(stay);
    while let Some(Span { first, last }) = rest {
        let value = |reading: &Reading| 2 * reading.offset + if reading.stopped { 0 } else { first as i64 };
        let moving =
            || readings.iter().filter(|reading| !reading.stopped).map(value).filter(|&value| value <= top);
        let lead = moving().next();
        let course = |reading: &Reading| match value(reading) {
            value if value > top => Course::Saturated,
            value if reading.stopped => Course::Fixed(value),
            value => Course::Moving(value - lead.unwrap_or(0)),
        };
        let courses: Vec<Course> = readings.iter().map(course).collect();
        let Some((lead, highest)) = lead.zip(moving().max()) else {
            return visit(Line { courses: &courses, span: Span::at(0) });
        };
        let steps = (last - first).min((top - highest) as Half);
        visit(Line { courses: &courses, span: Span { first: lead as Half, last: lead as Half + steps } });
        rest = stay.not_before(first + steps + 1);
    }
}

impl Line<'_> {
    pub(super) fn len(self) -> u128 {
        u128::from(self.span.last - self.span.first) + 1
    }

    /// Each variable in half steps at a value of the parameter; `None` if it is saturated.
    pub(super) fn region(self, parameter: Half) -> Vec<Option<i64>> {
        let value = |course: &Course| match *course {
            Course::Moving(ahead) => Some(parameter as i64 + ahead),
            Course::Fixed(value) => Some(value),
            Course::Saturated => None,
        };
        self.courses.iter().map(value).collect()
    }

    /// The values that one variable takes.
    pub(super) fn values(self, clock: usize, max_constant: i64) -> Span {
        match self.courses[clock] {
            Course::Moving(ahead) => {
                let shifted = |parameter: Half| parameter.saturating_add_signed(ahead);
                Span { first: shifted(self.span.first), last: shifted(self.span.last) }
            }
            Course::Fixed(value) => Span::at(value as Half),
            Course::Saturated => Span { first: 2 * max_constant as Half + 1, last: FOREVER },
        }
    }

    pub(super) fn condition(self, max_constant: i64) -> Expr {
        let lead = self.courses.iter().position(|course| matches!(course, Course::Moving(_)));
        let part = |(index, course): (usize, &Course)| match (*course, lead) {
            (Course::Moving(ahead), Some(lead)) if lead != index && self.len() > 1 => {
                let (clock, minus) = if ahead > 0 { (index, lead) } else { (lead, index) };
                Expr::Clock(ClockTest {
                    clock: ClockId::new(clock),
                    minus: Some(ClockId::new(minus)),
                    comparison: Comparison::Equal,
                    bound: Box::new(Expr::Int(ahead.abs() / 2)),
                })
            }
            _ => self.values(index, max_constant).condition(ClockId::new(index), Span::ALWAYS),
        };
        Expr::all(self.courses.iter().enumerate().map(part))
    }

    /// Which variables move, and which are saturated.
    fn direction(self) -> Vec<Option<bool>> {
        let moves =
            |course: &Course| (*course != Course::Saturated).then_some(matches!(course, Course::Moving(_)));
        self.courses.iter().map(moves).collect()
    }

    /// The one region that this line shares with one in which `pivot` stands still while here it moves.
    fn crossing(self, other: Line, pivot: usize) -> Option<Vec<Option<i64>>> {
        let at = |line: Line, clock: usize, value: i64| match line.courses[clock] {
            Course::Moving(ahead) => Half::try_from(value - ahead).ok().filter(|&at| line.span.contains(at)),
            _ => None,
        };
        let region = self.region(at(self, pivot, other.region(0)[pivot]?)?);
        let parameter = match other.courses.iter().position(|course| matches!(course, Course::Moving(_))) {
            Some(lead) => at(other, lead, region[lead]?)?,
            None => 0,
        };
        (other.region(parameter) == region).then_some(region)
    }

    /// Equal for lines of the two directions that can cross: within each group of variables that
    /// behave alike in both, the differences; and the values of those that move in neither.
    fn signature(self, directions: [&[Option<bool>]; 2]) -> Vec<i64> {
        let mut bases = [Some(0), None, None, None];
        let relative = |(clock, value): (usize, Option<i64>)| {
            let group = 2 * usize::from(directions[0][clock]?) + usize::from(directions[1][clock]?);
            Some(value? - *bases[group].get_or_insert(value?))
        };
        self.region(0).into_iter().enumerate().filter_map(relative).collect()
    }
}

/// The number of distinct regions on lines of which no two with the same courses overlap.
/// Lines on which different stopwatches run can still cross, each pair in one region at most.
pub(super) fn count(lines: &[Line], meter: &Meter) -> Answer<u128> {
    let total = lines.iter().map(|line| line.len()).sum();
    if !lines.iter().any(|line| line.courses.iter().any(|course| matches!(course, Course::Fixed(_)))) {
        return Ok(total);
    }
    let mut by_direction: FxHashMap<Vec<Option<bool>>, Vec<usize>> = FxHashMap::default();
    lines
        .iter()
        .enumerate()
        .for_each(|(index, line)| by_direction.entry(line.direction()).or_default().push(index));
    let mut crossings: FxHashMap<Vec<Option<i64>>, FxHashSet<usize>> = FxHashMap::default();
    for (direction, group) in &by_direction {
        for (other_direction, others) in &by_direction {
            meter.work(direction.len())?;
            let pairs = || direction.iter().zip(other_direction);
            let pivot =
                pairs().position(|(own, other)| own != other).filter(|&pivot| direction[pivot] == Some(true));
            let Some(pivot) = pivot.filter(|_| pairs().all(|(own, other)| own.is_some() == other.is_some()))
            else {
                continue;
            };
            let signature = |index: usize| lines[index].signature([direction, other_direction]);
            let mut matching: FxHashMap<Vec<i64>, Vec<usize>> = FxHashMap::default();
            others.iter().for_each(|&other| matching.entry(signature(other)).or_default().push(other));
            meter.work(8 * (group.len() + others.len()))?;
            for &index in group {
                for &other in matching.get(&signature(index)).into_iter().flatten() {
                    meter.work(8)?;
                    if let Some(region) = lines[index].crossing(lines[other], pivot) {
                        meter.memory(128 + size_of_val(region.as_slice()))?;
                        crossings.entry(region).or_default().extend([index, other]);
                    }
                }
            }
        }
    }
    Ok(total - crossings.values().map(|through| through.len() as u128 - 1).sum::<u128>())
}
