//! Expressions: their types, and their place in the model.
//!
//! `None` stands for an expression with an error. Every operand is still visited, so that all its
//! names are known to the editor.

use irta_automata::{Arithmetic, Comparison, Expr, IntId};
use irta_syntax::SyntaxKind;
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;

use super::clock_comparisons::ClockSum;
use super::fold::{self, Decimal};
use super::scope::{Meaning, Scope, Variable};
use crate::Code;
use crate::lowering::symbol::Role;

#[derive(Clone)]
pub(super) enum Value {
    /// An integer or a truth value, without clocks.
    Number(Expr),
    /// A truth value that depends on clocks.
    Test(Expr),
    Clocks(ClockSum),
}

impl Scope<'_, '_> {
    pub(super) fn condition(&mut self, expr: &ast::Expr) -> Option<Expr> {
        self.truth(expr).map(|(condition, _)| fold::as_truth(condition))
    }

    pub(super) fn number(&mut self, expr: &ast::Expr) -> Option<Expr> {
        let value = self.value(expr, false)?;
        self.expect_number(value, expr.range())
    }

    pub(crate) fn constant(&mut self, expr: &ast::Expr) -> Option<i64> {
        self.undefined = None;
        fold::value_of(&self.number(expr)?).or_else(|| match self.undefined {
            Some((range, why)) => self.findings.refuse(Code::OutOfRange, range, why),
            None => self.findings.refuse(Code::Type, expr.range(), "this must be a constant, not a variable"),
        })
    }

    pub(super) fn expect_number(&mut self, value: Value, range: TextRange) -> Option<Expr> {
        let message = match value {
            Value::Number(number) => return Some(number),
            Value::Test(_) => "a test of a clock is not a number: join it with `&&`, `||` or `!` only",
            Value::Clocks(_) => "a clock has no integer value: it can only be compared, as in `x <= 2`",
        };
        self.findings.refuse(Code::Type, range, message)
    }

    /// A condition, and whether it depends on clocks.
    fn truth(&mut self, expr: &ast::Expr) -> Option<(Expr, bool)> {
        match self.value(expr, true)? {
            Value::Number(number) => Some((number, false)),
            Value::Test(test) => Some((test, true)),
            Value::Clocks(_) => {
                let message = "a clock is not a condition: compare it, as in `x <= 2`";
                self.findings.refuse(Code::Type, expr.range(), message)
            }
        }
    }

    fn value(&mut self, expr: &ast::Expr, as_truth: bool) -> Option<Value> {
        match expr {
            ast::Expr::Literal(literal) => self.literal(literal).map(Value::Number),
            ast::Expr::Reference(reference) => self.reference(reference, as_truth),
            ast::Expr::Parenthesized(group) => self.value(&group.inner()?, as_truth),
            ast::Expr::Unary(unary) if unary.is_not() => {
                let (operand, timed) = self.truth(&unary.operand()?)?;
                Some(Value::truth(fold::not(operand), timed))
            }
            ast::Expr::Unary(unary) => match self.value(&unary.operand()?, false)? {
                Value::Clocks(sum) => Some(Value::Clocks(sum.negated())),
                other => Some(Value::Number(fold::negate(self.expect_number(other, unary.range())?))),
            },
            ast::Expr::Chain(chain) => match chain.operators().next()? {
                SyntaxKind::And => self.junction(chain, true),
                SyntaxKind::Or => self.junction(chain, false),
                operator if comparison(operator).is_some() => self.comparisons(chain),
                _ => self.arithmetic_chain(chain),
            },
        }
    }

    fn literal(&mut self, literal: &ast::Literal) -> Option<Expr> {
        let token = literal.token()?;
        if token.kind() != SyntaxKind::Number {
            return Some(Expr::Bool(token.kind() == SyntaxKind::True));
        }
        let number = Decimal::parse(token.text());
        if number.is_some_and(|number| number.denominator != 1) {
            let message = format!("`{}` is not an integer, and a model's constants must be", token.text());
            return self.findings.refuse(Code::NonIntegerConstant, literal.range(), message);
        }
        match number.and_then(|number| i64::try_from(number.numerator).ok()) {
            Some(value) => Some(Expr::Int(value)),
            None => self.findings.refuse(Code::Limit, literal.range(), "this number does not fit in 64 bits"),
        }
    }

    fn reference(&mut self, reference: &ast::Reference, as_truth: bool) -> Option<Value> {
        let meaning = self.resolve(reference, as_truth, Role::Read);
        let index = reference.index().map(|index| self.number(&index));
        Some(match (meaning?, index) {
            (Meaning::Variable(Variable::Int(int)), index) => {
                Value::Number(match self.cell(reference, int, index)? {
                    Some(index) => Expr::Element(int, Box::new(index)),
                    None => Expr::Variable(int),
                })
            }
            (_, Some(_)) => return self.not_an_array(reference),
            (Meaning::Variable(Variable::Clock(clock)), None) => {
                self.clock_reads += 1;
                Value::Clocks(ClockSum::of(clock))
            }
            (Meaning::Location(location), None) => Value::Number(Expr::At(location)),
            (Meaning::Constant(value), None) => {
                let name = reference.path().1?.text().to_owned();
                // A rewrite may write the bound in another process, where a variable could hide the name.
                let may_be_hidden = self.spells && self.inside?.names.has_variable(&name);
                Value::Number(if may_be_hidden { Expr::Int(value) } else { Expr::Constant { name, value } })
            }
        })
    }

