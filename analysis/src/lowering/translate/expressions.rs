//! Expressions and actions.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};
use irta_program::tree::{Action, Direction, Expr, ExprKind, Name, Quantifier, Span, Unary};
use irta_syntax::SyntaxKind as K;

use super::{Part, Translator, range};
use crate::lowering::Decimal;
use crate::{Code, Diagnostic};

pub(super) fn missing(span: Span) -> Expr {
    Expr { kind: ExprKind::Missing, span }
}

impl Translator<'_> {
    pub(super) fn expr(&mut self, node: Part) -> Expr {
        let kind = match node.kind {
            K::Literal => node.children().next().map_or(ExprKind::Missing, |token| self.literal(token)),
            K::Name | K::Reference | K::Call | K::Path => return self.path(node),
            K::Parenthesized => ExprKind::Group(Box::new(self.inner(node))),
            K::List => ExprKind::List(self.exprs(node)),
            K::Complement => ExprKind::Unary(Unary::Complement, Box::new(self.inner(node))),
            K::Unary => {
                let is_not = node.children().next().is_some_and(|sign| sign.kind == K::Not);
                ExprKind::Unary(if is_not { Unary::Not } else { Unary::Negate }, Box::new(self.inner(node)))
            }
            K::Chain => self.chain(node),
            K::Conditional => return self.conditional(node),
            K::Quantified => self.quantified(node),
            _ => ExprKind::Missing,
        };
        Expr { kind, span: node.span }
    }

    /// The first expression in the node.
    pub(super) fn inner(&mut self, node: Part) -> Expr {
        let inner = node.children().find(|part| part.kind.is_expression());
        inner.map_or_else(|| missing(node.end()), |inner| self.expr(inner))
    }

    /// Those between the node's brackets and commas.
    pub(super) fn exprs(&mut self, node: Part) -> Vec<Expr> {
        let mut exprs = Vec::new();
        let mut comma = None;
        for part in node.children() {
            if part.kind == K::Comma {
                exprs.extend(comma.replace(part.end()).map(missing));
            } else if part.is_node() {
                exprs.push(self.expr(part));
                comma = None;
            }
        }
        exprs.extend(comma.map(missing));
        exprs
    }

    fn literal(&mut self, token: Part) -> ExprKind {
        if token.kind != K::Number {
            return ExprKind::Bool(token.kind == K::True);
        }
        let (code, message) = match Decimal::parse(token.text()) {
            Some(number) if number.denominator != 1 => (
                Code::NonIntegerConstant,
                format!("`{}` is not an integer, and a model's constants must be", token.text()),
            ),
            number => match number.and_then(|number| i64::try_from(number.numerator).ok()) {
                Some(value) => return ExprKind::Number(value),
                None => (Code::Limit, "this number does not fit in 64 bits".to_owned()),
            },
        };
        if !self.muted {
            self.diagnostics.push(Diagnostic::new(code, range(token.span), message));
        }
        ExprKind::Missing
    }

    /// A member whose name is not typed yet has an empty one, so that what it belongs to is still resolved.
    fn path(&mut self, node: Part) -> Expr {
        let mut parts = node.children().peekable();
        let Some(first) = parts.next() else { return missing(node.span) };
        let mut path = match parts.next_if(|part| part.kind == K::Arguments) {
            Some(arguments) => Expr {
                kind: ExprKind::Call(first.name(), self.exprs(arguments)),
                span: first.span.cover(arguments.span),
            },
            None if first.kind == K::Parenthesized => self.expr(first),
            None => Expr { kind: ExprKind::Name(first.name()), span: first.span },
        };
        while let Some(opener) = parts.next() {
            let start = path.span;
            let (kind, end) = if opener.kind == K::Dot {
                let name = parts.next_if(|part| part.kind == K::Name).map(Part::name);
                let name = name.unwrap_or(Name { span: opener.end(), ..Name::default() });
                let end = name.span;
                match parts.next_if(|part| part.kind == K::Arguments) {
                    Some(it) => (ExprKind::MemberCall(Box::new(path), name, self.exprs(it)), it.span),
                    None => (ExprKind::Member(Box::new(path), name), end),
                }
            } else {
                let index = parts.next_if(|part| part.is_node());
                let index = index.map_or_else(|| missing(opener.end()), |index| self.expr(index));
                let end = parts.next_if(|part| part.kind == K::CloseBracket).map_or(index.span, |it| it.span);
                (ExprKind::Index(Box::new([path, index])), end)
            };
            path = Expr { kind, span: start.cover(end) };
        }
        path
    }

    /// The first operand, and each operator with the operand after it.
    fn operands<T>(&mut self, node: Part, operator: impl Fn(K) -> Option<T>) -> (Expr, Vec<(T, Expr)>) {
        let mut first = missing(node.span);
        let mut rest: Vec<(T, Expr)> = Vec::new();
        for part in node.children() {
            if part.is_node() {
                *rest.last_mut().map_or(&mut first, |(_, operand)| operand) = self.expr(part);
            } else {
                rest.extend(operator(part.kind).map(|operator| (operator, missing(part.end()))));
            }
        }
        rest.shrink_to_fit();
        (first, rest)
    }

    fn flat_operands(&mut self, node: Part) -> Vec<Expr> {
        let (first, rest) = self.operands(node, Some);
        std::iter::once(first).chain(rest.into_iter().map(|(_, operand)| operand)).collect()
    }

    fn chain(&mut self, node: Part) -> ExprKind {
        match node.children().find(|part| !part.is_node()).map(|operator| operator.kind) {
            Some(K::And) => ExprKind::All(self.flat_operands(node)),
            Some(K::Or) => ExprKind::Any(self.flat_operands(node)),
            Some(kind) if comparison(kind).is_some() => {
                let (first, rest) = self.operands(node, comparison);
                ExprKind::Comparisons(Box::new(first), rest)
            }
            _ => {
                let (first, rest) = self.operands(node, operator);
                ExprKind::Operations(Box::new(first), rest)
            }
        }
    }

    fn conditional(&mut self, node: Part) -> Expr {
        let mut operands = self.flat_operands(node);
        let mut result = if operands.len() % 2 == 1 { operands.pop() } else { None };
        while let Some((chosen, condition)) = operands.pop().zip(operands.pop()) {
            let span = Span { start: condition.span.start, end: node.span.end };
            let otherwise = result.unwrap_or_else(|| missing(node.end()));
            result =
                Some(Expr { kind: ExprKind::Conditional(Box::new([condition, chosen, otherwise])), span });
        }
        result.unwrap_or_else(|| missing(node.span))
    }

    fn quantified(&mut self, node: Part) -> ExprKind {
        let quantifier = match node.children().next().map(Part::text) {
            Some("forall") => Quantifier::Forall,
            Some("exists") => Quantifier::Exists,
            _ => Quantifier::Sum,
        };
        ExprKind::Quantified(quantifier, self.binders(node), Box::new(self.inner(node)))
    }

    pub(super) fn action(&mut self, written: Part) -> Action {
        let mut action = Action { span: written.span, ..Action::default() };
        for part in written.children() {
            match part.kind {
                K::Name => action.name = Some(part.name()),
                K::Not => action.direction = Some(Direction::Send),
                K::Question => action.direction = Some(Direction::Receive),
                K::OpenBracket => action.indices.push(missing(part.end())),
                K::Error => action.indices.push(missing(part.span)),
                kind if kind.is_expression() => {
                    action.indices.pop();
                    action.indices.push(self.expr(part));
                }
                _ => {}
            }
        }
        action
    }

    pub(super) fn actions(&mut self, node: Part) -> Vec<Action> {
        node.children().filter(|&part| is_action(part)).map(|part| self.action(part)).collect()
    }
}

