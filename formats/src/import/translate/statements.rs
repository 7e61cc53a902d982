//! The statements of functions.

use irta_program::tree::{ExprKind, Line, StatementKind};

use super::build::{self, assignment, number, range};
use super::declarations::spread;
use super::effects::{Effects, Step, effects_of, perhaps};
use super::expressions::{Value, assigns};
use super::symbols::{Role, Sort, Storage, SymbolId};
use super::{Nesting, Translator};
use crate::import::syntax::ast::{Binder, Block, Kind, Node, Statement};

impl Translator<'_> {
    /// Adds the statements to the innermost scope.
    pub(crate) fn statements(&mut self, block: &[Line<Statement>], steps: &mut Vec<Step>) {
        for line in block {
            let mut own = Vec::new();
            self.statement(&line.kind, &mut own);
            if own.is_empty() && line.comments.is_some() {
                own.push(Step::new(StatementKind::Comment, line.span.start as usize, Effects::default()));
            }
            spread(line.comments.as_deref(), own.iter_mut().map(|step| &mut step.statement));
            steps.append(&mut own);
        }
    }

    fn block(&mut self, block: &Block, nesting: Nesting) -> Vec<Step> {
        let mut steps = Vec::new();
        self.scoped(nesting, |this| this.statements(block, &mut steps));
        steps
    }

    fn statement(&mut self, statement: &Statement, steps: &mut Vec<Step>) {
        match statement {
            Statement::Declaration(declaration) => self.locals(declaration, steps),
            Statement::Expression(node) => self.statement_of(node, steps),
            Statement::Block(block) => steps.extend(self.block(block, Nesting::Merged)),
            Statement::If(branches, otherwise) => self.branches(branches, otherwise, steps),
            Statement::For { start, condition, step, body, at } => {
                start.iter().for_each(|start| self.statement_of(start, steps));
                self.repeat(condition.as_ref(), body, step.as_ref(), *at, steps);
            }
            Statement::DoWhile(body, condition) => {
                self.repeat_while_flagged(condition.at, steps, |this, again| {
                    let mut round = this.block(body, Nesting::Merged);
                    let test = this.value(condition, &mut round);
                    round.push(Step::new(
                        assignment(again.expr.clone(), test.expr),
                        condition.at,
                        test.effects,
                    ));
                    round
                })
            }
            Statement::ForEach(binder, body) => steps.push(self.for_each(binder, body)),
            Statement::Return(value, at) => {
                let value = value.as_ref().map(|value| self.value(value, steps));
                let (result, effects) = value.map(|value| (value.expr, value.effects)).unzip();
                // What follows may never run, so a write there is not certain.
                self.may_have_returned = true;
                steps.push(Step::new(StatementKind::Return(result), *at, effects.unwrap_or_default()));
            }
            Statement::Assert(condition) => self.assertion(condition, steps),
        }
    }

    fn branches(&mut self, branches: &[(Node, Block)], otherwise: &Block, steps: &mut Vec<Step>) {
        // A later condition with steps of its own starts an `if` inside the `else`.
        let chained = 1 + branches[1..].iter().take_while(|(test, _)| !self.may_need_steps(test)).count();
        let (at, mut effects, mut translated) = (branches[0].0.at, Effects::default(), Vec::new());
        if branches.iter().filter(|(test, _)| self.may_need_steps(test)).count() > MAX_ASSIGNING_CONDITIONS {
            let limit = MAX_ASSIGNING_CONDITIONS;
            return self.obstruct(at, format!("at most {limit} conditions of one `if` can hold assignments"));
        }
        for (test, body) in &branches[..chained] {
            let test = self.value(test, steps);
            effects.then_perhaps(&test.effects);
            translated.push((test.expr, perhaps(self.block(body, Nesting::Kept), &mut effects)));
        }
        let mut rest = Vec::new();
        self.scoped(Nesting::Kept, |this| match &branches[chained..] {
            [] => this.statements(otherwise, &mut rest),
            later => this.branches(later, otherwise, &mut rest),
        });
        steps.push(Step::new(StatementKind::If(translated, perhaps(rest, &mut effects)), at, effects));
    }

    /// Whether it assigns, or passes by reference a value that must first be put in a variable.
    fn may_need_steps(&self, test: &Node) -> bool {
        let is_kept = |(&parameter, argument): (&SymbolId, &Node)| {
            matches!(self[parameter].role, Role::Variable(Storage::Reference))
                && argument.root().is_none()
                && !matches!(argument.kind, Kind::Number(_) | Kind::Bool(_))
        };
        let keeps_argument = |kind: &Kind| {
            let Kind::Call(name, arguments) = kind else { return false };
            let Some(Role::Function(signature)) = self.scopes.get(name).map(|id| &self[id].role) else {
                return false;
            };
            signature.parameters.iter().zip(arguments).any(is_kept)
        };
        assigns(test) || test.any(&keeps_argument)
    }

    /// A `while` or a `for`, after its start.
    fn repeat(
        &mut self,
        condition: Option<&Node>,
        body: &Block,
        step: Option<&Node>,
        at: usize,
        steps: &mut Vec<Step>,
    ) {
        let round = |this: &mut Self| {
            this.scoped(Nesting::Kept, |this| {
                let mut round = Vec::new();
                match step {
                    Some(step) => {
                        round = this.block(body, Nesting::Merged);
                        this.statement_of(step, &mut round);
                    }
                    None => this.statements(body, &mut round),
                }
                round
            })
        };
        let mut before = Vec::new();
        let always = || Value::new(ExprKind::Bool(true), at, Sort::Bool, Effects::default());
        let mut test = condition.map_or_else(always, |condition| self.value(condition, &mut before));
        if before.is_empty() {
            let kind = StatementKind::While(test.expr, perhaps(round(self), &mut test.effects));
            return steps.push(Step::new(kind, at, test.effects));
        }
        self.repeat_while_flagged(at, steps, |this, again| {
            before.push(Step::new(assignment(again.expr.clone(), test.expr), at, test.effects));
            let mut effects = Effects::default();
            let branch = (again.expr.clone(), perhaps(round(this), &mut effects));
            before.push(Step::new(StatementKind::If(vec![branch], Vec::new()), at, effects));
            before
        });
    }

    /// A loop that runs once, and then for as long as `round` leaves its flag true.
    fn repeat_while_flagged(
        &mut self,
        at: usize,
        steps: &mut Vec<Step>,
        round: impl FnOnce(&mut Self, &Value) -> Vec<Step>,
    ) {
        let truth = Value::new(ExprKind::Bool(true), at, Sort::Bool, Effects::default());
        let again = self.temporary("again", truth, steps);
        let mut effects = Effects::default();
        let body = perhaps(self.scoped(Nesting::Kept, |this| round(this, &again)), &mut effects);
        steps.push(Step::new(StatementKind::While(again.expr, body), at, effects));
    }

    fn for_each(&mut self, binder: &Binder, body: &Block) -> Step {
        self.scoped(Nesting::Kept, |this| {
            let translated = this.binder(binder, |_| Role::Variable(Storage::Local));
            let round = this.block(body, Nesting::Merged);
            let effects = effects_of(&round);
            let body = round.into_iter().map(|step| step.statement).collect();
            Step::new(StatementKind::For(translated.name, translated.domain, body), binder.at, effects)
        })
    }

    /// A false assertion is an error in UPPAAL, and so is a value outside a variable's range.
    fn assertion(&mut self, condition: &Node, steps: &mut Vec<Step>) {
        let (at, mut test) = (condition.at, self.value(condition, steps));
        if !matches!(test.sort, Sort::Bool) || test.effects.is_empty() {
            // Through a variable, which makes it 0 or 1, and an error only where a run gets here.
            test = self.temporary("asserted", Value { sort: Sort::Bool, ..test }, steps);
        }
        let name = self.scopes.fresh("assertion");
        let only_true = range(number(1, at), number(1, at));
        let variable = build::variable(self.declared_name(&name, at), only_true, Some(test.expr));
        steps.push(Step::new(StatementKind::Variable(variable), at, test.effects));
    }
}

const MAX_ASSIGNING_CONDITIONS: usize = 8;
