//! UPPAAL's `.xml` files.

mod channels;
mod declare;
mod document;
mod layout;
mod naming;
mod process;
mod queries;
mod query_file;
mod rendezvous;
mod syntax;
mod system;
mod write;
mod xml;

pub use document::has_queries;
pub(crate) use queries::{declare_model, translate_file};
pub use query_file::QueryFile;
pub(crate) use system::read;
pub(crate) use write::write;
