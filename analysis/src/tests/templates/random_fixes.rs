//! Every quick fix on seeded random texts with templates, functions and channels.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::fixture::{Fixture, main_path};
use crate::tests::random_models::seeds;
use crate::{Code, Diagnostic, Limits, Severity, TextEdit};

fn text(rng: &mut Rng) -> String {
    let mut pick = |options: &[&str]| options[rng.usize(..options.len())].to_owned();
    let mut edges = String::new();
    for head in ["S -> T", "T -> S"] {
        let clock = pick(&["x", "y[id]", "c", "y[n]"]);
        let bound = pick(&["1", "2", "DUE[id]", "id + 1", "(n > 0 ? 1 : 2)", "max(id, 1)"]);
        edges += &[
            format!("    {head}"),
            pick(&[" on a[id]", " on go[id]!", " on go[n]?", " for i: Id on b[i]", " on tau, lost!"]),
            pick(&[
                "",
                " when $ <= #",
                " when # <= $ <= # + 1",
                " when $ == #",
                " when $ < # && forall (j: Id) j != n + 2",
            ])
            .replace('$', &clock)
            .replace('#', &bound),
            pick(&["", " reset $", " reset $ = 1", " reset spare[id], $", " reset spare[n] = id"])
                .replace('$', &clock),
            pick(&["\n", "\n", " do n = 1 - n\n", " do restart(x)\n"]),
        ]
        .concat();
    }
    format!(
        "type Id = 0..1\nconst DUE[Id] = [{}, 2]\n{}automaton A {{\n  clock y[Id], z[Id], spare[Id]\n  var n: Id\n  \
         channel go[Id], lost\n  function restart(k: clock) {{ if n == 0 {{ reset k }} }}\n  \
         process W(id: Id, c: clock) {{\n    clock x\n    initial location S\n    location T{}\n{edges}  }}\n  \
         process P(id: Id) = W(id, z[id])\n}}\n",
        pick(&["1", "1", "1", "1", "0.5"]),
        pick(&["", "accepting "]),
        pick(&["", " invariant x <= DUE[id]"]),
    )
}

fn fixture(text: &str) -> Fixture {
    let mut fixture = Fixture::new(text);
    fixture.host.set_limits(Limits { max_states: 300, timeout: None, ..Limits::default() });
    fixture
}

#[test]
fn a_fix_mends_its_finding_and_leaves_a_readable_model() {
    let mut applied: BTreeMap<String, usize> = BTreeMap::new();
    for seed in seeds(24) {
        let before = fixture(&text(&mut Rng::with_seed(seed)));
        println!("seed {seed}:\n{}", before.text);
        let line = |text: &str, found: &Diagnostic| text[..found.range.start().into()].lines().count();
        let everything = crate::TextRange::up_to(crate::TextSize::of(&before.text));
        for found in before.analysis().quick_fixes(main_path(), everything).unwrap() {
            for fix in &found.fixes {
                let after = fixture(&TextEdit::apply(&fix.edits, &before.text));
                let kind = fix.title.split(' ').next().unwrap();
                let left = if kind == "Make" { after.diagnostics() } else { after.quick() };
                let is_unreadable = |it: &&Diagnostic| {
                    it.severity() == Severity::Error
                        && !matches!(it.code, Code::NonIntegerReset | Code::OutOfRange)
                };
                let is_same = |it: &&Diagnostic| match kind {
                    "Pin" | "Drop" => {
                        it.code == found.code && line(&after.text, it) == line(&before.text, &found)
                    }
                    "Declare" => it.code == found.code,
                    _ => it.message == found.message && !fix.title.contains("open") && kind != "Count",
                };
                // A fraction in a constant hides no other error, but stays through the other fixes.
                let is_old = |it: &&Diagnostic| it.code == Code::NonIntegerConstant && kind != "Rescale";
                let wrong = left.iter().find(|it| (is_unreadable(it) && !is_old(it)) || is_same(it));
                assert_eq!(wrong, None, "{}\n{}", fix.title, after.text);
                *applied.entry(kind.to_owned()).or_default() += 1;
            }
        }
    }
    for kind in ["Declare", "Drop", "Make", "Pin", "Remove", "Rescale"] {
        assert!(applied.contains_key(kind), "no fix starts with {kind}: {applied:?}");
    }
}
