//! Import, export and drawing, through the public interface.

#[path = "../../../automata/tests/properties/generate.rs"]
mod generate;
#[path = "../../../tests/support/optional.rs"]
mod optional;

mod dot;
mod export;
mod fuzz;
mod peers;
mod round_trip;
mod support;
mod tchecker;
mod tchecker_syncs;
mod uppaal;
mod uppaal_functions;
mod uppaal_meta;
mod uppaal_operators;
mod uppaal_programs;
mod uppaal_refusals;
mod uppaal_text;
mod uppaal_values;
