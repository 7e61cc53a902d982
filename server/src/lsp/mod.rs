//! The language server: a thin layer between the protocol and the analysis.
//!
//! One task does all I/O and never blocks. It records edits in the [`world`], and hands questions to
//! [`workers`] as [`jobs`].

mod abilities;
mod backend;
mod cache;
mod capabilities;
mod client_process;
mod diagnostics;
mod disk;
mod document;
mod documents;
mod features;
mod history;
mod jobs;
mod partial;
mod places;
mod progress;
mod session;
mod settings;
mod snapshot;
mod source;
mod text;
mod transport;
mod workers;
mod world;

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp::LspService;

use session::Session;

/// Serves one client on standard input and output, and then ends the process.
pub(crate) fn serve(client_process: Option<u32>) -> io::Result<std::convert::Infallible> {
    crate::memory::release_promptly();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let (service, socket) = LspService::build(Session::new)
        .custom_method("irta/diagram", features::diagram::diagram)
        .custom_method("irta/simulate", features::simulator::simulate)
        .custom_method("irta/saveRun", features::simulator::save_run)
        .custom_method("irta/import", features::import::import)
        .custom_method("irta/tests", features::testing::list)
        .custom_method("irta/runTests", features::testing::run)
        .custom_method("window/workDoneProgress/cancel", backend::cancel_progress)
        .finish();
    let was_shut_down = runtime.block_on(async {
        tokio::select! {
            was_shut_down = transport::run(service, socket) => was_shut_down,
            () = client_process::end_of(client_process) => false,
        }
    });
    // Workers and the reader of standard input may still be busy.
    std::process::exit(if was_shut_down { 0 } else { 1 })
}

/// A panic ends one request. What it had locked is still of use to the others.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
