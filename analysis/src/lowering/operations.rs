//! Walking, printing and finding operations on automata.

use irta_automata::quote_name;

use crate::Failure;
use crate::inputs::db::{Db, File};
use crate::inputs::imports::visible_files;
use crate::inputs::items::{Definition, assertions, automata};
use crate::lowering::calls::{call_text, calls};
use crate::lowering::{Claim, Operation, Property, claim};

impl<'db> Operation<'db> {
    /// The automata that it names itself, not through another name.
    pub(crate) fn named(&self) -> Vec<Definition<'db>> {
        match self {
            Operation::Named(definition) => vec![*definition],
            _ => self.operands().iter().flat_map(Operation::named).collect(),
        }
    }

    /// As it is written in a file.
    pub(crate) fn text(&self, db: &Db) -> String {
        let mut arguments: Vec<String> = self.operands().iter().map(|operand| operand.text(db)).collect();
        let operator = match self {
            Operation::Named(instance) if let Some(template) = instance.template(db) => {
                return call_text(db, template, instance.arguments(db));
            }
            Operation::Named(definition) => return quote_name(definition.name(db)).into_owned(),
            Operation::Union(_) => "union",
            Operation::Intersect(_) => "intersect",
            Operation::Complement(_) => "complement",
            Operation::Hide(_, actions) => {
                arguments.extend(actions.iter().map(|action| quote_name(action).into_owned()));
                "hide"
            }
        };
        format!("{operator}({})", arguments.join(", "))
    }

    /// What messages and clients call it. It holds no backtick, and [`subject`] finds it again.
    pub(crate) fn title(&self, db: &Db) -> String {
        match self {
            Operation::Named(definition) => definition.name(db).clone(),
            _ => self.text(db).replace('`', "'"),
        }
    }
}

impl<'db> Claim<'db> {
    pub(crate) fn sides(&self) -> impl Iterator<Item = &Operation<'db>> {
        let right = match &self.property {
            Property::Refines(right) | Property::Satisfies(right) | Property::Equals(right) => Some(right),
            _ => None,
        };
        std::iter::once(&self.subject).chain(right)
    }
}

/// The automaton of this name that the file declares or imports, unless it has parameters.
pub(crate) fn automaton_named<'db>(db: &'db Db, file: File, name: &str) -> Result<Definition<'db>, Failure> {
    match automata(db, file).get(name) {
        Some(template) if template.is_template(db) => Err(Failure::Unsupported(format!(
            "`{name}` has parameters: name an instance of it, as in `automaton A = {name}(...)`"
        ))),
        Some(&definition) => Ok(definition),
        None => Err(Failure::Unsupported(format!("there is no automaton named `{name}`"))),
    }
}

/// The automaton, the instance, or the side of one of the file's assertions, with this [`title`](Operation::title).
pub(crate) fn subject<'db>(db: &'db Db, file: File, title: &str) -> Result<Operation<'db>, Failure> {
    automaton_named(db, file, title).map(Operation::Named).or_else(|unknown| {
        let claims = assertions(db, file).iter().filter_map(|&assertion| claim(db, assertion).as_ref());
        let side = claims.flat_map(Claim::sides).find(|side| side.title(db) == title).cloned();
        let mut calls = [&file].into_iter().chain(visible_files(db, file)).flat_map(|&it| calls(db, it));
        side.or_else(|| Some(Operation::Named(calls.find(|call| call.instance.name(db) == title)?.instance)))
            .ok_or(unknown)
    })
}
