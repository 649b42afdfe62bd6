//! The folder `base` as a crate of its own, so that the scanner's tests on NEON compile nothing else.
#![allow(unused, unfulfilled_lint_expectations, reason = "the rest of the library is what uses it")]

#[path = "../../src/base/mod.rs"]
mod base;

use base::error::{Error, Result};
