//! UPPAAL's `.xml` files, and its text formats `.xta` and `.ta`.

mod layout;
mod naming;
mod rendezvous;
mod write;

pub(crate) use write::write;
