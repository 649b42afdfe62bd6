//! Typed settings. A struct declared with `settings!` yields both its own fields and the list of
//! options from which the command line, the forms and the roles of files are built.

mod declare;
mod setting;
mod values;

pub use crate::formats::FileKind;
pub use declare::{
    Choice, Declared, Field, Settings, choice, file, flag, group, number, text, whole,
};
pub(crate) use declare::{choices, settings};
pub use setting::{Accepts, COLUMNS, METHOD, Setting, Topic, Values, plain};
pub use values::{checked, defaults, method_of, stated};
