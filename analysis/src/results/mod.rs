//! What answers are made of, and how they are worded.

pub(crate) mod diagnostic;
pub(crate) mod edit;
pub(crate) mod failure;
pub(crate) mod layout;
pub(crate) mod prose;
