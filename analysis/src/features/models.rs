//! The automata of a file, for the commands that run or export them.

use std::path::Path;
use std::sync::Arc;

use irta_automata::routines::{FlatModel, Obstacle, ObstaclePlace, write_out};
use irta_automata::{ActionId, Automaton, Budget, Expr, Form, RewriteOptions, System};
use rustc_hash::FxHashSet;

use crate::inputs::db::{Db, File};
use crate::inputs::items::{Assertion, Definition, assertion_at, assertions, definition_at, definitions};
use crate::inputs::search::{Effort, search};
use crate::lowering::calls::instance_at;
use crate::lowering::operations::automaton_named;
use crate::lowering::{Claim, Condition, Operation, claim, has_errors};
use crate::{Analysis, Cancellable, Failure, TextSize, facts};

/// An automaton and what its file asserts about it, as an export needs them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// It has plain expressions only: functions are written out.
    pub automaton: Arc<Automaton>,
    /// In the order of the text.
    pub assertions: Vec<ModelAssertion>,
}

/// An assertion on a [`Model`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModelAssertion {
    /// Some reachable state meets the condition.
    Reaches(Expr),
    /// No reachable state meets the condition.
    Avoids(Expr),
    /// Any other assertion, as it is written.
    Other(String),
}

impl Analysis {
    /// The automata that the file itself declares, in order. Those with parameters are left out.
    pub fn automaton_names(&self, path: &Path) -> Cancellable<Vec<String>> {
        self.with_file(path, |db, file| {
            definitions(db, file)
                .iter()
                .filter(|it| !it.is_template(db))
                .map(|it| it.name(db).clone())
                .collect()
        })
    }

    /// The automaton that the offset is in or that its assertion is about, or else the nearest one.
    pub fn automaton_at(&self, path: &Path, offset: TextSize) -> Cancellable<Option<String>> {
        self.with_file(path, |db, file| {
            let asserted =
                || claim(db, assertion_at(db, file, offset)?).as_ref()?.subject.named().first().copied();
            let distance = |definition: &&Definition| {
                let range = definition.range(db);
                u32::from(range.start())
                    .abs_diff(offset.into())
                    .min(u32::from(range.end()).abs_diff(offset.into()))
            };
            let nearest = || definitions(db, file).iter().min_by_key(distance).copied();
            let called = || instance_at(db, file, offset);
            Some(
                definition_at(db, file, offset)
                    .or_else(called)
                    .or_else(asserted)
                    .or_else(nearest)?
                    .name(db)
                    .clone(),
            )
        })
    }

    /// Fails for an automaton with an error in its text, or in which a small search finds a run that goes
    /// out of range.
    pub fn system(&self, path: &Path, automaton: &str) -> Cancellable<Result<System, Failure>> {
        self.try_with_file(path, |db, file| {
            let operation = Operation::Named(readable(db, automaton_named(db, file, automaton)?)?);
            facts::no_early_fault(db, &operation)?;
            facts::system(db, &operation)
        })
    }

    /// Succeeds if a full search shows that no run of the automaton goes out of range.
    pub fn stays_in_range(&self, path: &Path, automaton: &str) -> Cancellable<Result<(), Failure>> {
        self.try_with_file(path, |db, file| {
            facts::sound(db, &Operation::Named(automaton_named(db, file, automaton)?)).map_err(|failure| {
                match failure {
                    Failure::OutOfBudget(reason) => Failure::OutOfBudget(format!(
                        "a run of `{automaton}` may go out of range, and {reason}"
                    )),
                    other => other,
                }
            })
        })
    }

    /// Like [`model`](Self::model), with its routines and without assertions.
    #[doc(hidden)]
    pub fn flat_model(&self, path: &Path, automaton: &str) -> Cancellable<Result<FlatModel, Failure>> {
        self.try_with_file(path, |db, file| Ok(exportable(db, file, automaton)?.1))
    }

    /// The automaton and the file's assertions on it. An operation is written out with one clock.
    /// Functions are written out as plain expressions, and it fails where they cannot be.
    pub fn model(&self, path: &Path, automaton: &str) -> Cancellable<Result<Model, Failure>> {
        Ok(self.flat_questions(path, automaton)?.map(|(automaton, questions)| {
            let assertions = questions.iter().map(|it| match it.plain_reachability(&automaton) {
                Some((true, condition)) => ModelAssertion::Reaches(condition.clone()),
                Some((false, condition)) => ModelAssertion::Avoids(condition.clone()),
                None => ModelAssertion::Other(it.text.clone()),
            });
            Model { assertions: assertions.collect(), automaton: Arc::new(automaton) }
        }))
    }
}

/// The model in plain expressions, with each of the conditions that can be said so too.
pub(crate) fn without_routines<'c>(
    model: &FlatModel,
    conditions: impl IntoIterator<Item = &'c Condition>,
) -> Result<(Automaton, Vec<Option<Expr>>), Obstacle> {
    let (model, mut conditions) =
        model.with_conditions(conditions.into_iter().map(|it| (&it.model, &it.expr)));
    let mut is_plain = vec![true; conditions.len()];
    loop {
        match write_out(&model, &conditions) {
            Ok((automaton, plain)) => {
                return Ok((
                    automaton,
                    is_plain.into_iter().zip(plain).map(|(is, it)| is.then_some(it)).collect(),
                ));
            }
            Err(Obstacle { place: Some(ObstaclePlace::Condition(index)), .. }) if is_plain[index] => {
                (conditions[index], is_plain[index]) = (Expr::default(), false);
            }
            Err(obstacle) => return Err(obstacle),
        }
    }
}

