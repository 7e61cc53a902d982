//! Reads UPPAAL's `.xml` files, and its text formats `.xta` and `.ta`.

mod document;
mod elements;
mod instances;
mod meta;
mod outline;
mod queries;
mod query_file;
mod rates;
mod statements;
mod syntax;
mod system;
mod templates;
mod text;
mod xml;

pub use document::has_queries;
pub use query_file::QueryFile;
pub(super) use system::read;
pub(super) use text::is_text_model;
