//! The macros and builders with which a struct of settings is declared.

use super::{Accepts, FileKind, Setting, Topic, Values, defaults};
use serde_json::Value;
use std::marker::PhantomData;
use std::ops::RangeInclusive;

/// Declares a struct whose fields are each a setting, or a `group()` of them. A field's name is its
/// option's, with hyphens.
macro_rules! settings {
    ($(#[$note:meta])* pub struct $name:ident { $($field:ident: $type:ty = $declared:expr,)* }) => {
        $(#[$note])*
        #[derive(Clone, Debug)]
        pub struct $name {
            $(pub $field: $type,)*
        }

        impl $crate::job::settings::Settings for $name {
            fn declared() -> Vec<$crate::job::settings::Setting> {
                let mut all = Vec::new();
                $($crate::job::settings::Declared::<$type>::add_to($declared, &mut all, stringify!($field));)*
                all
            }

            fn read(values: &$crate::job::settings::Values) -> Self {
                Self { $($field: $crate::job::settings::Field::of(stringify!($field), values),)* }
            }
        }
    };
}

/// Gives the variants of an enum the words by which a user chooses them.
macro_rules! choices {
    ($name:ty { $($variant:ident = $word:literal),* $(,)? }) => {
        impl $crate::job::settings::Choice for $name {
            const WORDS: &'static [&'static str] = &[$($word),*];

            fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }

            fn named(word: &str) -> Option<Self> {
                match word { $($word => Some(Self::$variant),)* _ => None }
            }
        }

        impl $crate::job::settings::Field for $name {
            fn of(field: &str, values: &$crate::job::settings::Values) -> Self {
                let word: String = $crate::job::settings::Field::of(field, values);
                $crate::job::settings::Choice::named(&word).expect("a checked value is one of the words")
            }
        }
    };
}

pub(crate) use choices;
pub(crate) use settings;

pub trait Settings: Sized {
    fn declared() -> Vec<Setting>;

    /// `values` have been `checked` against a list that holds all of `declared`.
    fn read(values: &Values) -> Self;

    fn defaults() -> Self {
        Self::read(&defaults(&Self::declared()))
    }
}

pub trait Choice: Copy {
    const WORDS: &'static [&'static str];

    fn word(self) -> &'static str;

    fn named(word: &str) -> Option<Self>;
}

/// A type that a field of a struct of settings can have.
pub trait Field {
    fn of(field: &str, values: &Values) -> Self;
}

impl<T: Settings> Field for T {
    fn of(_: &str, values: &Values) -> Self {
        T::read(values)
    }
}

fn option_name(field: &str) -> String {
    field.replace('_', "-")
}

macro_rules! plain_fields {
    ($($type:ty: $read:expr,)*) => {$(
        impl Field for Option<$type> {
            fn of(field: &str, values: &Values) -> Self {
                values.get(&option_name(field)).and_then($read)
            }
        }

        impl Field for $type {
            fn of(field: &str, values: &Values) -> Self {
                Option::<Self>::of(field, values).expect("a checked value has its field's type")
            }
        }
    )*};
}

plain_fields! {
    bool: Value::as_bool,
    u32: |value| value.as_u64()?.try_into().ok(),
    u64: Value::as_u64,
    f64: Value::as_f64,
    String: |value| value.as_str().map(str::to_owned),
}

/// The settings behind a field of type `T`: one, or those of a group.
pub struct Declared<T>(Vec<Setting>, PhantomData<T>);

/// A setting's label, and its help.
type Wording = (&'static str, &'static str);

fn single<T>(default: Value, accepts: Accepts, (label, help): Wording) -> Declared<T> {
    let setting = Setting {
        topic: Topic::Method,
        name: String::new(),
        label,
        help,
        accepts,
        default,
        unset: "none",
        methods: Vec::new(),
        implies_method: false,
        is_for_peaks: false,
        is_per_input: false,
        usual_files: &[],
        other_files: &[],
        usual_beside: &[],
    };
    Declared(vec![setting], PhantomData)
}

pub fn whole<T: Into<Value>>(
    default: T,
    range: RangeInclusive<u64>,
    label: &'static str,
    help: &'static str,
) -> Declared<T> {
    single(default.into(), Accepts::Whole(*range.start(), *range.end()), (label, help))
}

pub fn number<T: Into<Value>>(
    default: T,
    range: RangeInclusive<f64>,
    label: &'static str,
    help: &'static str,
) -> Declared<T> {
    single(default.into(), Accepts::Number(*range.start(), *range.end()), (label, help))
}

pub fn choice<T: Choice>(default: T, label: &'static str, help: &'static str) -> Declared<T> {
    single(default.word().into(), Accepts::Choice(T::WORDS), (label, help))
}

/// The name of a file, or one of the `words`.
pub fn file<T: Into<Value>>(
    default: T,
    words: &'static [&'static str],
    label: &'static str,
    help: &'static str,
) -> Declared<T> {
    single(default.into(), Accepts::File(words), (label, help))
}

pub fn text(label: &'static str, help: &'static str) -> Declared<Option<String>> {
    single(Value::Null, Accepts::Text, (label, help))
}

pub fn flag(label: &'static str, help: &'static str) -> Declared<bool> {
    single(false.into(), Accepts::Flag, (label, help))
}

/// All the settings of another struct, under their own names.
pub fn group<T: Settings>() -> Declared<T> {
    Declared(T::declared(), PhantomData)
}

/// Each builder sets the field of `Setting` that documents it.
impl<T> Declared<T> {
    fn with(mut self, change: impl FnMut(&mut Setting)) -> Self {
        self.0.iter_mut().for_each(change);
        self
    }

    pub fn only_for<Method: Choice>(self, methods: &[Method]) -> Self {
        self.with(|setting| setting.methods = methods.iter().map(|method| method.word()).collect())
    }

    pub fn under(self, topic: Topic) -> Self {
        self.with(|setting| setting.topic = topic)
    }

    pub fn implying_method(self) -> Self {
        self.with(|setting| setting.implies_method = true)
    }

    pub fn for_peaks(self) -> Self {
        self.with(|setting| setting.is_for_peaks = true)
    }

    pub fn per_input(self) -> Self {
        self.with(|setting| setting.is_per_input = true)
    }

    pub fn unset(self, word: &'static str) -> Self {
        self.with(|setting| setting.unset = word)
    }

    pub fn usual_files(self, kinds: &'static [FileKind]) -> Self {
        self.with(|setting| setting.usual_files = kinds)
    }

    pub fn other_files(self, kinds: &'static [FileKind]) -> Self {
        self.with(|setting| setting.other_files = kinds)
    }

    pub fn usual_beside(self, inputs: &'static [FileKind]) -> Self {
        self.with(|setting| setting.usual_beside = inputs)
    }

    pub fn add_to(self, all: &mut Vec<Setting>, field: &str) {
        let name_single = |setting: &mut Setting| {
            if setting.name.is_empty() {
                setting.name = option_name(field);
            }
        };
        all.extend(self.with(name_single).0);
    }
}
