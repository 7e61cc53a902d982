//! Exports of models with templates, types and functions.

mod c;
mod programs;
mod questions;
mod structure;
mod tikz;

use std::path::Path;

use irta_analysis::{Host, Outcome};
use irta_automata::routines::FlatModel;
use irta_automata::{Budget, System};
use irta_formats::export_as_written;

use self::programs::Maker;
use crate::optional::is_installed;
use crate::support::{Folder, Output};

const FILE: &str = "m.irta";

fn seeds(count: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    setting("IRTA_SEED").map_or(0..count * setting("IRTA_SEEDS").unwrap_or(1), |seed| seed..seed + 1)
}

fn host(text: &str) -> Host {
    let mut host = Host::new();
    host.set_file(Path::new(FILE), text);
    host
}

#[track_caller]
fn as_written(text: &str) -> irta_analysis::AsWritten {
    let analysis = host(text).snapshot();
    let name = analysis.automaton_names(Path::new(FILE)).unwrap().remove(0);
    analysis.as_written(Path::new(FILE), &name).unwrap().map(Option::unwrap).unwrap_or_else(|failure| {
        let folder = Folder::with_model(text);
        panic!("{failure}: {}\n{text}", folder.irta("check m.irta").stdout)
    })
}

/// The number of discrete states, whether each location is reached, and whether some step goes wrong.
fn behaviour(model: FlatModel) -> (usize, Vec<bool>, bool) {
    let survey = System::of_model(model.clone(), None).survey(&Budget::default()).unwrap();
    let reached = model.locations().map(|(at, _)| survey.is_reachable(at).unwrap()).collect();
    (survey.discrete_states().unwrap(), reached, survey.faults().next().is_some())
}

fn imported(exported: &str) -> String {
    Folder::new().irta_with_input("import -", exported).exits(0).stdout
}

/// Whether each of the first assertions holds, where it has a verdict.
fn verdicts(text: &str, count: usize) -> Vec<Option<bool>> {
    let analysis = host(text).snapshot();
    let verdict = |index| match analysis.answer(Path::new(FILE), index).unwrap().unwrap().outcome {
        Outcome::Holds => Some(true),
        Outcome::Fails => Some(false),
        _ => None,
    };
    (0..count).map(verdict).collect()
}

#[track_caller]
fn structured(text: &str, observer: bool) -> String {
    let written = as_written(text);
    let exported = export_as_written(&written.program, &written.model, observer);
    exported.unwrap_or_else(|error| panic!("{error} in\n{text}")).text
}

#[test]
fn random_models_come_back_from_uppaal_with_their_states_and_verdicts() {
    for seed in seeds(30) {
        let text = Maker::new(seed, true).model();
        let back = imported(&structured(&text, false));
        let findings = |text| (behaviour(as_written(text).model), verdicts(text, 2));
        assert_eq!(findings(&back), findings(&text), "IRTA_SEED={seed}\n{text}\n{back}");
    }
}

#[test]
fn random_models_do_the_same_without_their_routines() {
    let (mut written, mut sound) = (0, 0);
    for seed in seeds(30) {
        let text = Maker::new(seed, false).model();
        let expected = behaviour(as_written(&text).model);
        let flat = match host(&text).snapshot().model(Path::new(FILE), "M").unwrap() {
            Ok(flat) => flat.automaton,
            Err(failure) => {
                let is_a_limit =
                    ["the reset of", "too large"].iter().any(|it| failure.to_string().contains(it));
                assert!(is_a_limit, "IRTA_SEED={seed}: {failure}");
                continue;
            }
        };
        assert_eq!(behaviour(flat.clone().into()), expected, "IRTA_SEED={seed}\n{text}\n{flat}");
        (written, sound) = (written + 1, sound + usize::from(!expected.2));
    }
    let tried = seeds(30).count();
    assert!(tried == 1 || (written > tried / 2 && sound > tried / 4), "{written} and {sound} of {tried}");
}

#[test]
fn uppaals_own_parser_takes_the_structure() {
    let folder = Folder::new();
    let write = |seed| {
        let exported = structured(&Maker::new(seed, true).model(), seed % 2 == 0);
        folder.write("m.xml", &exported);
        exported
    };
    folder.write("m.xml", structured("automaton A { initial location L }", false));
    if !is_installed(
        "syntaxcheck, from UPPAAL's parser utap,",
        "syntaxcheck",
        &[folder.path("m.xml").to_str().unwrap()],
    ) {
        return;
    }
    for seed in seeds(60) {
        let exported = write(seed);
        let complaints = Output::of(folder.command("syntaxcheck", "m.xml"), &[]).stderr;
        let is_warning = |line: &str| ["$Strict_", "$It_may_be_needed"].iter().any(|it| line.starts_with(it));
        assert!(complaints.lines().all(is_warning), "IRTA_SEED={seed}: {complaints}{exported}");
    }
}
