//! Turns a body into a message that tower-lsp can take, repairing what real clients get wrong.

use std::borrow::Cow;

use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::handshake;

pub(super) enum Incoming {
    /// A notification is a request without an id.
    Request(Request),
    Response(Response),
    /// Not a message; this is the answer to it.
    Malformed(Response),
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Outgoing {
    Request(Request),
    Response(Response),
}

impl Incoming {
    pub(super) fn parse(body: &[u8]) -> Incoming {
        let repaired = |_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)));
        let Ok(mut message) = serde_json::from_slice::<Value>(body).or_else(repaired) else {
            return Incoming::Malformed(Response::from_error(Id::Null, Error::parse_error()));
        };
        let mut take = |field: &str| message.get_mut(field).map(Value::take);
        let id = take("id").and_then(|id| serde_json::from_value(id).ok()).filter(|id| *id != Id::Null);
        match (take("method"), id) {
            (Some(Value::String(method)), id) => {
                let params = match method.as_str() {
                    "shutdown" => None,
                    "initialize" => take("params").map(handshake::lenient),
                    "initialized" => Some(Value::Object(Default::default())),
                    _ => take("params"),
                };
                Incoming::Request(request(method.into(), id, params))
            }
            (None, Some(id)) => Incoming::Response(match take("error").filter(|error| !error.is_null()) {
                Some(_) => Response::from_error(id, Error::internal_error()),
                // Lua clients leave out a null result.
                None => Response::from_ok(id, take("result").unwrap_or_default()),
            }),
            (_, id) => {
                Incoming::Malformed(Response::from_error(id.unwrap_or(Id::Null), Error::invalid_request()))
            }
        }
    }
}

impl Outgoing {
    pub(super) fn request(to_client: Request) -> Outgoing {
        let (method, id, params) = to_client.into_parts();
        Outgoing::Request(request(method, id, params))
    }
}

/// JSON-RPC has no `"params": null`, and both tower-lsp and some clients refuse it.
fn request(method: Cow<'static, str>, id: Option<Id>, params: Option<Value>) -> Request {
    let mut request = Request::build(method);
    if let Some(id) = id {
        request = request.id(id);
    }
    if let Some(params) = params.filter(|params| !params.is_null()) {
        request = request.params(params);
    }
    request.finish()
}

/// Replaces each escaped half of a surrogate pair that stands alone by U+FFFD. That is one UTF-16 unit
/// too, so the client's positions still hold.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\ud83d".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let mut repaired = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        repaired.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let (kept, length) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (&rest[..2 * ESCAPE], 2 * ESCAPE),
            (Some(0xd800..=0xdfff), _) => (r"\ufffd", ESCAPE),
            _ if rest.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        repaired.push_str(kept);
        rest = &rest[length..];
    }
    repaired + rest
}

#[cfg(test)]
mod tests {
    use super::without_lone_surrogates;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        for (json, repaired) in [
            (r"a\ud83d\ude00b", r"a\ud83d\ude00b"),
            (r"\ud83d\ud83d\ude00\ude00", r"\ufffd\ud83d\ude00\ufffd"),
            (r"\\ud83d \\\uD83D\n", r"\\ud83d \\\ufffd\n"),
            (r"é\u00é\", r"é\u00é\"),
        ] {
            assert_eq!(without_lone_surrogates(json), repaired);
        }
    }
}
