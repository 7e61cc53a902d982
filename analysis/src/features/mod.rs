//! The methods of [`Analysis`](crate::Analysis): a file or a folder for each thing that an editor or a
//! command asks. Those in `quick/` and `ide/` start no search.

pub(crate) mod answers;
pub(crate) mod as_written;
mod captions;
pub(crate) mod checks;
pub(crate) mod diagram;
mod diagram_size;
pub(crate) mod flat_questions;
pub(crate) mod followers;
pub(crate) mod hover;
pub(crate) mod ide;
pub(crate) mod inlay_hints;
mod instances;
pub(crate) mod lenses;
pub(crate) mod measures;
pub(crate) mod models;
pub(crate) mod questions;
pub(crate) mod quick;
pub(crate) mod rewrite;
pub(crate) mod simulate;
pub(crate) mod stats;
pub(crate) mod trace;
mod written;
