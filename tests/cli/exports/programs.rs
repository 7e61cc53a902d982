//! Random models with templates, channels, records and functions. A counter of steps keeps them small.

use fastrand::Rng;

pub(super) struct Maker {
    rng: Rng,
    /// The numbers that can be read here, and those within 0..3 that can be assigned.
    readable: Vec<String>,
    writable: Vec<String>,
    /// How many of the functions `pure0`, `pure1` and `act0`, `act1` can be called.
    pure: usize,
    acts: usize,
    has_effects: bool,
    sets_clocks: bool,
    locals: usize,
}

impl Maker {
    pub(super) fn new(seed: u64, sets_clocks: bool) -> Maker {
        let readable = ["n", "k", "flag", "pair.a", "N", "total()"].map(String::from).into();
        let rng = Rng::with_seed(seed);
        Maker {
            rng,
            readable,
            writable: Vec::new(),
            pure: 0,
            acts: 0,
            has_effects: false,
            sets_clocks,
            locals: 0,
        }
    }

    fn one_of(&mut self, choices: &str) -> String {
        self.rng.choice(Vec::from_iter(choices.split(' '))).unwrap().to_owned()
    }

    fn with<T>(&mut self, readable: &str, writable: &str, make: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.readable.len(), self.writable.len());
        self.readable
            .extend(readable.split_whitespace().chain(writable.split_whitespace()).map(String::from));
        self.writable.extend(writable.split_whitespace().map(String::from));
        let made = make(self);
        self.readable.truncate(before.0);
        self.writable.truncate(before.1);
        made
    }

    fn fresh(&mut self) -> String {
        self.locals += 1;
        format!("t{}", self.locals)
    }

    /// Nearly always within `0..count`.
    fn below(&mut self, count: u8, depth: u8) -> String {
        match self.rng.u8(..60) {
            0 => "n".to_owned(),
            1..15 => self.rng.u8(..count).to_string(),
            _ => format!("abs({}) % {count}", self.number(depth)),
        }
    }

    fn cell(&mut self, depth: u8) -> String {
        match self.rng.u8(..3) {
            0 => format!("row[{}]", self.below(2, depth)),
            1 => format!("grid[1 + {}][{}]", self.below(2, depth), self.below(2, depth)),
            _ => format!("pairs[{}].a", self.below(2, depth)),
        }
    }

    fn number(&mut self, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.rng.u8(..4) == 0 {
                self.rng.u8(..4).to_string()
            } else {
                self.rng.choice(&self.readable).unwrap().clone()
            };
        };
        match self.rng.u8(..14) {
            0..3 => format!("({} {} {})", self.number(depth), self.one_of("+ - * & | ^"), self.number(depth)),
            3 => format!("({} {} {})", self.number(depth), self.one_of("/ % << >> **"), self.one_of("k 2")),
            4 => format!("{}({}, {})", self.one_of("min max"), self.number(depth), self.number(depth)),
            5 => format!("({} ? {} : {})", self.test(depth), self.number(depth), self.number(depth)),
            6 => format!("{}({})", self.one_of("- ~ !"), self.number(depth)),
            7 | 8 => self.cell(depth),
            9 => format!("COST[{}]", self.below(2, depth)),
            10 | 11 if self.pure > 0 => {
                format!("pure{}({}, pair)", self.rng.usize(..self.pure), self.below(4, depth))
            }
            12 => {
                let bound = self.fresh();
                format!("(sum ({bound}: Id) {})", self.with(&bound, "", |this| this.number(depth)))
            }
            _ => self.number(0),
        }
    }

    fn test(&mut self, depth: u8) -> String {
        match (self.rng.u8(..9), depth.checked_sub(1)) {
            (0 | 1, Some(depth)) => {
                format!("({} {} {})", self.test(depth), self.one_of("&& ||"), self.test(depth))
            }
            (2, Some(depth)) => {
                let (quantifier, bound) = (self.one_of("forall exists"), self.fresh());
                let body = self.with(&format!("{bound} row[{bound}]"), "", |this| this.test(depth));
                format!("({quantifier} ({bound}: Id) {body})")
            }
            (3, _) => format!("(pair {} {})", self.one_of("== !="), self.one_of("pairs[0] pairs[flag] wide")),
            (4, _) => format!("(0 < {} <= {})", self.number(0), self.number(0)),
            _ => format!("({} {} {})", self.number(depth), self.one_of("< <= == != >= >"), self.number(0)),
        }
    }

    fn timing(&mut self, depth: u8) -> String {
        let (clock, comparison) = (self.one_of("x x g[0] g[flag]"), self.one_of("< <= == != >= >"));
        match (self.rng.u8(..9), depth.checked_sub(1)) {
            (0..3, Some(depth)) => {
                format!("({} {} {})", self.timing(depth), self.one_of("&& ||"), self.timing(depth))
            }
            (3, Some(depth)) => {
                format!("!({} {} {})", self.test(0), self.one_of("&& ||"), self.timing(depth))
            }
            (4, _) => format!("(exists (j: Id) g[j] {} COST[j])", comparison.replace("==", "<=")),
            (5, _) => format!("({} {comparison} {clock} + 1)", self.below(3, 0)),
            _ => format!("({clock} {comparison} {})", self.below(3, 0)),
        }
    }

    fn update(&mut self) -> String {
        if !self.has_effects {
            return format!("{} = {}", self.rng.choice(&self.writable).unwrap().clone(), self.below(4, 2));
        }
        match self.rng.u8(..14) {
            0..3 if self.acts > 0 => {
                format!("act{}({})", self.rng.usize(..self.acts), self.one_of("n row[flag] pair.a"))
            }
            3 => format!("pair = {}", self.one_of("pairs[flag] [2,true] [n,flag] wide swapped(pair)")),
            4 => format!("pairs[{}] = pair", self.below(2, 1)),
            5 => format!("row = {}", self.one_of("grid[1] grid[1+flag] [3,1]")),
            6 => format!("flag {} {}", self.one_of("= += ^="), self.number(1)),
            7 => format!("n {} {}", self.one_of("&= |= ^= >>="), self.below(4, 1)),
            8 => "wide.a = take()".to_owned(),
            9..12 => format!("{} = {}", self.cell(1), self.below(4, 2)),
            _ => format!("{} = {}", self.rng.choice(&self.writable).unwrap().clone(), self.below(4, 2)),
        }
    }

    fn reset(&mut self, clocks: &str) -> String {
        let clock = self.one_of(clocks);
        if self.sets_clocks && self.rng.bool() { format!("{clock} = {}", self.below(3, 0)) } else { clock }
    }

    fn statements(&mut self, count: u8, depth: u8) -> String {
        let Some(count) = count.checked_sub(1) else { return String::new() };
        let (local, inner) = (self.fresh(), depth.saturating_sub(1));
        let first = match self.rng.u8(..if depth == 0 { 5 } else { 10 }) {
            0 => {
                let start =
                    if self.has_effects && self.rng.bool() { "take()".to_owned() } else { self.below(4, 1) };
                return format!(
                    "var {local}: 0..3 = {start}; {}",
                    self.with("", &local, |it| it.statements(count, depth))
                );
            }
            1 if self.has_effects => format!("reset {}", self.reset("g[0] g[1] g[flag]")),
            5 | 6 => format!(
                "if {} {{ {} }} else {{ {} }}",
                self.test(1),
                self.statements(2, inner),
                self.statements(1, inner)
            ),
            7 => {
                let values = self.one_of("Id 1..k 0..2 n..2");
                format!(
                    "for {local} in {values} {{ {} }}",
                    self.with(&local, "", |it| it.statements(2, inner))
                )
            }
            8 => {
                let (test, body) = (self.test(0), self.statements(1, inner));
                format!("var {local}: 0..2; while {local} < 2 && {test} {{ {body} {local} += 1 }}")
            }
            9 if self.has_effects => format!("if {} {{ return }}", self.test(1)),
            9 => format!("if {} {{ return {} }}", self.test(1), self.below(4, 1)),
            _ => self.update(),
        };
        format!("{first}; {}", self.statements(count, depth))
    }

    fn functions(&mut self) -> Vec<String> {
        let mut functions = Vec::new();
        while self.pure < 2 {
            let body = self
                .with("given.a", "value", |it| format!("{} return {}", it.statements(3, 2), it.below(4, 1)));
            functions
                .push(format!("function pure{}(value: 0..3, ref given: Pair): 0..3 {{ {body} }}", self.pure));
            self.pure += 1;
        }
        self.has_effects = true;
        while self.acts < 2 {
            let body = self.with("", "place n", |it| it.statements(3, 2));
            functions.push(format!("function act{}(ref place: 0..3) {{ {body} }}", self.acts));
            self.acts += 1;
        }
        functions
    }

    fn graph(&mut self, actions: &str) -> String {
        let bounds =
            ["x <= 2", "flag || x <= k", "x < 2 && g[flag] <= 3", "forall (j: Id) g[j] <= COST[j] + 1"];
        let mut text = format!(
            "initial location A accepting location B invariant {}\n",
            self.rng.choice(bounds).unwrap()
        );
        for ends in ["A -> B", "B -> A", "A -> A"] {
            let action = self.one_of(actions);
            text += &self.with("s", "n", |it| {
                let timing = if action.starts_with("now") || it.rng.bool() { "true".to_owned() } else { it.timing(2) };
                let test = if it.rng.bool() { "true".to_owned() } else { it.test(1) };
                let count = if action.ends_with('?') { "" } else { ", steps += 1" };
                let (reset, update) = (it.reset("x x g[s]"), it.update());
                format!("{ends} for s: Id on {action} when steps < 3 && {test} && {timing} reset {reset} do {update}{count}\n")
            });
        }
        text
    }

    /// A deterministic automaton, in which further actions show what the variables hold.
    pub(super) fn requirement(mut self) -> String {
        let mut items = self.functions();
        items.extend(DECLARATIONS.lines().filter(|line| !line.contains("channel")).map(String::from));
        items.push(
            "clock x initial location A invariant steps == 3 || x <= k + pure0(n, pair) + 2".to_owned(),
        );
        for action in ["a", "b", "c"] {
            items.push(self.with("", "n", |it| {
                let (guard, reset) = (format!("{} || {}", it.test(1), it.timing(1)), it.reset("x g[flag]"));
                let (first, second) = (it.update(), it.update());
                format!("A -> A on {action} when steps < 3 && ({guard}) reset {reset} do {first}, {second}, steps += 1")
            }));
        }
        let cells = "n k flag row[0] row[1] grid[1][0] grid[2][1] grid[1][1] grid[2][0] pair.a pair.select pairs[0].a pairs[1].a wide.a";
        let weighted =
            Vec::from_iter(cells.split(' ').zip(1..).map(|(cell, weight)| format!("{weight} * {cell}")));
        items.push(format!("A -> A for v: 0..2 on digest[v] when ({}) % 17 % 3 == v", weighted.join(" + ")));
        format!("{GLOBALS}timed automaton M {{\n{}\n}}\n", items.join("\n"))
    }

    pub(super) fn model(mut self) -> String {
        let mut items = self.functions();
        items.extend(DECLARATIONS.lines().map(String::from));
        let worker = self.with("id", "own", |it| it.graph("tau go[id] ask[id]! ask[id]! ask[s]? all? now!"));
        let server = self.with("step", "shared", |it| it.graph("tau ask[s]? ask[flag]? out! out! now?"));
        items.push(format!("process Worker(id: Id) {{ clock x var own: 0..3\n{worker}}}"));
        items.push(format!(
            "process Server(ref shared: 0..3, out: channel, step: int) {{ clock x\n{server}}}"
        ));
        items.push("process Main = Server(row[1], all, N + 1)".to_owned());
        self.rng.shuffle(&mut items);
        let (first, second) = (self.test(1), self.test(1));
        format!(
            "{GLOBALS}timed automaton M {{\n{}\n}}\n\
             assert M reaches Main.B && {first}\n\
             assert M avoids exists (i: Id) Worker(i).B && Worker(i).x > 1 && Worker_0.own == i && {second}\n",
            items.join("\n")
        )
    }
}

const GLOBALS: &str = "\
const COST[Id] = [2, 1]
type Pair = record { a: 0..3, select: bool }
type Id = 0..N - 1
const N = 2
";

const DECLARATIONS: &str = "\
var n: 0..3 = 1
var k: 1..2
var flag: bool
int steps in 0..3
var row[Id]: 0..3 = 2
var grid[1..2][Id]: 0..3 = [[0, 1], [2, 3]]
var pair: Pair
var pairs[2]: Pair = [[1, false], [0, true]]
var wide: record { a: 0..4, select: bool }
clock g[Id]
channel ask[Id]
broadcast channel all
urgent channel now
function twice(ref given: 0..3): 0..6 { return 2 * given }
function total(): int { var sum: int; const LAST = 2; for i in n..LAST { sum += twice(i) } return sum }
function take(): 0..3 { k = 3 - k; return k }
function swapped(given: Pair): Pair { if given.select { return [3 - given.a, false] } else if true { return given } }";
