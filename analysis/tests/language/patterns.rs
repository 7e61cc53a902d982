//! Each pattern against its sentence, which is written here as a predicate on words.

use irta_analysis::{Outcome, PATTERNS_TEXT};
use irta_automata::{Budget, Time};

use crate::{all_hold, analysed, outcomes, path, seeds};

/// Times count in halves, so that they fall between the bounds as well as on them.
type Event = (char, u64);

#[derive(Clone, Copy, Debug)]
enum Pattern {
    Response(char, char, u64),
    Precedence(char, char, u64),
    Separation(char, char, u64),
    Heartbeat(u64),
    Rate(usize, u64),
    Periodic(u64, u64),
}

impl Pattern {
    /// Every pattern with small bounds, zero among them.
    fn all() -> Vec<Pattern> {
        let mut all = Vec::new();
        for bound in 0..4 {
            for second in ['a', 'b'] {
                let kinds = [Pattern::Response, Pattern::Precedence, Pattern::Separation];
                all.extend(kinds.map(|kind| kind('a', second, bound)));
            }
            all.push(Pattern::Heartbeat(bound));
            all.extend((1..4).map(|count| Pattern::Rate(count, bound)));
            all.extend((0..bound).map(|jitter| Pattern::Periodic(bound, jitter)));
        }
        all
    }

    /// With its times multiplied by `scale`.
    fn call(self, scale: u64) -> String {
        match self {
            Pattern::Response(a, b, n) => format!("Response({a}, {b}, {n} * {scale})"),
            Pattern::Precedence(a, b, n) => format!("Precedence({a}, {b}, {n} * {scale})"),
            Pattern::Separation(a, b, n) => format!("Separation({a}, {b}, {n} * {scale})"),
            Pattern::Heartbeat(n) => format!("Heartbeat(a, {n} * {scale})"),
            Pattern::Rate(k, n) => format!("Rate(a, {k}, {n} * {scale})"),
            Pattern::Periodic(p, j) => format!("Periodic(a, {p} * {scale}, {j} * {scale})"),
        }
    }

    fn actions(self) -> Vec<char> {
        match self {
            Pattern::Response(a, b, _) | Pattern::Precedence(a, b, _) | Pattern::Separation(a, b, _) => {
                vec![a, b]
            }
            Pattern::Heartbeat(_) | Pattern::Rate(..) | Pattern::Periodic(..) => vec!['a'],
        }
    }

    /// Whether nothing is wrong by the time `end`, at which more may still happen.
    fn holds(self, word: &[Event], end: u64) -> bool {
        let times =
            |part: &[Event], action| Vec::from_iter(part.iter().filter(|it| it.0 == action).map(|it| it.1));
        let each = |action, rule: &dyn Fn(usize, u64) -> bool| {
            word.iter().enumerate().all(|(index, it)| it.0 != action || rule(index, it.1))
        };
        let all = times(word, 'a');
        match self {
            Pattern::Response(a, b, n) => each(a, &|index, at| {
                end <= at + 2 * n || times(&word[index + 1..], b).iter().any(|&answer| answer <= at + 2 * n)
            }),
            Pattern::Precedence(a, b, n) => {
                each(b, &|index, at| times(&word[..index], a).iter().any(|&cause| at - cause <= 2 * n))
            }
            Pattern::Separation(a, b, n) => {
                each(b, &|index, at| times(&word[..index], a).iter().all(|&earlier| at - earlier >= 2 * n))
            }
            Pattern::Heartbeat(n) => {
                [&[0], &all[..], &[end]].concat().windows(2).all(|it| it[1] - it[0] <= 2 * n)
            }
            Pattern::Rate(k, n) => all.windows(k + 1).all(|it| it[k] - it[0] >= 2 * n),
            Pattern::Periodic(p, j) => {
                let is_met = |k: u64| {
                    let window = 2 * k * p..=2 * (k * p + j);
                    let count = all.iter().filter(|at| window.contains(at)).count();
                    count == 1 || (count == 0 && end <= *window.end())
                };
                all.iter().all(|at| at % (2 * p) <= 2 * j) && (0..=end / (2 * p)).all(is_met)
            }
        }
    }

    /// A finite word is all that happens, so it must also have answered every request.
    fn accepts(self, word: &[Event]) -> bool {
        let last = word.last().map_or(0, |it| it.1);
        self.holds(word, if matches!(self, Pattern::Response(..)) { u64::MAX } else { last })
    }

    /// A word and an end time. Most steps keep to the pattern, or few words would get far.
    fn sample(self, rng: &mut fastrand::Rng) -> (Vec<Event>, u64) {
        let (mut word, mut now) = (Vec::new(), 0);
        for _ in 0..rng.usize(..9) {
            let event = (0..4)
                .map(|_| (rng.choice(self.actions()).unwrap(), now + rng.u64(..8) * rng.u64(..3).min(1)));
            let events = Vec::from_iter(event);
            let fits = |&event: &Event| self.holds(&[&word[..], &[event]].concat(), event.1);
            let event = events.iter().copied().find(fits).filter(|_| rng.u8(..8) > 0).unwrap_or(events[0]);
            word.push(event);
            now = event.1;
        }
        (word, now + rng.u64(..8))
    }
}

