//! The JSON-RPC 2.0 envelope, for every transport.
//!
//! jsonrpsee's own reader is not used: it refuses negative and fractional ids, and drops
//! notifications without running them.

use std::fmt;

use schreier::Progress;
use serde::Deserialize;
use serde::de::{Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::reply::Reply;
use crate::server::args::Limits;
use crate::server::fault::{Fault, Result};

/// More than any method has, so that a request with more is sure to name an unknown one.
const MAX_PARAMS: usize = 64;

pub(in crate::server) struct Message<'a> {
    /// Each with the id to answer under, or `None` for a notification.
    pub requests: Vec<(Option<&'a RawValue>, Result<Request<'a>>)>,
    pub is_batch: bool,
}

pub(in crate::server) struct Request<'a> {
    pub method: String,
    pub params: Params<'a>,
}

pub(in crate::server) enum Params<'a> {
    Named(Vec<(String, &'a RawValue)>),
    Positional(Vec<&'a RawValue>),
    Unstructured,
}

pub(in crate::server) fn read<'a>(message: &'a [u8], limits: &Limits) -> Message<'a> {
    read_whole(message, limits).unwrap_or_else(|fault| {
        let id = match fault {
            Fault::Limit(_) => early_id(message),
            _ => RawValue::NULL,
        };
        Message {
            requests: vec![(Some(id), Err(fault))],
            is_batch: false,
        }
    })
}

fn read_whole<'a>(message: &'a [u8], limits: &Limits) -> Result<Message<'a>> {
    let text = std::str::from_utf8(message).map_err(|error| Fault::Parse(error.to_string()))?;
    let text = text.trim_start_matches('\u{feff}').trim_ascii_start();
    if is_nested_deeper(text.as_bytes(), limits.max_nesting) {
        return Err(Fault::Limit(format!(
            "the JSON is nested deeper than the limit of {}",
            limits.max_nesting
        )));
    }
    if !text.starts_with('[') {
        return Ok(Message {
            requests: vec![read_request(text)?],
            is_batch: false,
        });
    }
    let mut requests = Vec::new();
    let listed = for_each_item(text, |item| {
        if requests.len() == limits.max_batch {
            return Err(Fault::Limit(format!(
                "the batch is longer than the limit of {} requests",
                limits.max_batch
            )));
        }
        requests.push(read_request(item)?);
        Ok(())
    });
    listed.map_err(|error| Fault::Parse(error.to_string()))??;
    if requests.is_empty() {
        return Err(Fault::InvalidRequest("the batch is empty".into()));
    }
    Ok(Message {
        requests,
        is_batch: true,
    })
}

/// Hands each item of a JSON array to `take`, until that fails. The outer error is the JSON's.
fn for_each_item<'j>(
    json: &'j str,
    take: impl FnMut(&'j str) -> Result<()>,
) -> serde_json::Result<Result<()>> {
    struct Items<'f, F>(F, &'f mut Option<Fault>);

    impl<'j, F: FnMut(&'j str) -> Result<()>> Visitor<'j> for Items<'_, F> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("an array")
        }

        fn visit_seq<A: SeqAccess<'j>>(mut self, mut items: A) -> Result<(), A::Error> {
            while let Some(item) = items.next_element::<&RawValue>()? {
                if let Err(fault) = (self.0)(item.get()) {
                    *self.1 = Some(fault);
                    return Err(A::Error::custom("stopped"));
                }
            }
            Ok(())
        }
    }

    let (mut parser, mut fault) = (serde_json::Deserializer::from_str(json), None);
    let parsed = parser.deserialize_seq(Items(take, &mut fault));
    match fault {
        Some(fault) => Ok(Err(fault)),
        None => parsed.and_then(|()| parser.end()).map(Ok),
    }
}

fn is_nested_deeper(json: &[u8], limit: usize) -> bool {
    if memchr::memchr2_iter(b'[', b'{', json).nth(limit).is_none() {
        return false;
    }
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    json.iter().any(|&byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > limit
    })
}

