//! The choices of an import.

use super::uppaal::QueryFile;

#[doc(hidden)]
#[derive(Default)]
pub struct ImportOptions {
    /// Lets an edge on a channel that no other process answers fire alone.
    pub open: bool,
    /// The template or process of an UPPAAL model to take in place of its `system` line.
    pub template: Option<String>,
    /// In place of the model's own.
    pub queries: Option<QueryFile>,
    /// The caller reports the queries that cannot be asked, so they need no warning.
    pub reports_unchecked_queries: bool,
}
