//! Each location's number of regions, beside its name.

use std::path::Path;

use crate::inputs::items::definitions;
use crate::lowering::{has_errors, source_map};
use crate::results::prose::counted;
use crate::{Analysis, Cancellable, TextRange, TextSize, facts};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InlayHint {
    pub offset: TextSize,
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
                    && let Some(model) = facts::model(db, definition).filter(|model| !model.clocks.is_empty())
                    && let Ok(regions) = facts::regions(db, definition)
                {
                    let map = source_map(db, definition);
                    let places = model.locations().map(|(at, _)| (at, map.location(at).name.end()));
                    let visible = places.filter(|&(_, offset)| range.contains_inclusive(offset));
                    hints.extend(visible.map(|(at, offset)| InlayHint {
                        offset,
                        label: counted(regions.count(at), "region"),
                    }));
                }
            }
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