    /// Checks that an array has an index and a scalar none. `index` is `Some(None)` if it has an error.
    pub(super) fn cell(
        &mut self,
        reference: &ast::Reference,
        int: IntId,
        index: Option<Option<Expr>>,
    ) -> Option<Option<Expr>> {
        let variable = &self.inside?.model.ints[int.index()];
        match (variable.is_array, index) {
            (true, Some(index)) => index.map(Some),
            (false, None) => Some(None),
            (false, Some(_)) => self.not_an_array(reference),
            (true, None) => {
                let message = format!("`{0}` is an array: name a cell, as in `{0}[0]`", variable.name);
                self.findings.refuse(Code::Type, reference.range(), message)
            }
        }
    }

    fn not_an_array<T>(&mut self, reference: &ast::Reference) -> Option<T> {
        let message = format!("`{}` is not an array", reference.path().1?.text());
        self.findings.refuse(Code::Type, reference.range(), message)
    }

    fn junction(&mut self, chain: &ast::Chain, conjunction: bool) -> Option<Value> {
        let parts: Vec<_> = chain.operands().map(|operand| self.truth(&operand)).collect();
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        let timed = parts.iter().any(|&(_, timed)| timed);
        Some(Value::truth(fold::join(conjunction, parts.into_iter().map(|(part, _)| part)), timed))
    }

    /// `a < b <= c` is `a < b && b <= c`.
    fn comparisons(&mut self, chain: &ast::Chain) -> Option<Value> {
        let operators: Vec<Comparison> = chain.operators().filter_map(comparison).collect();
        let clock_reads = self.clock_reads;
        let mut operands = Vec::with_capacity(operators.len() + 1);
        for (index, operand) in chain.operands().enumerate() {
            let chains = self.chains;
            let mut value = self.value(&operand, false);
            // An inner operand is used twice, so chains within chains would double at each level.
            if self.chains > chains && (1..operators.len()).contains(&index) {
                let message = "a chain of comparisons cannot stand in the middle of another: use `&&`";
                value = self.findings.refuse(Code::Limit, operand.range(), message);
            }
            operands.push(value.map(|value| (value, operand.range())));
        }
        self.chains += usize::from(operators.len() > 1);
        let timed = self.clock_reads > clock_reads;
        if timed && !self.spells && self.findings.spelled.is_some() {
            return self.spelled_comparisons(chain);
        } else if timed {
            self.findings.clock_comparisons.push(chain.range());
        }
        let operands: Vec<_> = operands.into_iter().collect::<Option<_>>()?;
        let mut parts = Vec::with_capacity(operators.len());
        for (pair, operator) in operands.windows(2).zip(operators) {
            parts.push(match (pair[0].clone(), pair[1].clone()) {
                ((Value::Number(left), _), (Value::Number(right), _)) => fold::compare(operator, left, right),
                (left, right) => self.clock_test(operator, left, right)?,
            });
        }
        Some(Value::truth(Expr::all(parts), timed))
    }

    fn spelled_comparisons(&mut self, chain: &ast::Chain) -> Option<Value> {
        self.spells = true;
        let value = self.comparisons(chain);
        self.spells = false;
        if let Some((Value::Test(test), spelled)) = value.as_ref().zip(self.findings.spelled.as_mut()) {
            spelled.push((chain.range(), test.clone()));
        }
        value
    }

    fn arithmetic_chain(&mut self, chain: &ast::Chain) -> Option<Value> {
        let operands: Vec<_> =
            chain.operands().map(|it| Some((self.value(&it, false)?, it.range()))).collect();
        let mut operands = operands.into_iter();
        let mut left = operands.next()??;
        for (right, operator) in operands.zip(chain.operators().filter_map(arithmetic)) {
            let right = right?;
            let range = left.1.cover(right.1);
            let timed = matches!(left.0, Value::Clocks(_)) || matches!(right.0, Value::Clocks(_));
            let value = if timed && matches!(operator, Arithmetic::Add | Arithmetic::Subtract) {
                Value::Clocks(self.clock_sum(operator, left, right)?)
            } else {
                let (left, right) =
                    (self.expect_number(left.0, left.1)?, self.expect_number(right.0, right.1)?);
                Value::Number(self.arithmetic(operator, left, right, range))
            };
            left = (value, range);
        }
        Some(left.0)
    }

    /// What has no value stays as written: in a guard it is a fault only if a run evaluates it.
    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Expr,
        right: Expr,
        range: TextRange,
    ) -> Expr {
        if let Some((left, right)) =
            fold::value_of(&left).zip(fold::value_of(&right)).filter(|_| !self.spells)
        {
            if let Some(value) = operator.apply(left, right) {
                return Expr::Int(value);
            }
            let why = if right == 0 { "this divides by zero" } else { "this does not fit in 64 bits" };
            self.undefined.get_or_insert((range, why));
        }
        Expr::Arithmetic(operator, Box::new(left), Box::new(right))
    }
}

impl Value {
    fn truth(expr: Expr, timed: bool) -> Value {
        if timed { Value::Test(expr) } else { Value::Number(expr) }
    }
}

fn comparison(operator: SyntaxKind) -> Option<Comparison> {
    Some(match operator {
        SyntaxKind::Less => Comparison::Less,
        SyntaxKind::AtMost => Comparison::AtMost,
        SyntaxKind::Equal => Comparison::Equal,
        SyntaxKind::NotEqual => Comparison::NotEqual,
        SyntaxKind::AtLeast => Comparison::AtLeast,
        SyntaxKind::Greater => Comparison::Greater,
        _ => return None,
    })
}

fn arithmetic(operator: SyntaxKind) -> Option<Arithmetic> {
    Some(match operator {
        SyntaxKind::Plus => Arithmetic::Add,
        SyntaxKind::Minus => Arithmetic::Subtract,
        SyntaxKind::Star => Arithmetic::Multiply,
        SyntaxKind::Slash => Arithmetic::Divide,
        SyntaxKind::Percent => Arithmetic::Remainder,
        _ => return None,
    })
}