/// Fails only on what is not JSON.
fn read_request(text: &str) -> Result<(Option<&RawValue>, Result<Request<'_>>)> {
    let not_json = |error: serde_json::Error| Fault::Parse(error.to_string());
    let invalid = |id, cause: &str| Ok((Some(id), Err(Fault::InvalidRequest(cause.into()))));
    if !text.starts_with('{') {
        serde_json::from_str::<IgnoredAny>(text).map_err(not_json)?;
        return invalid(RawValue::NULL, "a request is a JSON object");
    }
    let members: Members = match serde_json::from_str(text) {
        Ok(members) => members,
        Err(error) => {
            serde_json::from_str::<IgnoredAny>(text).map_err(not_json)?;
            return invalid(RawValue::NULL, &error.to_string());
        }
    };
    if !members.id.is_none_or(is_legal_id) {
        return invalid(RawValue::NULL, "an id is a string, a number or null");
    }
    let id = members.id.unwrap_or(RawValue::NULL);
    let string = |value: Option<&RawValue>| serde_json::from_str::<String>(value?.get()).ok();
    if string(members.jsonrpc).as_deref() != Some("2.0") {
        return invalid(id, "the member jsonrpc must be \"2.0\"");
    }
    let Some(method) = string(members.method) else {
        return invalid(id, "the member method must be a string");
    };
    match members.params.unwrap_or(Params::Named(Vec::new())) {
        Params::Unstructured => invalid(id, "the member params must be an object or an array"),
        params => Ok((members.id, Ok(Request { method, params }))),
    }
}

#[derive(Deserialize)]
struct Members<'a> {
    #[serde(borrow)]
    jsonrpc: Option<&'a RawValue>,
    #[serde(borrow)]
    method: Option<&'a RawValue>,
    #[serde(borrow)]
    params: Option<Params<'a>>,
    #[serde(borrow, default, deserialize_with = "even_if_null")]
    id: Option<&'a RawValue>,
}

fn even_if_null<'de, D: Deserializer<'de>>(json: D) -> Result<Option<&'de RawValue>, D::Error> {
    Deserialize::deserialize(json).map(Some)
}

impl<'de: 'a, 'a> Deserialize<'de> for Params<'a> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(ParamsVisitor)
    }
}

struct ParamsVisitor;

macro_rules! unstructured {
    ($($visit:ident($type:ty)),*) => {$(
        fn $visit<E>(self, _: $type) -> Result<Self::Value, E> {
            Ok(Params::Unstructured)
        }
    )*};
}

impl<'de> Visitor<'de> for ParamsVisitor {
    type Value = Params<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("parameters")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut named = Vec::new();
        while let Some(param) = map.next_entry()? {
            if named.len() < MAX_PARAMS {
                named.push(param);
            }
        }
        Ok(Params::Named(named))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut values = Vec::new();
        while let Some(value) = list.next_element()? {
            if values.len() < MAX_PARAMS {
                values.push(value);
            }
        }
        Ok(Params::Positional(values))
    }

    unstructured!(
        visit_str(&str),
        visit_bool(bool),
        visit_u64(u64),
        visit_i64(i64),
        visit_f64(f64)
    );
}

/// One text for all spellings of an id.
pub(in crate::server) fn id_key(id: &str) -> String {
    match serde_json::from_str::<String>(id) {
        Ok(text) => format!("\"{text}"),
        Err(_) => id.into(),
    }
}

pub(in crate::server) fn write_response(
    text: &mut Vec<u8>,
    id: &RawValue,
    outcome: &Result<Reply>,
) {
    text.extend_from_slice(br#"{"jsonrpc":"2.0","id":"#);
    text.extend_from_slice(id.get().as_bytes());
    match outcome {
        Ok(reply) => {
            text.extend_from_slice(br#","result":"#);
            reply.write(text);
        }
        Err(fault) => {
            text.extend_from_slice(br#","error":"#);
            serde_json::to_writer(&mut *text, &fault.to_object()).expect("a vector takes any text");
        }
    }
    text.push(b'}');
}

/// The response to a message that is not read past its `start`.
pub(in crate::server) fn refusal(fault: &Fault, start: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    write_response(&mut text, early_id(start), &Err(fault.clone()));
    text
}

/// The id in the start of a request, or null. A client that waits for its id needs it back.
fn early_id(start: &[u8]) -> &RawValue {
    struct Finder<'f, 'de>(&'f mut &'de RawValue);

    impl<'de> Visitor<'de> for Finder<'_, 'de> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a request")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
            while let Some((name, value)) = map.next_entry::<&str, &RawValue>()? {
                if name == "id" && is_legal_id(value) {
                    // Only what follows a number shows that it has not been cut short.
                    map.next_key::<IgnoredAny>()?;
                    *self.0 = value;
                    break;
                }
            }
            Ok(())
        }
    }

    let mut id = RawValue::NULL;
    let _ = serde_json::Deserializer::from_slice(start).deserialize_map(Finder(&mut id));
    id
}

fn is_legal_id(id: &RawValue) -> bool {
    !id.get().starts_with(['[', '{', 't', 'f'])
}

pub(in crate::server) fn progress(id: &RawValue, progress: Progress) -> Vec<u8> {
    let Progress {
        stage, done, total, ..
    } = progress;
    let params = format!(r#"{{"id":{id},"stage":{stage:?},"done":{done},"total":{total}}}"#);
    format!(r#"{{"jsonrpc":"2.0","method":"request.progress","params":{params}}}"#).into_bytes()
}
