//! The names that a declaration's type and value use.

use super::{Dimension, Expr, ExprKind, Name, Shaped, Type, TypeKind};

impl Expr {
    /// Visits the names of values, functions and types, also those that a quantifier binds.
    pub fn for_each_mention<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        match &self.kind {
            ExprKind::Missing | ExprKind::Bool(_) | ExprKind::Number(_) => {}
            ExprKind::Name(name) => visit(name),
            ExprKind::Group(inner) | ExprKind::Member(inner, _) | ExprKind::Unary(_, inner) => {
                inner.for_each_mention(visit);
            }
            ExprKind::Index(parts) => parts.iter().for_each(|part| part.for_each_mention(visit)),
            ExprKind::Conditional(parts) => parts.iter().for_each(|part| part.for_each_mention(visit)),
            ExprKind::List(parts) | ExprKind::All(parts) | ExprKind::Any(parts) => {
                parts.iter().for_each(|part| part.for_each_mention(visit));
            }
            ExprKind::Call(name, arguments) => {
                visit(name);
                arguments.iter().for_each(|argument| argument.for_each_mention(visit));
            }
            ExprKind::MemberCall(process, _, arguments) => {
                [&**process].into_iter().chain(arguments).for_each(|part| part.for_each_mention(visit));
            }
            ExprKind::Operations(first, rest) => {
                first.for_each_mention(visit);
                rest.iter().for_each(|(_, operand)| operand.for_each_mention(visit));
            }
            ExprKind::Comparisons(first, rest) => {
                first.for_each_mention(visit);
                rest.iter().for_each(|(_, operand)| operand.for_each_mention(visit));
            }
            ExprKind::Quantified(_, binders, body) => {
                binders.iter().for_each(|binder| binder.domain.for_each_mention(visit));
                body.for_each_mention(visit);
            }
        }
    }
}

impl Type {
    pub fn for_each_mention<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        match &self.kind {
            TypeKind::Missing => {}
            TypeKind::Name(name) => visit(name),
            TypeKind::Range(ends) => ends.iter().for_each(|end| end.for_each_mention(visit)),
            TypeKind::Record(fields) => fields.iter().for_each(|field| {
                field.kind.shaped.for_each_mention(visit);
                field.kind.element.for_each_mention(visit);
            }),
        }
    }
}

impl Shaped {
    /// Visits the names in its dimensions.
    pub fn for_each_mention<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        for dimension in &self.dimensions {
            match dimension {
                Dimension::Size(size) => size.for_each_mention(visit),
                Dimension::Range(low, high) => [low, high].iter().for_each(|end| end.for_each_mention(visit)),
            }
        }
    }
}
