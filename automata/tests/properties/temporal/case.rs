//! A random model with conditions on it, as the engines see it and as the oracle does.

use fastrand::Rng;
use irta_automata::routines::FlatModel;
use irta_automata::*;

use crate::generate::{self, Shape};
use crate::harness::markers::{flat, marked};
use crate::harness::{self, Checked, Stop, check};
use crate::oracle::{Config, Machine, RegionRuns, is_deadlock, is_timelock};
use crate::sketch::sketch;

pub(super) struct Case {
    /// With the predeclared names.
    pub(super) extended: FlatModel,
    /// Under each engine that takes it.
    pub(super) systems: Vec<System>,
    /// For the oracle. Its last two clocks are `time` and a timer.
    pub(super) model: Automaton,
    pub(super) conditions: [Expr; 2],
    pub(super) time: ClockId,
    pub(super) timer: ClockId,
    /// The constants that the oracle must tell apart.
    pub(super) asked: Vec<Expr>,
}

/// Runs the property on timed and on integer-reset models, some of which set clocks or go wrong.
pub(super) fn check_cases(count: u64, property: impl Fn(&mut Case, &mut Rng) -> Checked) {
    for timed in [true, false] {
        let adjust = |shape: Shape| Shape {
            timed,
            faults: shape.max_constant == 4,
            max_constant: shape.max_constant.min(if timed || shape.clocks > 1 { 2 } else { 3 }),
            clocks: shape.clocks.min(if timed && shape.max_constant > 1 { 2 } else { 3 }),
            sloppy: false,
            ..shape
        };
        check(count, adjust, |[model], rng| {
            let model = if timed && rng.u8(..3) == 0 { ring(rng) } else { livelier(model, rng) };
            let mut case = Case::new(&model, rng)?;
            property(&mut case, rng).map_err(|stop| match stop {
                Stop::Mismatch(message) => {
                    let shown = &case.extended.automaton;
                    Stop::Mismatch(format!("{message}\nwith {:?}\nas\n{shown}", case.conditions))
                }
                Stop::Skip => Stop::Skip,
            })
        });
    }
}

/// Most random models can idle at once, which would settle every question. So half of them get more invariants.
fn livelier(model: &Automaton, rng: &mut Rng) -> Automaton {
    let mut model = if !model.ints.is_empty() && rng.bool() { marked(model, rng) } else { model.clone() };
    let (clocks, is_hurried) = (model.clocks.len(), rng.bool());
    for location in model.processes[0].locations.iter_mut().filter(|_| is_hurried) {
        let comparison = if rng.u8(..6) == 0 { Comparison::Less } else { Comparison::AtMost };
        let limit = Expr::clock(ClockId::new(rng.usize(..clocks)), comparison, rng.i64(1..=2));
        location.invariant = Expr::all([location.invariant.clone(), limit]);
    }
    model
}

/// A ring with chords in which time seldom passes freely, so that its zones decide which cycles are real.
fn ring(rng: &mut Rng) -> Automaton {
    let (size, clocks) = (rng.usize(1..=3), &["x", "y", "z"][..rng.usize(2..=3)]);
    let (largest, differences) = (4 - clocks.len() as i8, rng.u8(..3) == 0);
    let mut text = format!("clock {}\n", clocks.join(", "));
    for index in 0..size {
        let (clock, sign) = (clocks[rng.usize(..clocks.len())], ["<=", "<=", "<"][rng.usize(..3)]);
        let initial = if index == 0 { "initial " } else { "" };
        text += &format!("{initial}location L{index} invariant {clock} {sign} {}\n", rng.i8(1..=largest));
    }
    for index in 0..size + rng.usize(1..=3) {
        let test = |rng: &mut Rng| {
            let (clock, sign) = (rng.usize(..clocks.len()), ["<", "<=", "==", ">=", ">"][rng.usize(..5)]);
            let (minus, least) = match differences && rng.bool() {
                true => (format!(" - {}", clocks[(clock + 1) % clocks.len()]), -1),
                false => (String::new(), 0),
            };
            format!("{}{minus} {sign} {}", clocks[clock], rng.i8(least..=largest))
        };
        let guard = Vec::from_iter((0..rng.usize(..=2)).map(|_| test(rng))).join(" && ");
        let resets = Vec::from_iter(clocks.iter().copied().filter(|_| rng.bool())).join(", ");
        let target = if index < size { (index + 1) % size } else { rng.usize(..size) };
        text += &format!("L{} -> L{target} on a{index} when {guard} reset {resets}\n", index % size);
    }
    Automaton { timed: true, ..sketch(&text) }
}

