//! Each location's number of regions, beside its name. That of a template spans those of its instances.

use std::path::Path;

use irta_program::Part;

use crate::inputs::items::definitions;
use crate::inputs::search::{Urgency, ready};
use crate::lowering::{has_errors, source_map};
use crate::results::prose::counted;
use crate::{Analysis, Cancellable, TextRange, TextSize, facts};

/// A remark that an editor shows within a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InlayHint {
    /// The byte offset at which it stands.
    pub offset: TextSize,
    /// Plain text.
    pub label: String,
}

impl Analysis {
    /// The region counts of the locations declared in the range.
    pub fn inlay_hints(&self, path: &Path, range: TextRange) -> Cancellable<Vec<InlayHint>> {
        self.with_file(path, |db, file| {
            let mut hints = Vec::new();
            for &definition in definitions(db, file) {
                if definition.range(db).intersect(range).is_some()
                    && !has_errors(db, definition)
                    && facts::model(db, definition).is_some_and(|model| !model.clocks.is_empty())
                    && let Some(Ok(regions)) =
                        ready(Urgency::Unasked, || definition.range(db), || facts::regions(db, definition))
                {
                    let map = source_map(db, definition);
                    for declared in &map.origins().declarations {
                        let offset = map.range(declared.name_span).end();
                        let count = |part: &Part| {
                            if let Part::Location(at) = part { Some(regions.count(*at)) } else { None }
                        };
                        let counts = declared.parts.iter().filter_map(count);
                        if range.contains_inclusive(offset)
                            && let Some((fewest, most)) = counts.clone().min().zip(counts.max())
                        {
                            let amount =
                                if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
                            hints.push(InlayHint { offset, label: counted(amount, "region") });
                        }
                    }
                }
            }
            hints.sort_by_key(|hint| hint.offset);
            hints
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{FIGURE, Fixture, main_path};

    #[test]
    fn only_the_locations_in_the_range_get_a_count() {
        let fixture = Fixture::new(&FIGURE.replace("location S", "location S$0"));
        let hints = |end| fixture.analysis().inlay_hints(main_path(), TextRange::up_to(end)).unwrap();
        assert_eq!(
            hints(fixture.cursor),
            [InlayHint { offset: fixture.cursor, label: "7 regions".to_owned() }]
        );
        assert_eq!(hints(TextSize::of(FIGURE))[1].label, "4 regions");
    }
}
