//! Functions, and the updates and resets that edges have too.

use irta_automata::routines::Operator;
use irta_program::tree::{Expr, ExprKind, Function, Reset, Statement, StatementKind, Type, TypeKind, Update};
use irta_syntax::{SyntaxKind as K, assignment_operator};

use super::expressions::{missing, operator};
use super::{Part, Translator};

impl Translator<'_> {
    pub(super) fn function(&mut self, node: Part) -> Option<Function> {
        let (mut name, mut parameters, mut result, mut body) = (None, Vec::new(), None, Vec::new());
        for part in node.children() {
            match part.kind {
                K::Name => name = Some(part.name()),
                K::Parameters => parameters = self.parameters(part),
                K::Colon => result = Some(Type { kind: TypeKind::Missing, span: part.end() }),
                K::Body => body = self.lines(part, Self::statement),
                kind if kind.is_type() => result = Some(self.type_(part)),
                _ => {}
            }
        }
        Some(Function { name: name?, parameters, result, body })
    }

    /// What cannot be read stays as a broken line with nothing in it: it may be the `return` that seems to lack.
    fn statement(&mut self, node: Part) -> Option<StatementKind> {
        let statement = match node.kind {
            K::Variable => self.declared(node).map(|it| StatementKind::Variable(it.variable(false))),
            K::Constant => self.declared(node).map(|it| StatementKind::Constant(it.constant())),
            K::Update => Some(StatementKind::Update(self.update(node))),
            K::Resets => Some(StatementKind::Reset(self.resets(node))),
            K::If => {
                let (branches, otherwise) = self.branches(node);
                Some(StatementKind::If(branches, otherwise))
            }
            K::While => {
                self.branches(node).0.pop().map(|(condition, body)| StatementKind::While(condition, body))
            }
            K::For => self.declared(node).map(|declared| {
                let counter = declared.declarator();
                StatementKind::For(counter.shaped.name, counter.element, self.branches(node).1)
            }),
            K::Return => {
                let has_value = self.muted || node.children().nth(1).is_some();
                Some(StatementKind::Return(has_value.then(|| self.inner(node))))
            }
            _ => None,
        };
        Some(statement.unwrap_or(StatementKind::Comment))
    }

    /// Each condition with its body, and the body that has none.
    fn branches(&mut self, node: Part) -> (Vec<(Expr, Vec<Statement>)>, Vec<Statement>) {
        let (mut branches, mut otherwise) = (Vec::new(), Vec::new());
        let mut conditional = false;
        for part in node.children() {
            if part.kind == K::Keyword {
                conditional = matches!(part.text(), "if" | "while");
                branches.extend(conditional.then(|| (missing(part.end()), Vec::new())));
                continue;
            }
            match (part.kind, branches.last_mut().filter(|_| conditional)) {
                (K::Body, Some((_, body))) => *body = self.lines(part, Self::statement),
                (K::Body, None) => otherwise = self.lines(part, Self::statement),
                (kind, Some((condition, _))) if kind.is_expression() => *condition = self.expr(part),
                _ => {}
            }
        }
        (branches, otherwise)
    }

    /// The target, and any operator and value.
    fn assignment(&mut self, node: Part) -> (Expr, Option<Operator>, Option<Expr>) {
        let (mut target, mut modifier, mut value) = (missing(node.span), None, None);
        for part in node.children() {
            match part.kind {
                K::Assign | K::OperatorAssign => {
                    modifier = assignment_operator(part.text()).and_then(operator);
                    value = Some(missing(part.end()));
                }
                kind if kind.is_expression() || kind == K::Name => {
                    *value.as_mut().unwrap_or(&mut target) = self.expr(part);
                }
                _ => {}
            }
        }
        (target, modifier, value)
    }

    pub(super) fn update(&mut self, node: Part) -> Update {
        match self.assignment(node) {
            (call @ Expr { kind: ExprKind::Call(..), .. }, _, None) => Update::Call(call),
            (target, operator, value) => {
                Update::Assign { target, operator, value: value.unwrap_or(missing(node.end())) }
            }
        }
    }

    pub(super) fn resets(&mut self, node: Part) -> Vec<Reset> {
        let written = node.children().filter(|part| matches!(part.kind, K::Name | K::Reset));
        written.map(|part| self.assignment(part)).map(|(clock, _, value)| Reset { clock, value }).collect()
    }
}
