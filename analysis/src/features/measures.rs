//! The values of a file's measures, to show beside them.

use std::path::Path;

use crate::facts::{self, Verdict};
use crate::inputs::items::assertions;
use crate::inputs::search::{Urgency, ready};
use crate::lowering::{Property, claim};
use crate::{Analysis, Cancellable, Figure, InlayHint, TextRange};

#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MeasureValue {
    pub range: TextRange,
    pub figure: Figure,
}

impl Analysis {
    /// In the order of the text. One that is undecided has a diagnostic instead.
    #[doc(hidden)]
    pub fn measures(&self, path: &Path) -> Cancellable<Vec<MeasureValue>> {
        self.with_file(path, |db, file| {
            let value = |&assertion| -> Option<MeasureValue> {
                claim(db, assertion).as_ref().filter(|it| matches!(it.property, Property::Measure(..)))?;
                let verdict =
                    ready(Urgency::Asked, || assertion.range(db), || facts::verdict(db, assertion))??;
                let Verdict::Measured(measurement) = verdict else { return None };
                Some(MeasureValue { range: assertion.range(db), figure: measurement.figure })
            };
            assertions(db, file).iter().filter_map(value).collect()
        })
    }

    /// The value of each measure that ends in the range.
    #[doc(hidden)]
    pub fn measure_hints(&self, path: &Path, range: TextRange) -> Cancellable<Vec<InlayHint>> {
        let visible = self.measures(path)?.into_iter().filter(|it| range.contains_inclusive(it.range.end()));
        // After a condition, a bare `< 7` would read as a part of it.
        Ok(visible
            .map(|it| InlayHint { offset: it.range.end(), label: format!("⇒ {}", it.figure) })
            .collect())
    }
}
