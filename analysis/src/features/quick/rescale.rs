//! The fix for `non-integer-constant`: a finer time unit for the whole file.
//!
//! Every bound on a clock, every value that one is set to, every `within` and every time in a word is multiplied by
//! the least factor that makes all numbers whole. A constant or a parameter whose value holds a fraction is rescaled
//! where it gets that value, and any other where it is used. There is no fix if a fraction stands for
//! something other than a time.

use irta_automata::routines::Operator;
use irta_automata::{Arithmetic, Time};
use irta_program::tree::{Expr, ExprKind, Unary};
use irta_program::{Global, Globals};
use irta_syntax::ast::{self, AnyExpr, AstNode};
use irta_syntax::{SyntaxKind, SyntaxNode};
use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::features::written::node_at;
use crate::inputs::db::{Db, File, parse};
use crate::inputs::imports::visible_files;
use crate::inputs::items::definitions;
use crate::lowering::Decimal;
use crate::lowering::constants::constants;
use crate::lowering::symbol::{Role, Symbol, occurrences, parts};
use crate::lowering::translate::{self, range};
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
    // Which arguments are times is not known.
    if definitions(db, file).iter().any(|it| it.is_template(db)) {
        return None;
    }
    let root = parse(db, file).tree().syntax().clone();
    let mut rescaler = Rescaler::new(db, file, &root)?;
    let mut times = rescaler.spread_fractions(db, file, &root)?;
    let mut comparisons = FxHashSet::default();
    for (offset, findings) in parts(db, file) {
        rescaler.clocks.extend(findings.predeclared.iter().map(|(range, _)| range.start() + offset));
        times.extend(findings.clock_values.iter().map(|&range| range + offset));
        comparisons.extend(findings.clock_comparisons.iter().map(|&range| range + offset));
    }
    let written = |range| Some(translate::expr(&AnyExpr::cast(node_at(&root, range))?, &mut Vec::new()));
    for time in times {
        rescaler.scale(&written(time)?)?;
    }
    for comparison in comparisons {
        let ExprKind::Comparisons(first, rest) = written(comparison)?.kind else { return None };
        [&*first].into_iter().chain(rest.iter().map(|it| &it.1)).try_for_each(|it| rescaler.scale(it))?;
    }
    for time in root.descendants().filter_map(ast::Time::cast) {
        let scaled = Time::parse(&time.text())?.checked_mul(Time::integer(rescaler.factor))?;
        rescaler.edits.push(TextEdit::replace(time.range(), scaled.to_string()));
    }
    let title = format!("Rescale the file's time unit: multiply all times by {}", rescaler.factor);
    let mut edits = rescaler.edits;
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    rescaler.fractions.is_empty().then_some(Fix::new(title, edits))
}

struct Rescaler<'a> {
    text: &'a str,
    factor: u128,
    /// Where the names of clocks start.
    clocks: FxHashSet<TextSize>,
    /// Where a name starts that is declared, and so is not the built-in `min`, `max` or `abs`.
    declared: FxHashSet<TextSize>,
    /// Where the fractional numbers and constants start that have not been rescaled yet.
    fractions: std::collections::BTreeSet<TextSize>,
    edits: Vec<TextEdit>,
}

