//! A counterexample in a few words, for the lens that opens it.

use irta_automata::{CourseEnding, Time};

use super::names::Names;
use crate::Witness;
use crate::facts;
use crate::facts::courses::brief_sequel;
use crate::facts::witness::{Evidence, decode};
use crate::inputs::db::{Db, File};
use crate::lowering::operations::subject;
use crate::results::prose::counted;

/// Starts with "fails". A run without a visible action is told by its length, since its word would say nothing.
pub(crate) fn failure_headline(db: &Db, file: File, witness: &Witness) -> String {
    let Ok(evidence) = decode(&witness.replay) else { return "fails".to_owned() };
    let ending = brief_sequel(evidence.ending).map(|how| format!(", it {how}")).unwrap_or_default();
    if evidence.run.steps.iter().any(|step| step.action.is_some()) {
        format!("fails{ending}: {}", written_word(db, file, witness).as_ref().unwrap_or(&witness.word))
    } else if evidence.to_acceptance {
        "fails on the empty word".to_owned()
    } else {
        let pause = if evidence.ending == CourseEnding::Timelock { "," } else { "" };
        format!("fails{ending}{pause} {}", extent(&evidence))
    }
}

fn written_word(db: &Db, file: File, witness: &Witness) -> Option<String> {
    let owner = subject(db, file, &witness.automaton).ok()?.automaton(db)?;
    Some(Names::new(db, facts::model(db, owner)?.clone(), Some(owner)).retitled(&witness.word))
}

/// How far the run goes before its ending.
fn extent(evidence: &Evidence) -> String {
    let (steps, end) = (evidence.step_count(), evidence.run.end);
    let lasting_after = |steps: u64| match steps {
        0 => "from the start".to_owned(),
        _ => format!("after {}", counted(steps, "step")),
    };
    match evidence.ending {
        CourseEnding::Loop(first) | CourseEnding::Zeno(first) => lasting_after(first as u64),
        CourseEnding::Idle => lasting_after(steps),
        CourseEnding::State | CourseEnding::Deadlock | CourseEnding::Timelock => match steps {
            0 if end == Time::ZERO => "at the start".to_owned(),
            0 => format!("at time {end}, before any step"),
            _ => format!("after {}, at time {end}", counted(steps, "step")),
        },
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{Fixture, main_path};

    #[test]
    fn a_lens_gives_the_written_word_or_else_the_length_of_the_run() {
        let text = "accepting timed automaton A { clock x
              initial location S  location T, U  location Spin invariant x <= 1  location Stop invariant x <= 9
              S -> T on tau when x == 4  T -> U on tau when x == 10  U -> U for i: 0..1 on go[i] when i == 1
              S -> Spin on tau when x == 1  Spin -> Spin on tau when x == 1 reset x  T -> Stop on tau when x == 9 }
            assert A avoids S
            assert A avoids S && x >= 3
            assert A avoids U
            assert A is empty
            assert A rejects [go[1]@10]
            assert hide(A, go[0]) rejects [go[1]@10]
            assert A after U eventually S
            assert A after Spin eventually S
            assert A after Stop eventually S";
        let lenses = Fixture::new(text).analysis().lenses(main_path()).unwrap();
        expect![[r#"
            ✗ fails at the start · simulate
            ✗ fails at time 3, before any step · simulate
            ✗ fails after 2 steps, at time 10 · simulate
            ✗ fails on the empty word · simulate
            ✗ fails: [go[1]@10] · simulate
            ✗ fails: [go[1]@10] · simulate
            ✗ fails, it waits for ever after 2 steps · simulate
            ✗ fails, it loops after 2 steps · simulate
            ✗ fails, it deadlocks, and time stops, after 2 steps, at time 9 · simulate
        "#]]
        .assert_eq(&String::from_iter(lenses.iter().skip(1).map(|lens| format!("{}\n", lens.title))));
    }
}
