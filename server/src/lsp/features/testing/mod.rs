//! The questions of the workspace as tests: `irta/tests` lists them, and `irta/runTests` answers them.

mod examination;
mod listing;
mod result;
mod running;

pub(in crate::lsp) use listing::list;
pub(in crate::lsp) use running::run;