/// The automaton as one model, and whether the conditions of assertions apply to that.
pub(super) fn exportable<'db>(
    db: &'db Db,
    file: File,
    automaton: &str,
) -> Result<(Operation<'db>, FlatModel, bool), Failure> {
    let subject = Operation::Named(readable(db, automaton_named(db, file, automaton)?)?);
    if subject.automaton(db).is_none() {
        // Writing it out would drop the steps that go wrong.
        facts::sound(db, &subject)?;
    }
    let (model, owner) = written_out(db, &subject, Effort::Full)?;
    Ok((subject, model, owner.is_some()))
}

pub(super) fn claims_on<'db>(
    db: &'db Db,
    file: File,
    subject: &Operation<'db>,
) -> impl Iterator<Item = (Assertion<'db>, &'db Claim<'db>)> + Clone {
    let claims = assertions(db, file).iter().filter_map(move |&it| Some((it, claim(db, it).as_ref()?)));
    claims.filter(move |(_, claim)| claim.subject == *subject)
}

pub(super) fn readable<'db>(db: &'db Db, definition: Definition<'db>) -> Result<Definition<'db>, Failure> {
    if has_errors(db, definition) { Err(Failure::has_an_error(definition.name(db))) } else { Ok(definition) }
}

/// The operation as one automaton, and the definition whose locations and edges that has, if any.
pub(crate) fn written_out<'db>(
    db: &'db Db,
    operation: &Operation<'db>,
    effort: Effort,
) -> Result<(FlatModel, Option<Definition<'db>>), Failure> {
    if let Operation::Named(definition) = *operation
        && let Some(model) = facts::model(db, definition)
    {
        return Ok((model.clone(), Some(definition)));
    }
    let (system, name) = (facts::system(db, operation)?, operation.title(db));
    let automaton = match system.automaton() {
        Some(automaton) => showing_only(automaton, &system.alphabet()),
        None => {
            facts::integer_reset(db, operation).map_err(|failure| {
                failure.because("only integer-reset operands can be written as one automaton")
            })?;
            let expand = |budget: &Budget| system.rewrite(Form::OneClock, &RewriteOptions::default(), budget);
            search(db, effort, "Expanding", &name, expand)?.automaton
        }
    };
    let routines = system.model().map(|model| model.routines.clone()).unwrap_or_default();
    Ok((
        FlatModel { automaton: Arc::new(Automaton { name, ..automaton }), routines },
        operation.automaton(db),
    ))
}

/// The automaton with every other visible action turned into `tau`.
pub(super) fn showing_only(automaton: &Automaton, visible: &[String]) -> Automaton {
    let visible: FxHashSet<&String> = visible.iter().collect();
    let is_visible = |action: &ActionId| visible.contains(&automaton.actions[action.index()]);
    let participants = automaton.syncs.iter().flat_map(|sync| &sync.participants);
    let synchronised: FxHashSet<_> = participants.map(|it| (it.process.index(), it.action)).collect();
    let mut result = automaton.clone();
    result.declared_alphabet.retain(is_visible);
    result.syncs.iter_mut().for_each(|sync| sync.label = sync.label.filter(is_visible));
    for (index, process) in result.processes.iter_mut().enumerate() {
        for edge in &mut process.edges {
            edge.label =
                edge.label.filter(|action| is_visible(action) || synchronised.contains(&(index, *action)));
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{FIGURE, Fixture, main_path};

    #[test]
    fn a_model_comes_with_its_own_assertions() {
        let text = format!(
            "{FIGURE}automaton B = complement(A) assert A reaches T assert B is empty assert A rejects []"
        );
        let analysis = Fixture::new(&text).analysis();
        let assertions = analysis.model(main_path(), "A").unwrap().unwrap().assertions;
        assert!(
            matches!(&assertions[..], [ModelAssertion::Reaches(_), ModelAssertion::Other(text)] if text == "assert A rejects []")
        );
        let expanded = analysis.model(main_path(), "B").unwrap().unwrap().automaton;
        assert_eq!((expanded.name.as_str(), expanded.clocks.len()), ("B", 1));
        assert!(matches!(analysis.model(main_path(), "C").unwrap(), Err(Failure::Unsupported(_))));
    }

    #[test]
    fn an_operation_on_an_automaton_that_goes_wrong_is_not_written_out() {
        let fixture = Fixture::new(
            "automaton A { int n in 0..1 initial accepting location S S -> S on a do n = n + 1 }
             automaton C = complement(A)",
        );
        let model = |name| fixture.analysis().model(main_path(), name).unwrap().map(|_| ());
        let refusal = Failure::Model("`A` has a run in which `n` becomes 2, outside 0..1".to_owned());
        assert_eq!((model("A"), model("C")), (Ok(()), Err(refusal)));
    }

    #[test]
    fn hiding_keeps_the_actions_that_synchronise() {
        let fixture = Fixture::new(
            "automaton A { process P { initial accepting location S S -> S on a, b, c } sync a: P.a }
             automaton H = hide(A, a, b)",
        );
        let text = fixture.analysis().model(main_path(), "H").unwrap().unwrap().automaton.to_string();
        assert!(text.contains("S -> S on a, tau, c") && text.contains("sync tau: P.a"), "{text}");
    }

    #[test]
    fn an_assertion_belongs_to_its_subject() {
        let fixture = Fixture::new(&format!("{FIGURE}automaton B = A assert A is $0empty"));
        assert_eq!(
            fixture.analysis().automaton_at(main_path(), fixture.cursor).unwrap().as_deref(),
            Some("A")
        );
    }
}
