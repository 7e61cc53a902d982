//! The bodies of functions.

use std::rc::Rc;

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};
use irta_program::tree::{
    Constant, Expr, Line, Name, Reset, Span, Statement, StatementKind, Type, TypeKind, Update, Variable,
};

use super::scopes::{Known, Meaning, Translator};
use super::types::{Shape, Ty};
use super::wholes::{default_value, initial_value};
use super::{Result, unmatched};
use crate::export::uppaal::dialect::{assignment, comparison, name, named, number, range_type};

fn lines(kinds: impl IntoIterator<Item = StatementKind>) -> Vec<Statement> {
    kinds.into_iter().map(|kind| Line::new(kind, Span::default())).collect()
}

fn enclosed(kinds: impl IntoIterator<Item = StatementKind>) -> StatementKind {
    StatementKind::If(Vec::new(), lines(kinds))
}

fn local(ty: &Ty, declared: &str, initial: Option<Expr>) -> StatementKind {
    StatementKind::Variable(Variable { declarator: ty.declaring(declared), initial, is_int: false })
}

fn increment(variable: &str) -> StatementKind {
    let operator = Some(Operator::Arithmetic(Arithmetic::Add));
    StatementKind::Update(Update::Assign { target: named(variable), operator, value: number(1) })
}

/// As UPPAAL judges it.
fn returns(statements: &[Statement]) -> bool {
    match statements.iter().map(|it| &it.kind).rfind(|kind| **kind != StatementKind::Comment) {
        Some(StatementKind::Return(_)) => true,
        Some(StatementKind::If(branches, otherwise)) => {
            returns(otherwise) && branches.iter().all(|it| returns(&it.1))
        }
        _ => false,
    }
}

