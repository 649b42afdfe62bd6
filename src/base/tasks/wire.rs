//! The binary encoding of what passes between workers that share no memory.

use crate::{Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::marker::PhantomData;
use std::sync::Arc;

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data always encodes")
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|error| mismatch(&error.to_string()))
}

pub fn mismatch(detail: &str) -> Error {
    Error::failed(
        format!("a worker got a message that it does not understand ({detail})"),
        "Reload the page",
    )
}

/// A value that stays encoded until it is wanted, so that it costs one copy to pass on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Encoded<T>(Arc<ByteBuf>, #[serde(skip)] PhantomData<T>);

impl<T: Serialize + DeserializeOwned> Encoded<T> {
    pub fn new(value: &T) -> Self {
        Self(Arc::new(encode(value).into()), PhantomData)
    }

    pub fn get(&self) -> T {
        decode(&self.0).expect("it was encoded from this type")
    }
}
