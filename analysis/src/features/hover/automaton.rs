//! Hover on an automaton.

use irta_automata::{Finding, Form, NoAnswer, RegionTotals, Run, Size, quote_name};

use super::{Page, Style, Subject};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::lowering::calls::instantiated;
use crate::lowering::{Body, Operation, body};
use crate::results::prose::{counted, listed};
use crate::{Failure, facts};

/// A count with more digits than this is shown by its magnitude.
const MAX_DIGITS: usize = 60;

pub(super) fn page<'db>(db: &'db Db, definition: Definition<'db>, style: Style) -> Page {
    let mut page = Page::new(style, format!("automaton {}", quote_name(definition.name(db))));
    match (Subject::of(db, definition), body(db, definition)) {
        (Some(subject), _) => with_body(&mut page, subject),
        (None, Body::Operation(operation))
            if let Some(instance) = Subject::of(db, instantiated(db, definition)) =>
        {
            let heading = format!("{} = {}", page.heading, operation.text(db));
            with_body(&mut page, instance);
            page.heading = heading;
        }
        (None, Body::Operation(operation)) => with_operation(&mut page, db, definition, operation),
        (None, _) => page.fact("Not analysed", "its definition has an error"),
    }
    page
}

fn with_body(page: &mut Page, subject: Subject) {
    let Subject { db, definition, model, .. } = subject;
    if model.timed {
        page.heading.insert_str(0, "timed ");
    }
    let survey = subject.survey(page);
    promise(page, subject);
    let totals = subject.is_integer_reset().then(|| RegionTotals::within(model.view()));
    if totals.is_some() {
        let explored = survey.is_some_and(|survey| survey.cut_off().is_none());
        if explored {
            determinism(page, db, definition);
        }
        if let Ok(regions) = facts::regions(db, definition) {
            page.fact("Regions", format!("{} reachable", regions.reachable()));
        }
        forms(page, db, definition);
    }
    if let Some(survey) = survey {
        let accepted = survey.is_empty().map(|_| survey.accepted_run()).map_err(Failure::from);
        language(page, &accepted, totals.is_some() && survey.has_shortest_accepted_run());
        if model.is_network() || model.ints.iter().any(|it| !it.is_computed()) {
            match survey.discrete_states_text() {
                Ok(count) => page.fact("Discrete states", format!("{count} reachable")),
                Err(reason) => page.undecided("Discrete states", reason),
            }
        }
    }
    size(page, subject);
    if let Some(totals) = &totals {
        worst_cases(page, totals);
    }
}

fn with_operation<'db>(
    page: &mut Page,
    db: &'db Db,
    definition: Definition<'db>,
    operation: &Operation<'db>,
) {
    page.heading += &format!(" = {}", operation.text(db));
    page.warn_of_errors(db, definition);
    let system = match facts::system(db, operation) {
        Ok(system) => system,
        Err(reason) => return page.fact("Not analysed", page.style.text(reason)),
    };
    let integer_reset = facts::integer_reset(db, operation);
    match &integer_reset {
        Ok(()) => {
            page.fact("Integer-reset", "so are all its operands");
            determinism(page, db, definition);
            forms(page, db, definition);
        }
        Err(reason @ Failure::OutOfBudget(_)) => page.undecided("Integer resets", reason),
        Err(reason) => page.fact("Not integer-reset", page.style.text(reason)),
    }
    language(page, facts::sample_word(db, definition), integer_reset.is_ok());
    let alphabet = listed(system.alphabet().iter().map(|action| page.code(action)), "and");
    page.fact("Alphabet", if alphabet.is_empty() { "empty".to_owned() } else { alphabet });
}

