//! An export has the model's reachable states: as read back in, and as TChecker sees them.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;
use irta_automata::{Automaton, Budget, Expr, keeps_promise};
use irta_formats::{ExportOptions, Format, Query, export};

use crate::generate::{self, Shape};
use crate::optional::{has_tck_reach, is_installed};
use crate::support::{imported, reachable, reaches, seeds, survey};

/// Mostly networks. A model is `timed` unless it keeps the promise.
fn random_model(rng: &mut Rng, adjust: impl Fn(Shape) -> Shape) -> Automaton {
    loop {
        let shape =
            Shape { timed: rng.bool(), processes: rng.usize(1..=3), ints: rng.bool(), ..Shape::random(rng) };
        let model = generate::automaton(rng, adjust(shape));
        if model.timed || keeps_promise(&model, &Budget::default()) == Ok(true) {
            return model;
        }
    }
}

#[test]
fn tchecker_keeps_the_reachable_states() {
    let mut exported = 0;
    for seed in seeds(300) {
        let model = random_model(&mut Rng::with_seed(seed), |shape| Shape { stopwatches: 0, ..shape });
        let Ok(file) = export(&model, Format::TChecker, &ExportOptions::default()) else { continue };
        exported += 1;
        assert_eq!(
            reachable(&imported(&file.text).automaton),
            reachable(&model),
            "seed {seed}\n{model}\n{}",
            file.text
        );
    }
    assert!(exported > seeds(300).end * 3 / 4, "only {exported} models could be exported");
}

#[test]
fn uppaal_keeps_the_reachable_states_and_the_queries() {
    let mut exported = 0;
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let model = random_model(&mut rng, |shape| shape);
        let (condition, mut options) = (generate::condition(&mut rng, &model), ExportOptions::default());
        options.queries.push(Query {
            reaches: rng.bool(),
            condition: condition.clone(),
            comment: String::new(),
        });
        let Ok(file) = export(&model, Format::Uppaal, &options) else { continue };
        exported += 1;
        let (back, context) = (imported(&file.text), format!("seed {seed}\n{model}\n{}", file.text));

        let ((states, locations), (found_states, mut found_locations)) =
            (reachable(&model), reachable(&back.automaton));
        if !file.text.contains(">start<") {
            assert_eq!((found_states, found_locations), (states, locations), "{context}");
        } else if states > 0 {
            found_locations.retain(|location| !location.ends_with(".start"));
            assert_eq!(found_locations, locations, "{context}");
        }
        assert_eq!(back.queries[0].reaches, options.queries[0].reaches, "{context}");
        assert_eq!(
            reaches(&back.automaton, &back.queries[0].condition),
            reaches(&model, &condition),
            "{context}"
        );
    }
    assert!(exported > seeds(300).end * 3 / 4, "only {exported} models could be exported");
}

