//! UPPAAL, TChecker, DOT and log formats for irta, and monitors in C.
//!
//! The crate works on the model of `irta-automata`, and neither parses `.irta` text nor opens files. A
//! construct is translated exactly, named in a warning, or refused. Names from the input stay text in
//! every output.

#![warn(missing_docs)]

mod dot;
mod encoding;
mod export;
mod expr;
mod figures;
mod format;
mod formula;
mod import;
mod log;
mod names;
mod overflow;
mod query;
mod ranges;

pub use dot::{Diagram, diagram};
#[doc(hidden)]
pub use dot::{Tile, TileProcess, captioned_diagram, tiles};
pub use encoding::sniff_encoding;
pub use export::{ExportError, ExportOptions, Exported, export};
#[doc(hidden)]
pub use export::{
    MonitorOptions, export_as_written, export_asking, export_monitor, export_tikz, has_structure,
};
pub use figures::Element;
pub use format::Format;
pub use import::{ImportError, Imported, import};
#[doc(hidden)]
pub use import::{ImportOptions, Labels, QueryFile, Translation, WrittenQuery, has_queries, import_with};
pub use log::{LogDateOrder, LogError, LogEvent, LogOptions, LogReader, LogUnit};
#[doc(hidden)]
pub use log::{LogRow, write_log};
pub use query::Query;
