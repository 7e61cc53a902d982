//! Guards, invariants and the other plain expressions.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, ClockTest, Expr, IntId, LocationRef};

use super::body::Body;
use super::values::{Level, Value};

impl Body<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Value {
        match expr {
            Expr::Bool(value) => Value::boolean(*value),
            Expr::Int(value) | Expr::Constant { value, .. } => Value::number(*value),
            &Expr::Variable(variable) if self.unit.model.ints[variable.index()].is_computed() => {
                let value = self.computed(variable);
                value.within(self.unit.layout.variables[variable.index()].range())
            }
            Expr::Variable(variable) => {
                let cell = self.element(*variable, None);
                self.load(cell)
            }
            Expr::Element(variable, index) => {
                let cell = self.element(*variable, Some(index));
                self.load(cell)
            }
            Expr::At(at) => self.is_in(*at),
            Expr::Clock(test) => self.clock_test(test),
            Expr::Negate(inner) => {
                Value::number(0).with(Operator::Arithmetic(Arithmetic::Subtract), self.expr(inner))
            }
            Expr::Arithmetic(operator, left, right) => {
                let left = self.expr(left);
                self.operation(left, Operator::Arithmetic(*operator), |this| this.expr(right))
            }
            Expr::Compare(comparison, left, right) => {
                let left = self.expr(left);
                self.operation(left, Operator::Compare(*comparison), |this| this.expr(right))
            }
            Expr::Not(inner) => match &**inner {
                Expr::Compare(comparison, left, right) => {
                    self.expr(&Expr::Compare(comparison.negated(), left.clone(), right.clone()))
                }
                inner => self.expr(inner).negation(),
            },
            Expr::And(parts) => self.junction(true, parts),
            Expr::Or(parts) => self.junction(false, parts),
        }
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Value {
        self.expr(expr).truth()
    }

    /// The value of a computed variable's term. Its loops have all their rounds before them.
    pub(super) fn computed(&mut self, variable: IntId) -> Value {
        self.signature.loops = false;
        let (lines, value) = self.apart(|this| this.term(&this.unit.model.routines.computed[&variable]));
        let value = if self.signature.loops {
            self.line("m->rounds = 0;");
            self.lines(lines);
            self.keep(value)
        } else {
            self.lines(lines);
            value
        };
        self.signature.loops = false;
        value
    }

    pub(super) fn operation(
        &mut self,
        left: Value,
        operator: Operator,
        right: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (left, right) = self.pair(left, right);
        if let Operator::Compare(comparison) = operator
            && let Some(outcome) = left.foregone(comparison, &right)
        {
            self.discard(left);
            self.discard(right);
            return Value::boolean(outcome);
        }
        left.with(operator, right)
    }

    fn is_in(&self, at: LocationRef) -> Value {
        let names = &self.unit.names;
        let text = format!("{} == {}", names.whereabouts(at.process), names.locations[&at]);
        Value::test(text, Level::Comparison, false)
    }

    /// A time of the model in the device's ticks.
    pub(super) fn ticks(&self, units: &Value) -> String {
        let largest = &self.unit.largest_time;
        largest.set(largest.get().max(units.range.1).max(units.range.0.saturating_neg()));
        if units.constant() == Some(0) { "0".to_owned() } else { format!("$_UNITS({})", units.text) }
    }

    fn clock_test(&mut self, test: &ClockTest) -> Value {
        let (names, bound) = (&self.unit.names, self.expr(&test.bound));
        let subject = match test.minus {
            Some(minus) => format!("m->difference[{}]", names.differences[&(test.clock, minus)]),
            None => format!("m->clock[{}]", names.clocks[test.clock.index()]),
        };
        let text = format!("{subject} {} {}", test.comparison, self.ticks(&bound));
        Value::test(text, Level::Comparison, bound.must_stay)
    }

    /// The statements of a part run only if the earlier parts leave the outcome open.
    fn junction(&mut self, is_conjunction: bool, parts: &[Expr]) -> Value {
        let mut joined = Vec::new();
        for part in parts {
            let (mut lines, value) = self.apart(|this| this.condition(part));
            let constant = value.constant().map(|value| value != 0);
            if lines.is_empty() || joined.is_empty() {
                self.lines(lines);
                joined.extend((constant != Some(is_conjunction)).then_some(value));
            } else {
                let so_far = self.variable("", Value::junction(is_conjunction, std::mem::take(&mut joined)));
                lines.push(format!("{} = {};", so_far.text, value.text));
                let is_open = if is_conjunction { so_far.clone() } else { so_far.clone().negation() };
                self.branch(is_open, lines, Vec::new());
                joined.push(Value { range: (0, 1), ..so_far });
            }
            if constant == Some(!is_conjunction) {
                break;
            }
        }
        Value::junction(is_conjunction, joined)
    }
}
