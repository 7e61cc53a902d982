//! One clock and counters, with the source's runs.
//!
//! Each step that resets a clock or changes a rate adds the shared clock to the counters and restarts
//! it. Where the text of some such step does not say when it fires, ticks do the adding instead.

use rustc_hash::FxHashSet;

use super::rebasing::Pin;
use super::{Builder, Counted, assign, ends};
use crate::budget::Meter;
use crate::{
    Answer, Arithmetic, Automaton, Budget, Clock, ClockId, Comparison, Edge, EdgeRef, Expr, NoAnswer,
    Participant, RewriteOptions,
};

/// How many of the source's clocks are tried as the one that stays.
const MAX_CLOCKS_TRIED: usize = 16;

impl Counted {
    /// The source must keep the integer-reset promise. Each of the options' conditions can be
    /// [translated](Self::translate) afterwards, and its constants may appear in the result. This searches no state space.
    pub fn with_one_clock(source: &Automaton, options: &RewriteOptions, budget: &Budget) -> Answer<Counted> {
        let mut builder =
            Builder::new(source, &options.conditions, &options.taken_names, &Meter::new(budget))?;
        if source.clocks.len() <= 1 && !source.has_stopwatches() {
            return builder.finish();
        }
        refuse_hidden_clocks(source)?;
        let conditions: Vec<Expr> = source.conditions().chain(&options.conditions).cloned().collect();
        let clocks = || (0..source.clocks.len()).map(ClockId::new);
        let can_stay =
            |clock: &ClockId| !source.clocks[clock.index()].stopwatch && builder.bounds.is_read(*clock);
        let mut choices = clocks().filter(can_stay).take(MAX_CLOCKS_TRIED).map(Some).chain([None]);
        let plan = choices.find_map(|kept| Some((kept, builder.plan_rebasing(kept)?)));
        let kept = plan.as_ref().and_then(|plan| plan.0);
        match kept {
            Some(clock) => builder.result.clock = clock,
            None if conditions.iter().any(Expr::has_clocks) => builder.declare_clock("n"),
            None => {}
        }
        builder.drop_clocks(clocks().filter(|&clock| Some(clock) != kept));
        builder.count(&conditions)?;
        let largest = builder.result.ceilings.values().map(|ceiling| ceiling.range(source).1).max();
        if plan.is_none() || largest.max(Some(source.max_constant())) > Some(i64::from(i32::MAX / 2)) {
            builder.result.unit = crate::model::routines::ModelRef::from(source).time_unit().max(1) as i64;
        }
        match plan {
            Some((_, pins)) => source.edges().for_each(|(at, edge)| builder.rebase(at, edge, pins.get(&at))),
            None => builder.tick_first()?,
        }
        builder.explain_counters();
        builder.finish()
    }
}

/// Any process may have to update a shared clock's counter, so it must be able to name it.
fn refuse_hidden_clocks(source: &Automaton) -> Answer<()> {
    let clocks = source.clocks.iter().map(|clock| (clock.owner, &clock.name));
    let local =
        clocks.chain(source.ints.iter().map(|int| (int.owner, &int.name))).filter(|it| it.0.is_some());
    let local: FxHashSet<&String> = local.map(|(_, name)| name).collect();
    match source.clocks.iter().find(|clock| clock.owner.is_none() && local.contains(&clock.name)) {
        Some(Clock { name, .. }) => Err(NoAnswer::Unsupported(format!(
            "a process's own `{name}` hides the shared clock `{name}`, whose counter it may have to update; rename one"
        ))),
        None => Ok(()),
    }
}

impl Builder<'_> {
    fn rebase(&mut self, at: EdgeRef, edge: &Edge, pin: Option<&Pin>) {
        let mut updates = Vec::new();
        if let Some(&Pin::At(pinned, value)) = pin {
            let ([source, target], value) = (ends(at, edge), self.result.counts_in(value.clone()));
            let own = self.result.counter(pinned);
            let elapsed =
                own.map_or(value.clone(), |own| Arithmetic::Subtract.of(value.clone(), Expr::Variable(own)));
            let mut counters = self.result.counters();
            counters
                .retain(|&(it, _)| !edge.resets.contains(&it) && self.bounds.may_be_read_from(target, it));
            // The others read the pinned counter, so it changes last.
            counters.sort_by_key(|&(clock, _)| clock == pinned);
            for (clock, counter) in counters {
                if clock == pinned {
                    updates.push(assign(counter, value.clone()));
                    self.make_room(clock, counter, &Expr::Int(0));
                } else if let Some(update) = self.advance(clock, counter, elapsed.clone(), source) {
                    updates.push(update);
                    self.make_room(clock, counter, &value);
                }
            }
            let shared = self.result.clock;
            self.edge(at).resets.extend((!edge.resets.contains(&shared)).then_some(shared));
        }
        self.zero_counters(at, edge, updates);
    }

    /// Every other step waits for a tick that is due, so resets happen at `n = 0` and ticks are forced.
    fn tick_first(&mut self) -> Answer<()> {
        let source = self.source;
        let refusal =
            |what: String| Err(NoAnswer::Unsupported(format!("counters need ticks here, and {what}")));
        for sync in source.syncs.iter().filter(|sync| !sync.urgent) {
            let can_wait = |member: &Participant| !self.roles.of(member.process, Some(member.action)).urgent;
            let members = || sync.participants.iter();
            if !members().all(can_wait) && !members().any(|member| !member.optional && can_wait(member)) {
                let sync = source.display_sync(sync);
                return refusal(format!(
                    "`{sync}` cannot wait for one, since its edges are in an urgent sync too"
                ));
            }
        }
        let blocking = clocks_that_may_block_a_change(source);
        for (at, edge) in source.edges() {
            self.zero_counters(at, edge, Vec::new());
            let role = self.roles.of(at.process, edge.label);
            let can_wait = !role.urgent;
            let changes = self.changes(at, edge);
            let is_on_a_tick = can_wait
                && !role.optional
                && changes
                    .iter()
                    .any(|&clock| edge.resets.contains(&clock) || self.is_stopped_only_by(clock, at.process));
            let is_always_urgent = role.urgent && !role.unhurried;
            if !is_on_a_tick && !is_always_urgent && changes.iter().any(|clock| blocking.contains(clock)) {
                let edge = source.display_edge(at);
                return refusal(format!(
                    "only an invariant may keep `{edge}` from changing a clock between two"
                ));
            }
            let wait = match is_on_a_tick {
                true => Expr::clock(self.result.clock, Comparison::Equal, 0),
                false => self.tick_test(Comparison::Less),
            };
            self.result.added_guards.extend(can_wait.then_some((at, wait)));
        }
        self.add_ticks();
        Ok(())
    }
}

/// The clocks whose value after a reset or a change of rate an invariant could refuse, and yet allow
/// the wrong value that a counter has if that happens between two ticks.
fn clocks_that_may_block_a_change(source: &Automaton) -> FxHashSet<ClockId> {
    let mut found = FxHashSet::default();
    for (_, location) in source.locations() {
        location.invariant.for_each_clock_test(&mut |test| {
            let is_upper_bound =
                matches!(test.comparison, Comparison::Less | Comparison::AtMost) && test.minus.is_none();
            found.extend(
                test.clocks().filter(|clock| !is_upper_bound || source.clocks[clock.index()].stopwatch),
            );
        });
    }
    found
}
