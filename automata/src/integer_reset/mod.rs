//! The integer-reset engine. Every system is a [`machine`] with one clock; the rest of this folder
//! searches one, counts its regions or writes it out.

pub(crate) mod determinism;
pub(crate) mod language;
pub(crate) mod machine;
pub(crate) mod machines;
pub(crate) mod promise;
pub(crate) mod reach;
pub(crate) mod reader;
pub(crate) mod regions;
pub(crate) mod rewrite;
pub(crate) mod survey;
