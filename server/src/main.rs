//! The `irta` program: a command line and a language server over the same analysis.

mod cli;
mod files;
mod lsp;
mod memory;
mod replies;
mod trace_json;

/// For each thread that parses or analyses, which recurses up to the limit on nesting. Only the pages in
/// use are committed.
const STACK_BYTES: usize = 16 << 20;

fn main() -> std::process::ExitCode {
    cli::main()
}
