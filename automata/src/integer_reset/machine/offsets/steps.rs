//! From the network's steps to moves.

use super::{Offsets, Place, Tables, Valuation};
use crate::integer_reset::machine::{Half, Move, Span, Spans, State, TAU, Timeline};
use crate::interner::Interner;
use crate::network::Step;
use crate::{Answer, ClockId, Duty, Fault};

/// A step that goes wrong if a run gets to take it within its span. It has no target.
#[derive(Clone, Copy)]
pub(crate) struct IllegalStep {
    pub(crate) state: State,
    pub(crate) step: Move,
    pub(crate) violation: Violation,
}

impl IllegalStep {
    /// Whether it breaks the promise, once its span is cut to when a run can take it.
    pub(crate) fn is_offence(&self) -> bool {
        matches!(self.violation, Violation::Offence(_)) && !self.step.span.is_integer()
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Violation {
    Fault(Fault),
    /// A rebasing step whose span holds more than one integer instant.
    Offence(Offence),
}

#[derive(Clone, Copy)]
pub(crate) struct Offence {
    /// A stopwatch that the step starts or stops.
    pub(crate) rate_change: Option<Duty>,
    /// A clock that only a routine resets.
    pub(crate) unlisted_reset: Option<ClockId>,
}

/// The state whose row is being computed.
struct Source<'s> {
    state: State,
    place: &'s Place,
    clocks: Valuation<'s>,
    stay: Span,
}

/// Where a row's results go.
struct Output<'o, V> {
    tables: &'o mut Tables,
    illegal_steps: &'o mut Vec<IllegalStep>,
    visit: V,
}

impl Offsets<'_> {
    /// Visits each move with the step that it comes from, and returns the state's limit.
    pub(crate) fn for_each_move(&mut self, state: State, visit: impl FnMut(&Step, Move)) -> Answer<Half> {
        let mut buffers = self.buffers.take().unwrap_or_default();
        let mut illegal_steps = std::mem::take(&mut self.illegal_steps);
        let (scratch, place, next_place) = &mut *buffers;
        let (offsets, discrete) = (self.tables.states.get(state).to_vec(), self.discrete(state).1.to_vec());
        let limit = self.with_tables(|this, tables| {
            let _ = this.inspect(&discrete, place);
            let clocks = this.valuation(&offsets, place);
            let source = Source { state, place, clocks, stay: Offsets::stay(&clocks, place) };
            let mut output = Output { tables, illegal_steps: &mut illegal_steps, visit };
            let take = |step: Step| this.take(&source, &step, next_place, &mut output);
            this.network.successors(&discrete, scratch, &this.meter, take).map(|()| source.stay.last)
        });
        (self.buffers, self.illegal_steps) = (Some(buffers), illegal_steps);
        limit
    }

    fn take(
        &self,
        source: &Source,
        step: &Step,
        place: &mut Place,
        output: &mut Output<impl FnMut(&Step, Move)>,
    ) -> Answer<()> {
        let spans = source.clocks.guard(step.guard, source.stay);
        if spans.as_slice().is_empty() {
            return Ok(());
        }
        let (id, is_new) = output.tables.steps.intern(step.edges);
        self.meter.memory(if is_new { Interner::bytes(step.edges) } else { 0 })?;
        let action = step.label.map_or(TAU, |action| self.labels[action.index()]);
        let base = Move { span: source.stay, action, target: source.state, step: id, resets: false };
        let mut report = |span: Span, violation: Violation| {
            if self.reports_illegal_steps {
                output.illegal_steps.push(IllegalStep {
                    state: source.state,
                    step: Move { span, ..base },
                    violation,
                });
            }
        };
        let target = match step.target.and_then(|target| Ok((target, self.inspect(target, place)?))) {
            Ok((target, true)) => (target, &*place),
            Ok((_, false)) => return Ok(()),
            Err(fault) => {
                self.meter.met_fault.set(true);
                spans.as_slice().iter().for_each(|&span| report(span, Violation::Fault(fault)));
                return Ok(());
            }
        };
        let after = Valuation { resets: step.resets, ..source.clocks };
        let spans = spans.meet(&Spans::of(after.atoms(&place.invariant, Span::ALWAYS)));
        let changes_rates = place.stopped != source.place.stopped;
        let rebases = !step.resets.is_empty() || changes_rates || place.urgent;
        for &span in spans.as_slice() {
            if !rebases {
                let target = self.number(output.tables, target, &after, 0)?;
                (output.visit)(step, Move { span, target, ..base });
                continue;
            }
            if !span.is_integer() {
                report(span, Violation::Offence(self.offence(step, source.place, place)));
            }
            for instant in self.instants(span) {
                let target = self.number(output.tables, target, &after, instant)?;
                (output.visit)(step, Move { span: Span::at(instant), target, resets: instant > 0, ..base });
            }
        }
        Ok(())
    }

    fn offence(&self, step: &Step, before: &Place, after: &Place) -> Offence {
        let changed = before.stopped.iter().zip(&after.stopped).position(|(before, after)| before != after);
        let change =
            |clock| (if after.stopped[clock] { Duty::Stops } else { Duty::Starts })(ClockId::new(clock));
        let is_listed =
            |clock: &ClockId| step.edges.iter().any(|&at| self.network.model.edge(at).resets.contains(clock));
        let unlisted_reset = step.resets.iter().map(|reset| reset.clock).find(|clock| !is_listed(clock));
        Offence { rate_change: changed.map(change), unlisted_reset }
    }

    /// When a rebasing step is taken. Under the promise that can only be the end of its span: from
    /// any earlier instant a run could wait a little and break it.
    fn instants(&self, span: Span) -> impl Iterator<Item = Half> {
        let end = span.last.is_multiple_of(2).then_some(span.last);
        // Past every ceiling, one instant is as good as another.
        let last = span.last.min(span.first.max(2 * self.max_constant as Half) + 2);
        let earlier =
            (span.first.next_multiple_of(2)..=last).step_by(2).filter(move |&instant| Some(instant) != end);
        earlier.take(self.instants_to_try - 1).chain(end)
    }
}
