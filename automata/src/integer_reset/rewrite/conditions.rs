//! Saying a condition of the source with the locations and the clock of a one-clock form.
//!
//! A translation is *faithful* if it holds in just those states of the result that stand for one in
//! which the condition holds. The result is never built differently to make room for one.

use super::one_clock::CLOCK;
use crate::integer_reset::machine::{
    Cached, FOREVER, Graph, Half, Machine, Offsets, Product, Pruning, Purpose, Span, Spans, TAU,
};
use crate::integer_reset::machines::Machines;
use crate::{Answer, Automaton, Budget, Comparison, Expr, LocationRef, NoAnswer, System};

/// Following the sets that a deterministic result does without can cost far more than building it.
const MAX_STATES: usize = 50_000;

/// For a result whose locations are the vertices of the machine's graph. It also says what would
/// meet the condition but cannot happen, so a condition that no run meets keeps its meaning.
pub(super) fn state_by_state(
    machine: &mut dyn Machine,
    graph: &Graph,
    condition: &Expr,
) -> Answer<Option<Expr>> {
    let mut cases = Vec::new();
    for vertex in &graph.vertices {
        match machine.meeting(vertex.state, condition) {
            Ok(Some(spans)) => cases.push(spans.condition(CLOCK, Span::ALWAYS)),
            Err(reason) if reason.is_out_of_budget() => return Err(reason),
            _ => return Ok(None),
        }
    }
    Ok(by_location(cases))
}

/// For a deterministic result, whose state after a word stands for all those that the word leads
/// to in the source. Both read every word side by side, and each state of the result must always
/// meet the same answer.
pub(super) fn word_by_word(
    source: &System,
    result: &Automaton,
    conditions: &[Expr],
    budget: &Budget,
) -> Answer<Vec<Option<Expr>>> {
    let budget = Budget { max_states: budget.max_states.min(MAX_STATES), ..*budget };
    let mut translated = Vec::new();
    for condition in conditions {
        let answers = match Answers::collect(source, result, condition, &budget) {
            Err(NoAnswer::OutOfTime) => return Err(NoAnswer::OutOfTime),
            // The others would need about as many sets.
            Err(reason) if reason.is_out_of_budget() => break,
            answers => answers.ok().flatten(),
        };
        let cases = answers.and_then(|answers| answers.into_iter().map(Answers::condition).collect());
        translated.push(cases.and_then(by_location));
    }
    translated.resize(conditions.len(), None);
    Ok(translated)
}

/// Joins the condition in each location. One that always or never holds has lost its meaning.
pub(super) fn by_location(cases: Vec<Expr>) -> Option<Expr> {
    let whole = match cases.iter().all(|case| Some(case) == cases.first()) {
        true => cases.into_iter().next()?,
        false => {
            let case = |(location, when)| Expr::all([Expr::At(LocationRef::new(0, location)), when]);
            Expr::any(cases.into_iter().enumerate().map(case))
        }
    };
    (!matches!(whole, Expr::Bool(_))).then_some(whole)
}

/// The values of the result's clock, in one location, at which the source can meet the condition
/// and at which it cannot.
#[derive(Clone, Default)]
struct Answers {
    can: Vec<Span>,
    cannot: Vec<Span>,
}

impl Answers {
    fn collect(
        source: &System,
        result: &Automaton,
        condition: &Expr,
        budget: &Budget,
    ) -> Answer<Option<Vec<Answers>>> {
        let Some(model) = source.model() else { return Ok(None) };
        let mut horizon = result.max_constant().max(model.max_constant());
        let set_values = model.view().set_values();
        condition.for_each_clock_test(&mut |test| horizon = horizon.max(set_values.magnitude(test, model)));
        let mut machines = Machines::for_a_question_on(source, budget);
        machines.watched.push(condition.clone());
        let sets = machines.subsets(source, Purpose::Determinize { tidy: false })?;
        let (labels, watched) =
            (machines.alphabet.clone(), [Expr::clock(CLOCK, Comparison::AtMost, horizon)]);
        let reader = Offsets::new(result.into(), labels, machines.ceilings, &watched, &machines.meter)?;
        let both = Product::new(Box::new(sets), Box::new(reader), false, &machines.meter);
        let mut both = Cached::new(Box::new(both), &machines.meter);
        let graph = Graph::explore(&mut both, Pruning::Later)?;

        let mut answers = vec![Answers::default(); result.locations().count()];
        for (index, vertex) in graph.vertices.iter().enumerate() {
            // The instant of a tick belongs to the state after it.
            let ticks = graph.moves(index).iter().any(|step| step.action == TAU && step.resets);
            let stay = Span::new(vertex.stay.first, vertex.stay.last - Half::from(ticks));
            let (Some(stay), Some([(sets, set), (reader, state)])) = (stay, both.machine.sides(vertex.state))
            else {
                continue;
            };
            let Some(can) = sets.meeting(set, condition)? else { return Ok(None) };
            let mut places = Vec::new();
            reader.origins(state, &mut places);
            let (lag, beyond) = (2 * reader.readings(state)[0].offset as Half, 2 * horizon as Half + 1);
            let shown = |span: &Span| {
                let Span { first, last } = span.meet(stay)?;
                let last = Some(last.saturating_add(lag)).filter(|&last| last < beyond).unwrap_or(FOREVER);
                Span::new((first + lag).min(beyond), last)
            };
            let known = &mut answers[places[0].location.index()];
            known.can.extend(can.as_slice().iter().filter_map(shown));
            known.cannot.extend(can.complement().as_slice().iter().filter_map(shown));
        }
        Ok(Some(answers))
    }

    fn condition(self) -> Option<Expr> {
        let seen = Spans::from_iter(self.can.iter().chain(&self.cannot).copied());
        let (can, cannot) = (Spans::from_iter(self.can), Spans::from_iter(self.cannot));
        let (Some(first), Some(last)) = (seen.as_slice().first(), seen.as_slice().last()) else {
            return Some(Expr::Bool(false));
        };
        let known = Span { first: first.first, last: last.last };
        can.meet(&cannot).as_slice().is_empty().then(|| can.condition(CLOCK, known))
    }
}