fn promise(page: &mut Page, subject @ Subject { db, definition, .. }: Subject) {
    let Some(promise) = facts::promise(db, definition) else {
        let advice = match facts::would_keep_promise(db, definition) {
            Some(true) => "but it would keep one: without `timed` it gains region counts and the rewrites",
            Some(false) => "and is not integer-reset, so it is analysed with zones",
            None => "so it is analysed with zones",
        };
        return page.fact("Timed", format!("it makes no integer-reset promise, {}", page.style.text(advice)));
    };
    match &promise.kept {
        Ok(true) if promise.edges.is_empty() => {
            page.fact("Integer-reset", "every edge that must fire at an integer instant is pinned to one");
        }
        Ok(true) => {
            page.fact(
                "Integer-reset",
                "no run breaks the promise, though not every edge is pinned to an integer instant",
            );
        }
        Ok(false) => {
            let offence = promise.edges.iter().find_map(|edge| match &edge.finding {
                Finding::Breaks(run) => Some((page.code(subject.edge_text(edge.edge)), page.word(run))),
                _ => None,
            });
            let detail = offence.map_or("a run breaks the promise".to_owned(), |(edge, word)| {
                format!("{edge} fires between two integer instants in {word}")
            });
            page.fact("Not integer-reset", detail);
        }
        Err(reason) => page.undecided("Integer resets", reason),
    }
}

fn determinism<'db>(page: &mut Page, db: &'db Db, definition: Definition<'db>) {
    match facts::clash(db, definition) {
        Ok(None) => page.fact("Deterministic", "an action never has two possible outcomes"),
        Ok(Some(clash)) => {
            let described = facts::describe_clash(clash, |word| page.code(word), |name| page.code(name));
            let owner = Operation::Named(definition).automaton(db).and_then(|owner| Subject::of(db, owner));
            let edges = described.edges.iter().filter_map(|&edge| Some(page.code(owner?.edge_text(edge))));
            let edges = listed(edges, "and");
            page.fact(
                "Not deterministic",
                described.text + if edges.is_empty() { "" } else { ", by " } + &edges,
            );
        }
        Err(reason) => page.undecided("Determinism", reason),
    }
}

/// What the formulas give. These can be vast however small the automaton is, so they come last.
fn worst_cases(page: &mut Page, totals: &RegionTotals) {
    let [all, integral, non_integral, saturated] =
        [&totals.all, &totals.integral, &totals.non_integral, &totals.saturated].map(|count| number(count));
    let mut detail =
        format!("{all} in all ({integral} integral, {non_integral} non-integral, {saturated} saturated)");
    if let Some(count) = &totals.alur_dill {
        detail += &format!("; the Alur-Dill construction has {}", number(count));
    }
    page.fact("Possible regions", detail);
    let bound = |digits: &Option<String>, show: fn(&str) -> String| {
        let vast = || format!("over 10^{}", RegionTotals::MAX_DIGITS);
        counted(digits.as_deref().map_or_else(vast, show), "location")
    };
    let (one_clock, deterministic) =
        (bound(&totals.one_clock_bound, number), bound(&totals.deterministic_exponent, subsets));
    page.fact(
        "The paper's bounds",
        format!("{one_clock} with one clock, and {deterministic} if deterministic"),
    );
}

fn forms<'db>(page: &mut Page, db: &'db Db, definition: Definition<'db>) {
    let forms = [
        ("One-clock form", Form::OneClock, "one-clock"),
        ("Deterministic form", Form::Deterministic, "determinize"),
    ];
    for (label, form, command) in forms {
        let Ok(size) = facts::size(db, definition, form) else { continue };
        let advice = page.code(format!("irta {command} --summary"));
        let size = match size {
            Ok(size) => size_text(*size),
            Err(NoAnswer::OutOfStates(limit)) => {
                format!("it takes more than {limit} states to build ({advice} goes further)")
            }
            Err(reason) => format!("not measured, because {}", page.style.text(reason)),
        };
        page.fact(label, size);
    }
}

fn language(page: &mut Page, accepted: &Result<Option<Run>, Failure>, is_shortest: bool) {
    match accepted {
        Ok(Some(run)) if is_shortest => page.fact("Shortest accepted word", page.word(&run.word())),
        Ok(Some(run)) => page.fact("An accepted word", page.word(&run.word())),
        Ok(None) => page.fact("Empty", "it accepts no word"),
        Err(reason) => page.undecided("Emptiness", reason),
    }
}

