//! The parameters that many methods share, added to a request on its way out.

use std::collections::BTreeMap;
use std::fmt::Debug;

use jsonrpsee::core::client::{BatchResponse, ClientT, Error};
use jsonrpsee::core::params::BatchRequestBuilder;
use jsonrpsee::core::traits::ToRpcParams;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::{RawValue, to_raw_value};

use super::values::Order;

/// The shared parameters of `protocol.md`. Start from `Options::default()`, which sets none. The
/// daemon refuses one that a method does not take.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Options {
    /// `proven` or `probable`.
    pub certainty: Option<&'static str>,
    /// The chance of error allowed to a probable answer.
    pub error_bound: Option<f64>,
    /// The group's order, as a statement.
    pub order: Option<Order>,
    /// An upper bound on the order, as a statement.
    pub order_bound: Option<Order>,
    /// A base of the group, as a statement.
    pub known_base: Option<Vec<u32>>,
    /// `array`, `cycles` or `packed`.
    pub format: Option<&'static str>,
    /// Seeds all randomness.
    pub random_seed: Option<u64>,
    /// Seconds after which the request fails.
    pub time_limit: Option<f64>,
    /// Whether to send `request.progress` notifications.
    pub progress: Option<bool>,
    /// Whether new handles end with the connection.
    pub transient: Option<bool>,
    /// Whether the result lists generators.
    pub with_generators: Option<bool>,
}

/// A client whose requests carry some [`Options`]. Batches go out as they were built.
#[derive(Debug)]
pub struct With<'a, C>(&'a Options, &'a C);

impl Options {
    /// `client`, with these options in each request.
    pub fn on<'a, C>(&'a self, client: &'a C) -> With<'a, C> {
        With(self, client)
    }
}

struct Joined<'a, P>(&'a Options, P);

impl<P: ToRpcParams> ToRpcParams for Joined<'_, P> {
    fn to_rpc_params(self) -> serde_json::Result<Option<Box<RawValue>>> {
        let (shared, own) = (to_raw_value(self.0)?, self.1.to_rpc_params()?);
        let mut all: BTreeMap<&str, &RawValue> = serde_json::from_str(shared.get())?;
        all.retain(|_, value| value.get() != "null");
        if let Some(own) = &own {
            all.append(&mut serde_json::from_str(own.get())?);
        }
        to_raw_value(&all).map(Some)
    }
}

impl<C: ClientT + Sync> ClientT for With<'_, C> {
    async fn notification<P: ToRpcParams + Send>(
        &self,
        method: &str,
        params: P,
    ) -> Result<(), Error> {
        self.1.notification(method, Joined(self.0, params)).await
    }

    async fn request<R: DeserializeOwned, P: ToRpcParams + Send>(
        &self,
        method: &str,
        params: P,
    ) -> Result<R, Error> {
        self.1.request(method, Joined(self.0, params)).await
    }

    async fn batch_request<'b, R: DeserializeOwned + Debug + 'b>(
        &self,
        batch: BatchRequestBuilder<'b>,
    ) -> Result<BatchResponse<'b, R>, Error> {
        self.1.batch_request(batch).await
    }
}
