//! Random programs that are well typed and end. Most of them also stay in range.

use fastrand::Rng;

use super::tree::{Expr, Function, GLOBALS, Program, Statement, Step, Ty};

const NAMED_TYPES: [Ty; 8] =
    [Ty::Small, Ty::Small, Ty::Small, Ty::Bool, Ty::Pair, Ty::Row, Ty::Grid, Ty::Pairs];

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Ty,
    is_writable: bool,
}

struct Generator<'r> {
    rng: &'r mut Rng,
    functions: Vec<Function>,
    visible: Vec<Variable>,
    /// It may change only its own locals.
    is_pure: bool,
    result: Option<Ty>,
    names: usize,
}

pub(super) fn program(rng: &mut Rng) -> Program {
    let mut generator =
        Generator { rng, functions: Vec::new(), visible: Vec::new(), is_pure: false, result: None, names: 0 };
    let initial = GLOBALS.iter().map(|global| generator.literal(global.1)).collect();
    for _ in 0..4 {
        let function = generator.function();
        generator.functions.push(function);
    }
    generator.start(false);
    let mut updates: Vec<Statement> = (1..4).map(|index| Statement::Call(generator.call(index, 1))).collect();
    updates.extend([generator.assignment(2), generator.assignment(2)]);
    generator.start(true);
    let probe = generator.number(3);
    Program { initial, functions: generator.functions, updates, probe }
}

fn binary(operator: &'static str, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new([left, right]))
}

/// Within `0..length`.
fn below(length: i64, number: Expr) -> Expr {
    Expr::Unary("abs", Box::new(binary("%", number, Expr::Number(length))))
}

