//! Plain expressions as symbolic values.

use super::control::{Flow, Machine};
use super::values::{Operation, Value};
use crate::model::routines::Operator;
use crate::model::{Arithmetic, Expr};

impl Machine<'_, '_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Flow<Value> {
        self.spend(1 + self.branch.path.len())?;
        let source = self.target.source;
        match expr {
            Expr::Bool(value) => Ok(self.graph.number((*value).into())),
            Expr::Int(_) | Expr::Constant { .. } | Expr::At(_) => {
                Ok(self.graph.add(Operation::Leaf(expr.clone()), expr.range(source)))
            }
            Expr::Variable(variable) => match source.routines.computed.get(variable) {
                Some(term) => self.computed(*variable, term),
                None => {
                    let first = self.graph.number(0);
                    Ok(self.read(self.target.region_of(*variable), first))
                }
            },
            Expr::Element(array, index) => {
                let index = self.expr(index)?;
                Ok(self.read(self.target.region_of(*array), index))
            }
            Expr::Clock(_) => Err(self.obstacle("a test of a clock", "")),
            Expr::Negate(inner) => {
                let (zero, inner) = (self.graph.number(0), self.expr(inner)?);
                self.operate(Operator::Arithmetic(Arithmetic::Subtract), zero, inner)
            }
            Expr::Arithmetic(operator, left, right) => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                self.operate(Operator::Arithmetic(*operator), left, right)
            }
            Expr::Compare(comparison, left, right) => {
                let (left, right) = (self.expr(left)?, self.expr(right)?);
                Ok(self.graph.compare(*comparison, left, right))
            }
            Expr::Not(inner) => self.expr(inner).map(|inner| self.graph.not(inner)),
            Expr::And(parts) => self.each_is(true, parts),
            Expr::Or(parts) => self.each_is(false, parts).map(|none| self.graph.not(none)),
        }
    }

    fn each_is(&mut self, wanted: bool, parts: &[Expr]) -> Flow<Value> {
        let (outer, mut exits, mut tests) = (self.branch.path.len(), Vec::new(), Vec::new());
        for part in parts {
            let value = self.expr(part)?;
            let goes_on = if wanted { value } else { self.graph.not(value) };
            let goes_on = self.settled(goes_on)?;
            tests.push(goes_on);
            match goes_on.constant() {
                Some(0) => break,
                Some(_) => {}
                None => exits.push((self.fork(goes_on)?, goes_on)),
            }
        }
        exits.push((std::mem::take(&mut self.branch), self.graph.number(0)));
        self.join(outer, exits, true)?;
        Ok(self.graph.all(tests))
    }
}
