//! Random requirements called `M`. The timed ones are built so that most are deterministic.

use fastrand::Rng;

struct Maker(Rng);

const COMPARISONS: &str = "< <= == != >= >";

impl Maker {
    fn one_of(&mut self, choices: &str) -> String {
        self.0.choice(Vec::from_iter(choices.split(' '))).unwrap().replace('~', " ")
    }

    fn bound(&mut self) -> String {
        self.one_of("0 1 1 2 2 3 4 n n+1 v[n%2]")
    }

    fn test(&mut self, clocks: &str) -> String {
        let (comparison, bound) = (self.one_of(COMPARISONS), self.bound());
        match self.0.u8(..8) {
            0 => format!("n {comparison} {bound}"),
            1 => format!("({} {} {})", self.test(clocks), self.one_of("&& ||"), self.test(clocks)),
            2 | 3 if clocks.contains('g') => {
                format!("{} {comparison} {bound} - {}", self.one_of("x-g[0] g[1]-x g[n%2]-x"), self.0.u8(..3))
            }
            _ => format!("{} {comparison} {bound}", self.one_of(clocks)),
        }
    }

    fn updates(&mut self) -> String {
        self.one_of("~ ~ do~n=(n+1)%3 do~n=0 do~v[n%2]=n,n=2-n do~v[0]=v[1],v[1]=3-v[0]")
    }

    fn effects(&mut self) -> String {
        let resets = self.one_of("~ reset~x reset~x reset~g[0] reset~x,g[n%2] reset~x=n reset~g[1]=2,x=1");
        format!("{resets} {}", self.updates())
    }

    fn invariant(&mut self) -> String {
        self.one_of("true true true x<=3 x<4 x<=n+2 n==0||x<=2 g[n%2]<=9 x<=5&&g[0]-x<7 x>=1 !(x>4)&&n<2")
    }

    /// Edges on the action whose guards exclude each other, and hold only `within` this.
    fn choice(&mut self, source: char, action: &str, within: &str) -> String {
        let test = self.test("x x g[0] g[n%2]");
        let guards = [format!("{within} && {test}"), format!("{within} && !({test})")];
        let edge = |guard: &String| {
            format!("{source} -> {} on {action} when {guard} {}\n", self.one_of("A B C"), self.effects())
        };
        let edges = guards.each_ref().map(edge);
        edges[..self.0.usize(1..=2)].concat()
    }

    fn process(&mut self, actions: &[&str], within: &str, may_tick: bool) -> String {
        let mut text = "clock x\n".to_owned();
        for source in ['A', 'B', 'C'] {
            let initial = if source == 'A' { "initial" } else { "" };
            let (target, effects, mut within) = (self.one_of("A B C"), self.effects(), within);
            text += &match self.0.u8(..8) {
                0..3 if may_tick => {
                    within = "x < 2";
                    format!(
                        "{initial} location {source} invariant x <= 2\n{source} -> {target} on tau when x == 2 {effects}\n"
                    )
                }
                3 if source == 'C' && (may_tick || actions[0] == "a") => {
                    text += &format!("committed location C\nC -> {target} on tau {effects}\n");
                    continue;
                }
                4 if source != 'A' => format!("{} location {source}\n", self.one_of("urgent committed")),
                _ => format!("{initial} location {source} invariant {}\n", self.invariant()),
            };
            actions.iter().for_each(|action| text += &self.choice(source, action, within));
        }
        text
    }

    fn network(&mut self) -> String {
        let ticks = self.0.u8(..3) == 0;
        let within = if ticks { "t < 3" } else { "true" };
        let (first, second) = (self.process(&["a", "s"], within, false), self.process(&["s"], within, false));
        let third = match ticks {
            true => format!(
                "initial location T invariant t <= 3 T -> T on tick when t == 3 reset t {}}} sync tau: R.tick",
                self.updates()
            ),
            false => format!(
                "initial location T T -> T on u when n == 1 do n = 2 T -> T on s when n < 2 }} {} sync u: R.u",
                self.one_of("urgent ~")
            ),
        };
        let party =
            self.one_of(if ticks { "P.s,Q.s Q.s,P.s?" } else { "P.s,Q.s?,R.s? Q.s,P.s,R.s? P.s?,Q.s?,R.s?" });
        format!(
            "clock t process P {{\n{first}}}\nprocess Q {{\n{second}}}\nprocess R {{ {third}\nsync s: {party}\n"
        )
    }

