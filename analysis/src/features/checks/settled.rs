//! The items that a search has found nothing to say about, and that no edit has touched since.
//!
//! Salsa confirms an answer by visiting every query behind it, which in a large file is most of what an edit
//! costs. But what searches find follows from the lowered items and the limits alone. So an item without findings
//! is sealed with the latest stamp among those, and is passed over until one of them is made again.

use crate::inputs::db::{Db, File};
use crate::inputs::items::{Assertion, Definition, assertions, definitions};
use crate::inputs::search::Settings;
use crate::lowering::stamp::{Seal, Stamp};
use crate::lowering::{Operation, lowered, sealed_claim};

/// An item's seal, and the stamp that it has if the item is settled. Some items have none, and never are.
#[derive(Clone, Copy)]
pub(super) struct Standing<'db>(Option<(&'db Seal, Stamp)>);

impl Standing<'_> {
    fn is_settled(self) -> bool {
        self.0.is_some_and(|(seal, stamp)| seal.has(stamp))
    }

    pub(super) fn settle(self) {
        self.0.inspect(|(seal, stamp)| seal.set(*stamp));
    }
}

/// The automata of the file that are not settled, in order.
pub(super) fn open_definitions(db: &Db, file: File) -> Vec<(Definition<'_>, Standing<'_>)> {
    let limits = limits_stamp(db);
    open(definitions(db, file), |definition| Some((&lowered(db, definition).as_ref()?.seal, limits)))
}

pub(super) fn open_assertions(db: &Db, file: File) -> Vec<(Assertion<'_>, Standing<'_>)> {
    let limits = limits_stamp(db);
    open(assertions(db, file), |assertion| {
        let (claim, seal) = sealed_claim(db, assertion)?;
        Some((seal, claim.sides().try_fold(limits, |stamp, side| latest(db, stamp, side))?))
    })
}

fn open<'db, Item: Copy>(
    items: &[Item],
    standing: impl Fn(Item) -> Option<(&'db Seal, Stamp)>,
) -> Vec<(Item, Standing<'db>)> {
    let all = items.iter().map(|&item| (item, Standing(standing(item))));
    all.filter(|(_, standing)| !standing.is_settled()).collect()
}

/// `None` where it names an operation, whose text has no stamp.
fn latest<'db>(db: &'db Db, stamp: Stamp, operation: &Operation<'db>) -> Option<Stamp> {
    if let Operation::Named(definition) = operation {
        return Some(stamp.max(lowered(db, *definition).as_ref()?.stamp));
    }
    operation.operands().iter().try_fold(stamp, |stamp, operand| latest(db, stamp, operand))
}

#[salsa::tracked(returns(copy))]
fn limits_stamp(db: &dyn salsa::Database) -> Stamp {
    Settings::get(db).limits(db);
    Stamp::new()
}

#[cfg(test)]
mod tests {
    use crate::fixture::{Fixture, main_path};
    use crate::{Host, Limits};

    /// Each `‹a|b›` is a place to edit. With every first choice there is no diagnostic.
    const FILES: [(&str, &str); 2] = [
        (
            "main.irta",
            "import \"lib.irta\" import \"std:patterns\" ‹|// moved\n› const N = ‹2|3|0›
             automaton A { clock x initial accepting location S ‹|invariant x <= 1› location T invariant x <= N
               S -> T on a when x ‹==|<=› 1 reset x  T -> S on ‹b|c› when x ‹>=|>› ‹1|2|M› }
             automaton Both = ‹union|intersect›(A, L)
             assert A ‹accepts|rejects› [a@1, b@‹2|4›]
             assert hide(A, b) ‹avoids|reaches› T && x > 2
             assert L accepts [a@1, b@3]
             assert Both accepts [b@0]
             assert A refines ‹L|Response(a, b, N)|Heartbeat(a, 1)›",
        ),
        (
            "lib.irta",
            "const M = ‹1|5› automaton ‹L|Other› { clock y initial accepting location S S -> S on a, b when y ‹>=|<› ‹0|M› }",
        ),
    ];

    /// The text with one of the choices for each place.
    fn version(template: &str, choices: &[usize]) -> String {
        let part = |(index, part): (usize, &'_ str)| match Vec::from_iter(part.split('|')) {
            options if index % 2 == 1 => options[choices[index / 2] % options.len()].to_owned(),
            _ => part.to_owned(),
        };
        template.split(['‹', '›']).enumerate().map(part).collect()
    }

    #[test]
    fn after_any_edits_the_diagnostics_are_those_of_a_fresh_analysis() {
        let (mut rng, mut edited, mut clean) = (fastrand::Rng::with_seed(1), Fixture::new(""), 0);
        let (mut choices, mut limits) = ([[0; 16]; 2], Limits::default());
        for _ in 0..150 {
            match rng.u8(..10) {
                0..3 => (choices, limits) = ([[0; 16]; 2], Limits::default()),
                3 => limits.max_states = 2,
                4..6 => choices[1][rng.usize(..4)] += 1,
                _ => choices[0][rng.usize(..12)] += 1,
            }
            let mut fresh = Fixture::on(Host::new(), "");
            let [found, expected] = [&mut edited, &mut fresh].map(|fixture| {
                fixture.host.set_limits(limits);
                FILES
                    .iter()
                    .zip(&choices)
                    .for_each(|((path, text), it)| fixture.set(path, &version(text, it)));
                (fixture.diagnostics(), fixture.analysis().may_have_late_diagnostics(main_path()).unwrap())
            });
            assert_eq!(found, expected, "{choices:?}");
            clean += usize::from(found.0.is_empty());
        }
        assert!((20..130).contains(&clean), "{clean}");
    }
}