impl Case {
    fn new(base: &Automaton, rng: &mut Rng) -> Checked<Case> {
        let mut extended = flat(base);
        let (time, deadlock, timelock) = (extended.time(), extended.deadlock(), extended.timelock());
        let mut systems =
            Vec::from_iter((!base.has_stopwatches()).then(|| System::of_model(extended.clone(), None)));
        if !base.timed {
            harness::graph(base, &[])?;
            systems.push(harness::system(base).over(&extended));
            ensure!(systems[systems.len() - 1].is_integer_reset(), "the promise is not seen to be kept");
        }
        let conditions = [(); 2].map(|()| {
            let comparison = [Comparison::Less, Comparison::Equal, Comparison::AtLeast, Comparison::Greater]
                [rng.usize(..4)];
            let minus = (rng.u8(..4) == 0).then_some(ClockId(0));
            let bound = Box::new(Expr::Int(rng.i64(0..=2)));
            let plain = generate::condition(rng, base);
            let special = match rng.u8(..10) {
                0 | 1 => deadlock.clone(),
                2 => timelock.clone(),
                3 | 4 => Expr::Clock(ClockTest { clock: time, minus, comparison, bound }),
                5 => generate::condition(rng, base),
                _ => return plain,
            };
            let special = if rng.u8(..3) == 0 { Expr::Not(Box::new(special)) } else { special };
            match rng.u8(..3) {
                0 => special,
                1 => Expr::all([plain, special]),
                _ => Expr::any([special, plain]),
            }
        });
        let mut model = base.clone();
        model
            .clocks
            .extend(["time", "timer"].map(|name| Clock { name: name.to_owned(), ..Clock::default() }));
        let (asked, timer) = (conditions.to_vec(), ClockId(time.0 + 1));
        Ok(Case { extended, systems, model, conditions, time, timer, asked })
    }

    /// Makes the oracle exact for the clock up to this value.
    pub(super) fn ask(&mut self, clock: ClockId, value: i64) {
        self.asked.push(Expr::clock(clock, Comparison::AtMost, value));
    }

    pub(super) fn starts(&self, machine: &Machine) -> Vec<Config> {
        let mut reads_time = false;
        for condition in &self.asked {
            condition.for_each_clock_test(&mut |test| reads_time |= test.clock == self.time);
        }
        let mut starts = machine.initial();
        for start in &mut starts {
            start.clocks[self.timer.index()] = machine.beyond();
            start.clocks[self.time.index()] = if reads_time { 0 } else { machine.beyond() };
        }
        starts
    }

    /// The reachable regions, and the initial ones. The timer is past its ceiling in all.
    pub(super) fn regions(&self) -> Checked<(RegionRuns<'_>, Vec<usize>)> {
        let mut runs = RegionRuns::new(&self.model, &self.asked, 2);
        let starts: Option<Vec<usize>> =
            self.starts(&runs.machine).iter().map(|start| runs.add(start)).collect();
        Ok((runs, starts.filter(|starts| !starts.is_empty()).ok_or(Stop::Skip)?))
    }

    /// `deadlock` and `timelock` are tests of the two clocks after `time`.
    pub(super) fn holds(&self, machine: &Machine, condition: &Expr, at: &Config) -> bool {
        if !self.extended.asks_for_lock(condition) {
            return machine.holds(condition, at);
        }
        let mut shown = at.clone();
        shown.clocks.truncate(self.timer.index());
        shown.clocks.extend([is_deadlock(machine, at), is_timelock(machine, at)].map(i64::from));
        machine.holds(condition, &shown)
    }

    pub(super) fn meeting(&self, runs: &RegionRuns, condition: &Expr) -> Vec<bool> {
        runs.configs.iter().map(|at| self.holds(&runs.machine, condition, at)).collect()
    }

    /// The regions in which watching starts, with the timer at 0 if it is `timed`.
    pub(super) fn triggered(
        &self,
        trigger: Option<&Expr>,
        timed: bool,
    ) -> Checked<(RegionRuns<'_>, Vec<bool>)> {
        let (mut runs, mut starts) = self.regions()?;
        if let Some(trigger) = trigger {
            let meeting = self.meeting(&runs, trigger);
            starts = (0..meeting.len()).filter(|&region| meeting[region]).collect();
        }
        for start in starts.iter_mut().filter(|_| timed) {
            let mut config = runs.configs[*start].clone();
            config.clocks[self.timer.index()] = 0;
            *start = runs.add(&config).ok_or(Stop::Skip)?;
        }
        let mut marks = vec![false; runs.configs.len()];
        starts.into_iter().for_each(|start| marks[start] = true);
        Ok((runs, marks))
    }
}

/// The answer, or `None` if there is none because a run goes wrong, which the oracle must then know of.
pub(super) fn unless_faulty<T>(answer: Answer<T>, runs: &RegionRuns) -> Checked<Option<T>> {
    match answer {
        Err(NoAnswer::Unsupported(reason))
            if reason.contains("goes wrong") && runs.faulty.contains(&true) =>
        {
            Ok(None)
        }
        answer => Ok(Some(answer?)),
    }
}

pub(super) fn overlap(left: &[bool], right: &[bool]) -> bool {
    left.iter().zip(right).any(|(&left, &right)| left && right)
}
