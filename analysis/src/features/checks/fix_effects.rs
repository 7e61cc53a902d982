//! What a quick fix does to an automaton, as far as a small search shows it.
//!
//! The language alone says too little: an automaton that accepts nothing keeps its language whatever
//! is done to it. So the *behaviour* is compared too, which is the words of all runs, accepting or not.

use irta_automata::routines::FlatModel;
use irta_automata::{Automaton, Budget, Promise, Run, System};

/// From the least harm to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    KeepsLanguage,
    /// The same, for an automaton that is not known to accept a word.
    KeepsBehaviour,
    KeepsLanguageOnly,
    MayChangeLanguage,
    MayChangeBehaviour,
    ChangesLanguage,
    ChangesBehaviour,
}

impl Effect {
    /// That of a change which leaves every run as it is.
    pub(super) fn none(model: &FlatModel, budget: &Budget) -> Effect {
        let accepts_a_word =
            matches!(System::of_model(model.clone(), None).accepted_word(budget), Ok(Some(_)));
        if accepts_a_word { Effect::KeepsLanguage } else { Effect::KeepsBehaviour }
    }

    /// `narrows` says that the change cannot add a run, and `sample` is one that it may affect.
    pub(super) fn of(
        old: &FlatModel,
        new: FlatModel,
        narrows: bool,
        sample: Option<&Run>,
        budget: &Budget,
    ) -> Effect {
        let is_same = |old, new| is_same(old, new, narrows, sample, budget);
        let (every_old_run, every_new_run) = (all_accepting(old), all_accepting(&new));
        if Effect::none(old, budget) == Effect::KeepsBehaviour {
            return match is_same(every_old_run, every_new_run) {
                Some(true) => Effect::KeepsBehaviour,
                Some(false) => Effect::ChangesBehaviour,
                None => Effect::MayChangeBehaviour,
            };
        }
        match is_same(old.clone(), new) {
            Some(true) if is_same(every_old_run, every_new_run) == Some(true) => Effect::KeepsLanguage,
            Some(true) => Effect::KeepsLanguageOnly,
            Some(false) => Effect::ChangesLanguage,
            None => Effect::MayChangeLanguage,
        }
    }

    pub(super) fn is_harmless(self) -> bool {
        self <= Effect::KeepsBehaviour
    }

    pub(super) fn phrase(self) -> &'static str {
        match self {
            Effect::KeepsLanguage => "keeps the language",
            Effect::KeepsBehaviour => "keeps the behaviour",
            Effect::KeepsLanguageOnly => "may lose runs that accept nothing",
            Effect::MayChangeLanguage => "may change the language",
            Effect::MayChangeBehaviour => "may change the behaviour",
            Effect::ChangesLanguage => "changes the language",
            Effect::ChangesBehaviour => "changes the behaviour",
        }
    }
}

fn all_accepting(source: &FlatModel) -> FlatModel {
    let mut model = Automaton::clone(source);
    model.processes.iter_mut().flat_map(|process| &mut process.locations).for_each(|at| at.accepting = true);
    source.with_automaton(model)
}

/// Whether the two accept the same words, where that can be told.
fn is_same(
    old: FlatModel,
    new: FlatModel,
    narrows: bool,
    sample: Option<&Run>,
    budget: &Budget,
) -> Option<bool> {
    let promise = Promise::of(&new, budget);
    let (old, new) = (System::of_model(old, None), System::of_model(new, Some(&promise)));
    // The old automaton is not integer-reset, so only this one inclusion can be decidable.
    match old.word_outside(&new, budget) {
        Ok(Some(_)) => return Some(false),
        Ok(None) if narrows => return Some(true),
        _ => {}
    }
    let accepted = [&old, &new].into_iter().filter_map(|side| side.accepted_word(budget).ok()?);
    let differs = |word: Run| matches!((old.accepts(&word, budget), new.accepts(&word, budget)), (Ok(before), Ok(after)) if before != after);
    accepted.chain(sample.cloned()).map(|run| run.word()).any(differs).then_some(false)
}