impl Translator<'_> {
    /// UPPAAL wants a last `return` even where no run gets to it. One that does goes out of range before it.
    pub(super) fn body(&mut self, statements: &[Statement]) -> Result<Vec<Statement>> {
        let mut body = self.block(statements)?;
        if let Some(ty) = self.here.result.clone().filter(|_| !returns(&body)) {
            let nothing = self.written_type(&range_type(number(0), number(0)))?;
            let (trap, result) = (self.helper("no_result", &nothing), self.helper("result", &ty));
            let declarations =
                [local(&nothing, &trap, None), local(&ty, &result, default_value(&ty, false)?)];
            let rest = [increment(&trap), StatementKind::Return(Some(named(&result)))];
            body.extend(lines([enclosed(declarations.into_iter().chain(rest))]));
        }
        Ok(body)
    }

    fn helper(&mut self, wanted: &str, ty: &Rc<Ty>) -> String {
        self.define_local("", wanted, Meaning::Variable(ty.clone()), false).name.clone()
    }

    fn block(&mut self, statements: &[Statement]) -> Result<Vec<Statement>> {
        let (outer, mut block) = (self.here.locals.len(), Vec::new());
        for statement in statements {
            let mut own = lines(self.nested(|this| this.statement(&statement.kind))?);
            own.iter_mut().take(1).for_each(|first| first.comments = statement.comments.clone());
            block.append(&mut own);
        }
        self.here.locals.truncate(outer);
        Ok(block)
    }

    fn statement(&mut self, statement: &StatementKind) -> Result<Vec<StatementKind>> {
        Ok(vec![match statement {
            StatementKind::Variable(variable) => return self.local_variable(variable),
            StatementKind::Constant(constant) => {
                let ((ty, value, meaning), written) = (self.constant(constant)?, &constant.shaped.name.text);
                let declared = ty.declaring(&self.define_local(written, written, meaning, false).name);
                StatementKind::Constant(Constant {
                    shaped: declared.shaped,
                    element: Some(declared.element),
                    value,
                })
            }
            StatementKind::Update(update) => {
                return Ok(self.update(update)?.into_iter().map(StatementKind::Update).collect());
            }
            StatementKind::Reset(resets) => {
                return resets.iter().map(|reset| self.reset(reset).map(StatementKind::Update)).collect();
            }
            StatementKind::If(branches, otherwise) => {
                let branch =
                    |(test, body): &(Expr, Vec<Statement>)| Ok((self.number(test)?.expr, self.block(body)?));
                StatementKind::If(branches.iter().map(branch).collect::<Result<_>>()?, self.block(otherwise)?)
            }
            StatementKind::While(test, body) => {
                StatementKind::While(self.number(test)?.expr, self.block(body)?)
            }
            StatementKind::For(counter, values, body) => {
                let outer = self.here.locals.len();
                let repeated = self.for_loop(counter, values, body)?;
                self.here.locals.truncate(outer);
                repeated
            }
            StatementKind::Return(value) => match value.as_ref().zip(self.here.result.clone()) {
                Some((value, ty)) => self.returned(value, &ty)?,
                None => StatementKind::Return(None),
            },
            StatementKind::Comment => StatementKind::Comment,
        }])
    }

    pub(super) fn reset(&mut self, reset: &Reset) -> Result<Update> {
        let clock = self.value(&reset.clock)?;
        if !matches!(clock.shape(), Some(Shape::Clock)) {
            unmatched!("resetting all of `{}`", reset.clock);
        }
        self.here.writes.extend(clock.root);
        let value =
            reset.value.as_ref().map_or(Ok(number(0)), |value| self.number(value).map(|it| it.expr))?;
        Ok(assignment(clock.expr, value))
    }

    /// An initial value may have no side effect, so such a one is assigned.
    fn local_variable(&mut self, variable: &Variable) -> Result<Vec<StatementKind>> {
        let (writes, written) = (self.here.writes.len(), &variable.declarator.shaped.name.text);
        let (ty, value) = self.variable(variable)?;
        let declared = self.define_local(written, written, Meaning::Variable(ty.clone()), false).name.clone();
        match value {
            Some(value) if self.here.writes.len() > writes => {
                if !value.fits(&ty) {
                    unmatched!("the side effect in the initial value of `{written}`");
                }
                let assigned = StatementKind::Update(assignment(named(&declared), value.expr));
                Ok(vec![local(&ty, &declared, default_value(&ty, false)?), assigned])
            }
            value => Ok(vec![local(&ty, &declared, self.start(variable, &ty, value.as_ref())?)]),
        }
    }

    fn returned(&mut self, written: &Expr, ty: &Rc<Ty>) -> Result<StatementKind> {
        let (writes, value) = (self.here.writes.len(), self.value(written)?);
        if value.fits(ty) {
            return Ok(StatementKind::Return(Some(value.expr)));
        }
        if self.here.writes.len() > writes {
            unmatched!("the side effect in the result `{written}`");
        }
        let result = self.helper("result", ty);
        Ok(enclosed([
            local(ty, &result, Some(initial_value(&value, ty)?)),
            StatementKind::Return(Some(named(&result))),
        ]))
    }

    /// UPPAAL's own loop needs a range that is fixed and not empty. Any other is counted in a `while`.
    fn for_loop(&mut self, counter: &Name, values: &Type, body: &[Statement]) -> Result<StatementKind> {
        let (mark, writes) = (self.here.reads.len(), self.here.writes.len());
        if let TypeKind::Range(ends) = &values.kind {
            let (first, last) = (self.number(&ends[0])?, self.number(&ends[1])?);
            let is_fixed = self.known_since(mark) < Known::InARun;
            if !is_fixed || first.range.zip(last.range).is_none_or(|(first, last)| first.1 > last.0) {
                let wide = Ty::integer("int32_t", (i32::MIN.into(), i32::MAX.into()));
                let range = first.range.zip(last.range).map(|(first, last)| (first.0, last.1.max(first.0)));
                let meaning = Meaning::Constant(wide.clone(), range);
                let own = self.define_local(&counter.text, &counter.text, meaning, false).name.clone();
                let mut ends = vec![(own.clone(), first.expr)];
                let mut limit = last.expr;
                if !is_fixed {
                    let kept = self.helper(&format!("last_{own}"), &wide);
                    ends.push((kept.clone(), std::mem::replace(&mut limit, named(&kept))));
                }
                let mut steps = Vec::new();
                if self.here.writes.len() > writes {
                    steps.extend(ends.iter().map(|(end, _)| local(&wide, end, None)));
                    steps.extend(
                        ends.into_iter()
                            .map(|(end, value)| StatementKind::Update(assignment(named(&end), value))),
                    );
                } else {
                    steps.extend(ends.into_iter().map(|(end, value)| local(&wide, &end, Some(value))));
                }
                let mut round = self.block(body)?;
                round.extend(lines([increment(&own)]));
                steps.push(StatementKind::While(comparison(named(&own), Comparison::AtMost, limit), round));
                return Ok(enclosed(steps));
            }
        }
        let ty = self.domain(values)?;
        let own =
            self.define_local(&counter.text, &counter.text, Meaning::Constant(ty.clone(), ty.range()), false);
        Ok(StatementKind::For(name(&own.name), ty.element.clone(), self.block(body)?))
    }
}
