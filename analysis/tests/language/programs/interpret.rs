//! An interpreter on nested values, in which a reference is a path.

use super::tree::{Expr, FIELDS, GLOBALS, Program, Statement, Step, TABLE, Ty};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Number(i64),
    Parts(Vec<Value>),
}

pub(super) struct Fault;

type Run<T> = Result<T, Fault>;

/// A slot of the store, and the positions that lead into it.
#[derive(Clone)]
struct Address {
    path: Vec<usize>,
    ty: Ty,
}

struct Machine<'p> {
    program: &'p Program,
    store: Vec<Value>,
    globals: Vec<(String, Address)>,
    locals: Vec<(String, Address)>,
}

/// The variables after the updates, and then the probe's value.
pub(super) fn run(program: &Program) -> Run<(Vec<Value>, i64)> {
    let mut machine = Machine { program, store: Vec::new(), globals: Vec::new(), locals: Vec::new() };
    for ((name, ty), initial) in GLOBALS.iter().zip(&program.initial) {
        let value = machine.value(initial)?;
        let address = machine.allocate(value, *ty)?;
        machine.globals.push((name.to_string(), address));
    }
    let rows = TABLE.map(|row| Value::Parts(row.map(Value::Number).into()));
    let table = machine.allocate(Value::Parts(rows.into()), Ty::Grid)?;
    machine.globals.push(("TABLE".to_owned(), table));
    machine.block(&program.updates)?;
    let probe = i32::try_from(machine.number(&program.probe)?).map_err(|_| Fault)?;
    Ok((machine.store[..GLOBALS.len()].to_vec(), probe.into()))
}

impl Value {
    fn zero(ty: Ty) -> Value {
        if ty.is_number() {
            Value::Number(0)
        } else {
            Value::Parts(ty.parts().1.into_iter().map(Value::zero).collect())
        }
    }

    fn fitted(self, ty: Ty) -> Run<Value> {
        match self {
            Value::Number(number) if ty == Ty::Bool => Ok(Value::Number((number != 0).into())),
            Value::Number(number) => {
                if number.abs() <= 20 {
                    Ok(self)
                } else {
                    Err(Fault)
                }
            }
            Value::Parts(parts) => parts
                .into_iter()
                .zip(ty.parts().1)
                .map(|(part, ty)| part.fitted(ty))
                .collect::<Run<_>>()
                .map(Value::Parts),
        }
    }

    /// `name[1].a == 3` and so on, for each number in it.
    pub(super) fn equations(&self, name: &str, ty: Ty, all: &mut Vec<String>) {
        let (first, types) = ty.parts();
        match self {
            Value::Number(number) => all.push(format!("{name} == {number}")),
            Value::Parts(parts) => parts.iter().zip(types).enumerate().for_each(|(position, (part, ty))| {
                let step = first.map_or_else(
                    || format!(".{}", FIELDS[position]),
                    |it| format!("[{}]", it + position as i64),
                );
                part.equations(&format!("{name}{step}"), ty, all);
            }),
        }
    }
}

fn operate(operator: &str, left: i64, right: i64) -> Run<i64> {
    let (a, b) = (i128::from(left), i128::from(right));
    let power = |base: i128| (0..b).try_fold(1_i128, |total, _| total.checked_mul(base)).ok_or(Fault);
    let result = match operator {
        "/" | "%" if b == 0 => return Err(Fault),
        "**" | "<<" | ">>" if b < 0 => return Err(Fault),
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "%" => a % b,
        "**" => power(a)?,
        "<<" => a * power(2)?,
        ">>" => a.div_euclid(power(2)?),
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "min" => a.min(b),
        "max" => a.max(b),
        "<" => (a < b).into(),
        ">=" => (a >= b).into(),
        other => panic!("{other}"),
    };
    result.try_into().map_err(|_| Fault)
}

