//! Expressions, with the parentheses that their author wrote and those that they need.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Comparison};

use super::{Dialect, Page};
use crate::tree::{Binder, Expr, ExprKind, Name, Quantifier, Unary, Update};

/// How tightly an expression binds. All comparisons share a level, because they form chains.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Comparison,
    Shift,
    Sum,
    Product,
    Power,
    Prefix,
    Atom,
}

/// As UPPAAL writes it, for the least and the greatest of two: `.irta` calls `min` and `max`.
pub fn symbol(operator: Operator) -> String {
    match operator {
        Operator::Arithmetic(operator) => return operator.to_string(),
        Operator::Compare(comparison) => return comparison.to_string(),
        Operator::Power => "**",
        Operator::Minimum => "<?",
        Operator::Maximum => ">?",
        Operator::ShiftLeft => "<<",
        Operator::ShiftRight => ">>",
        Operator::BitAnd => "&",
        Operator::BitOr => "|",
        Operator::BitXor => "^",
    }
    .to_owned()
}

/// The level of the operator's result, and the least that its left and right operands may have.
fn levels(operator: Operator) -> [Level; 3] {
    use Level::*;
    match operator {
        Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => [Sum, Sum, Product],
        Operator::Arithmetic(_) => [Product, Product, Power],
        Operator::Power => [Power, Prefix, Prefix],
        Operator::Compare(_) | Operator::Minimum | Operator::Maximum => [Comparison, Shift, Shift],
        Operator::ShiftLeft | Operator::ShiftRight => [Shift, Shift, Sum],
        Operator::BitAnd => [BitAnd, BitAnd, Comparison],
        Operator::BitXor => [BitXor, BitXor, BitAnd],
        Operator::BitOr => [BitOr, BitOr, BitXor],
    }
}

impl<D: Dialect> Page<D> {
    pub fn expr(&mut self, expr: &Expr) {
        self.operand(expr, Level::Conditional, true);
    }

    /// An end of a range.
    pub fn bound(&mut self, expr: &Expr) {
        self.operand(expr, Level::Or, false);
    }

    pub fn update(&mut self, update: &Update) {
        match update {
            Update::Assign { target, operator, value } => {
                self.expr(target);
                self.text(&format!(" {}= ", operator.map(symbol).unwrap_or_default()));
                self.expr(value);
            }
            Update::Call(call) => self.expr(call),
        }
    }

    pub fn binders(&mut self, binders: &[Binder]) {
        self.commas(binders, |page, binder| {
            page.name(&binder.name);
            page.text(": ");
            D::write_type(page, &binder.domain);
        });
    }

    pub fn enclosed(&mut self, [open, close]: [&str; 2], parts: &[Expr]) {
        self.text(open);
        self.commas(parts, Self::expr);
        self.text(close);
    }

    pub(super) fn name_unlike(&mut self, name: &Name, keywords: &[&str]) {
        if keywords.contains(&name.text.as_str()) {
            self.text(&format!("`{}`", name.text));
        } else {
            self.name(name);
        }
    }

    fn is_one_chain(rest: &[(Comparison, Expr)]) -> bool {
        let equates = |comparison| matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        rest.windows(2).all(|pair| D::CHAINS_COMPARISONS && equates(pair[0].0) == equates(pair[1].0))
    }

    /// A quantifier takes in all that follows, so it is an operand only where it `is_last`.
    fn level(expr: &Expr, is_last: bool) -> Option<Level> {
        use ExprKind::*;
        Some(match &expr.kind {
            Number(i64::MIN) => Level::Sum,
            Number(..0) | Unary(..) => Level::Prefix,
            Missing | Bool(_) | Number(_) | Name(_) | Group(_) | Index(_) | Member(..) | Call(..)
            | MemberCall(..) | List(_) => Level::Atom,
            Operations(first, rest) => match rest.last() {
                Some((operator, _)) => levels(*operator)[0],
                None => Self::level(first, is_last)?,
            },
            Comparisons(_, rest) if Self::is_one_chain(rest) => Level::Comparison,
            Comparisons(..) | All(_) => Level::And,
            Any(_) => Level::Or,
            Conditional(_) => Level::Conditional,
            Quantified(..) => return is_last.then_some(Level::Prefix),
        })
    }

    fn operand(&mut self, expr: &Expr, least: Level, is_last: bool) {
        let enclosed = Self::level(expr, is_last) < Some(least);
        self.text(if enclosed { "(" } else { "" });
        self.together(|page| page.unenclosed(expr, is_last || enclosed));
        self.text(if enclosed { ")" } else { "" });
    }

