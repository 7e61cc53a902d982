//! The diagnostics that need no state space.

mod calls;
mod clashes;
mod rescale;
mod unchecked_queries;
mod unused_clocks;
mod uppaal_queries;

pub(crate) use calls::at_call;
use irta_syntax::SyntaxError;
use rowan::TextSize;
use rustc_hash::FxHashSet;
pub use uppaal_queries::UppaalQuery;

use crate::inputs::db::{Db, File, parse};
use crate::inputs::imports::{Flaw, Import, MAX_IMPORTED_FILES, imports, resolve, visible_files};
use crate::inputs::library::PATTERNS;
use crate::lowering::symbol::parts;
use crate::{Code, Diagnostic, Related, Severity, TextEdit};

/// In the order of the text.
#[salsa::tracked]
pub(crate) fn quick_diagnostics(db: &dyn salsa::Database, file: File) -> Vec<Diagnostic> {
    let mut diagnostics = own_diagnostics(db, file).clone();
    diagnostics.extend(imports(db, file).iter().filter_map(|import| imported_error(db, file, import)));
    diagnostics.extend(unchecked_queries::diagnostics(db, file));
    diagnostics.extend(unused_clocks::diagnostics(db, file));
    rescale::add_fix(db, file, &mut diagnostics);
    diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start(), diagnostic.code));
    diagnostics
}

/// What is wrong with the file itself, whatever is wrong inside those that it imports.
#[salsa::tracked]
fn own_diagnostics(db: &dyn salsa::Database, file: File) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for (offset, findings) in parts(db, file) {
        diagnostics.extend(findings.diagnostics.iter().map(|diagnostic| shifted(diagnostic.clone(), offset)));
    }
    // Lowering restates a syntax error where it knows a better fix.
    let restated: FxHashSet<_> =
        diagnostics.iter().filter(|it| it.code == Code::Syntax).map(|it| it.range).collect();
    let errors = parse(db, file).errors().iter().filter(|error| !restated.contains(&error.range));
    diagnostics.extend(errors.map(syntax_error));
    diagnostics.extend(imports(db, file).iter().filter_map(|import| failed_import(db, file, import)));
    diagnostics.extend(clashes::diagnostics(db, file));
    diagnostics.extend(calls::diagnostics(db, file));
    diagnostics
}

fn shifted(mut diagnostic: Diagnostic, offset: TextSize) -> Diagnostic {
    diagnostic.range += offset;
    diagnostic.related.iter_mut().for_each(|related| related.range += offset);
    diagnostic.fixes.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|edit| edit.range += offset);
    diagnostic
}

fn syntax_error(error: &SyntaxError) -> Diagnostic {
    let code = if error.past_limit { Code::Limit } else { Code::Syntax };
    let diagnostic = Diagnostic::new(code, error.range, &error.message);
    match &error.repair {
        Some(repair) => {
            diagnostic.with_fix(&repair.title, vec![TextEdit::replace(repair.range, &repair.replacement)])
        }
        None => diagnostic,
    }
}

fn failed_import(db: &Db, file: File, import: &Import) -> Option<Diagnostic> {
    let (code, why) = match resolve(db, file, &import.path).err()? {
        Flaw::NotLoaded | Flaw::Unreadable(_) if import.written.starts_with("std:") => {
            (Code::Import, format!("the only library that is built in is `{PATTERNS}`"))
        }
        Flaw::NotLoaded => (Code::Import, "it has not been read".to_owned()),
        Flaw::Unreadable(why) => (Code::Import, why),
        Flaw::Cycle => (Code::Import, "its imports lead back to this file, which is a cycle".to_owned()),
        Flaw::TooManyFiles => (Code::Limit, format!("it brings in more than {MAX_IMPORTED_FILES} files")),
    };
    Some(Diagnostic::new(code, import.range, format!("cannot import `{}`: {why}", import.written)))
}

/// Without this, an error in a file that is not open would silently take away verdicts.
fn imported_error(db: &Db, file: File, import: &Import) -> Option<Diagnostic> {
    let imported = resolve(db, file, &import.path).ok()?;
    let (source, error) = visible_files(db, imported).iter().chain([&imported]).find_map(|&source| {
        let errors = own_diagnostics(db, source).iter().filter(|it| it.severity() == Severity::Error);
        Some((source, errors.min_by_key(|error| error.range.start())?))
    })?;
    let through = if source == imported { "has" } else { "imports a file with" };
    let message = format!("`{}` {through} an error: {}", import.written, error.message);
    let mut diagnostic = Diagnostic::new(Code::Import, import.range, message);
    let path = Some(source.path(db).clone());
    diagnostic.related.push(Related { path, range: error.range, message: error.message.clone() });
    Some(diagnostic)
}