impl Generator<'_> {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// Whether to leave out what keeps a value in range.
    fn slips(&mut self) -> bool {
        self.rng.u32(..150) == 0
    }

    fn start(&mut self, is_pure: bool) {
        let global = |&(name, ty): &(&str, Ty)| Variable { name: name.to_owned(), ty, is_writable: !is_pure };
        self.visible = GLOBALS.iter().map(global).collect();
        self.visible.push(Variable { name: "TABLE".to_owned(), ty: Ty::Grid, is_writable: false });
        self.is_pure = is_pure;
    }

    fn declare(&mut self, ty: Ty, is_writable: bool) -> String {
        self.names += 1;
        // Sometimes it hides a global.
        let hides = self.rng.u32(..12) == 0 && self.visible.iter().filter(|it| it.name == "h").count() == 1;
        let name =
            if hides && ty == Ty::Small && is_writable { "h".to_owned() } else { format!("n{}", self.names) };
        self.visible.push(Variable { name: name.clone(), ty, is_writable });
        name
    }

    fn function(&mut self) -> Function {
        let is_pure = self.rng.u32(..3) == 0;
        self.start(is_pure);
        let parameter = |_| {
            let (ty, is_reference) = (self.pick(&NAMED_TYPES), self.rng.bool());
            (self.declare(ty, !(is_pure && is_reference)), ty, is_reference)
        };
        let parameters = (0..2).map(parameter).collect();
        self.result = (self.rng.u32(..4) > 0).then(|| self.pick(&NAMED_TYPES));
        let mut body = self.block(2);
        if let Some(ty) = self.result.filter(|_| !self.slips()) {
            body.push(Statement::Return(Some(self.value(ty, 2))));
        }
        Function { parameters, result: self.result, body, is_pure }
    }

    fn block(&mut self, depth: u32) -> Vec<Statement> {
        let known = self.visible.len();
        let statements = (0..self.rng.usize(1..4)).flat_map(|_| self.statements(depth)).collect();
        self.visible.truncate(known);
        statements
    }

    fn statements(&mut self, depth: u32) -> Vec<Statement> {
        let known = self.visible.len();
        let can_assign = self.visible.iter().any(|variable| variable.is_writable);
        vec![match self.rng.u32(..if depth == 0 { 6 } else { 10 }) {
            0..4 if can_assign => self.assignment(2),
            4 if depth < 2 && self.rng.bool() => Statement::Return(self.result.map(|ty| self.value(ty, 1))),
            6 | 7 => {
                let branches =
                    (0..self.rng.usize(1..3)).map(|_| (self.number(2), self.block(depth - 1))).collect();
                Statement::If(branches, self.block(depth - 1))
            }
            8 => {
                let (low, high) = (binary("%", self.number(1), Expr::Number(2)), below(4, self.number(1)));
                let (name, body) = (self.declare(Ty::Small, false), self.block(depth - 1));
                self.visible.truncate(known);
                Statement::For(name, low, high, body)
            }
            9 => {
                let name = self.declare(Ty::Small, false);
                let counter = || Expr::Name(name.clone());
                let test = binary("&&", binary("<", counter(), Expr::Number(3)), self.varying(1));
                let mut body = vec![Statement::Assign(counter(), "+", Expr::Number(1))];
                body.extend(self.block(depth - 1));
                return vec![Statement::Declare(name, Ty::Small, None), Statement::While(test, body)];
            }
            _ => {
                let ty = self.pick(&NAMED_TYPES);
                let value = self.rng.bool().then(|| self.value(ty, 2));
                Statement::Declare(self.declare(ty, true), ty, value)
            }
        }]
    }

    fn assignment(&mut self, depth: u32) -> Statement {
        let writable: Vec<Variable> =
            self.visible.iter().filter(|it| it.is_writable && !self.is_hidden(it)).cloned().collect();
        let mut ty = self.pick(&writable).ty;
        while !ty.is_number() && self.rng.u32(..4) > 0 {
            ty = self.pick(&ty.parts().1);
        }
        let target = self.place(ty, true, depth - 1).unwrap();
        match self.rng.u32(..4) {
            0 if ty == Ty::Bool => {
                Statement::Assign(target, self.pick(&["+", "^", "&", "|", "*"]), self.number(1))
            }
            0 if ty == Ty::Small => {
                let operand = binary("+", below(2, self.number(depth)), Expr::Number(1));
                Statement::Assign(target, self.pick(&["+", "-", "/", "%", "&", ">>"]), operand)
            }
            _ => Statement::Assign(target, "", self.value(ty, depth)),
        }
    }

    /// A pure function's own `h` is writable where the global is not, so only the innermost counts.
    fn is_hidden(&self, variable: &Variable) -> bool {
        !std::ptr::eq(self.visible.iter().rfind(|other| other.name == variable.name).unwrap(), variable)
    }

    fn place(&mut self, wanted: Ty, writable: bool, depth: u32) -> Option<Expr> {
        let fits =
            |it: &&Variable| holds(it.ty, wanted) && (it.is_writable || !writable) && !self.is_hidden(it);
        let candidates: Vec<Variable> = self.visible.iter().filter(fits).cloned().collect();
        let root = (!candidates.is_empty()).then(|| self.pick(&candidates))?;
        Some(self.part(Expr::Name(root.name), root.ty, wanted, depth))
    }

    fn part(&mut self, root: Expr, mut ty: Ty, wanted: Ty, depth: u32) -> Expr {
        let mut steps = Vec::new();
        while ty != wanted {
            let (first, parts) = ty.parts();
            let positions: Vec<usize> = (0..parts.len()).filter(|&it| holds(parts[it], wanted)).collect();
            let position = self.pick(&positions);
            steps.push(match first {
                None => Step::Field(position),
                Some(_) if self.slips() => Step::Index(self.number(0)),
                Some(first) if depth == 0 => Step::Index(Expr::Number(first + position as i64)),
                Some(first) => Step::Index(binary(
                    "+",
                    below(parts.len() as i64, self.number(depth - 1)),
                    Expr::Number(first),
                )),
            });
            ty = parts[position];
        }
        Expr::Path(Box::new(root), steps)
    }

    fn literal(&mut self, ty: Ty) -> Expr {
        if ty.is_number() {
            return Expr::Number(self.rng.i64(-9..10));
        }
        Expr::List(ty.parts().1.into_iter().map(|part| self.literal(part)).collect())
    }

    /// Something to store in a `ty`.
    fn value(&mut self, ty: Ty, depth: u32) -> Expr {
        match (ty, self.rng.u32(..4)) {
            (Ty::Small, _) if !self.slips() => binary("%", self.number(depth), Expr::Number(17)),
            (Ty::Small | Ty::Bool, _) => self.number(depth),
            (_, 0) => Expr::List(
                ty.parts().1.into_iter().map(|part| self.value(part, depth.saturating_sub(1))).collect(),
            ),
            _ => self.whole(ty, depth),
        }
    }

    /// Has a type of its own, unlike a list.
    fn whole(&mut self, ty: Ty, depth: u32) -> Expr {
        let callable = |index: &usize| {
            let function = &self.functions[*index];
            function.result.is_some_and(|result| holds(result, ty)) && self.can_call(function)
        };
        let functions: Vec<usize> = (0..self.functions.len()).filter(callable).collect();
        match self.rng.u32(..5) {
            0..2 if depth > 0 && !functions.is_empty() => {
                let index = self.pick(&functions);
                let call = self.call(index, depth - 1);
                self.part(call, self.functions[index].result.unwrap(), ty, depth - 1)
            }
            2 if depth > 0 => Expr::Choice(Box::new([
                self.number(depth - 1),
                self.whole(ty, depth - 1),
                self.whole(ty, depth - 1),
            ])),
            _ => self.place(ty, false, depth).unwrap(),
        }
    }

    fn can_call(&self, function: &Function) -> bool {
        function.is_pure || !self.is_pure
    }

    fn call(&mut self, index: usize, depth: u32) -> Expr {
        let Function { parameters, is_pure, .. } = self.functions[index].clone();
        let argument = |(_, ty, is_reference)| match is_reference {
            true => self.place(ty, !is_pure, depth).unwrap(),
            false => self.value(ty, depth),
        };
        Expr::Call(index, parameters.into_iter().map(argument).collect())
    }

    /// No constant, which would decide `&&` or `||` without the operands before it.
    fn varying(&mut self, depth: u32) -> Expr {
        binary(self.pick(&["<", ">=", "!="]), self.number(depth), Expr::Name("g".to_owned()))
    }

    fn number(&mut self, depth: u32) -> Expr {
        let inner = depth.saturating_sub(1);
        match self.rng.u32(..if depth == 0 { 4 } else { 16 }) {
            0 => self.literal(Ty::Small),
            1 => self.whole(Ty::Bool, depth),
            2..7 => self.whole(Ty::Small, depth),
            7 => Expr::Unary(self.pick(&["!", "~", "-", "abs"]), Box::new(self.number(inner))),
            8 => binary(self.pick(&["&&", "||"]), self.number(inner), self.varying(inner)),
            9 => {
                let ty = self.pick(&[Ty::Pair, Ty::Row, Ty::Two, Ty::Small]);
                binary(self.pick(&["==", "!="]), self.whole(ty, inner), self.whole(ty, inner))
            }
            10 => {
                let (operator, left) = (self.pick(&["/", "%", "**", "<<", ">>"]), self.number(inner));
                let right = binary(
                    "+",
                    below(2, self.number(inner)),
                    Expr::Number(if self.slips() { -1 } else { 1 }),
                );
                binary(operator, left, right)
            }
            11 => {
                let (word, name) = (self.pick(&["forall", "exists", "sum"]), self.declare(Ty::Small, false));
                let body = self.varying(inner);
                self.visible.pop();
                Expr::Quantified(word, name, Box::new(body))
            }
            _ => binary(
                self.pick(&["+", "-", "*", "&", "|", "^", "min", "max", "<"]),
                self.number(inner),
                self.number(inner),
            ),
        }
    }
}

fn holds(outer: Ty, inner: Ty) -> bool {
    outer == inner || outer.parts().1.into_iter().any(|part| holds(part, inner))
}
