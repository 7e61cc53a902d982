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
