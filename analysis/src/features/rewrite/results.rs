//! The text of a rewritten automaton, and what becomes of the assertions on it.

use irta_automata::{Automaton, Budget, Expr, Form, RewriteOptions, Side, Size, System};

use super::assertions::{Affected, Carried};
use super::counters::Source;
use super::wrap::wrapped;
use super::{Rewrite, RewriteKind, Rewriter, Rewritten};
use crate::inputs::db::Db;
use crate::inputs::items::Definition;
use crate::inputs::search::{Effort, search_apart};
use crate::lowering::Operation;
use crate::results::prose::listed;
use crate::{Failure, Fix, facts};

/// How many edges a result may have for each location that it may have.
const EDGES_PER_LOCATION: usize = 25;

pub(super) type Printed = (String, Vec<Carried>);

impl Rewriter<'_> {
    pub(super) fn enumerated(
        &self,
        form: Form,
        name: &str,
        affected: &[Affected],
        notes: &mut Vec<String>,
    ) -> Result<Printed, Failure> {
        let (db, request) = (self.db, self.request);
        let (system, conditions) = self.with_conditions(affected)?;
        let options = RewriteOptions { conditions, ..self.options() };
        let build = move |budget: &Budget| system.rewrite(form, &options, budget);
        let rewritten = search_apart(db, request.kind.wording().verb, &request.automaton, build)??;
        self.check_size(&rewritten.automaton)?;
        let result = Automaton { name: name.to_owned(), ..rewritten.automaton };
        if !result.locations().any(|(_, location)| location.accepting) {
            notes
                .push(format!("`{}` accepts no word, and a rewrite keeps only the words", request.automaton));
        }
        let printed = wrapped(&result.to_string(), |_| self.follows_the_paper());
        Ok((printed, self.checked(affected, result, &rewritten.conditions)))
    }

    /// The system to print from, over a model that has all that the assertions need, and their conditions.
    fn with_conditions(&self, affected: &[Affected]) -> Result<(System, Vec<Expr>), Failure> {
        let spelled = match self.follows_the_paper() {
            true => None,
            false => Some(facts::spelled_system(self.db, &Operation::Named(self.definition))?),
        };
        let fits = |spelled: &System| {
            spelled
                .model()
                .zip(self.system.model())
                .is_none_or(|(spelled, usual)| spelled.has_the_numbering_of(usual))
        };
        let system = spelled.filter(fits).unwrap_or_else(|| self.system.clone());
        let Some(model) = system.model() else { return Ok((system, Vec::new())) };
        let (model, conditions) =
            model.with_conditions(affected.iter().map(|it| (&it.condition.model, &it.condition.expr)));
        Ok((system.over(&model), conditions))
    }

    pub(super) fn check_size(&self, result: &Automaton) -> Result<(), Failure> {
        let Size { locations, edges } = Size::of(result);
        match self.request.max_locations {
            Some(most) if locations > most || edges > most.saturating_mul(EDGES_PER_LOCATION) => {
                Err(Failure::OutOfBudget(format!(
                    "the result has {locations} locations and {edges} edges, which is too large for an editor"
                )))
            }
            _ => Ok(()),
        }
    }
}

/// The approximation as a quick fix for a broken promise, where a small search finds it.
pub(crate) fn approximation_fix<'db>(db: &'db Db, definition: Definition<'db>, side: Side) -> Option<Fix> {
    let (kind, words, bounds) = match side {
        Side::Under => (RewriteKind::UnderApproximate, "fewer", "stricter"),
        Side::Over => (RewriteKind::OverApproximate, "more", "looser"),
    };
    let request = Rewrite { verify: false, ..Rewrite::new(definition.name(db).clone(), kind) };
    let file = definition.file(db);
    let rewriter = Rewriter::new(db, file, &request).ok().filter(|it| it.definition == definition)?;
    let rewriter = Rewriter { effort: Effort::Glance, ..rewriter };
    // Where nothing is lost, the resets were of no use, and dropping them is a fix of its own.
    let (counted, source) = rewriter.counted(&[]).ok().filter(|(counted, _)| counted.loss.is_some())?;
    let clocks = counted.replaced_clocks();
    let bounds = match counted.has_timers() {
        true => "exact times only after a reset on a tick".to_owned(),
        false => format!("bounds up to 1 {bounds}"),
    };
    let title = match listed(clocks.iter().map(|clock| format!("`{clock}`")), "and") {
        _ if clocks.is_empty() => format!("Approximate with a tick, accepting {words} words"),
        names => format!("Count {names} from the last tick, accepting {words} words ({bounds})"),
    };
    let title =
        title + if matches!(source, Source::Flat(_)) { ", and write the automaton out flat" } else { "" };
    let Rewritten { edits, elsewhere, .. } = rewriter.changes().ok()?.finish(db, file);
    Some(Fix { title, edits, elsewhere })
}
