//! Semantic tokens. They use the protocol's standard types, so that every theme colours them.

use irta_analysis::NameKind;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend, Url,
};

use crate::lsp::session::Session;
use crate::lsp::workers::Lane;

const TYPES: [SemanticTokenType; 10] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::CLASS,
    SemanticTokenType::NAMESPACE,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::TYPE,
    SemanticTokenType::METHOD,
    SemanticTokenType::PARAMETER,
];
const MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY];

pub(in crate::lsp) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.to_vec(), token_modifiers: MODIFIERS.to_vec() }
}

/// Those that overlap the range, or all.
pub(in crate::lsp) async fn tokens(
    session: &Session,
    uri: &Url,
    range: Option<Range>,
) -> Result<SemanticTokens> {
    let job = session.job(Lane::Syntax);
    job.on(uri, move |snapshot, source| {
        let mut tokens = snapshot.analysis.semantic_tokens(&source.path)?;
        if let Some(wanted) = range.map(|range| source.text_range(range)) {
            tokens.retain(|token| token.range.start() < wanted.end() && wanted.start() < token.range.end());
        }
        let mut previous = Position::default();
        let encoded = tokens.into_iter().map(|token| {
            let Range { start, end } = source.range(token.range);
            let line_start = if start.line == previous.line { previous.character } else { 0 };
            let delta_line = start.line - previous.line;
            previous = start;
            let is_constant = token.name_kind == Some(NameKind::Constant);
            SemanticToken {
                delta_line,
                delta_start: start.character - line_start,
                length: end.character.saturating_sub(start.character),
                token_type: type_index(token.name_kind),
                token_modifiers_bitset: u32::from(token.declaration) | u32::from(is_constant) << 1,
            }
        });
        Ok(SemanticTokens { result_id: None, data: encoded.collect() })
    })
    .await
}

fn type_index(kind: Option<NameKind>) -> u32 {
    let wanted = match kind {
        None | Some(NameKind::Assertion) => SemanticTokenType::KEYWORD,
        Some(NameKind::Automaton) => SemanticTokenType::CLASS,
        Some(NameKind::Process) => SemanticTokenType::NAMESPACE,
        Some(NameKind::Location) => SemanticTokenType::ENUM_MEMBER,
        Some(NameKind::Clock | NameKind::Stopwatch | NameKind::Constant | NameKind::Local) => {
            SemanticTokenType::VARIABLE
        }
        Some(NameKind::Variable | NameKind::Field) => SemanticTokenType::PROPERTY,
        Some(NameKind::Action) => SemanticTokenType::FUNCTION,
        Some(NameKind::Function) => SemanticTokenType::METHOD,
        Some(NameKind::Type) => SemanticTokenType::TYPE,
        Some(NameKind::Parameter) => SemanticTokenType::PARAMETER,
    };
    TYPES.iter().position(|known| *known == wanted).unwrap_or_default() as u32
}