impl<'a> Rescaler<'a> {
    fn new(db: &'a Db, file: File, root: &SyntaxNode) -> Option<Rescaler<'a>> {
        let (clocks, declared, fractions) = Default::default();
        let mut rescaler =
            Rescaler { text: file.text(db), factor: 1, clocks, declared, fractions, edits: Vec::new() };
        for literal in root.descendants().filter_map(ast::Literal::cast) {
            if let Some(number) = Decimal::parse(literal.token()?.text()).filter(|it| it.denominator != 1) {
                let (_, missing) = Time::fraction(rescaler.factor, number.denominator)?.parts();
                rescaler.factor = rescaler.factor.checked_mul(missing)?;
                rescaler.fractions.insert(literal.range().start());
            }
        }
        for (range, symbol, _) in occurrences(db, file) {
            rescaler.declared.insert(range.start());
            rescaler.clocks.extend(symbol.details(db).filter(|it| it.1.is_clock()).map(|_| range.start()));
            if let Symbol::Constant(source, name) = symbol
                && *source != file
                && constants(db, file).get(name) == Some(Global::Broken)
            {
                return None;
            }
        }
        Some(rescaler)
    }

    /// Counts as fractions the uses of each name that can hold one, and gives the values of those names.
    fn spread_fractions(&mut self, db: &Db, file: File, root: &SyntaxNode) -> Option<FxHashSet<TextRange>> {
        let (mut declared, mut uses) = (FxHashMap::default(), FxHashMap::<_, Vec<TextSize>>::default());
        for (range, symbol, role) in occurrences(db, file) {
            match role {
                Role::Declaration => _ = declared.insert(range.start(), symbol),
                Role::Read | Role::Write => uses.entry(symbol).or_default().push(range.start()),
            }
        }
        let mut values: FxHashMap<SyntaxNode, Vec<TextRange>> = FxHashMap::default();
        let mut holders = FxHashMap::default();
        for (holder, value) in root.descendants().flat_map(|node| given_values(&node)) {
            values.entry(holder.clone()).or_default().push(value.text_range());
            holders.insert(value.text_range(), holder);
        }
        let (mut pending, mut times) = (Vec::from_iter(self.fractions.iter().copied()), FxHashSet::default());
        while let Some(fraction) = pending.pop() {
            let mut around = node_at(root, TextRange::at(fraction, 1.into())).ancestors();
            let holder = around.find_map(|node| holders.get(&node.text_range()));
            let Some((holder, values)) = holder.and_then(|holder| values.remove_entry(holder)) else {
                continue;
            };
            // A range would have to grow too, and a record may hold more than times.
            holder.children().filter(|it| it.kind().is_type()).all(|it| it.text() == "int").then_some(())?;
            times.extend(values);
            let mut tokens = holder.descendants_with_tokens().filter(|it| it.kind() == SyntaxKind::Name);
            let symbol = declared.get(&tokens.next()?.text_range().start())?;
            let uses = uses.remove(symbol).unwrap_or_default();
            self.fractions.extend(&uses);
            pending.extend(uses);
        }
        Some(times)
    }

    /// Adds the edits that multiply the expression's value by the factor.
    fn scale(&mut self, expr: &Expr) -> Option<()> {
        let is_sum = |it: &(Operator, Expr)| {
            matches!(it.0, Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract))
        };
        let is_product = |it: &(Operator, Expr)| it.0 == Operator::Arithmetic(Arithmetic::Multiply);
        let whole = range(expr.span);
        match &expr.kind {
            // A fraction has been translated as missing.
            ExprKind::Number(_) | ExprKind::Missing => {
                let number = Decimal::parse(&self.text[whole])?;
                let scaled = number.numerator.checked_mul(self.factor / number.denominator)?;
                self.fractions.remove(&whole.start());
                self.edits.push(TextEdit::replace(whole, scaled.to_string()));
            }
            ExprKind::Name(_) | ExprKind::Index(_) | ExprKind::Member(..) => {
                if !last_name(expr)
                    .is_some_and(|name| self.clocks.contains(&name) || self.fractions.remove(&name))
                {
                    self.multiply(whole, false);
                }
            }
            ExprKind::Group(inner) | ExprKind::Unary(Unary::Negate, inner) => self.scale(inner)?,
            ExprKind::Call(name, parts) if !self.declared.contains(&name.span.start.into()) => {
                self.scale_all(parts)?
            }
            ExprKind::List(parts) => self.scale_all(parts)?,
            ExprKind::Conditional(parts) => self.scale_all(&parts[1..])?,
            ExprKind::Operations(first, rest) if rest.iter().all(is_sum) => {
                self.scale(first)?;
                rest.iter().try_for_each(|(_, operand)| self.scale(operand))?;
            }
            ExprKind::Operations(first, rest) if rest.iter().all(is_product) => {
                let operands = || [&**first].into_iter().chain(rest.iter().map(|it| &it.1));
                let fraction = operands().find(|it| self.holds_fraction(range(it.span)));
                let literal = || operands().find(|it| matches!(it.kind, ExprKind::Number(_)));
                self.scale(fraction.or_else(literal).unwrap_or(first))?;
            }
            ExprKind::Bool(_) | ExprKind::Call(..) | ExprKind::MemberCall(..) | ExprKind::Unary(..) => {
                self.multiply(whole, false)
            }
            ExprKind::Operations(..)
            | ExprKind::Comparisons(..)
            | ExprKind::All(_)
            | ExprKind::Any(_)
            | ExprKind::Quantified(..) => self.multiply(whole, true),
        }
        Some(())
    }

    fn scale_all(&mut self, parts: &[Expr]) -> Option<()> {
        parts.iter().try_for_each(|part| self.scale(part))
    }

    fn multiply(&mut self, range: TextRange, needs_parentheses: bool) {
        let opening = if needs_parentheses { "(" } else { "" };
        self.edits.push(TextEdit::insert(range.start(), format!("{} * {opening}", self.factor)));
        self.edits.extend(needs_parentheses.then(|| TextEdit::insert(range.end(), ")")));
    }

    fn holds_fraction(&self, range: TextRange) -> bool {
        self.fractions.range(range.start()..range.end()).next().is_some()
    }
}

/// Where the name starts that says what a path such as `P(1).x[i]` is.
fn last_name(mut path: &Expr) -> Option<TextSize> {
    while let ExprKind::Index(parts) = &path.kind {
        path = parts[0].bare();
    }
    let (ExprKind::Name(name) | ExprKind::Member(_, name)) = &path.kind else { return None };
    Some(name.span.start.into())
}

/// A constant with its value, or the parameters of a template with the arguments of one instance.
fn given_values(node: &SyntaxNode) -> Vec<(SyntaxNode, SyntaxNode)> {
    let child = |node: &SyntaxNode, kind| node.children().find(|it| it.kind() == kind);
    let name = |node: &SyntaxNode| {
        let names = node.children_with_tokens().filter_map(|it| ast::Name::cast(it.into_token()?));
        names.map(|it| it.text().to_owned()).next()
    };
    let of_instance = || {
        let mut siblings = node.parent()?.parent()?.children();
        let template = siblings.find(|it| it.kind() == SyntaxKind::Process && name(it) == name(node))?;
        let parameters = child(&template, SyntaxKind::Parameters)?.children();
        Some(parameters.zip(child(node, SyntaxKind::Arguments)?.children()).collect())
    };
    match node.kind() {
        SyntaxKind::Constant => {
            let value = node.descendants().filter(|it| it.kind().is_expression());
            let value = value.filter(|it| it.text_range().end() == node.text_range().end()).take(1);
            value.map(|value| (node.clone(), value)).collect()
        }
        SyntaxKind::Instance => of_instance().unwrap_or_default(),
        _ => Vec::new(),
    }
}