    fn unenclosed(&mut self, expr: &Expr, is_last: bool) {
        match &expr.kind {
            ExprKind::Missing => self.text("?"),
            ExprKind::Bool(value) => self.text(&value.to_string()),
            // Its magnitude is no 64-bit literal.
            ExprKind::Number(i64::MIN) => self.text(&format!("{} - 1", i64::MIN + 1)),
            ExprKind::Number(value) => self.text(&value.to_string()),
            ExprKind::Name(name) => self.name(name),
            ExprKind::Group(inner) => self.enclosed(["(", ")"], std::slice::from_ref(inner)),
            ExprKind::Index(parts) => {
                self.operand(parts[0].bare(), Level::Atom, false);
                self.enclosed(["[", "]"], &parts[1..]);
            }
            ExprKind::Member(whole, name) => {
                self.operand(whole.bare(), Level::Atom, false);
                self.text(".");
                self.name(name);
            }
            ExprKind::Call(name, arguments) => {
                self.name_unlike(name, D::OPERATOR_WORDS);
                self.enclosed(["(", ")"], arguments);
            }
            ExprKind::MemberCall(process, name, arguments) => {
                self.operand(process.bare(), Level::Atom, false);
                self.text(".");
                self.name(name);
                self.enclosed(["(", ")"], arguments);
            }
            ExprKind::List(elements) => self.enclosed(D::LIST_BRACKETS, elements),
            ExprKind::Unary(operator, inner) => {
                let (symbol, least) = match operator {
                    Unary::Not => ("!", Level::Prefix),
                    Unary::Complement => ("~", Level::Prefix),
                    Unary::Negate => ("-", Level::Atom),
                };
                self.text(symbol);
                self.operand(inner, least, is_last);
            }
            ExprKind::Operations(first, rest) => self.operations(first, rest, is_last),
            ExprKind::Comparisons(first, rest) => self.comparisons(first, rest, is_last),
            ExprKind::All(parts) => self.joined(parts, "&& ", Level::And, is_last),
            ExprKind::Any(parts) => self.joined(parts, "|| ", Level::Or, is_last),
            ExprKind::Conditional(parts) => {
                self.operand(&parts[0], Level::Or, false);
                self.infix("? ");
                self.operand(&parts[1], Level::Or, false);
                self.infix(": ");
                self.operand(&parts[2], Level::Conditional, is_last);
            }
            ExprKind::Quantified(quantifier, binders, body) => {
                self.text(match quantifier {
                    Quantifier::Forall => "forall (",
                    Quantifier::Exists => "exists (",
                    Quantifier::Sum => "sum (",
                });
                self.binders(binders);
                self.infix_after(")");
                self.expr(body);
            }
        }
    }

    fn infix(&mut self, symbol: &str) {
        self.gap();
        self.text(symbol);
    }

    fn infix_after(&mut self, symbol: &str) {
        self.text(symbol);
        self.gap();
    }

    fn joined(&mut self, parts: &[Expr], symbol: &str, level: Level, is_last: bool) {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                self.infix(symbol);
            }
            self.operand(part, level, is_last && index + 1 == parts.len());
        }
    }

    fn operations(&mut self, first: &Expr, rest: &[(Operator, Expr)], is_last: bool) {
        let Some((leading, _)) = rest.first() else { return self.unenclosed(first, is_last) };
        // A looser operator before a tighter one: all up to there is enclosed.
        let closes = |index: usize| {
            rest.get(index + 1).is_some_and(|next| levels(rest[index].0)[0] < levels(next.0)[1])
        };
        self.text(&"(".repeat((0..rest.len()).filter(|&index| closes(index)).count()));
        self.operand(first, levels(*leading)[1], false);
        for (index, (operator, operand)) in rest.iter().enumerate() {
            self.infix(&(symbol(*operator) + " "));
            self.operand(operand, levels(*operator)[2], is_last && index + 1 == rest.len());
            self.text(if closes(index) { ")" } else { "" });
        }
    }

    fn comparisons(&mut self, first: &Expr, rest: &[(Comparison, Expr)], is_last: bool) {
        let is_one_chain = Self::is_one_chain(rest);
        self.operand(first, Level::Shift, false);
        for (index, (comparison, operand)) in rest.iter().enumerate() {
            if index > 0 && !is_one_chain {
                self.infix("&& ");
                self.operand(&rest[index - 1].1, Level::Shift, false);
            }
            self.text(&format!(" {comparison} "));
            self.operand(operand, Level::Shift, is_last && index + 1 == rest.len());
        }
    }
}
