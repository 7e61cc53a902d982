//! UPPAAL's `.xml` files, and its text formats `.xta` and `.ta`.

mod channels;
mod declare;
mod document;
mod elements;
mod layout;
mod naming;
mod outline;
mod process;
mod queries;
mod query_file;
mod rendezvous;
mod syntax;
mod system;
mod text;
mod write;
mod xml;

pub use document::has_queries;
pub(crate) use queries::{declare_model, translate_file};
pub use query_file::QueryFile;
pub(crate) use system::read;
pub(crate) use text::is_text_model;
pub(crate) use write::write;