    /// It keeps the promise, and is seldom deterministic.
    fn integer_reset(&mut self, name: &str) -> String {
        let mut text = format!("automaton {name} {{ {DATA} clock x, y stopwatch w alphabet a, b\n");
        for source in ['A', 'B', 'C'] {
            let initial = if source == 'A' || self.0.u8(..6) == 0 { "initial" } else { "" };
            let (accepting, invariant) =
                (self.one_of("accepting ~"), self.one_of("true x<=2 x<=3 x<3 y<=4 w<=3"));
            let stop = if source == 'C' { "stop w" } else { "" };
            text += &format!("{initial} {accepting} location {source} invariant {invariant} {stop}\n");
            for _ in 0..self.0.u8(2..5) {
                let (target, action) = (self.one_of("A B C"), self.one_of("a a b b tau"));
                let step = match (source == 'C') != (target == "C") || self.0.bool() {
                    true => {
                        format!("x == {} {}", self.0.u8(1..4), self.one_of("reset~x reset~x,y reset~x,w"))
                    }
                    false => self.test("x y w"),
                };
                let updates = if self.0.u8(..3) == 0 { "do n = (n + 1) % 2" } else { "" };
                text += &format!("{source} -> {target} on {action} when {step} {updates}\n");
            }
        }
        text + "}\n"
    }

    /// Deterministic and integer-reset, so that its stopwatch reaches C.
    fn budget(&mut self) -> String {
        let (stop, limit) = (self.one_of("w w~when~n==0 w~when~v[n%2]>0"), self.one_of("w<=5 w<7 w<=n+4"));
        let (guard, other) = (self.test("x w"), self.test("x w"));
        format!(
            "automaton M {{ {DATA} clock x stopwatch w
               initial location A invariant {limit} stop {stop}
               location B invariant {limit} && x <= 3
               A -> A on a when {guard}
               B -> B on a when x < 3 && {other}
               A -> B on b when x == 1 || x == 2 reset x {}
               B -> A on b when x == 1 reset x, w
               B -> A on tau when x == 3 reset x {}
             }}",
            self.updates(),
            self.updates()
        )
    }
}

const DATA: &str = "int n in 0..2 int v[2] in 0..3 = [1, 2]";

pub(super) fn timed(seed: u64) -> String {
    let mut maker = Maker(Rng::with_seed(seed));
    let body =
        if seed.is_multiple_of(2) { maker.process(&["a", "b"], "true", true) } else { maker.network() };
    format!("timed automaton M {{ {DATA} clock g[2]\n{body}}}\n")
}

pub(super) fn integer_reset(seed: u64) -> String {
    let mut maker = Maker(Rng::with_seed(seed));
    match seed % 4 {
        0 => maker.budget(),
        1 => {
            let operation = maker.one_of("union(K,L) intersect(K,L) hide(K,b) hide(union(K,L),a)");
            format!("{}{}automaton M = {operation}\n", maker.integer_reset("K"), maker.integer_reset("L"))
        }
        _ => maker.integer_reset("M"),
    }
}

pub(super) fn pattern(seed: u64) -> String {
    let patterns =
        "Response(a,b,N) Precedence(a,b,N) Separation(a,b,N) Heartbeat(a,N) Rate(a,3,N) Periodic(a,N,1)";
    let (pattern, bound) =
        (patterns.split(' ').nth(seed as usize % 6).unwrap(), Rng::with_seed(seed).u8(2..6));
    format!("import \"std:patterns\"\nconst N = {bound}\nautomaton M = {pattern}\n")
}