fn size(page: &mut Page, Subject { model, .. }: Subject) {
    let mut parts = Vec::new();
    if model.is_network() {
        let count = model.processes.len();
        parts.push(format!("{count} {}", if count == 1 { "process" } else { "processes" }));
    }
    parts.push(size_text(Size::of(model)));
    let stopwatches = model.clocks.iter().filter(|clock| clock.stopwatch).count();
    parts.push(counted(model.clocks.len() - stopwatches, "clock"));
    match stopwatches {
        0 => {}
        1 => parts.push("1 stopwatch".to_owned()),
        count => parts.push(format!("{count} stopwatches")),
    }
    page.fact("Size", format!("{}; the largest constant is {}", parts.join(", "), model.max_constant()));
}

pub(super) fn size_text(size: Size) -> String {
    format!("{}, {}", counted(size.locations, "location"), counted(size.edges, "edge"))
}

fn number(digits: &str) -> String {
    if digits.len() <= MAX_DIGITS { digits.to_owned() } else { format!("over 10^{}", digits.len() - 1) }
}

/// The number of non-empty subsets, written out while that is easy to read.
fn subsets(exponent: &str) -> String {
    match exponent.parse::<u32>() {
        Ok(exponent @ ..=20) => ((1u32 << exponent) - 1).to_string(),
        _ if exponent.len() > MAX_DIGITS => format!("over 2^(10^{})", exponent.len() - 1),
        _ => format!("2^{exponent} - 1"),
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{FIGURE, Fixture};

    #[test]
    fn the_figure_has_the_numbers_of_the_paper() {
        let hover =
            Fixture::new(&format!("// From *the* paper.\n{}", FIGURE.replace("A {", "$0A {"))).hover();
        assert!(
            hover.starts_with("```irta\nautomaton A\n```\n\nFrom \\*the\\* paper.\n\n- **Integer-reset**"),
            "{hover}"
        );
        for part in [
            "12 in all (8 integral, 3 non-integral, 1 saturated); the Alur-Dill construction has 18.",
            "at time 1, before any step, `a` can lead to two different states, by `S -> S on a when x <= 1` and \
             `S -> T on a when x == 1 reset y`.",
            "**Shortest accepted word**: `[a@1]`.",
        ] {
            assert!(hover.contains(part), "{part} is not in {hover}");
        }
        let bounds = "bounds**: 10 locations with one clock, and 262143 locations if deterministic.";
        assert!(hover.ends_with(bounds), "{hover}");
    }

    #[test]
    fn a_large_constant_is_counted_exactly() {
        let hover = Fixture::new(&FIGURE.replace(" 1", " 1000000").replace("A {", "$0A {")).hover();
        assert!(hover.contains("2000006000004 in all"), "{hover}");
    }

    #[test]
    fn a_broken_edge_is_left_out_and_the_hover_says_so() {
        let hover = Fixture::new(&FIGURE.replace("y == 1 reset x", "y ==").replace("A {", "$0A {")).hover();
        assert!(hover.contains("leaves out the broken part") && hover.contains("2 edges"), "{hover}");
    }

    #[test]
    fn an_operation_has_a_hover_of_its_own() {
        let hover = Fixture::new(&format!("{FIGURE}automaton $0B = complement(A)")).hover();
        assert!(hover.contains("automaton B = complement(A)") && hover.contains("word**: `[]`"), "{hover}");
    }

    #[test]
    fn a_timed_automaton_hears_that_it_need_not_be() {
        let hover = Fixture::new(&format!("ti$0med {FIGURE}")).hover();
        assert!(hover.contains("it would keep one") && !hover.contains("Regions"), "{hover}");
    }

    #[test]
    fn a_bound_with_a_million_digits_is_not_written_out() {
        let text = "automaton $0A { int v[100000] in 0..2000000000 initial accepting location S }";
        let hover = Fixture::new(text).hover();
        assert_eq!(hover.matches("over 10^10000 locations").count(), 2, "{hover}");
    }
}
