//! Types, declarations of data, and functions.

use super::{Irta, Page};
use crate::tree::{
    Constant, Declarator, Dimension, Expr, ExprKind, Function, Line, Name, Parameter, Reset, Shaped,
    Statement, StatementKind, Type, TypeKind, Update, Variable,
};

/// At the start of a statement these begin another kind of statement, or continue the last one.
const STATEMENT_WORDS: [&str; 11] =
    ["var", "const", "if", "else", "while", "for", "return", "and", "AND", "or", "OR"];

impl Page<Irta> {
    pub(super) fn written_type(&mut self, written: &Type) {
        match &written.kind {
            TypeKind::Missing => self.text("?"),
            TypeKind::Name(name) => self.name_unlike(name, &["record"]),
            TypeKind::Range(ends) => self.range(&ends[0], &ends[1]),
            TypeKind::Record(fields) => self.record(fields),
        }
    }

    fn range(&mut self, low: &Expr, high: &Expr) {
        self.bound(low);
        self.text("..");
        self.bound(high);
    }

    fn record(&mut self, fields: &[Line<Declarator>]) {
        let inline = Page::one_line(|page: &mut Self| {
            page.text("record { ");
            page.commas(fields, |page, field| page.declarator(&field.kind));
            page.text(" }");
        });
        let is_plain = fields.iter().all(|field| field.comments.is_none());
        if !self.has_lines || (is_plain && self.has_room_for(&inline)) {
            return self.text(&inline);
        }
        self.text("record ");
        self.block(fields.is_empty(), |page| {
            for field in fields {
                page.commented(field, |page, field| {
                    page.declarator(field);
                    page.text(",");
                });
            }
        });
    }

    pub(super) fn shaped(&mut self, shaped: &Shaped) {
        self.name(&shaped.name);
        self.dimensions(&shaped.dimensions);
    }

    fn dimensions(&mut self, dimensions: &[Dimension]) {
        for dimension in dimensions {
            self.text("[");
            match dimension {
                Dimension::Size(size) => self.expr(size),
                Dimension::Range(low, high) => self.range(low, high),
            }
            self.text("]");
        }
    }

    pub(super) fn declarator(&mut self, declarator: &Declarator) {
        self.shaped(&declarator.shaped);
        self.annotation(Some(&declarator.element));
    }

    fn annotation(&mut self, written: Option<&Type>) {
        if let Some(written) = written {
            self.text(": ");
            self.written_type(written);
        }
    }

    fn value(&mut self, value: Option<&Expr>) {
        if let Some(value) = value {
            self.text(" = ");
            self.expr(value);
        }
    }

    pub(super) fn constant(&mut self, constant: &Constant) {
        self.text("const ");
        self.shaped(&constant.shaped);
        self.annotation(constant.element.as_ref());
        self.value(Some(&constant.value));
    }

    pub(super) fn variable(&mut self, variable: &Variable) {
        self.text(if variable.is_int { "int " } else { "var " });
        self.shaped(&variable.declarator.shaped);
        self.text(if variable.is_int { " in " } else { ": " });
        self.written_type(&variable.declarator.element);
        self.value(variable.initial.as_ref());
    }

    pub(super) fn parameter(&mut self, parameter: &Parameter) {
        let Declarator { shaped, element } = &parameter.declarator;
        self.text(if parameter.by_reference { "ref " } else { "" });
        self.name_unlike(&shaped.name, &["ref"]);
        self.dimensions(&shaped.dimensions);
        self.annotation(Some(element));
    }

    pub(super) fn parameters(&mut self, parameters: &[Parameter]) {
        self.text("(");
        self.commas(parameters, Self::parameter);
        self.text(")");
    }

    pub(super) fn function(&mut self, function: &Function) {
        self.text("function ");
        self.name(&function.name);
        self.parameters(&function.parameters);
        self.annotation(function.result.as_ref());
        self.statements(&function.body);
    }

    pub(super) fn reset(&mut self, reset: &Reset) {
        self.expr(&reset.clock);
        self.value(reset.value.as_ref());
    }

    fn statements(&mut self, statements: &[Statement]) {
        let last = statements.iter().rposition(|statement| statement.kind != StatementKind::Comment);
        self.text(" ");
        self.block(statements.is_empty(), |page| {
            for (index, statement) in statements.iter().enumerate() {
                page.commented(statement, |page, kind| page.statement(kind, Some(index) == last));
            }
        });
    }

    fn statement(&mut self, statement: &StatementKind, is_last: bool) {
        match statement {
            StatementKind::Variable(variable) => self.variable(variable),
            StatementKind::Constant(constant) => self.constant(constant),
            StatementKind::Update(update) => self.update_statement(update),
            StatementKind::Reset(resets) => {
                self.text("reset ");
                self.commas(resets, Self::reset);
            }
            StatementKind::If(branches, otherwise) => {
                for (index, (condition, body)) in branches.iter().enumerate() {
                    self.text(if index == 0 { "if " } else { " else if " });
                    self.expr(condition);
                    self.statements(body);
                }
                if !otherwise.is_empty() {
                    self.text(" else");
                    self.statements(otherwise);
                }
            }
            StatementKind::While(condition, body) => {
                self.text("while ");
                self.expr(condition);
                self.statements(body);
            }
            StatementKind::For(name, values, body) => {
                self.text("for ");
                self.name(name);
                self.text(" in ");
                self.written_type(values);
                self.statements(body);
            }
            StatementKind::Return(None) => self.text(if is_last { "return" } else { "return;" }),
            StatementKind::Return(Some(value)) => {
                self.text("return ");
                self.expr(value);
            }
            StatementKind::Comment => {}
        }
    }

    fn update_statement(&mut self, update: &Update) {
        let (Update::Assign { target: start, .. } | Update::Call(start)) = update;
        match first_name(start).filter(|name| STATEMENT_WORDS.contains(&name.text.as_str())) {
            Some(name) => {
                self.name_unlike(name, &STATEMENT_WORDS);
                self.text(&update.to_string()[name.text.len()..]);
            }
            None => self.update(update),
        }
    }
}

fn first_name(expr: &Expr) -> Option<&Name> {
    use ExprKind::*;
    match &expr.kind {
        Name(name) | Call(name, _) => Some(name),
        Index(parts) => first_name(parts[0].bare()),
        Member(whole, _) | MemberCall(whole, ..) => first_name(whole.bare()),
        Missing | Bool(_) | Number(_) | Group(_) | List(_) | Unary(..) | Operations(..) | Comparisons(..)
        | All(_) | Any(_) | Conditional(_) | Quantified(..) => None,
    }
}