/// What `tck-reach` finds, in the form of [`reachable`], or the error that it stops with.
pub(crate) fn tck_reach(text: &str) -> Result<(usize, BTreeSet<String>), String> {
    let mut command = Command::new("tck-reach");
    command
        .args(["-a", "covreach", "-C", "graph"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let (graph, errors) =
        (String::from_utf8(output.stdout).unwrap(), String::from_utf8_lossy(&output.stderr));
    if !output.status.success() || !errors.is_empty() {
        return Err(format!("{}: {errors}", output.status));
    }

    let attribute =
        |line: &str, key: &str| Some(line.split_once(&format!("{key}=\""))?.1.split_once('"')?.0.to_owned());
    let state = |line| attribute(line, "vloc").zip(attribute(line, "intval"));
    let states: BTreeSet<(String, String)> = graph.lines().filter_map(state).collect();
    let processes = text.lines().filter_map(|line| line.strip_prefix("process:"));
    let places = states
        .iter()
        .flat_map(|(places, _)| processes.clone().zip(places.trim_matches(['<', '>']).split(',')));
    Ok((states.len(), places.map(|(process, location)| format!("{process}.{location}")).collect()))
}

/// TChecker does not abstract a clock that is compared with a variable, and may then never finish.
fn fix_bounds(condition: &mut Expr) {
    match condition {
        Expr::Clock(test) if !matches!(*test.bound, Expr::Int(_)) => *test.bound = Expr::Int(1),
        Expr::Not(inner) => fix_bounds(inner),
        Expr::And(parts) | Expr::Or(parts) => parts.iter_mut().for_each(fix_bounds),
        _ => {}
    }
}

fn model_for_tck_reach(seed: u64, adjust: impl Fn(Shape) -> Shape) -> Automaton {
    let suitable = |shape| adjust(Shape { stopwatches: 0, differences: false, ..shape });
    let mut model = random_model(&mut Rng::with_seed(seed), suitable);
    for process in &mut model.processes {
        process.locations.iter_mut().for_each(|location| fix_bounds(&mut location.invariant));
        process.edges.iter_mut().for_each(|edge| fix_bounds(&mut edge.guard));
    }
    model
}

#[test]
fn tchecker_itself_agrees() {
    if !has_tck_reach() {
        return;
    }
    for text in [crate::tchecker::PRESS.replace(" : colour:red", ""), crate::tchecker::STATEMENTS.to_owned()]
    {
        assert_eq!(Ok(reachable(&imported(&text).automaton)), tck_reach(&text), "{text}");
    }
    let mut compared = 0;
    for seed in seeds(200) {
        let model = model_for_tck_reach(seed, |shape| shape);
        if let Ok(file) = export(&model, Format::TChecker, &ExportOptions::default()) {
            assert_eq!(Ok(reachable(&model)), tck_reach(&file.text), "seed {seed}\n{model}\n{}", file.text);
            compared += 1;
        }
    }
    assert!(compared > seeds(200).end * 3 / 4, "only {compared} models could be exported");
}

/// Checks exports of models whose updates and indices may leave their ranges. `outcome` gives the
/// reachable states of an export, or `None` if it has an error.
fn check_ranges(outcome: impl Fn(&str) -> Option<(usize, BTreeSet<String>)>) {
    let (mut sound, mut faulty) = (0, 0);
    for seed in seeds(300) {
        let model =
            model_for_tck_reach(seed, |shape| Shape { timed: true, ints: true, faults: true, ..shape });
        let Ok(file) = export(&model, Format::TChecker, &ExportOptions::default()) else { continue };
        if !file.text.contains("out_of_range") || !file.warnings.is_empty() {
            continue;
        }
        let expected = survey(&model).faults().next().is_none().then(|| reachable(&model));
        *if expected.is_some() { &mut sound } else { &mut faulty } += 1;
        assert_eq!(outcome(&file.text), expected, "seed {seed}\n{model}\n{}", file.text);
    }
    assert!(sound.min(faulty) >= seeds(10).end, "only {sound} sound and {faulty} faulty models had a trap");
}

#[test]
fn an_export_for_tchecker_leaves_a_range_exactly_when_the_model_does() {
    check_ranges(|text| {
        let model = imported(text).automaton;
        survey(&model).faults().next().is_none().then(|| reachable(&model))
    });
}

#[test]
fn tchecker_itself_stops_exactly_when_the_model_leaves_a_range() {
    if has_tck_reach() {
        let is_range_error = |error: &String| error.contains("out-of-bounds") || error.contains("SIGFPE");
        check_ranges(|text| {
            tck_reach(text).inspect_err(|error| assert!(is_range_error(error), "{error}")).ok()
        });
    }
}

#[test]
fn uppaals_own_parser_takes_the_exports() {
    let file = concat!(env!("CARGO_TARGET_TMPDIR"), "/for-utap.xml");
    std::fs::write(file, crate::support::uppaal("template P\nlocation a\nsystem system P;")).unwrap();
    if !is_installed("syntaxcheck, from UPPAAL's parser utap,", "syntaxcheck", &[file]) {
        return;
    }
    let random = seeds(200).map(|seed| random_model(&mut Rng::with_seed(seed), |shape| shape));
    let mut checked = 0;
    for model in random.chain([crate::export::at_odds_with_uppaal()]) {
        let Ok(exported) = export(&model, Format::Uppaal, &ExportOptions::default()) else { continue };
        std::fs::write(file, &exported.text).unwrap();
        let output = Command::new("syntaxcheck").arg(file).output().unwrap();
        let complaints = String::from_utf8_lossy(&output.stderr);
        let is_warning = |line: &str| ["$Strict_", "$It_may_be_needed"].iter().any(|it| line.starts_with(it));
        assert!(
            output.status.code().is_some() && complaints.lines().all(is_warning),
            "{complaints}{}",
            exported.text
        );
        checked += 1;
    }
    assert!(checked > seeds(200).end * 3 / 4, "only {checked} models could be exported");
}
