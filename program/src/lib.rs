//! The model as written: types, templates, functions and channels.
//!
//! The `.irta` parser and the importers translate into the [`tree`]. Instantiating that checks it, and gives
//! the flat model that the engines run, with the origin of each part.
//!
//! This crate is internal to irta: any of its items may change in any release.

pub mod print;
pub mod tree;
