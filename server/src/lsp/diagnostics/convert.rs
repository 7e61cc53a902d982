//! The analysis's diagnostics in the protocol's terms.

use irta_analysis::{Cancellable, Code, Diagnostic, Severity};
use tower_lsp::lsp_types::{self as lsp, DiagnosticSeverity, DiagnosticTag, NumberOrString, Range};

use super::pages;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::source::Source;

pub(in crate::lsp) fn diagnostics(
    snapshot: &Snapshot,
    source: &Source,
    found: &[Diagnostic],
) -> Cancellable<Vec<lsp::Diagnostic>> {
    let convert = |diagnostic: &Diagnostic| {
        let mut related = Vec::new();
        for place in &diagnostic.related {
            let location = match &place.path {
                None => Some(source.location(place.range)),
                Some(path) => snapshot.location(path, place.range)?,
            };
            let message = place.message.clone();
            related.extend(location.map(|location| lsp::DiagnosticRelatedInformation { location, message }));
        }
        Ok(lsp::Diagnostic {
            tags: diagnostic.is_faded().then(|| vec![DiagnosticTag::UNNECESSARY]),
            related_information: (!related.is_empty()).then_some(related),
            ..plain(diagnostic.code, source.range(diagnostic.range), diagnostic.message.clone())
        })
    };
    found.iter().map(convert).collect()
}

/// A finding about an earlier text, which must not pass for a verdict on this one.
pub(super) fn outdated(source: &Source, earlier: &Diagnostic) -> lsp::Diagnostic {
    let message = format!("checking again; before the change: {}", earlier.message);
    let severity = match earlier.severity() {
        Severity::Error | Severity::Warning => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
    };
    lsp::Diagnostic { severity: Some(severity), ..plain(earlier.code, source.range(earlier.range), message) }
}

pub(super) fn plain(code: Code, range: Range, message: String) -> lsp::Diagnostic {
    let severity = match code.severity() {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Hint => DiagnosticSeverity::HINT,
    };
    lsp::Diagnostic {
        range,
        severity: Some(severity),
        code: Some(NumberOrString::String(code.name().to_owned())),
        code_description: pages::link(code).map(|href| lsp::CodeDescription { href }),
        source: Some("irta".to_owned()),
        message,
        ..lsp::Diagnostic::default()
    }
}
