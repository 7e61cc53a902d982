//! Assertions with a `timed` specification, and `satisfies`.

use expect_test::expect;

use crate::Limits;
use crate::fixture::Fixture;

const MODELS: &str = "
    timed automaton Spec {
      clock x
      initial accepting location Idle
      accepting location Busy
      Idle -> Busy on req reset x
      Busy -> Idle on ack when x <= 5
    }
    timed automaton Impl {
      clock y
      initial accepting location I
      accepting location B invariant y <= 4
      I -> B on req reset y
      B -> I on ack when y >= 1
    }
    accepting timed automaton Mortal {
      clock y
      initial location I
      location B invariant y <= 4
      location Dead
      I -> B on req reset y
      B -> I on ack when y >= 1
      B -> Dead on crash
    }
    accepting timed automaton Deadline {
      clock x
      initial location Idle
      location Busy invariant x <= 5
      Idle -> Busy on req reset x
      Busy -> Idle on ack
    }
    accepting timed automaton Either {
      clock x
      initial location Idle
      location Fast invariant x < 3
      location Slow invariant x <= 5
      Idle -> Fast on req reset x
      Idle -> Slow on req reset x
      Fast -> Idle on ack
      Slow -> Idle on ack when x > 2
    }
    accepting timed automaton Frozen {
      clock t
      initial location I invariant t <= 1
      location B invariant t <= 1
      I -> B on req
      B -> I on ack
    }
    accepting automaton Quiet { alphabet req, ack initial location S }
    accepting automaton NoCrash { alphabet crash initial location S }
";

fn fixture(assertion: &str) -> Fixture {
    let mut fixture = Fixture::new(&format!("{MODELS}$0assert {assertion}"));
    fixture.host.set_limits(Limits { max_states: 5_000, ..Limits::default() });
    fixture
}

#[test]
fn each_verdict_says_what_went_wrong() {
    let assertions = [
        "Impl refines Spec",
        "Spec refines Impl",
        "Spec equals Deadline",
        "Spec is universal",
        "intersect(Impl, complement(Spec)) is empty",
        "complement(Spec) accepts [req@0, ack@5.5]",
        "complement(Either) is empty",
        "Impl satisfies Deadline",
        "Impl satisfies Either",
        "Mortal satisfies Deadline",
        "Mortal satisfies Either",
        "Deadline satisfies Impl",
        "Deadline satisfies Either",
        "Mortal satisfies NoCrash",
        "Impl satisfies NoCrash",
        "Quiet satisfies Deadline",
        "Quiet satisfies Quiet",
        "Impl satisfies union(Quiet, Deadline)",
        "Mortal satisfies intersect(Spec, NoCrash)",
        "Impl satisfies complement(Spec)",
        "Frozen satisfies Deadline",
        "hide(Spec, req, ack) is universal",
    ];
    let outcome = |assertion: &str| {
        let found = fixture(assertion).diagnostics();
        let lines = found.iter().map(|it| format!("  {}: {}\n", it.code.name(), it.message));
        format!("{assertion}\n{}", String::from_iter(lines))
    };
    expect![[r#"
        Impl refines Spec
        Spec refines Impl
          assertion-failed: `Spec` accepts [req@0, ack@0], but `Impl` rejects it: it goes wrong with `ack` at 0; expected `ack` in [1, 4]
        Spec equals Deadline
        Spec is universal
          assertion-failed: `Spec` is not universal: it rejects [ack@0]: it goes wrong with `ack` at 0; expected `req` at 0 or later
        intersect(Impl, complement(Spec)) is empty
        complement(Spec) accepts [req@0, ack@5.5]
        complement(Either) is empty
          unsupported: `Either` is declared `timed` and is not deterministic, so it may have no complement
        Impl satisfies Deadline
        Impl satisfies Either
        Mortal satisfies Deadline
          assertion-failed: `Mortal` breaks `Deadline` by waiting until 6 after [req@0, crash@0]: `ack` was due by 5
        Mortal satisfies Either
          assertion-failed: `Mortal` breaks `Either` by waiting until 6 after [req@0, crash@4]: `ack` was due by 5
        Deadline satisfies Impl
          assertion-failed: `Deadline` breaks `Impl` with [req@0, ack@0]: `ack` is not allowed at 0; expected `ack` in [1, 4]
        Deadline satisfies Either
          undecided: whether this holds is undecided, because `Either` is not deterministic, its approximations do not decide down to a tick of 0.03125, and with a finer one the search needs more than 5000 states
        Mortal satisfies NoCrash
          assertion-failed: `Mortal` breaks `NoCrash` with [req@0, crash@0]: `crash` is not allowed at 0
        Impl satisfies NoCrash
          vacuous-assertion: this may hold only because `NoCrash` is about `crash`, which is no action of `Impl`
        Quiet satisfies Deadline
          vacuous-assertion: this may hold only because `Deadline` is about `req`, which no run of `Quiet` has
        Quiet satisfies Quiet
        Impl satisfies union(Quiet, Deadline)
        Mortal satisfies intersect(Spec, NoCrash)
          assertion-failed: `Mortal` breaks `intersect(Spec, NoCrash)` with [req@0]: `req` is not allowed at 0
          vacuous-assertion: as an operand, `Spec` refuses `crash`, which is not in its alphabet; give each requirement an assertion of its own
        Impl satisfies complement(Spec)
          unsupported: a requirement ignores acceptance, and a complement means nothing without it
        Frozen satisfies Deadline
          vacuous-assertion: this holds only because `Frozen` has no run in which time diverges
        hide(Spec, req, ack) is universal
    "#]].assert_eq(&assertions.map(outcome).concat());
}

#[test]
fn hover_names_the_argument() {
    let assertions =
        ["Impl refines Spec", "Impl satisfies Either", "Mortal satisfies Either", "Quiet equals Spec"];
    expect![[r#"
        - **Holds**: `Impl` accepts no word that `Spec` rejects.
        - **Argument**: `Spec` is deterministic, so it has a complement and this is exact.

        - **Holds**: `Impl` never acts, or stays silent, where `Either` does not allow it.
        - **Argument**: `Either` is not deterministic, but this holds even for its under-approximation with a tick of 0.5.

        - **Fails**: `Mortal` breaks `Either` by waiting until 6 after \[req@0, crash@4\]: `ack` was due by 5.
        - **Argument**: `Either` is not deterministic; its over-approximation with a tick of 1 gave the counterexample, and `Either` itself confirms it.
        - **Trace** of `Mortal`:
          ```irta
          step  time  action  moves      changes
             1  0     req     I -> B     reset y
             2  4     crash   B -> Dead
          at time 6: Dead
            clocks: y = 6
          ```

        - **Fails**: `Spec` accepts \[req@0\], but `Quiet` rejects it: it goes wrong with `req` at 0.
        - **Argument**: `Quiet` resets its clocks at integer instants, so it can be determinized and this is exact.
        - **Trace** of `Spec`:
          ```irta
          step  time  action  moves         changes
             1  0     req     Idle -> Busy  reset x
          at time 0: Busy
            clocks: x = 0
          ```"#]].assert_eq(&assertions.map(|assertion| fixture(assertion).hover()).join("\n\n"));
}
