//! The model's functions, and the terms that stand in guards and updates.

use irta_automata::routines::{Base, Function, Operator, Place, Term};

use super::body::{Body, Signature, Unit};
use super::layout::{Home, local};
use super::places::Cell;
use super::values::{ANY_CELL, Level, Value, Width, hull, number};

/// The next of the model's functions, which calls only those that are written.
pub(super) fn function(unit: &Unit, function: &Function) -> (String, Signature) {
    let (mut body, mut parameters) = (Body::new(unit), vec!["$_monitor *m".to_owned()]);
    for &cell in &function.parameters {
        let (place, id) = (local(cell), unit.layout.reached(&local(cell), 1).start);
        let variable = &unit.layout.variables[id];
        let parameter = body.local(id);
        parameter.is_parameter = true;
        parameter.is_read = variable.home != Home::Stack;
        let given = Value::atom(parameter.name.clone(), Width::Bits32, variable.range());
        parameters.push(format!("int32_t {}", given.text));
        if variable.home != Home::Stack {
            let cell = body.cell(&place);
            body.store(cell, |_| given);
        }
    }
    body.statement(&function.body);
    if let Some((low, _)) = body.signature.result.filter(|_| !body.has_returned()) {
        body.line(format!("return {};", number(low)));
    }
    let (signature, name) = (body.signature, &unit.names.functions[unit.signatures.len()]);
    let head = format!("{} {name}", if signature.result.is_some() { "int32_t" } else { "void" });
    let parameters = Vec::from_iter(parameters.iter().map(String::as_str));
    (body.finish(&format!("function {}", function.name), &head, &parameters), signature)
}

