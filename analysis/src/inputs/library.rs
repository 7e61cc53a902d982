//! The file that is built into the program, and that every database holds.

use std::path::Path;

use crate::inputs::db::{Db, File};

/// What an `import` calls the patterns. It is their key too.
#[doc(hidden)]
pub const PATTERNS: &str = "std:patterns";

#[doc(hidden)]
pub const PATTERNS_TEXT: &str = include_str!("patterns.irta");

pub(crate) fn is_built_in(key: &Path) -> bool {
    key.as_os_str() == PATTERNS
}

impl File {
    pub(crate) fn is_built_in(self, db: &Db) -> bool {
        is_built_in(self.path(db))
    }
}
