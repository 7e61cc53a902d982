use std::collections::BTreeSet;
use std::sync::Arc;

use irta_automata::{Automaton, Budget, Expr, Promise, Survey, System};
use irta_formats::{Format, ImportError, ImportOptions, Imported, Translation, import, import_with};
use irta_program::Bounds;
use irta_program::tree::Assertion;

pub(crate) fn try_import(text: &str) -> Result<Imported, ImportError> {
    import(text, Format::detect(text).expect("a known format"), "M", &Budget::default())
}

#[track_caller]
pub(crate) fn imported(text: &str) -> Imported {
    try_import(text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

pub(crate) fn try_translate(text: &str) -> Result<Translation, ImportError> {
    let format = Format::detect(text).expect("a known format");
    import_with(text, format, "M", &ImportOptions::default(), &Budget::default())
}

#[track_caller]
pub(crate) fn translated(text: &str) -> Translation {
    try_translate(text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

/// Whether each query holds, and whether some step goes wrong.
#[track_caller]
pub(crate) fn verdicts(model: &Translation) -> (Vec<bool>, bool) {
    let (flat, budget) = (&model.instance.model, Budget::default());
    let promise = (!flat.timed).then(|| Promise::of(flat, &budget));
    let system = System::of_model(flat.clone(), promise.as_ref());
    let holds = model.queries.iter().map(|query| {
        let Ok(assertion @ (Assertion::Reaches(written) | Assertion::Avoids(written))) = &query.assertion
        else {
            panic!("`{}` is not asked in\n{model}", query.text)
        };
        let condition = model.instance.condition(written, &model.globals, Bounds::Evaluated);
        let run = system.over(&condition.model).run_to(&condition.expr.unwrap(), &budget).unwrap();
        run.is_some() == matches!(assertion, Assertion::Reaches(_))
    });
    (holds.collect(), system.survey(&budget).unwrap().faults().next().is_some())
}

/// Translates a model, and checks that it has queries, that they hold, and that no step goes wrong.
#[track_caller]
pub(crate) fn verified(text: &str) -> Translation {
    let model = translated(text);
    assert_eq!(verdicts(&model), (vec![true; model.queries.len().max(1)], false), "{model}");
    model
}

/// Checks that the text is refused with these words, at the place that `§` marks.
#[track_caller]
pub(crate) fn assert_refused(marked: &str, words: &str) {
    let (before, after) = marked.split_once('§').expect("a marked place");
    let error = try_translate(&format!("{before}{after}")).expect_err(marked);
    assert!(error.message.contains(words), "no `{words}` in: {error}");
    let place = (before.split('\n').count(), before.split('\n').next_back().unwrap().chars().count() + 1);
    assert_eq!((error.line, error.column), place, "{error}");
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in\n{text}"));
}

pub(crate) fn system(model: &Automaton) -> System {
    let model = Arc::new(model.clone());
    if model.timed {
        return System::timed(model);
    }
    let promise = Promise::check(&model, &Budget::default());
    System::new(model, &promise)
}

pub(crate) fn survey(model: &Automaton) -> Survey {
    system(model).survey(&Budget::default()).unwrap()
}

pub(crate) fn reaches(model: &Automaton, condition: &Expr) -> bool {
    system(model).run_to(condition, &Budget::default()).unwrap().is_some()
}

/// Checks that the model has `count` assertions, and that they hold.
#[track_caller]
pub(crate) fn assert_all_hold(model: &Imported, count: usize) {
    assert_eq!(model.queries.len(), count, "{model}");
    for query in &model.queries {
        assert_eq!(
            reaches(&model.automaton, &query.condition),
            query.reaches,
            "{} in\n{model}",
            query.comment
        );
    }
}

/// The number of discrete states, and the reachable locations as `Process.location`.
pub(crate) fn reachable(model: &Automaton) -> (usize, BTreeSet<String>) {
    let survey = survey(model);
    let places = model.locations().map(|(at, _)| at).filter(|&at| survey.is_reachable(at).unwrap());
    let name = |at| {
        if model.is_network() {
            model.location_name(at)
        } else {
            format!("{}.{}", model.name, model.location_name(at))
        }
    };
    (survey.discrete_states().unwrap(), places.map(name).collect())
}

/// `count` seeds, times `IRTA_SEEDS`.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("IRTA_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// An UPPAAL file from an outline with one part on a line:
///
/// | line | is |
/// | --- | --- |
/// | `declare TEXT` | declarations: global ones, or the template's |
/// | `template NAME \| PARAMETERS` | a template, whose first location is initial |
/// | `location NAME \| INVARIANT \| urgent` | a location |
/// | `edge SOURCE TARGET \| SELECT \| GUARD \| SYNC \| UPDATES` | a transition |
/// | `system TEXT`, `query TEXT` | the system definition, then the queries |
pub(crate) fn uppaal(outline: &str) -> String {
    let mut xml = "<nta>\n".to_owned();
    let (mut in_template, mut has_initial) = (false, false);
    for line in outline.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let line = line.replace('&', "&amp;").replace('<', "&lt;") + " ";
        let (keyword, text) = line.split_once(' ').unwrap();
        let parts: Vec<&str> = text.split(" |").collect();
        let part = |index: usize| parts.get(index).map_or("", |part| part.trim());
        let label = |(index, kind): (usize, &str)| format!("<label kind='{kind}'>{}</label>", part(index));
        if in_template && matches!(keyword, "template" | "system") {
            xml += "</template>\n";
        }
        xml += &match keyword {
            "declare" => format!("<declaration>{text}</declaration>"),
            "template" => {
                (in_template, has_initial) = (true, false);
                format!("<template><name>{}</name><parameter>{}</parameter>", part(0), part(1))
            }
            "location" => {
                let (name, invariant) = (part(0), label((1, "invariant")));
                let flag = if part(2).is_empty() { String::new() } else { format!("<{}/>", part(2)) };
                let init = if std::mem::replace(&mut has_initial, true) {
                    String::new()
                } else {
                    format!("<init ref='{name}'/>")
                };
                format!("<location id='{name}'><name>{name}</name>{invariant}{flag}</location>{init}")
            }
            "edge" => {
                let (source, target) = part(0).split_once(' ').unwrap();
                let labels = (1..).zip(["select", "guard", "synchronisation", "assignment"]).map(label);
                format!(
                    "<transition><source ref='{source}'/><target ref='{target}'/>{}</transition>",
                    labels.collect::<String>()
                )
            }
            "system" => format!("<system>{text}</system>"),
            "query" => format!("<queries><query><formula>{text}</formula></query></queries>"),
            _ => panic!("no outline has `{keyword}`"),
        };
        xml.push('\n');
    }
    xml + "</nta>\n"
}
