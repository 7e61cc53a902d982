//! Names with their dimensions, types and values.

use irta_program::tree::{
    Binder, Constant, Declarator, Dimension, Expr, ExprKind, Parameter, Shaped, Span, Type, TypeKind,
    Variable,
};
use irta_syntax::SyntaxKind as K;

use super::expressions::missing;
use super::{Part, Translator};

/// The parts that any declaration of one name may have.
pub(super) struct Declared {
    pub(super) shaped: Shaped,
    element: Option<Type>,
    value: Option<Expr>,
    by_reference: bool,
    end: Span,
}

impl Declared {
    pub(super) fn declarator(self) -> Declarator {
        let element = self.element.unwrap_or(Type { kind: TypeKind::Missing, span: self.end });
        Declarator { shaped: self.shaped, element }
    }

    pub(super) fn constant(self) -> Constant {
        Constant {
            shaped: self.shaped,
            element: self.element,
            value: self.value.unwrap_or(missing(self.end)),
        }
    }

    pub(super) fn variable(mut self, is_int: bool) -> Variable {
        Variable { initial: self.value.take(), declarator: self.declarator(), is_int }
    }
}

impl Translator<'_> {
    /// `None` without a name.
    pub(super) fn declared(&mut self, node: Part) -> Option<Declared> {
        let (mut name, mut dimensions, mut element, mut value) = (None, Vec::new(), None, None);
        let mut by_reference = false;
        for part in node.children() {
            match part.kind {
                K::Name => name = Some(part.name()),
                K::Keyword => by_reference |= part.text() == "ref",
                K::Dimension | K::Length => dimensions.push(self.dimension(part)),
                K::Colon => element = Some(Type { kind: TypeKind::Missing, span: part.end() }),
                K::Assign => value = Some(missing(part.end())),
                K::Initializer => value = Some(self.initializer(part)),
                kind if kind.is_type() || kind == K::Bounds => element = Some(self.type_(part)),
                kind if kind.is_expression() => value = Some(self.expr(part)),
                _ => {}
            }
        }
        Some(Declared {
            shaped: Shaped { name: name?, dimensions },
            element,
            value,
            by_reference,
            end: node.end(),
        })
    }

    fn initializer(&mut self, node: Part) -> Expr {
        match node.children().nth(1) {
            Some(part) if part.kind == K::OpenBracket => {
                Expr { kind: ExprKind::List(self.exprs(node)), span: node.span }
            }
            _ => self.inner(node),
        }
    }

    /// The first expression, and the one after a `..`.
    fn ends(&mut self, node: Part) -> (Expr, Option<Expr>) {
        let (mut low, mut high) = (missing(node.span), None);
        for part in node.children() {
            if part.kind == K::DotDot {
                high = Some(missing(part.end()));
            } else if part.is_node() {
                *high.as_mut().unwrap_or(&mut low) = self.expr(part);
            }
        }
        (low, high)
    }

    fn dimension(&mut self, node: Part) -> Dimension {
        match self.ends(node) {
            (low, Some(high)) => Dimension::Range(low, high),
            (size, None) => Dimension::Size(size),
        }
    }

    pub(super) fn type_(&mut self, node: Part) -> Type {
        let kind = match node.kind {
            K::NamedType => node.children().next().map_or(TypeKind::Missing, |it| TypeKind::Name(it.name())),
            K::RecordType => TypeKind::Record(self.lines(node, |translator, field| {
                Some(translator.declared(Some(field).filter(|it| it.kind == K::Field)?)?.declarator())
            })),
            _ => {
                let (low, high) = self.ends(node);
                let high = high.unwrap_or(missing(node.end()));
                return Type {
                    span: low.span.cover(high.span),
                    kind: TypeKind::Range(Box::new([low, high])),
                };
            }
        };
        Type { kind, span: node.span }
    }

    /// The names that the node declares in its children of these kinds.
    fn each_declared(&mut self, node: Part, kinds: &[K]) -> impl Iterator<Item = Declared> {
        node.children().filter(|part| kinds.contains(&part.kind)).filter_map(|part| self.declared(part))
    }

    pub(super) fn shaped_names(&mut self, node: Part) -> Vec<Shaped> {
        self.each_declared(node, &[K::Name, K::Shaped]).map(|declared| declared.shaped).collect()
    }

    pub(super) fn binders(&mut self, node: Part) -> Vec<Binder> {
        let declarators = self.each_declared(node, &[K::Binder]).map(Declared::declarator);
        declarators.map(|it| Binder { name: it.shaped.name, domain: it.element }).collect()
    }

    pub(super) fn parameters(&mut self, node: Part) -> Vec<Parameter> {
        let declared = self.each_declared(node, &[K::Parameter]);
        declared.map(|it| Parameter { by_reference: it.by_reference, declarator: it.declarator() }).collect()
    }
}
