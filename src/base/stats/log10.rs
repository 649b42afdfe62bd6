//! Probabilities in log space.

use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::f64::consts::LN_10;
use std::fmt;

/// A p-, q- or E-value held as its logarithm, so that 1e-500 stays what it is. The number is
/// the logarithm to base 10.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Log10(pub f64);

impl Log10 {
    pub(crate) const ONE: Self = Self(0.0);

    /// Takes the logarithm.
    pub fn of(value: f64) -> Self {
        Self(libm::log10(value.max(f64::MIN_POSITIVE)))
    }

    pub(crate) fn from_ln(ln: f64) -> Self {
        Self(ln / LN_10)
    }

    /// The value itself, which is 0 below about 1e-308.
    pub fn value(self) -> f64 {
        libm::exp10(self.0)
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self(self.0 + libm::log10(factor))
    }

    /// The Bonferroni bound, if this is the smallest p-value of `tests` tests.
    pub(crate) fn corrected_for(self, tests: usize) -> Self {
        self.times(tests.max(1) as f64).min(Self::ONE)
    }

    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// The order for sorting, the smallest first.
    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }

    /// Whether a q- or E-value is below 0.05, the level that every report uses.
    pub fn is_significant(self) -> bool {
        self < Self::of(crate::base::thresholds::LEVEL)
    }
}

/// Scientific notation, with two decimals unless the format asks otherwise.
impl fmt::Display for Log10 {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let decimals = f.precision().unwrap_or(2);
        let mut exponent = self.0.floor();
        let mut mantissa = libm::exp10(self.0 - exponent);
        if mantissa >= 10.0 - 0.5 * libm::exp10(-(decimals as f64)) {
            (mantissa, exponent) = (1.0, exponent + 1.0);
        }
        // Whole numbers are far quicker to write, and a table may have a million of these.
        if decimals == 2 && mantissa.is_finite() {
            let digits = (100.0 * mantissa).round() as u32;
            return write!(f, "{}.{:02}e{:+03}", digits / 100, digits % 100, exponent as i64);
        }
        write!(f, "{mantissa:.decimals$}e{:+03}", exponent as i64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_values_that_no_float_can_hold() {
        assert_eq!(Log10(-500.0).times(2.5).to_string(), "2.50e-500");
        assert_eq!(format!("{:.1}", Log10::of(0.00999)), "1.0e-02");
        assert_eq!(Log10::ONE.to_string(), "1.00e+00");
    }
}
