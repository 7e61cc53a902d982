//! The statements of functions.

use irta_automata::routines::{Operator, Site, Term};
use irta_automata::{Arithmetic, Comparison};

use super::Builder;
use super::expression::Value;
use super::functions::Returns;
use super::objects::{Object, Root};
use super::scope::{Binding, Extent};
use crate::number::Number;
use crate::origins::DeclarationKind;
use crate::symbol::Symbol;
use crate::tree::{self, ExprKind, Name, Span, Statement, StatementKind, TypeKind};
use crate::types::{Domain, Shape, Type};

/// A block's first local name, and its end.
#[derive(Clone, Copy)]
struct Block {
    first_local: usize,
    end: u32,
}

impl<'p> Builder<'p> {
    /// Of the function at `span`, whose parameters belong to the same block.
    pub(super) fn body(&mut self, statements: &'p [Statement], span: Span) -> Vec<Term> {
        self.statements(statements, Block { first_local: 0, end: span.end })
    }

    pub(super) fn sited(&mut self, span: Span, term: Term) -> Term {
        self.origins.sites.push(span);
        Term::Sited(Site(self.origins.sites.len() as u32 - 1), Box::new(term))
    }

    fn statements(&mut self, statements: &'p [Statement], block: Block) -> Vec<Term> {
        let outer = self.report.voice.muted;
        let term = |statement: &'p Statement| {
            let is_intact = self.enter(statement);
            let term = self.nested(2, statement.span, |this| this.statement(statement, block));
            self.report.findings.failed |= term.is_none();
            term.filter(|_| is_intact).map(|term| self.sited(statement.span, term))
        };
        let terms = statements.iter().filter_map(term).collect();
        self.report.voice.muted = outer;
        terms
    }

    /// A block within the statement at `span`.
    fn block(&mut self, statements: &'p [Statement], span: Span) -> Term {
        let end = statements.last().map_or(span.end, |last| last.span.end);
        let block = Block { first_local: self.here.locals.len(), end };
        Term::Sequence(self.in_block(|this| this.statements(statements, block)))
    }

    fn statement(&mut self, statement: &'p Statement, block: Block) -> Option<Term> {
        let span = statement.span;
        let extent = Extent { item: span, visible: Span { start: span.end, end: block.end.max(span.end) } };
        match &statement.kind {
            StatementKind::Comment => Some(Term::Sequence(Vec::new())),
            StatementKind::Variable(variable) => {
                let name = &variable.declarator.shaped.name;
                let symbol = self.introduce(name, DeclarationKind::Local, extent);
                let (object, term) = self.local_variable(variable, &symbol);
                self.add_local(name, symbol, object.map(Binding::Object), block.first_local);
                term
            }
            StatementKind::Constant(constant) => {
                let symbol = self.introduce(&constant.shaped.name, DeclarationKind::Constant, extent);
                let binding = self.declared_constant(constant, &symbol);
                let term = binding.as_ref().map(|_| Term::Sequence(Vec::new()));
                self.add_local(&constant.shaped.name, symbol, binding, block.first_local);
                term
            }
            StatementKind::Update(update) => self.effect(update).and_then(|it| self.effect_term(it, span)),
            StatementKind::Reset(resets) => {
                let set =
                    |reset| self.reset(reset).and_then(|(clock, value)| self.set_clock(clock, value, span));
                let steps: Vec<Option<Term>> = resets.iter().map(set).collect();
                steps.into_iter().collect::<Option<_>>().map(Term::Sequence)
            }
            StatementKind::If(branches, otherwise) => {
                self.nested(branches.len(), span, |this| this.branches(branches, otherwise, span))
            }
            StatementKind::While(condition, body) => {
                let (condition, body) = (self.number(condition), self.block(body, span));
                Some(Term::While(Box::new([condition?.into(), body])))
            }
            StatementKind::For(name, values, body) => {
                self.in_block(|this| this.for_loop(name, values, body, span))
            }
            StatementKind::Return(value) => self.returned(value.as_ref(), span),
        }
    }

    fn local_variable(
        &mut self,
        variable: &'p tree::Variable,
        symbol: &Symbol,
    ) -> (Option<Object>, Option<Term>) {
        let name = &variable.declarator.shaped.name;
        let Some(ty) = self.data_declarator(&variable.declarator, symbol) else {
            return (None, variable.initial.as_ref().and_then(|initial| self.visit_only(initial)));
        };
        self.describe(name, Some(&ty), []);
        let (mut cells, mut steps) = (Some(Vec::new()), Vec::new());
        let mut source = None;
        let piecewise = variable
            .initial
            .as_ref()
            .filter(|initial| ty.range().is_some() || matches!(initial.bare().kind, ExprKind::List(_)));
        if let Some(initial) = variable.initial.as_ref().filter(|_| piecewise.is_none()) {
            (cells, source) = self.whole_initial(initial, &ty).unzip();
        }
        let Some(own) = self.add_cells(&name.text, ty.clone(), cells.as_deref().unwrap_or(&[]), name.span)
        else {
            return (None, None);
        };
        let term = match (piecewise, source.flatten()) {
            (Some(initial), _) => {
                self.fill_from(own.clone(), initial, &mut steps).map(|()| Term::Sequence(steps))
            }
            (None, Some(source)) => self.copy(own.clone(), source, name.span),
            (None, None) => cells.map(|_| Term::Clear { first: own.offset, cells: ty.cells() }),
        };
        (Some(own), term)
    }

    /// What an array or a record starts as: cells that one constant fills, or else an object to copy.
    fn whole_initial(&mut self, initial: &'p tree::Expr, ty: &Type) -> Option<(Vec<i32>, Option<Object>)> {
        self.here.undefined = None;
        let before = self.here.tally;
        match self.value(initial)? {
            Value::Object(source) if source.ty.matches(ty, |_, _| true) => Some((Vec::new(), Some(source))),
            Value::Number(number) => {
                let value = self.evaluate(number, before, initial.span)?;
                Some((self.filled_with(value, ty, initial.span)?, None))
            }
            other => self.mismatch(initial.span, ty, &other),
        }
    }

    fn branches(
        &mut self,
        branches: &'p [(tree::Expr, Vec<Statement>)],
        otherwise: &'p [Statement],
        span: Span,
    ) -> Option<Term> {
        let branch = |(condition, body): &'p (tree::Expr, Vec<Statement>)| {
            let test = self.number(condition).map(|test| self.sited(condition.span, test.into()));
            let body = self.block(body, span);
            Some((test?, body))
        };
        let branches: Vec<Option<(Term, Term)>> = branches.iter().map(branch).collect();
        branches.into_iter().rev().try_fold(self.block(otherwise, span), |otherwise, branch| {
            let (test, body) = branch?;
            Some(Term::Choose(Box::new([test, body, otherwise])))
        })
    }

    fn for_loop(
        &mut self,
        name: &'p Name,
        values: &'p tree::Type,
        body: &'p [Statement],
        span: Span,
    ) -> Option<Term> {
        let extent = Extent { item: name.span.cover(values.span), visible: span };
        let symbol = self.introduce(name, DeclarationKind::Binder, extent);
        let ends = self.loop_ends(values, &symbol);
        let counter = ends.as_ref().and_then(|(low, high)| {
            let domain = Domain::ANY.narrowed((low.range(&self.model).0, high.range(&self.model).1));
            let ty = Type::new(Shape::Range(domain));
            self.describe(name, Some(&ty), []);
            // The cell is wider than what the body sees, since it ends one past the last value.
            Some(Object {
                ty,
                root: Root::Local { is_writable: false },
                ..self.add_wide_cell(&name.text, span)?
            })
        });
        self.add_local(name, symbol, counter.clone().map(Binding::Object), self.here.locals.len());
        let body = self.block(body, span);
        let ((low, mut high), counter) = (ends?, self.place(counter?, span)?);
        let mut steps = vec![Term::Store(counter.clone(), Box::new(low.into()))];
        if high.value().is_none() {
            let last = self.add_wide_cell(&format!("the last value of {}", name.text), span)?;
            steps.push(self.store(last.clone(), high, span)?);
            high = self.load(last, span)?;
        }
        let goes_on = Box::new([Term::Load(counter.clone()), high.into()]);
        let next =
            Term::Modify(counter, Operator::Arithmetic(Arithmetic::Add), Box::new(Number::from(1).into()));
        let parts =
            [Term::Binary(Operator::Compare(Comparison::AtMost), goes_on), Term::Sequence(vec![body, next])];
        steps.push(Term::While(Box::new(parts)));
        Some(Term::Sequence(steps))
    }

    fn loop_ends(&mut self, values: &'p tree::Type, symbol: &Symbol) -> Option<(Number, Number)> {
        if let TypeKind::Range(ends) = &values.kind {
            let (low, high) = (self.number(&ends[0]), self.number(&ends[1]));
            return low.zip(high);
        }
        let ty = self.written_type(values, symbol)?;
        let (low, high) = self.values_of(&ty, values.span)?.bounds();
        Some((low.into(), high.into()))
    }

    fn returned(&mut self, value: Option<&'p tree::Expr>, span: Span) -> Option<Term> {
        let term = match (self.here.returns.clone()?, value) {
            (Returns::Nothing, None) => Number::from(0).into(),
            (Returns::Unknown, value) => return self.visit_only(value?),
            (Returns::Nothing, Some(value)) => {
                let message = "this function has no result: declare one, as in `function f(): int`";
                self.report.mistyped::<()>(value.span, message);
                return self.visit_only(value);
            }
            (Returns::Value(result, _), None) => {
                return self
                    .report
                    .mistyped(span, format!("this must return a value of type `{}`", result.ty));
            }
            (Returns::Value(result, _), Some(value)) if result.ty.range().is_none() => {
                let source = self.whole(value, &result.ty)?;
                self.copy(result, source, span)?
            }
            (Returns::Value(result, so_far), Some(value)) => {
                let number = self.stored_number(value, &result.ty)?;
                let (low, high) = number.range(&self.model);
                let range = so_far.map_or((low, high), |known| (known.0.min(low), known.1.max(high)));
                self.here.returns = Some(Returns::Value(result.clone(), Some(range)));
                self.store(result, number, span)?
            }
        };
        Some(Term::Return(Box::new(term)))
    }
}
