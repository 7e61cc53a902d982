//! Instantiates a draft. Its problems become obstacles, at their places in the source.

use std::sync::Arc;

use irta_automata::{Budget, FaultPlace};
use irta_program::tree::{self, Assertion, Direction, ItemKind, Line, ProcessBody, Program};
use irta_program::{
    Bounds, Findings, GlobalTable, Instance, Origins, ProblemKind, evaluate_globals, instantiate,
};
use rustc_hash::FxHashSet;

use super::draft::{Draft, Spare};
use super::report::{Notes, Refusal, Result, refuse, span};
use super::translate::build;
use crate::overflow;

/// What is spent on showing that a model keeps the integer-reset promise.
const PROMISE_STATES: usize = 100_000;
const PROMISE_BYTES: usize = 128 << 20;

pub(super) struct Checked {
    /// Without assertions.
    pub(super) program: Program,
    pub(super) instance: Instance,
    pub(super) globals: GlobalTable,
}

/// A query with a problem loses its assertion.
pub(super) fn check(draft: &mut Draft, name: &str, notes: &Notes, budget: &Budget) -> Result<Checked> {
    if draft.is_incomplete {
        notes.check_obstacles()?;
    }
    let plain = name.replace(|character: char| !character.is_alphanumeric(), "_");
    let name = draft.name.as_deref().unwrap_or(if plain.is_empty() { "Model" } else { &plain });
    let (mut checked, mut problems) = instantiated(draft, name, &[]);
    // A declaration that nothing uses is no obstacle.
    for left_out in [&[Spare::Nothing][..], &[Spare::Nothing, Spare::Query]] {
        if !problems.is_empty() && draft.spare.values().any(|spare| Some(spare) == left_out.last()) {
            let earlier = std::mem::take(&mut problems);
            (checked, problems) = instantiated(draft, name, left_out);
            for Refusal { at, message } in earlier.into_iter().filter(|_| problems.is_empty()) {
                notes.add(
                    at,
                    format!("the declarations that the model does not use are left out, since {message}"),
                );
            }
        }
    }
    problems.into_iter().for_each(|problem| notes.add_obstacle(problem.at, problem.message));
    notes.check_obstacles()?;
    if checked.instance.findings.failed {
        refuse!(0, "the model has an error that irta cannot place");
    }

    if is_timed(&checked.instance, draft.first_stop, notes, budget)? {
        checked.program.automaton.kind.timed = true;
        Arc::make_mut(&mut checked.instance.model.automaton).timed = true;
    }
    warn(&checked, draft.is_open, notes);
    for question in &mut draft.questions.list {
        let Some(assertion) = question.assertion.as_ref().ok().filter(|it| **it != Assertion::Comment) else {
            continue;
        };
        let asked = checked.instance.question(assertion, &checked.globals, Bounds::Evaluated);
        if asked.question.is_none() {
            let message =
                errors(&asked.findings).next().map_or("it has an error".into(), |error| error.message);
            question.assertion = Err(Refusal { at: question.at, message });
        }
    }
    Ok(checked)
}

fn instantiated(draft: &Draft, name: &str, left_out: &[Spare]) -> (Checked, Vec<Refusal>) {
    let [file_items, items] = draft.without(left_out);
    let automaton = tree::Automaton {
        name: build::name(name, 0),
        accepting: draft.accepting,
        items,
        ..Default::default()
    };
    let program =
        Program { globals: file_items, automaton: Line::new(automaton, span(0)), assertions: Vec::new() };
    let (globals, findings) = evaluate_globals(&program.globals, &GlobalTable::default());
    let instance = instantiate(&program.automaton, &globals, Bounds::Evaluated);
    let problems = errors(&findings).chain(errors(&instance.findings)).collect();
    (Checked { program, instance, globals }, problems)
}

fn errors(findings: &Findings) -> impl Iterator<Item = Refusal> {
    // Past a limit, names are missing through no fault of their users.
    let is_cut_short = findings.problems.iter().any(|problem| problem.kind == ProblemKind::Limit);
    let errors = findings.problems.iter().filter(move |problem| {
        problem.kind != ProblemKind::DeadEdge && !(is_cut_short && problem.kind == ProblemKind::UnknownName)
    });
    errors.map(|problem| Refusal { at: problem.span.start as usize, message: problem.message.clone() })
}

fn is_timed(instance: &Instance, first_stop: Option<usize>, notes: &Notes, budget: &Budget) -> Result<bool> {
    let Some(at) = first_stop else {
        let short = Budget {
            max_states: budget.max_states.min(PROMISE_STATES),
            max_bytes: budget.max_bytes.min(PROMISE_BYTES),
            ..*budget
        };
        return Ok(instance.model.keeps_promise(&short) != Ok(true));
    };
    match instance.model.keeps_promise(budget) {
        Ok(true) => {}
        Ok(false) => refuse!(
            at,
            "a stopwatch is supported only in an integer-reset model, and this model resets, starts or \
             stops a clock, or becomes urgent, between two integer instants"
        ),
        Err(reason) => {
            notes.add(
                at,
                format!("a stopwatch needs the integer-reset promise, which is undecided, because {reason}"),
            );
        }
    }
    Ok(false)
}

/// The byte offset in the source of the edge or location.
pub(super) fn origin(origins: &Origins, place: FaultPlace) -> Option<usize> {
    let span = match place {
        FaultPlace::Guard(edge) | FaultPlace::Update(edge, _) => {
            origins.processes.get(edge.process.index())?.edges.get(edge.index as usize)?.whole
        }
        FaultPlace::Invariant(at) => {
            let location = origins.processes.get(at.process.index())?.locations.get(at.location.index())?;
            origins.declaration(location.declaration).name_span
        }
    };
    Some(span.start as usize)
}

/// What only the values show.
fn warn(checked: &Checked, is_open: bool, notes: &Notes) {
    let Instance { model, origins, .. } = &checked.instance;
    for unanswered in origins.unanswered.iter().filter(|_| !is_open) {
        let verb = if unanswered.direction == Direction::Send { "receives" } else { "sends" };
        let message =
            format!("no other process {verb} on `{}`, so this edge never fires on it", unanswered.channel);
        notes.add(unanswered.span.start as usize, message);
    }
    for (place, expr, value) in overflow::in_model(model) {
        let message = format!(
            "`{}` may reach {value}, which overflows the 32 bits of UPPAAL and TChecker; irta computes it exactly, \
             so its verdicts may differ from theirs",
            expr.display(model)
        );
        origin(origins, place).into_iter().for_each(|at| notes.add(at, &message));
    }
    let mut without_value = FxHashSet::default();
    let mut lists = vec![&checked.program.automaton.kind.items];
    while let Some(items) = lists.pop() {
        for item in items {
            if let ItemKind::Process(tree::Process { body: ProcessBody::Items(items), .. }) = &item.kind {
                lists.push(items);
            } else if let ItemKind::Variable(tree::Variable { declarator, initial: None, is_int: false }) =
                &item.kind
            {
                without_value.insert(declarator.shaped.name.span);
            }
        }
    }
    for (variable, id) in
        model.ints.iter().zip(&origins.ints).filter(|(it, _)| !(it.min..=it.max).contains(&0))
    {
        if let Some(at) =
            id.map(|id| origins.declaration(id).name_span).filter(|at| without_value.contains(at))
        {
            let (name, min) = (&variable.name, variable.min);
            notes.add(
                at.start as usize,
                format!("`{name}` has no initial value and cannot be 0, so it starts at {min}"),
            );
        }
    }
}
