//! Assertions, which alone can name what a process declares.

use irta_automata::Comparison;
use irta_automata::routines::Predeclared;
use irta_program::element_indices;
use irta_program::tree::{Assertion, Binder, Expr, ExprKind, ItemKind, Name, Quantifier, Runs};

use super::conditions::{Clocks, Condition};
use super::expressions::{Sort, Typed};
use super::scopes::{AUTOMATON, Meaning, Translator};
use super::types::Shape;
use super::{Result, Unmatched, comments, unmatched};
use crate::export::uppaal::dialect::{expr, joined, name, named, number, text};
use crate::export::uppaal::document::{ACCEPTANCE, Query};
use crate::export::uppaal::{DELAY, DIVERGENCE, LATE_RESPONSE, MISPLACED_DEADLOCK, left_out};
use crate::formula::{Formula, denial};

fn member(whole: Expr, member: &str) -> Expr {
    expr(ExprKind::Member(whole.into(), name(member)))
}

fn process(family: &str, arguments: Vec<Expr>) -> Expr {
    if arguments.is_empty() { named(family) } else { expr(ExprKind::Call(name(family), arguments)) }
}

impl Translator<'_> {
    pub(super) fn queries(&mut self) -> Vec<Query> {
        let program = self.program;
        let acceptance = self.acceptance().map(Assertion::Reaches);
        let lines = program.assertions.iter().map(|line| (&line.kind, comments(line).join("\n")));
        let query = |(assertion, comment): (&Assertion, String)| {
            let formula = self.within(AUTOMATON, |this| {
                this.here.in_query = true;
                this.formula(assertion)
            });
            let warn = |Unmatched(cause)| {
                let written = assertion.display(&program.automaton.kind.name.text).to_string();
                self.warnings.push(left_out(&written, &cause));
            };
            Some(Query { formula: formula.map_err(warn).ok()??, comment })
        };
        lines.chain(acceptance.iter().map(|it| (it, ACCEPTANCE.to_owned()))).filter_map(query).collect()
    }

    fn formula(&mut self, assertion: &Assertion) -> Result<Option<Formula<String>>> {
        self.here.allows_deadlock = matches!(assertion, Assertion::Reaches(_) | Assertion::Avoids(_));
        Ok(Some(match assertion {
            Assertion::Reaches(condition) => Formula::Reaches(self.tested(condition)?),
            Assertion::Avoids(condition) => Formula::Always(denial(&self.tested(condition)?)),
            Assertion::Eventually { runs: Runs::Divergent, .. } | Assertion::Sustains(_, Runs::Divergent) => {
                unmatched!("{DIVERGENCE}")
            }
            Assertion::Eventually { trigger: Some(_), within: Some(_), .. } => unmatched!("{LATE_RESPONSE}"),
            Assertion::Eventually { trigger: Some(trigger), goal, .. } => {
                Formula::LeadsTo(self.tested(trigger)?, self.tested(goal)?)
            }
            Assertion::Eventually { trigger: None, goal, within, .. } => {
                let mut parts = vec![self.condition(goal)?];
                if let Some(deadline) = within {
                    let deadline = self.number(deadline)?.into_integer().expr;
                    parts.push(Condition::Test(self.time(), Comparison::AtMost, deadline));
                }
                Formula::Eventually(text(&Condition::join(true, parts).expr()))
            }
            Assertion::Sustains(condition, Runs::Maximal) => Formula::Sustains(self.tested(condition)?),
            Assertion::Bound { extremum, quantity, condition } => Formula::Bound {
                extremum: *extremum,
                condition: condition.as_ref().map(|it| self.tested(it)).transpose()?,
                quantity: text(&self.value(quantity)?.into_integer().expr),
            },
            Assertion::Delay { .. } => unmatched!("{DELAY}"),
            Assertion::Comment => return Ok(None),
        }))
    }

    fn tested(&mut self, condition: &Expr) -> Result<String> {
        Ok(text(&self.condition(condition)?.expr()))
    }

    /// What a name means in a query, if nothing declares it.
    pub(super) fn predeclared(&mut self, written: &Name) -> Result<Typed> {
        match Predeclared::named(&written.text).filter(|_| self.here.in_query) {
            Some(Predeclared::Time) => Ok(Clocks::lone(self.time()).typed()),
            Some(Predeclared::Deadlock) if self.here.allows_deadlock => {
                Ok(Typed::new(named("deadlock"), Sort::Truth))
            }
            Some(Predeclared::Deadlock) => unmatched!("{MISPLACED_DEADLOCK}"),
            Some(Predeclared::Timelock) | None => unmatched!("`{}`", written.text),
        }
    }

    /// A clock that nothing resets, which is declared when it is first needed.
    fn time(&mut self) -> Expr {
        let clock = self.time.take().unwrap_or_else(|| {
            let clock = self.unique("time");
            self.write(format!("clock {clock};\n"));
            clock
        });
        named(self.time.insert(clock))
    }

    /// The condition for an accepting state, unless every state or none is one.
    fn acceptance(&self) -> Option<Expr> {
        let mut parts = Vec::new();
        for (index, family) in self.families.iter().enumerate().filter(|(_, family)| family.runs) {
            let scope = &self.scopes[self.lineage(index).last()?.scope];
            let lists = scope
                .items
                .iter()
                .filter_map(|it| if let ItemKind::Locations(it) = &it.kind { Some(it) } else { None });
            let accepting = Vec::from_iter(lists.filter(|it| it.accepting).flat_map(|it| &it.names));
            if self.lineage(index).any(|it| it.accepting) || accepting.len() == scope.locations.len() {
                continue;
            }
            let declarators = family.parameters.iter().map(|parameter| &parameter.declarator);
            let binders = Vec::from_iter(
                declarators.map(|it| Binder { name: it.shaped.name.clone(), domain: it.element.clone() }),
            );
            let own = process(&family.written.text, binders.iter().map(|it| named(&it.name.text)).collect());
            let place = |it: &&Name| {
                if family.body.is_some() { member(own.clone(), &it.text) } else { named(&it.text) }
            };
            let body = joined(false, accepting.first().map(|_| accepting.iter().map(place).collect())?);
            parts.push(if binders.is_empty() {
                body
            } else {
                expr(ExprKind::Quantified(Quantifier::Forall, binders, body.into()))
            });
        }
        (!parts.is_empty()).then(|| joined(true, parts))
    }

    /// A location of an automaton without processes.
    pub(super) fn own_location(&self, written: &Name) -> Option<Typed> {
        let (_, location) =
            self.scopes[AUTOMATON].locations.get(&written.text).filter(|_| self.here.in_query)?;
        Some(Typed::new(member(named(&self.families[0].name), location), Sort::Truth))
    }

    /// `None` unless `whole` is a process.
    pub(super) fn member_of_process(
        &mut self,
        whole: &Expr,
        wanted: &Name,
        as_truth: bool,
    ) -> Result<Option<Typed>> {
        let Some((index, arguments)) = self.process_named(whole)? else { return Ok(None) };
        if !self.here.in_query {
            unmatched!("`{whole}.{}` outside an assertion", wanted.text);
        }
        let arguments =
            arguments.iter().map(|it| Ok(self.number(it)?.into_integer().expr)).collect::<Result<_>>()?;
        let own = process(&self.families[index].name, arguments);
        let scope = self.lineage(index).last().map_or(AUTOMATON, |family| family.scope);
        match (self.member(scope, wanted)?, self.scopes[scope].locations.get(&wanted.text)) {
            (Some(symbol), location) if location.is_none() || !as_truth => {
                let spelled = member(own, &symbol.name);
                self.here.reads.push(symbol.clone());
                Typed::of(symbol, spelled).map(Some)
            }
            (_, Some((_, location))) => Ok(Some(Typed::new(member(own, location), Sort::Truth))),
            _ => unmatched!("`{whole}.{}`", wanted.text),
        }
    }

    /// The family, and the arguments. `Worker_1` is `Worker(1)`.
    fn process_named(&mut self, whole: &Expr) -> Result<Option<(usize, Vec<Expr>)>> {
        let (ExprKind::Name(written) | ExprKind::Call(written, _)) = &whole.bare().kind else {
            return Ok(None);
        };
        let mark = self.here.reads.len();
        let gives_record = self.look_up(written)?.is_some_and(|symbol| match &symbol.meaning {
            Meaning::Variable(ty) | Meaning::Constant(ty, _) => matches!(ty.shape, Shape::Record(_)),
            Meaning::Function(_) => matches!(whole.bare().kind, ExprKind::Call(..)),
            Meaning::Type(_) => false,
        });
        self.here.reads.truncate(mark);
        let families = || self.families.iter().enumerate().filter(|it| !gives_record && it.1.body.is_some());
        let arguments = if let ExprKind::Call(_, arguments) = &whole.bare().kind {
            arguments.clone()
        } else {
            Vec::new()
        };
        let own =
            families().find(|(_, family)| family.written.text == written.text).map(|it| (it.0, arguments));
        Ok(own.or_else(|| {
            families().find_map(|(index, family)| {
                let values = element_indices(&written.text, &family.written.text)?;
                (values.len() == family.parameters.len())
                    .then(|| (index, values.into_iter().map(number).collect()))
            })
        }))
    }
}
