//! Invariants, whose rates `x' == e` become `stop x when !e`.

use irta_automata::Comparison;
use irta_program::tree::{self, Expr, ExprKind, ItemKind, Line, Quantifier, StatementKind, Stop};

use super::system::Reader;
use crate::import::report::span;
use crate::import::syntax::ast::{Kind, Node};
use crate::import::translate::build::{self, expr, joined, literal, negated, number};
use crate::import::translate::symbols::{Role, Sort};
use crate::import::translate::{Nesting, Value, is_missing};

fn has_rate(node: &Node) -> bool {
    node.any(&|kind| matches!(kind, Kind::Rate(_)))
}

impl Reader<'_, '_> {
    /// The invariant without its rates, unless that leaves nothing.
    pub(super) fn invariant(&mut self, node: &Node, stops: &mut Vec<Stop>) -> Option<Expr> {
        let (first, operands) = (stops.len(), node.children());
        let with_rates = operands.iter().filter(|operand| has_rate(operand)).count();
        match (&node.kind, &operands[..]) {
            _ if with_rates == 0 => {}
            (Kind::All(parts), _) => {
                return joined(
                    true,
                    Vec::from_iter(parts.iter().filter_map(|part| self.invariant(part, stops))),
                );
            }
            (Kind::Quantified(Quantifier::Forall, binder, body), _) => {
                self.translator.scopes.enter(Nesting::Kept);
                let binder = self.translator.binder(binder, |_| Role::Constant(None));
                let rest = self.invariant(body, stops);
                self.translator.scopes.leave();
                for stop in &mut stops[first..] {
                    let name = self.translator.declared_name(&binder.name.text, node.at);
                    stop.binders.insert(0, tree::Binder { name, domain: binder.domain.clone() });
                }
                return Some(expr(build::quantified(Quantifier::Forall, binder, rest?), node.at));
            }
            (Kind::Imply(_) | Kind::Any(_), [others @ .., last]) if with_rates == 1 && has_rate(last) => {
                let before = self.translator.needs.symbols.len();
                let others: Vec<Expr> = others.iter().map(|other| self.tested(other).expr).collect();
                let others = joined(false, others).expect("one or more");
                let unless = if matches!(node.kind, Kind::Imply(_)) { negated(others) } else { others };
                // The condition moves behind the binders of each `stop`.
                self.translator.scopes.enter(Nesting::Kept);
                self.translator.protect_needed_since(before);
                let rest = self.invariant(last, stops);
                self.translator.scopes.leave();
                for stop in &mut stops[first..] {
                    stop.condition =
                        joined(true, std::iter::once(negated(unless.clone())).chain(stop.condition.take()));
                }
                return joined(false, [unless, rest?]);
            }
            (Kind::Comparisons(_, rest), [left, right]) if rest[0].0 == Comparison::Equal => {
                for (side, rate) in [(left, right), (right, left)] {
                    if let Kind::Rate(clock) = &side.kind {
                        stops.extend(self.stop(clock, rate));
                        return None;
                    }
                }
            }
            _ => {}
        }
        self.translator.condition([node], &mut self.accesses.tested)
    }

    fn tested(&mut self, node: &Node) -> Value {
        let value = self.translator.pure(node);
        self.accesses.tested.then(&value.effects);
        value
    }

    fn stop(&mut self, clock: &Node, rate: &Node) -> Option<Stop> {
        let (stopped, value) = (self.tested(clock), self.tested(rate));
        let Some(place) = stopped.place.filter(|_| matches!(stopped.sort, Sort::Clock)) else {
            if !is_missing(&stopped.expr) {
                self.translator.obstruct(clock.at, "only a clock can have a rate");
            }
            return None;
        };
        let named = match value.place.as_ref().map(|place| &self.translator[place.root].role) {
            Some(&Role::Constant(known)) => known,
            _ => None,
        };
        let condition = match (literal(&value.expr), named) {
            (Some(0), _) => None,
            (Some(1), _) => return None,
            (Some(_), _) | (_, Some(..0 | 2..)) => {
                self.translator.obstruct(rate.at, "a rate other than 0 and 1 is not supported");
                return None;
            }
            _ if named.is_some() || matches!(value.sort, Sort::Bool | Sort::Bit) => Some(negated(value.expr)),
            _ if is_missing(&value.expr) => return None,
            _ => {
                let message =
                    "a rate other than 0 and 1 is not supported, so any other value here is an error";
                self.translator.notes.add(rate.at, message);
                Some(expr(
                    ExprKind::Call(build::name(&self.rate_test(rate.at), rate.at), vec![value.expr]),
                    rate.at,
                ))
            }
        };
        self.translator[place.root].is_stopwatch = true;
        self.draft.first_stop.get_or_insert(clock.at);
        Some(Stop { binders: Vec::new(), clock: stopped.expr, condition })
    }

    /// Declares `function stands_still(rate: 0..1): bool { return !rate }`, once.
    fn rate_test(&mut self, at: usize) -> String {
        if let Some(name) = &self.rate_test {
            return name.clone();
        }
        let name = self.translator.scopes.fresh_at(0, "stands_still");
        let declarator = build::scalar(
            self.translator.declared_name("rate", at),
            build::range(number(0, at), number(1, at)),
        );
        let function = tree::Function {
            name: self.translator.declared_name(&name, at),
            parameters: vec![tree::Parameter { by_reference: false, declarator }],
            result: Some(build::named_type("bool", at)),
            body: vec![Line::new(StatementKind::Return(Some(negated(build::named("rate", at)))), span(at))],
        };
        self.draft.items.push(Line::new(ItemKind::Function(function), span(at)));
        self.rate_test.insert(name).clone()
    }
}
