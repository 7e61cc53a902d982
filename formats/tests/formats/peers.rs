//! Other people's models, read from `$IRTA_PEERS` or `../shared/peers` where that folder exists.

use std::fs;
use std::path::Path;

use irta_formats::{ExportOptions, Format, export};

use crate::optional::Peers;
use crate::support::{imported, reachable, translated};

/// Larger models take minutes without optimisation.
const QUICK_STATES: usize = 2_000;

fn peers(folder: &str, table: &str) -> Option<Peers> {
    Peers::find(&Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), folder, table)
}

fn check_tchecker_models(large: bool) {
    let Some(Peers { folder, rows }) = peers("tchecker", "expected.tsv") else { return };
    let is_chosen = |row: &&Vec<String>| (row[1].parse::<usize>().unwrap() > QUICK_STATES) == large;
    assert!(rows.iter().any(|row| is_chosen(&row)), "no model has the size for this test");
    for row in rows.iter().filter(is_chosen) {
        let expected = (row[1].parse().unwrap(), row[2].split(' ').map(str::to_owned).collect());
        let model = imported(&fs::read_to_string(folder.join(&row[0])).unwrap()).automaton;
        assert_eq!(reachable(&model), expected, "{}", row[0]);
        for format in [Format::TChecker, Format::Uppaal].into_iter().filter(|_| !large) {
            let text = export(&model, format, &ExportOptions::default()).unwrap().text;
            assert_eq!(reachable(&imported(&text).automaton).0, expected.0, "{} through {format}", row[0]);
        }
    }
}

#[test]
fn tchecker_models_have_the_expected_states() {
    check_tchecker_models(false);
}

#[test]
#[ignore = "slow without optimisation"]
fn large_tchecker_models_have_the_expected_states() {
    check_tchecker_models(true);
}

#[test]
fn uppaal_models_import() {
    let Some(Peers { folder, rows }) = peers("uppaal", "SOURCES.tsv") else { return };
    for row in rows {
        let model = translated(&fs::read_to_string(folder.join(&row[0])).unwrap());
        assert!(model.instance.model.edges().count() > 0, "{}", row[0]);
    }
}