impl Machine<'_> {
    fn allocate(&mut self, value: Value, ty: Ty) -> Run<Address> {
        self.store.push(value.fitted(ty)?);
        Ok(Address { path: vec![self.store.len() - 1], ty })
    }

    fn slot(&mut self, address: &Address) -> &mut Value {
        address.path[1..].iter().fold(&mut self.store[address.path[0]], |value, &position| match value {
            Value::Parts(parts) => &mut parts[position],
            Value::Number(_) => unreachable!(),
        })
    }

    fn address(&mut self, expr: &Expr) -> Run<Address> {
        match expr {
            Expr::Name(name) => {
                Ok(self.globals.iter().chain(&self.locals).rfind(|known| known.0 == *name).unwrap().1.clone())
            }
            Expr::Path(root, steps) => steps.iter().try_fold(self.address(root)?, |mut address, step| {
                let (first, types) = address.ty.parts();
                let position = match step {
                    Step::Field(field) => *field,
                    Step::Index(index) => {
                        usize::try_from(self.number(index)? - first.unwrap()).map_err(|_| Fault)?
                    }
                };
                address.ty = *types.get(position).ok_or(Fault)?;
                address.path.push(position);
                Ok(address)
            }),
            Expr::Call(function, _) => {
                let value = self.value(expr)?;
                self.allocate(value, self.program.functions[*function].result.unwrap())
            }
            other => panic!("{other}"),
        }
    }

    fn number(&mut self, expr: &Expr) -> Run<i64> {
        let Value::Number(number) = self.value(expr)? else { panic!("{expr}") };
        Ok(number)
    }

    fn value(&mut self, expr: &Expr) -> Run<Value> {
        Ok(Value::Number(match expr {
            Expr::Number(number) => *number,
            Expr::Name(_) | Expr::Path(..) => {
                return self.address(expr).map(|address| self.slot(&address).clone());
            }
            Expr::List(parts) => {
                return parts.iter().map(|part| self.value(part)).collect::<Run<_>>().map(Value::Parts);
            }
            Expr::Call(function, arguments) => return self.call(*function, arguments),
            Expr::Choice(parts) => {
                let chosen = if self.number(&parts[0])? != 0 { 1 } else { 2 };
                return self.value(&parts[chosen]);
            }
            Expr::Unary(operator, operand) => match (*operator, self.number(operand)?) {
                ("!", number) => (number == 0).into(),
                ("~", number) => !number,
                ("-", number) => -number,
                (_, number) => i32::try_from(number).map_err(|_| Fault).map(|_| number.abs())?,
            },
            Expr::Binary("&&", parts) => {
                (self.number(&parts[0])? != 0 && self.number(&parts[1])? != 0).into()
            }
            Expr::Binary("||", parts) => {
                (self.number(&parts[0])? != 0 || self.number(&parts[1])? != 0).into()
            }
            Expr::Binary(operator @ ("==" | "!="), parts) => {
                ((self.value(&parts[0])? == self.value(&parts[1])?) == (*operator == "==")).into()
            }
            Expr::Binary(operator, parts) => {
                operate(operator, self.number(&parts[0])?, self.number(&parts[1])?)?
            }
            Expr::Quantified(word, name, body) => self.quantified(word, name, body)?,
        }))
    }

    fn quantified(&mut self, word: &str, name: &str, body: &Expr) -> Run<i64> {
        let mut total = 0;
        for value in 0..=2 {
            self.bind(name, Value::Number(value), Ty::Small)?;
            let number = self.number(body)?;
            self.locals.pop();
            match word {
                "forall" if number == 0 => return Ok(0),
                "exists" if number != 0 => return Ok(1),
                _ => total += number,
            }
        }
        Ok(if word == "sum" { total } else { (word == "forall").into() })
    }

    fn bind(&mut self, name: &str, value: Value, ty: Ty) -> Run<()> {
        let address = self.allocate(value, ty)?;
        self.locals.push((name.to_owned(), address));
        Ok(())
    }

    fn call(&mut self, function: usize, arguments: &[Expr]) -> Run<Value> {
        let function = &self.program.functions[function];
        let mut frame = Vec::new();
        for ((name, ty, is_reference), argument) in function.parameters.iter().zip(arguments) {
            let address = if *is_reference {
                self.address(argument)?
            } else {
                self.value(argument).and_then(|it| self.allocate(it, *ty))?
            };
            frame.push((name.clone(), address));
        }
        let caller = std::mem::replace(&mut self.locals, frame);
        let returned = self.block(&function.body)?;
        self.locals = caller;
        function.result.map_or(Ok(Value::Number(0)), |ty| returned.ok_or(Fault)?.fitted(ty))
    }

    /// What it returns, if it does.
    fn block(&mut self, statements: &[Statement]) -> Run<Option<Value>> {
        let known = self.locals.len();
        let returned = statements.iter().find_map(|statement| self.statement(statement).transpose());
        self.locals.truncate(known);
        returned.transpose()
    }

    fn statement(&mut self, statement: &Statement) -> Run<Option<Value>> {
        match statement {
            Statement::Declare(name, ty, value) => {
                let value = value.as_ref().map_or(Ok(Value::zero(*ty)), |value| self.value(value))?;
                self.bind(name, value, *ty)?;
            }
            Statement::Assign(target, operator, value) => {
                let address = self.address(target)?;
                let value = match self.slot(&address).clone() {
                    Value::Number(old) if !operator.is_empty() => {
                        Value::Number(operate(operator, old, self.number(value)?)?)
                    }
                    _ => self.value(value)?,
                };
                *self.slot(&address) = value.fitted(address.ty)?;
            }
            Statement::Call(call) => _ = self.value(call)?,
            Statement::If(branches, otherwise) => {
                for (test, body) in branches {
                    if self.number(test)? != 0 {
                        return self.block(body);
                    }
                }
                return self.block(otherwise);
            }
            Statement::While(test, body) => {
                while self.number(test)? != 0 {
                    if let Some(returned) = self.block(body)? {
                        return Ok(Some(returned));
                    }
                }
            }
            Statement::For(name, low, high, body) => {
                for value in self.number(low)?..=self.number(high)? {
                    self.bind(name, Value::Number(value), Ty::Small)?;
                    if let Some(returned) = self.block(body)? {
                        return Ok(Some(returned));
                    }
                    self.locals.pop();
                }
            }
            Statement::Return(value) => {
                return value.as_ref().map_or(Ok(Value::Number(0)), |it| self.value(it)).map(Some);
            }
        }
        Ok(None)
    }
}
