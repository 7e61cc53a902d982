//! The import as it was released, whose result is a flat automaton without routines.

use std::fmt;

use irta_automata::routines::{Obstacle, ObstaclePlace, write_out};
use irta_automata::{Automaton, Budget, Expr, FaultPlace, ProcessId, UniqueNames, comment_lines, quote_name};
use irta_program::tree::Assertion;
use irta_program::{Bounds, Condition};
use rustc_hash::FxHashMap;

use super::report::{ImportError, Refusal};
use super::{ImportOptions, Translation, import_with};
use crate::expr::Mentions;
use crate::{Format, Query};

/// A converted model. It prints as a whole `.irta` file, which keeps the source's templates and functions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// With its templates, functions and loops written out.
    pub automaton: Automaton,
    /// The `E<>` and `A[]` queries without `deadlock`. The text has the other assertions and the measures too.
    pub queries: Vec<Query>,
    /// What was left out or means something slightly different, each as `line:column: message`.
    pub warnings: Vec<String>,
    text: String,
    /// What `text` stands for.
    original: (Automaton, Vec<Query>),
}

/// Converts a model. It is called `name` unless it has a name of its own.
///
/// The result is `timed` unless a short search within `budget` shows that it keeps the promise. A construct
/// that an [`Automaton`] cannot hold, such as a clock that is set to 3, is refused by name.
pub fn import(text: &str, format: Format, name: &str, budget: &Budget) -> Result<Imported, ImportError> {
    let translation = import_with(text, format, name, &ImportOptions::default(), budget)?;
    translation.written_out(text.strip_prefix('\u{feff}').unwrap_or(text))
}

impl Translation {
    fn written_out(mut self, text: &str) -> Result<Imported, ImportError> {
        let (mut automaton, _) =
            write_out(&self.instance.model, &[]).map_err(|it| self.refusal(&it).locate(text))?;
        let (mut queries, mut conditions, mut warnings) = (Vec::new(), Vec::new(), self.warnings.clone());
        for query in &self.queries {
            let Ok(assertion) = &query.assertion else { continue };
            let mut only_in_text = |cause: &dyn fmt::Display| {
                let message = format!("this query is only in the text, since a `Query` cannot hold {cause}");
                warnings.push(Refusal { at: query.at, message }.locate(text).to_string());
            };
            let (Assertion::Reaches(written) | Assertion::Avoids(written)) = assertion else {
                only_in_text(&if assertion.is_measure() { "a measure" } else { "a claim about whole runs" });
                continue;
            };
            let Condition { expr: Some(condition), model, .. } =
                self.instance.condition(written, &self.globals, Bounds::Evaluated)
            else {
                continue;
            };
            if !model.routines.predeclared.is_empty() {
                only_in_text(&"`deadlock`");
                continue;
            }
            if !model.is_plain()
                && let Err(obstacle) = write_out(&model, std::slice::from_ref(&condition))
            {
                only_in_text(&obstacle);
                continue;
            }
            self.instance.model = model;
            queries.push((matches!(assertion, Assertion::Reaches(_)), query.comment.clone()));
            conditions.push(condition);
        }
        if !self.instance.model.is_plain() {
            (automaton, conditions) =
                write_out(&self.instance.model, &conditions).map_err(|it| self.refusal(&it).locate(text))?;
        }
        name_clocks_as_released(&mut automaton);
        let query = |((reaches, comment), condition)| Query { reaches, condition, comment };
        let queries: Vec<Query> = queries.into_iter().zip(conditions).map(query).collect();
        let original = (automaton.clone(), queries.clone());
        Ok(Imported { automaton, queries, text: self.to_string(), warnings, original })
    }

    fn refusal(&self, obstacle: &Obstacle) -> Refusal {
        let at = match obstacle.place {
            Some(ObstaclePlace::Location(at)) => self.origin(FaultPlace::Invariant(at), obstacle.site),
            Some(ObstaclePlace::Edge(at)) => self.origin(FaultPlace::Guard(at), obstacle.site),
            Some(ObstaclePlace::Condition(_)) | None => None,
        };
        let message = format!("an `Automaton` cannot hold {obstacle}; `irta import` keeps it");
        Refusal { at: at.unwrap_or(0), message }
    }
}

/// `x_1` for `x[1]`, unless the model has that name too.
fn name_clocks_as_released(model: &mut Automaton) {
    let mut taken: FxHashMap<Option<ProcessId>, UniqueNames> = FxHashMap::default();
    let ints = model.ints.iter().map(|int| (int.owner, &int.name));
    for (owner, name) in model.clocks.iter().map(|clock| (clock.owner, &clock.name)).chain(ints) {
        taken.entry(owner).or_default().reserve(name);
    }
    for clock in model.clocks.iter_mut().filter(|clock| clock.name.ends_with(']')) {
        let wanted = clock.name.replace('[', "_").replace(']', "").replace('-', "m");
        clock.name = taken.entry(clock.owner).or_default().fresh(&wanted);
    }
}

impl fmt::Display for Imported {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.automaton;
        if (model, &self.queries) == (&self.original.0, &self.original.1) {
            return out.write_str(&self.text);
        }
        // The caller has changed it.
        let mut constants: Vec<_> =
            model.processes.iter().flat_map(|it| Mentions::of(it).constants).collect();
        for query in &self.queries {
            crate::expr::walk(&query.condition, &mut |expr, _| {
                if let Expr::Constant { name, value } = expr {
                    constants.push((name, *value));
                }
            });
        }
        constants.sort_unstable();
        constants.dedup();
        constants
            .iter()
            .try_for_each(|(name, value)| writeln!(out, "const {} = {value}", quote_name(name)))?;
        writeln!(out, "\n{model}")?;
        for Query { reaches, condition, comment } in &self.queries {
            writeln!(out)?;
            comment_lines(comment).try_for_each(|line| writeln!(out, "{line}"))?;
            let verb = if *reaches { "reaches" } else { "avoids" };
            writeln!(out, "assert {} {verb} {}", quote_name(&model.name), condition.display(model))?;
        }
        Ok(())
    }
}
