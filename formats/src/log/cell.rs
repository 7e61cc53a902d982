//! The bytes of a cell as text.

use std::borrow::Cow;

/// A cell as text. Each is decoded by itself, so a stray byte in another column does no harm.
pub(super) fn text(cell: &[u8]) -> Cow<'_, str> {
    let is_padding =
        |character: char| character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}');
    match str::from_utf8(cell) {
        Ok(text) => text.trim_matches(is_padding).into(),
        Err(_) => {
            let (decoded, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(cell);
            decoded.trim_matches(is_padding).to_owned().into()
        }
    }
}

/// One spelling for a key, however it is quoted, padded or encoded.
#[cold]
pub(super) fn decoded_key(cell: &[u8], doubles_quotes: bool) -> Cow<'_, [u8]> {
    match text(cell) {
        key if doubles_quotes && key.contains('"') => key.replace("\"\"", "\"").into_bytes().into(),
        Cow::Borrowed(key) => key.as_bytes().into(),
        Cow::Owned(key) => key.into_bytes().into(),
    }
}

/// A cell in backticks for a message: short, and with no control characters to upset a terminal.
pub(super) fn shown(cell: &[u8]) -> String {
    let text = text(cell);
    let mut shown = String::from("`");
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == 60 => return shown + "…`",
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown + "`"
}
