//! Random functions with side effects and hidden names must do what an interpreter of their source does.

use std::rc::Rc;

use fastrand::Rng;

use crate::support::{seeds, verified};

/// Few names, among them those that the translation likes, so that they meet often.
const NAMES: [&str; 5] = ["a", "b", "old", "again", "result"];
const PRELUDE: &str = "int a = 1, b = 2, old = 3, again = 4, result = 5, v[3] = {6, 7, 8};
    struct { int p, q; } r = {9, 10};
    int bump(int &p, int by) { p = (p + by) % 9; b = (b + 1) % 9; return p; }";

/// The first cells are the globals, and each name leads to its latest cell.
struct Memory {
    cells: Vec<i64>,
    names: Vec<(&'static str, usize)>,
    has_returned: bool,
}

/// Source text, and what running it does and gives. A place gives its cell.
type Code = (String, Rc<dyn Fn(&mut Memory) -> i64>);

fn code(text: String, run: impl Fn(&mut Memory) -> i64 + 'static) -> Code {
    (text, Rc::new(run))
}

fn place(rng: &mut Rng, depth: u8) -> Code {
    if depth > 0 && rng.u8(..3) == 0 {
        let (text, index) = expression(rng, depth - 1);
        return code(format!("v[abs({text}) % 3]"), move |memory| 5 + index(memory).abs() % 3);
    }
    if let Some(&(field, cell)) = [("r.p", 8), ("r.q", 9)].get(rng.usize(..8)) {
        return code(field.into(), move |_| cell);
    }
    let name = NAMES[rng.usize(..NAMES.len())];
    code(name.into(), move |memory| memory.names.iter().rfind(|known| known.0 == name).unwrap().1 as i64)
}

fn expression(rng: &mut Rng, depth: u8) -> Code {
    let (p, cell) = place(rng, depth);
    if depth == 0 {
        let number = rng.i64(0..3);
        return match rng.bool() {
            true => code(number.to_string(), move |_| number),
            false => code(p, move |memory| {
                let cell = cell(memory);
                memory.cells[cell as usize]
            }),
        };
    }
    let [(x, first), (y, second), (z, third)] = [(); 3].map(|()| {
        let depth = rng.u8(..depth);
        expression(rng, depth)
    });
    let change = move |text, value: Rc<dyn Fn(&mut Memory) -> i64>, update: fn(i64, i64) -> [i64; 2]| {
        code(text, move |memory| {
            let (cell, value) = (cell(memory) as usize, value(memory));
            let [stored, given] = update(memory.cells[cell], value);
            memory.cells[cell] = stored;
            given
        })
    };
    match rng.u8(..13) {
        0 => code(format!("({x} - {y})"), move |memory| first(memory) - second(memory)),
        1 => code(format!("({x} < {y})"), move |memory| (first(memory) < second(memory)).into()),
        2 => code(format!("({x} && {y} && {z})"), move |it| {
            (first(it) != 0 && second(it) != 0 && third(it) != 0).into()
        }),
        3 => code(format!("({x} || {y})"), move |it| (first(it) != 0 || second(it) != 0).into()),
        4 => code(format!("({x} imply {y})"), move |it| (first(it) == 0 || second(it) != 0).into()),
        5 => {
            code(format!("({x} ? {y} : {z})"), move |it| if first(it) != 0 { second(it) } else { third(it) })
        }
        6 => code(format!("({x}, {y})"), move |memory| [first(memory), second(memory)][1]),
        7 => change(format!("({p} = {x} % 9)"), first, |_, value| [value % 9; 2]),
        8 => change(format!("({p} += {x} % 3)"), first, |old, value| [old + value % 3; 2]),
        9 => change(format!("({p}++)"), Rc::new(|_| 0), |old, _| [old + 1, old]),
        10 => change(format!("(--{p})"), Rc::new(|_| 0), |old, _| [old - 1; 2]),
        11 => change(p, Rc::new(|_| 0), |old, _| [old; 2]),
        _ => {
            let (p, cell) = place(rng, depth - 1);
            code(format!("bump({p}, {x})"), move |memory| {
                let (cell, by) = (cell(memory) as usize, first(memory));
                memory.cells[cell] = (memory.cells[cell] + by) % 9;
                memory.cells[1] = (memory.cells[1] + 1) % 9;
                memory.cells[cell]
            })
        }
    }
}

fn block(rng: &mut Rng, depth: u8) -> Code {
    let local = rng.bool().then(|| (NAMES[rng.usize(..NAMES.len())], expression(rng, 1)));
    let statements: Vec<Code> = (0..rng.u8(1..4)).map(|_| statement(rng, depth)).collect();
    let declaration = local.iter().map(|(name, (value, _))| format!("int {name} = {value};"));
    let text = Vec::from_iter(declaration.chain(statements.iter().map(|it| it.0.clone()))).join("\n");
    code(format!("{{ {text} }}"), move |memory| {
        let visible = memory.names.len();
        if let Some((name, (_, value))) = &local {
            let value = value(memory);
            memory.names.push((name, memory.cells.len()));
            memory.cells.push(value);
        }
        for (_, run) in &statements {
            if !memory.has_returned {
                run(memory);
            }
        }
        memory.names.truncate(visible);
        0
    })
}

fn statement(rng: &mut Rng, depth: u8) -> Code {
    let [(x, first), (y, second)] = [3, 2].map(|depth| expression(rng, depth));
    if depth == 0 || rng.bool() {
        return code(format!("{x};"), move |memory| first(memory));
    }
    let [(s, body), (t, other)] = [(); 2].map(|()| block(rng, depth - 1));
    match rng.u8(..7) {
        0 => (s, body),
        1 => code(format!("if ({x}) {s} else if ({y}) {t}"), move |memory| match first(memory) {
            0 if second(memory) != 0 => other(memory),
            0 => 0,
            _ => body(memory),
        }),
        2 => code(format!("if ({y}) return;"), move |memory| {
            memory.has_returned = second(memory) != 0;
            0
        }),
        3 => code(format!("for (k : int[1,2]) {s}"), move |memory| {
            body(memory) + if memory.has_returned { 0 } else { body(memory) }
        }),
        // `fuel` hides that of any loop around it.
        4 => code(format!("{{ int fuel = 2; do {s} while (fuel-- > 0 && {y}); }}"), move |memory| {
            (0..3)
                .all(|round| body(memory) == 0 && !memory.has_returned && round < 2 && second(memory) != 0)
                .into()
        }),
        _ => {
            code(format!("{{ int fuel; for (fuel = 0; fuel < 2 && {y}; fuel++, {x}) {s} }}"), move |memory| {
                for _ in 0..2 {
                    if second(memory) == 0 || body(memory) != 0 || memory.has_returned {
                        break;
                    }
                    first(memory);
                }
                0
            })
        }
    }
}

#[test]
fn functions_do_what_their_source_does() {
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let [(before, first), (after, last)] = [(); 2].map(|()| expression(&mut rng, 2));
        let (body, run) = block(&mut rng, 2);
        let mut memory = Memory {
            cells: (1..=10).collect(),
            names: NAMES.into_iter().zip(0..).collect(),
            has_returned: false,
        };
        let has_aliases = rng.bool();
        let (parameters, arguments) =
            if has_aliases { ("int &old, int &result", "a, r.p") } else { ("", "") };
        first(&mut memory);
        memory.names.extend([("old", 0), ("result", 8)].into_iter().filter(|_| has_aliases));
        run(&mut memory);
        memory.names.truncate(NAMES.len());
        last(&mut memory);
        let globals = NAMES.into_iter().chain(["v[0]", "v[1]", "v[2]", "r.p", "r.q"]).zip(memory.cells);
        let outcome = Vec::from_iter(globals.map(|(name, value)| format!("{name} == {value}"))).join(" && ");
        // Passed by reference, `old` and `result` are second names of `a` and of `r.p`.
        verified(&format!(
            "// Seed {seed}.\n\n{PRELUDE} void f({parameters}) {{ {body} }}
             process P() {{ state s, t; init s; trans s -> t {{ assign {before}, f({arguments}), {after}; }}; }}
             system P; query {{ E<> P.t && {outcome} }}"
        ));
    }
}
