//! `irta export --to c`. The headers are compiled with every warning as an error, and run under the sanitizers.

mod cases;
mod random;
mod requirements;

use crate::optional::is_installed;
use crate::support::{Folder, Output};

const WARNINGS: &str = "-Werror -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wundef -Wvla \
                        -Wcast-qual -Wswitch-enum -Wswitch-default -Wdouble-promotion -Wmissing-declarations";
const C: &str = "-std=c99 -Wstrict-prototypes -Wmissing-prototypes -Wc++-compat";
const C_PLUS_PLUS: &str = "-x c++ -std=c++11";

fn has_compilers() -> bool {
    is_installed("gcc", "gcc", &["--version"]) && is_installed("g++", "g++", &["--version"])
}

fn compile(folder: &Folder, compiler: &str, arguments: &str) -> Output {
    Output::of(folder.command(compiler, &format!("{WARNINGS} {arguments}")), &[])
}

/// What the program prints.
#[track_caller]
fn run_c(folder: &Folder, source: &str, optimisation: &str) -> String {
    folder.write("main.c", source);
    let sanitizers = "-fsanitize=address,undefined -fno-sanitize-recover=all";
    compile(folder, "gcc", &format!("{C} {optimisation} {sanitizers} main.c -o main")).exits(0);
    let mut program = folder.command(folder.path("main").to_str().unwrap(), "");
    // There is no heap, and the leak check fails where a container forbids tracing.
    program.env("ASAN_OPTIONS", "detect_leaks=0");
    Output::of(program, &[]).exits(0).stdout
}