fn time(halves: u64) -> Time {
    Time::fraction(halves.into(), 2).unwrap()
}

#[test]
fn each_accepts_the_words_of_its_sentence() {
    let mut accepted = [0; 2];
    for seed in seeds(2) {
        let mut rng = fastrand::Rng::with_seed(seed);
        for pattern in Pattern::all() {
            let mut text = format!("import \"std:patterns\" automaton R = {}\n", pattern.call(1));
            for _ in 0..12 {
                let (word, _) = pattern.sample(&mut rng);
                let events = Vec::from_iter(word.iter().map(|(action, at)| format!("{action}@{at}/2")));
                accepted[usize::from(pattern.accepts(&word))] += 1;
                let verb = if pattern.accepts(&word) { "accepts" } else { "rejects" };
                text += &format!("assert R {verb} [{}]\n", events.join(", "));
            }
            all_hold(&text);
        }
    }
    assert!(accepted.iter().all(|&count| count > 100), "{accepted:?}");
}

#[test]
fn each_has_a_run_for_as_long_as_its_sentence_holds() {
    // A monitor refuses what no accepted word continues, so here every location accepts.
    let library = PATTERNS_TEXT.replace("\ntimed automaton", "\naccepting timed automaton");
    let (budget, mut held) = (Budget::default(), [0; 2]);
    for pattern in Pattern::all() {
        let analysis = analysed(&format!("{library}automaton R = {}", pattern.call(1)));
        let system = analysis.system(path(), "R").unwrap().unwrap();
        let number =
            |action: char| system.alphabet().iter().position(|it| *it == action.to_string()).unwrap();
        for seed in seeds(100) {
            let (word, end) = pattern.sample(&mut fastrand::Rng::with_seed(seed));
            let mut monitor = system.monitor(&budget).unwrap();
            let lasts = word.iter().all(|&(action, at)| monitor.step(number(action), time(at)).unwrap())
                && monitor.deadline_before(time(end)).unwrap().is_none();
            assert_eq!(lasts, pattern.holds(&word, end), "seed {seed}: {pattern:?} on {word:?} until {end}");
            held[usize::from(lasts)] += 1;
        }
    }
    assert!(held.iter().all(|&count| count > 50), "{held:?}");
}

/// An automaton whose one run has the word and lasts until `end`, in a unit of which a half is 1.
fn playing(name: &str, word: &[Event], end: u64) -> String {
    let mut text = format!("accepting timed automaton {name} {{ clock x alphabet a, b initial ");
    for (index, (action, at)) in word.iter().enumerate() {
        text += &format!(
            "location L{index} invariant x <= {at} L{index} -> L{} on {action} when x == {at} ",
            index + 1
        );
    }
    text + &format!("location L{} invariant x <= {end} }}\n", word.len())
}

#[test]
fn each_is_satisfied_by_the_runs_of_its_sentence() {
    for pattern in Pattern::all() {
        let (mut text, mut expected) = ("import \"std:patterns\"\n".to_owned(), Vec::new());
        for seed in seeds(6) {
            let (word, end) = pattern.sample(&mut fastrand::Rng::with_seed(!seed));
            text += &playing(&format!("W{seed}"), &word, end);
            text += &format!("assert W{seed} satisfies {}\n", pattern.call(2));
            expected.push(if pattern.holds(&word, end) { Outcome::Holds } else { Outcome::Fails });
        }
        assert_eq!(outcomes(&text), expected, "{text}");
    }
}

#[test]
fn each_is_deterministic_and_has_no_diagnostic() {
    let claims = Pattern::all().into_iter().map(|it| format!("assert {} is deterministic\n", it.call(1)));
    let text = format!("import \"std:patterns\"\n{}", claims.collect::<String>());
    assert_eq!(outcomes(&text), vec![Outcome::Holds; Pattern::all().len()]);
    assert_eq!(analysed(&text).diagnostics(path()).unwrap(), []);
    assert_eq!(analysed(PATTERNS_TEXT).diagnostics(path()).unwrap(), []);
    assert_eq!(irta_syntax::format(&irta_syntax::parse(PATTERNS_TEXT)).unwrap(), []);
}

#[test]
fn the_largest_arguments_are_within_the_limits() {
    let text = "import \"std:patterns\" const MOST = 1000000000000
        automaton Often = Periodic(a, MOST, MOST - 1)
        assert Often accepts [a@999999999999, a@1000000000000]
        assert Rate(a, 1000, MOST) accepts [a@0, a@0]
        assert Response(a, b, MOST) rejects [a@0, b@1000000000000.5]";
    all_hold(text);
    assert_eq!(analysed(text).stats(path(), "Often").unwrap().unwrap().integer_reset, Some(true));
}
