//! A requirement as one deterministic automaton, for a monitor that keeps a single state.

use std::path::Path;

use irta_automata::routines::FlatModel;
use irta_automata::{Automaton, Clash};

use super::models::{readable, showing_only};
use crate::inputs::db::Db;
use crate::inputs::search::{Effort, search};
use crate::lowering::Operation;
use crate::lowering::operations::automaton_named;
use crate::results::prose::listed;
use crate::{Analysis, Cancellable, Failure, facts};

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Follower {
    /// Deterministic, at least until a step goes out of range.
    pub model: FlatModel,
    /// Whether it is not the automaton as written.
    pub is_determinized: bool,
    /// How a run goes out of range, if a small search finds one that does.
    pub fault: Option<String>,
}

impl Analysis {
    /// Fails unless the requirement is a deterministic automaton, or integer-reset.
    #[doc(hidden)]
    pub fn follower(&self, path: &Path, automaton: &str) -> Cancellable<Result<Follower, Failure>> {
        self.try_with_file(path, |db, file| {
            follower(db, &Operation::Named(readable(db, automaton_named(db, file, automaton)?)?))
        })
    }

    /// Which operand of the requirement refuses an action only because it belongs to another, if one does.
    #[doc(hidden)]
    pub fn uneven_alphabets(
        &self,
        path: &Path,
        automaton: &str,
    ) -> Cancellable<Result<Option<String>, Failure>> {
        self.try_with_file(path, |db, file| {
            let requirement = Operation::Named(readable(db, automaton_named(db, file, automaton)?)?);
            Ok(facts::uneven_alphabets(db, &requirement))
        })
    }
}

fn follower<'db>(db: &'db Db, subject: &Operation<'db>) -> Result<Follower, Failure> {
    let (name, requirement) = (subject.title(db), facts::spelled_system(db, subject)?.as_requirement()?);
    let mut obstacle = format!(
        "`{name}` is an operation, which has a monitor in C only if all its operands are integer-reset"
    );
    if let Some(model) = requirement.model() {
        let clash =
            search(db, Effort::Full, "Checking", &name, |budget| requirement.clash_before_a_fault(budget));
        let Some(clash) = clash? else {
            let automaton = Automaton { name, ..showing_only(model, &requirement.alphabet()) };
            let fault = facts::no_early_fault(db, subject).err().map(|fault| fault.to_string());
            return Ok(Follower { model: model.with_automaton(automaton), is_determinized: false, fault });
        };
        obstacle = format!(
            "a monitor in C needs a deterministic or an integer-reset requirement, and `{name}` is not \
             deterministic: {}",
            described(&clash, model)
        );
    }
    facts::integer_reset(db, subject)
        .map_err(|failure| failure.map(|cause| format!("{obstacle}; {cause}")))?;
    // The subset construction would drop the steps that go wrong.
    facts::sound(db, subject)?;
    let automaton = search(db, Effort::Full, "Determinizing", &name, |budget| requirement.follower(budget))?;
    Ok(Follower { model: Automaton { name, ..automaton }.into(), is_determinized: true, fault: None })
}

fn described(clash: &Clash, model: &Automaton) -> String {
    let described = facts::describe_clash(clash, str::to_owned, |name| format!("`{name}`"));
    let edges = listed(described.edges.iter().map(|&edge| format!("`{}`", model.display_edge(edge))), "and");
    described.text + if edges.is_empty() { "" } else { ", by " } + &edges
}