impl Body<'_> {
    pub(super) fn term(&mut self, term: &Term) -> Value {
        match term {
            Term::Flat(expr) => return self.expr(expr),
            Term::Load(place) => {
                let cell = self.cell(place);
                return self.load(cell);
            }
            Term::Address(place) => return self.address(place),
            Term::Binary(operator, operands) => {
                let left = self.term(&operands[0]);
                return self.operation(left, *operator, |this| this.term(&operands[1]));
            }
            Term::Choose(parts) => return self.choice(parts),
            Term::Same(places, cells) => {
                let (text, must_stay) = self.on_wholes("equal", places, *cells);
                return Value::test(text, Level::Atom, must_stay);
            }
            Term::Call(index, arguments) => {
                let (call, signature) = self.call(*index, arguments);
                match signature.result.map(|range| Value::atom(call.clone(), Width::Bits32, range).staying())
                {
                    Some(value) if signature.writes => return self.keep(value),
                    Some(value) => return value,
                    None => self.line(call + ";"),
                }
            }
            Term::Store(place, value) => {
                let cell = self.settled(place);
                let cell = self.store(cell, |this| this.term(value));
                return self.load(cell);
            }
            Term::Modify(place, operator, value) => {
                let cell = self.modify(place, *operator, value);
                return self.load(cell);
            }
            Term::Sequence(parts) => {
                if let Some((last, earlier)) = parts.split_last() {
                    earlier.iter().for_each(|part| self.statement(part));
                    return self.term(last);
                }
            }
            Term::Sited(_, inner) => return self.term(inner),
            Term::Copy(..)
            | Term::Clear { .. }
            | Term::SetClock { .. }
            | Term::While(_)
            | Term::Return(_)
            | Term::NoResult => self.statement(term),
        }
        Value::number(0)
    }

    fn statement(&mut self, term: &Term) {
        if self.has_returned() {
            return;
        }
        match term {
            Term::Store(place, value) => {
                let cell = self.cell(place);
                self.store(cell, |this| this.term(value));
            }
            Term::Modify(place, operator, value) => _ = self.modify(place, *operator, value),
            Term::Copy(places, cells) => {
                let (call, _) = self.on_wholes("copy", places, *cells);
                self.signature.writes = true;
                self.line(call + ";");
            }
            &Term::Clear { first, cells } => {
                self.unit.layout.reached(&local(first), cells).for_each(|id| self.initialise(id));
            }
            Term::SetClock { clock, value, largest } => self.set_clock(clock, value, *largest),
            Term::Choose(parts) => {
                let test = self.term(&parts[0]).truth();
                if let Some(holds) = test.constant() {
                    return self.statement(&parts[if holds != 0 { 1 } else { 2 }]);
                }
                let [then, otherwise] = [1, 2].map(|part| self.apart(|this| this.statement(&parts[part])).0);
                self.branch(test, then, otherwise);
            }
            Term::Call(index, arguments) => {
                let (call, signature) = self.call(*index, arguments);
                self.line(format!("{}{call};", if signature.result.is_some() { "(void)" } else { "" }));
            }
            Term::Sequence(parts) => parts.iter().for_each(|part| self.statement(part)),
            Term::Sited(_, inner) => self.statement(inner),
            Term::While(parts) => self.repeat(&parts[0], &parts[1]),
            Term::Return(value) => self.leave(value),
            Term::NoResult => self.line("m->fault = true; /* it has no result */"),
            Term::Flat(_) | Term::Load(_) | Term::Address(_) | Term::Binary(..) | Term::Same(..) => {
                let value = self.term(term);
                self.discard(value);
            }
        }
    }

    fn modify(&mut self, place: &Place, operator: Operator, value: &Term) -> Cell {
        let cell = self.settled(place);
        let old = self.load(cell.clone());
        self.store(cell, |this| this.operation(old, operator, |this| this.term(value)))
    }

    fn choice(&mut self, [test, then, otherwise]: &[Term; 3]) -> Value {
        let test = self.term(test).truth();
        if let Some(holds) = test.constant() {
            return self.term(if holds != 0 { then } else { otherwise });
        }
        let [(mut first, then), (mut second, otherwise)] =
            [then, otherwise].map(|it| self.apart(|this| this.term(it)));
        if first.is_empty() && second.is_empty() {
            return Value::choice(test, then, otherwise);
        }
        let (width, range) = (then.width.max(otherwise.width), hull(then.range, otherwise.range));
        let result = self.variable("", Value::atom("0".to_owned(), width, range));
        first.push(format!("{} = {};", result.text, then.text));
        second.push(format!("{} = {};", result.text, otherwise.text));
        self.branch(test, first, second);
        result
    }

    /// The call of a function on two arrays or records, and whether it must be evaluated.
    fn on_wholes(&mut self, function: &str, [first, second]: &[Place; 2], cells: u32) -> (String, bool) {
        let first = self.address(first);
        let (first, second) = self.pair(first, |this| this.address(second));
        (
            format!("$_{function}_(m, {}, {}, {cells})", first.text, second.text),
            first.must_stay || second.must_stay,
        )
    }

    fn call(&mut self, index: u32, arguments: &[Term]) -> (String, Signature) {
        let (unit, mut values) = (self.unit, Vec::new());
        for (argument, &cell) in
            arguments.iter().zip(&unit.model.routines.functions[index as usize].parameters)
        {
            let parameter = &unit.layout.variables[unit.layout.reached(&local(cell), 1).start];
            let value = self.after(&mut values, |this| this.term(argument));
            values.push(value.within(parameter.range()));
        }
        let signature = unit.signatures[index as usize];
        self.signature.writes |= signature.writes;
        self.signature.loops |= signature.loops;
        let passed = String::from_iter(values.iter().map(|value| format!(", {}", value.text)));
        (format!("{}(m{passed})", unit.names.functions[index as usize]), signature)
    }

    fn set_clock(&mut self, clock: &Place, value: &Term, largest: i64) {
        let start = self.unit.names.clocks.get(clock.offset as usize).filter(|_| clock.base == Base::Zero);
        let clock = match start {
            Some(name) => Value::atom(name.clone(), Width::Int, (0, clock.offset as i64 + 1))
                .plus(self.address(&Place { offset: 0, ..clock.clone() })),
            None => self.address(clock),
        };
        let (clock, value) = self.pair(clock.within(ANY_CELL), |this| this.term(value));
        self.signature.writes = true;
        self.line(format!("$_set_clock_(m, {}, {});", clock.text, self.ticks(&value.up_to(largest))));
    }

    fn repeat(&mut self, test: &Term, round: &Term) {
        let (mut lines, test) = self.apart(|this| this.term(test).truth());
        let goes_on =
            Value::junction(true, vec![test, Value::test("$_round_(m)".to_owned(), Level::Atom, true)]);
        let (round, ()) = self.apart(|this| this.statement(round));
        self.signature.loops = true;
        if lines.is_empty() {
            return self.block(&format!("while ({})", goes_on.text), round);
        }
        lines.push(format!("if ({}) break;", goes_on.negation().text));
        lines.extend(round);
        self.block("for (;;)", lines);
    }

    /// A number is returned by way of a cell, of which C needs only the range.
    fn leave(&mut self, value: &Term) {
        let Term::Store(result, value) = value else {
            self.statement(value);
            return self.line("return;");
        };
        let layout = &self.unit.layout;
        let value = self.term(value).within(layout.variables[layout.reached(result, 1).start].range());
        self.signature.result =
            Some(self.signature.result.map_or(value.range, |known| hull(known, value.range)));
        self.line(format!("return {};", value.text));
    }
}
