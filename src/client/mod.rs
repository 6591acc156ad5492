//! A typed client of the daemon, over HTTP or WebSocket. It needs the feature `client`.
//!
//! [`SchreierClient`] gives every jsonrpsee client the methods of `protocol.md`. As on the wire, and
//! unlike in the rest of this crate, **points are numbered from 1**.
//!
//! ```no_run
//! use schreier::client::{Options, SchreierClient, websocket};
//!
//! # async fn run() -> Result<(), schreier::client::Error> {
//! // After `schreier serve --http 7342`.
//! let daemon = websocket("ws://127.0.0.1:7342", None).await?;
//! let generators = ["(1,2,3,4,5,6,7,8,9,10,11)".into(), "(3,7,11,8)(4,10,5,6)".into()];
//! let mut options = Options::default();
//! options.transient = Some(true);
//! let m11 = options.on(&daemon).create(&generators, None).await?.handle;
//! assert_eq!(daemon.order(&m11).await?.value.order.0, 7920u32.into());
//! # Ok(())
//! # }
//! ```

mod methods;
mod options;
pub mod results;
mod values;

use std::time::Duration;

pub use jsonrpsee::core::client::Error;
pub use jsonrpsee_http_client::HttpClient;
use jsonrpsee_http_client::{HeaderMap, HeaderValue};
pub use jsonrpsee_ws_client::WsClient;

pub use methods::SchreierClient;
pub use options::{Options, With};
pub use values::{Handle, Order, Permutation};

/// jsonrpsee gives up after a minute, which a proof may need many of. Use a `time_limit` instead.
const A_YEAR: Duration = Duration::from_secs(365 * 24 * 3600);

/// A client that makes one POST a request, to a URL such as `http://127.0.0.1:7342`.
/// Dropping a request's future cancels it.
pub fn http(url: &str, token: Option<&str>) -> Result<HttpClient, Error> {
    HttpClient::builder()
        .set_headers(headers(token)?)
        .max_request_size(u32::MAX)
        .max_response_size(u32::MAX)
        .request_timeout(A_YEAR)
        .build(url)
}

/// A client with one connection, to a URL such as `ws://127.0.0.1:7342`. It can hold transient
/// handles, and dropping it cancels its requests.
pub async fn websocket(url: &str, token: Option<&str>) -> Result<WsClient, Error> {
    jsonrpsee_ws_client::WsClientBuilder::new()
        .set_headers(headers(token)?)
        .max_request_size(u32::MAX)
        .max_response_size(u32::MAX)
        .request_timeout(A_YEAR)
        .build(url)
        .await
}

fn headers(token: Option<&str>) -> Result<HeaderMap, Error> {
    let mut headers = HeaderMap::new();
    if let Some(token) = token {
        let mut value = HeaderValue::from_bytes(format!("Bearer {token}").as_bytes())
            .map_err(|_| Error::Custom("the token holds a control character".into()))?;
        value.set_sensitive(true);
        headers.insert("authorization", value);
    }
    Ok(headers)
}
