//! Families of models of any size, for tests and benchmarks.

/// An alarm came exactly `ticks` ago: `2^(ticks + 2)` locations in the paper's deterministic form.
pub(crate) fn lookback(ticks: u64, scale: u64) -> String {
    let delay = ticks * scale;
    format!(
        "automaton Lookback {{
  clock t, x
  initial location Watch
  location Armed
  accepting location Hit
  Watch -> Watch on alarm, quiet when t == {scale} reset t
  Watch -> Armed on alarm when t == {scale} reset t, x
  Armed -> Armed on alarm, quiet when t == {scale} && x < {delay} reset t
  Armed -> Hit on alarm, quiet when x == {delay} reset t
}}
"
    )
}

/// Fischer's mutual exclusion protocol.
pub(crate) fn fischer(processes: usize, scale: u64) -> String {
    let process = |id| {
        format!(
            "  process P{id} {{
    clock x
    initial accepting location Idle
    location Claiming invariant x <= K
    location Waiting, Critical
    Idle -> Claiming on try when owner == 0 reset x
    Claiming -> Waiting on claim reset x do owner = {id}
    Waiting -> Claiming on retry when owner == 0 reset x
    Waiting -> Critical on enter when x > K && owner == {id}
    Critical -> Idle on leave do owner = 0
  }}
"
        )
    };
    let body: String = (1..=processes).map(process).collect();
    format!("const K = {}\ntimed automaton Fischer {{\n  int owner in 0..{processes}\n{body}}}\n", 10 * scale)
}

/// A ring of locations with shortcuts, so that every one is near the start.
pub(crate) fn ring(edges: usize) -> String {
    let locations = edges / 2;
    let location = |index| {
        let (kind, next, far) = (if index == 0 { "initial accepting " } else { "" }, index + 1, 2 * index);
        format!(
            "  {kind}location L{index}
  L{index} -> L{} on step when x == 1 reset x
  L{index} -> L{} on jump when x == 2 reset x
",
            next % locations,
            far % locations
        )
    };
    format!("automaton Ring {{\n  clock x\n{}}}\n", (0..locations).map(location).collect::<String>())
}

/// One line, with a warning for every edge.
pub(crate) fn dead_edges(edges: usize) -> String {
    let edges: String = (0..edges).map(|index| format!(" S -> S on a when x > {};", index + 1)).collect();
    format!("automaton Dead {{ clock x; initial accepting location S invariant x <= 1;{edges} }}\n")
}

/// Networks whose plain subset constructions have over 200,000 sets.
pub(crate) const ONE_LOCATION_SUFFICES: &str = include_str!("models/one-location-suffices.irta");
pub(crate) const THIRTEEN_SUFFICE: &str = include_str!("models/thirteen-suffice.irta");

/// Fischer's protocol as a template, with its assertion. It holds unless `wait` is below 10.
pub(crate) fn fischer_template(processes: usize, wait: u64) -> String {
    format!(
        "type Id = 1..{processes}
timed automaton Fischer {{
  int owner in 0..{processes}
  process P(id: Id) {{
    clock x
    initial accepting location Idle
    location Claiming invariant x <= 10
    location Waiting, Critical
    Idle -> Claiming on try when owner == 0 reset x
    Claiming -> Waiting on claim reset x do owner = id
    Waiting -> Claiming on retry when owner == 0 reset x
    Waiting -> Critical on enter when x > {wait} && owner == id
    Critical -> Idle on leave do owner = 0
  }}
}}
assert Fischer avoids exists (i: Id, j: Id) i != j && P(i).Critical && P(j).Critical
"
    )
}

/// A watchdog that bites after so many ticks without a kick.
pub(crate) fn watchdog(ticks: u64) -> String {
    format!(
        "automaton Watchdog {{
  clock tick, idle
  initial accepting location Up invariant tick <= 1
  accepting location Down
  Up -> Up on tau when tick == 1 && idle < {ticks} reset tick
  Up -> Up on kick when tick == 1 reset tick, idle
  Up -> Down on bite when idle == {ticks}
}}
"
    )
}

/// Two timers that start at any instant, so that an approximation has two counters. `Late` is not reachable.
pub(crate) fn relay(scale: u64) -> String {
    let [one, two, four, six, seven, nine] = [1, 2, 4, 6, 7, 9].map(|bound| bound * scale);
    format!(
        "timed automaton Relay {{
  clock x, y
  initial accepting location Idle invariant x <= {two}
  accepting location Busy invariant y <= {six}
  accepting location Slow, Late
  Idle -> Busy on start when x >= {one} reset y
  Busy -> Idle on finish when y >= {four} reset x
  Busy -> Slow on warn when x > {seven}
  Busy -> Late on fail when x > {nine}
}}
"
    )
}
