//! The model as written: types, templates, functions and channels.
//!
//! The `.irta` parser and the importers translate into the [`tree`]. Instantiating that checks it, and gives
//! the flat model that the engines run, with the origin of each part.
//!
//! This crate is internal to irta: any of its items may change in any release.

mod captions;
mod domain;
mod findings;
mod globals;
mod instantiate;
mod number;
mod origins;
pub mod print;
pub mod question;
mod spelling;
mod suggestions;
mod symbol;
mod titles;
pub mod tree;
mod types;

pub use captions::{Arrow, Captions, ProcessCaptions};
pub use findings::{Findings, Fix, Problem, ProblemKind};
pub use globals::{Global, GlobalTable, Globals, Table};
pub use instantiate::{
    Argument, Asked, Bounds, Condition, Instance, action_name, check_arguments, evaluate_globals,
    instantiate, instantiate_with,
};
pub use origins::{
    ChannelOrigin, ChannelUse, Declaration, DeclarationKind, EdgeOrigin, FunctionOrigin, LocationOrigin,
    Origins, Part, ProcessOrigin, Unanswered,
};
pub use spelling::{element_indices, element_name, enumeration, indexed_element_name, listed};
pub use suggestions::{Speller, Suggestion};
pub use symbol::{DeclarationId, Occurrence, Role, Symbol};
pub use titles::Titled;
pub use types::{Domain, Field, Shape, Type};
