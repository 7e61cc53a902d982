//! The fix for `non-integer-constant`: a finer time unit for the whole file.
//!
//! Every bound on a clock and every time in a word is multiplied by the least factor that makes all
//! numbers whole. A constant whose value is fractional is rescaled where it is declared, and any
//! other where it is used. There is no fix if a fraction stands for something other than a time.

use irta_automata::Time;
use irta_syntax::SyntaxKind;
use irta_syntax::ast::{self, AstNode};
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inputs::db::{Db, File, parse};
use crate::inputs::imports::visible_files;
use crate::inputs::items::definitions;
use crate::lowering::Decimal;
use crate::lowering::constants::{constants, declarations};
use crate::lowering::symbol::{Role, Symbol, occurrences, parts};
use crate::{Code, Diagnostic, Fix, TextEdit};

/// Each diagnostic holds its own copy of the edits; past this many in all, only the first ones do.
const MAX_COPIED_EDITS: usize = 100_000;

pub(super) fn add_fix(db: &Db, file: File, diagnostics: &mut [Diagnostic]) {
    let mut wanting = diagnostics.iter_mut().filter(|it| it.code == Code::NonIntegerConstant).peekable();
    if let Some(fix) = wanting.peek().and_then(|_| fix(db, file)) {
        let copies = 1 + MAX_COPIED_EDITS / fix.edits.len().max(1);
        wanting.take(copies).for_each(|diagnostic| diagnostic.fixes.push(fix.clone()));
    }
}

fn fix(db: &Db, file: File) -> Option<Fix> {
    // An imported automaton would keep the old unit.
    if visible_files(db, file).iter().any(|&imported| !definitions(db, imported).is_empty()) {
        return None;
    }
    let tree = parse(db, file).tree();
    let mut rescaler = Rescaler::new(db, file, &tree)?;
    for (name, constant) in declarations(&tree) {
        if constants(db, file).value(name.text()).is_none() {
            rescaler.scale(&constant.value()?)?;
        }
    }
    let comparisons: FxHashSet<TextRange> = parts(db, file)
        .flat_map(|(offset, findings)| findings.clock_comparisons.iter().map(move |&range| range + offset))
        .collect();
    for node in tree.syntax().descendants() {
        if let Some(time) = ast::Time::cast(node.clone()) {
            let scaled = Time::parse(&time.text())?.checked_mul(Time::integer(rescaler.factor))?;
            rescaler.edits.push(TextEdit::replace(time.range(), scaled.to_string()));
        } else if let Some(chain) =
            ast::Chain::cast(node).filter(|chain| comparisons.contains(&chain.range()))
        {
            chain.operands().try_for_each(|operand| rescaler.scale(&operand))?;
        }
    }
    let title = format!("Rescale the file's time unit: multiply all times by {}", rescaler.factor);
    let mut edits = rescaler.edits;
    edits.sort_by_key(|edit| edit.range.start());
    (!rescaler.terms.values().any(|&term| term == Term::Fraction)).then_some(Fix::new(title, edits))
}

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Clock,
    /// A fractional number or constant that has not been rescaled yet.
    Fraction,
}

struct Rescaler {
    factor: u128,
    terms: FxHashMap<TextRange, Term>,
    edits: Vec<TextEdit>,
}

impl Rescaler {
    fn new(db: &Db, file: File, tree: &ast::SourceFile) -> Option<Rescaler> {
        let mut rescaler = Rescaler { factor: 1, terms: FxHashMap::default(), edits: Vec::new() };
        for literal in tree.syntax().descendants().filter_map(ast::Literal::cast) {
            if let Some(number) = Decimal::parse(literal.token()?.text()).filter(|it| it.denominator != 1) {
                let (_, missing) = Time::fraction(rescaler.factor, number.denominator)?.parts();
                rescaler.factor = rescaler.factor.checked_mul(missing)?;
                rescaler.terms.insert(literal.range(), Term::Fraction);
            }
        }
        for (range, symbol, _) in occurrences(db, file).filter(|&(_, _, role)| role == Role::Read) {
            let term = match symbol {
                Symbol::Declared(..) if symbol.details(db).is_some_and(|(_, it)| it.is_clock()) => {
                    Term::Clock
                }
                Symbol::Constant(_, name) if constants(db, file).value(name).is_some() => continue,
                Symbol::Constant(source, _) if *source == file => Term::Fraction,
                Symbol::Constant(..) => return None,
                _ => continue,
            };
            rescaler.terms.insert(range, term);
        }
        Some(rescaler)
    }

    /// Adds the edits that multiply the expression's value by the factor.
    fn scale(&mut self, expr: &ast::Expr) -> Option<()> {
        match expr {
            ast::Expr::Literal(literal) if literal.token()?.kind() == SyntaxKind::Number => {
                let number = Decimal::parse(literal.token()?.text())?;
                let scaled = number.numerator.checked_mul(self.factor / number.denominator)?;
                self.terms.remove(&literal.range());
                self.edits.push(TextEdit::replace(literal.range(), scaled.to_string()));
            }
            ast::Expr::Reference(reference) if self.terms.remove(&reference.path().1?.range()).is_some() => {}
            ast::Expr::Parenthesized(group) => self.scale(&group.inner()?)?,
            ast::Expr::Unary(unary) if !unary.is_not() => self.scale(&unary.operand()?)?,
            ast::Expr::Chain(chain) => self.scale_chain(chain)?,
            _ => self.edits.push(TextEdit::insert(expr.range().start(), format!("{} * ", self.factor))),
        }
        Some(())
    }

    fn scale_chain(&mut self, chain: &ast::Chain) -> Option<()> {
        if chain.operators().all(|operator| matches!(operator, SyntaxKind::Plus | SyntaxKind::Minus)) {
            return chain.operands().try_for_each(|operand| self.scale(&operand));
        }
        if chain.operators().all(|operator| operator == SyntaxKind::Star) {
            let fraction = chain.operands().find(|operand| self.holds_fraction(operand));
            let literal = || chain.operands().find(|operand| matches!(operand, ast::Expr::Literal(_)));
            return self.scale(&fraction.or_else(literal).or_else(|| chain.operands().next())?);
        }
        self.edits.push(TextEdit::insert(chain.range().start(), format!("{} * (", self.factor)));
        self.edits.push(TextEdit::insert(chain.range().end(), ")"));
        Some(())
    }

    fn holds_fraction(&self, expr: &ast::Expr) -> bool {
        let mut parts = expr.syntax().descendants_with_tokens();
        parts.any(|part| self.terms.get(&part.text_range()) == Some(&Term::Fraction))
    }
}