pub(super) fn is_action(part: Part) -> bool {
    matches!(part.kind, K::Name | K::Tau | K::Action)
}

fn comparison(operator: K) -> Option<Comparison> {
    Some(match operator {
        K::Less => Comparison::Less,
        K::AtMost => Comparison::AtMost,
        K::Equal => Comparison::Equal,
        K::NotEqual => Comparison::NotEqual,
        K::AtLeast => Comparison::AtLeast,
        K::Greater => Comparison::Greater,
        _ => return None,
    })
}

pub(super) fn operator(operator: K) -> Option<Operator> {
    Some(match operator {
        K::Plus => Operator::Arithmetic(Arithmetic::Add),
        K::Minus => Operator::Arithmetic(Arithmetic::Subtract),
        K::Star => Operator::Arithmetic(Arithmetic::Multiply),
        K::Slash => Operator::Arithmetic(Arithmetic::Divide),
        K::Percent => Operator::Arithmetic(Arithmetic::Remainder),
        K::Power => Operator::Power,
        K::ShiftLeft => Operator::ShiftLeft,
        K::ShiftRight => Operator::ShiftRight,
        K::BitAnd => Operator::BitAnd,
        K::BitOr => Operator::BitOr,
        K::BitXor => Operator::BitXor,
        _ => return None,
    })
}
