//! The roles of files, each of which is the name of a setting.

/// "input", "sample", or the setting that names a file.
pub type Role = &'static str;

pub const GENOME: Role = "genome";
pub const CONTROL: Role = "control";
pub const OPEN: Role = "open";
pub const LIBRARY: Role = "library";
pub const VALUES: Role = "values";
pub const BOUND: Role = "bound";
