//! The C-like language in which both tools write guards, updates and declarations.

pub(super) mod ast;
mod comments;
mod grammar;
pub(super) mod tokens;
mod types;

pub(super) use comments::plain_lines;
