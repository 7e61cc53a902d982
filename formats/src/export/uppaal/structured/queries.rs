//! Assertions, which alone can name what a process declares.

use irta_program::element_indices;
use irta_program::tree::{Assertion, Binder, Expr, ExprKind, ItemKind, Name, Quantifier};

use super::expressions::{Sort, Typed};
use super::scopes::{AUTOMATON, Meaning, Translator};
use super::types::Shape;
use super::{Result, Unmatched, comments, unmatched};
use crate::export::uppaal::dialect::{expr, joined, name, named, number, text};
use crate::export::uppaal::document::{ACCEPTANCE, Query};

fn member(whole: Expr, member: &str) -> Expr {
    expr(ExprKind::Member(whole.into(), name(member)))
}

fn process(family: &str, arguments: Vec<Expr>) -> Expr {
    if arguments.is_empty() { named(family) } else { expr(ExprKind::Call(name(family), arguments)) }
}

impl Translator<'_> {
    pub(super) fn queries(&mut self) -> Vec<Query> {
        let (acceptance, mut asked) = (self.acceptance(), Vec::new());
        for line in &self.program.assertions {
            match &line.kind {
                Assertion::Reaches(condition) => asked.push((true, condition, comments(line).join("\n"))),
                Assertion::Avoids(condition) => asked.push((false, condition, comments(line).join("\n"))),
                Assertion::Eventually { .. }
                | Assertion::Sustains(..)
                | Assertion::Bound { .. }
                | Assertion::Delay { .. } => {
                    let text = line.kind.display(&self.program.automaton.kind.name.text);
                    self.warnings.push(format!("`{text}` is left out"));
                }
                Assertion::Comment => {}
            }
        }
        asked.extend(acceptance.iter().map(|condition| (true, condition, ACCEPTANCE.to_owned())));
        let query = |(reaches, written, comment): (bool, &Expr, String)| {
            let condition = self.within(AUTOMATON, |this| {
                this.here.in_query = true;
                this.condition(written)
            });
            let left_out = |Unmatched(cause)| {
                self.warnings
                    .push(format!("the query for `{written}` is left out: UPPAAL has no form for {cause}"))
            };
            Some(Query { reaches, condition: text(&condition.map_err(left_out).ok()?.expr()), comment })
        };
        asked.into_iter().filter_map(query).collect()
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
