//! The macro that turns the list of analyses into `Analysis` and `Report`.

/// Puts what an analysis found into its fields of a report.
pub trait Stored<Report> {
    fn put_in(self, report: &mut Report);
}

impl<Report, A: Stored<Report>, B: Stored<Report>> Stored<Report> for (A, Option<B>) {
    fn put_in(self, report: &mut Report) {
        self.0.put_in(report);
        self.1.into_iter().for_each(|found| found.put_in(report));
    }
}

impl<Report, A: Stored<Report>, B: Stored<Report>, C: Stored<Report>> Stored<Report> for (A, B, C) {
    fn put_in(self, report: &mut Report) {
        self.0.put_in(report);
        self.1.put_in(report);
        self.2.put_in(report);
    }
}

// Every use of a definition is a `match` of its own, and not a table of functions, so that the page
// links the settings of the analyses without their code.
macro_rules! analyses {
    ($($folder:ident::$name:ident $(=> $field:ident: $stored:ident)?;)*) => {
        use crate::{Result, job::{REPORT_FORMAT, first_format, About, Definition, Dropped, Finding, FollowUp, Proposal, Run, stored::Recovery, input::{Extents, Inputs, capacity::Excess, stored::RepeatReport}, settings::{Setting, Settings, Values}}, report::stored::{Input, Factor}, base::tasks::{TaskList, Work}};
        use list::Stored;
        use serde::{Deserialize, Serialize};

        /// The stored types of each analysis, under its name.
        pub mod stored {
            $($(
                #[doc = concat!("The result of `", stringify!($folder), "`: [`", stringify!($stored), "`](", stringify!($folder), "::", stringify!($stored), ") and its parts.")]
                pub mod $folder {
                    pub use super::super::$folder::stored::*;
                }
            )?)*
        }

        /// An analysis, by the name of its command.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Analysis {
            $(#[doc = concat!("`motifold ", stringify!($folder), "`")] $name,)*
        }

        impl Analysis {
            /// In the order in which the command line lists them.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// Its command, which is also the value of `analysis` in a job.
            pub fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($folder)),* }
            }

            #[doc(hidden)]
            pub fn about(self) -> About {
                match self { $(Self::$name => $folder::$name::ABOUT),* }
            }

            #[doc(hidden)]
            pub fn takes_several(self) -> bool {
                match self { $(Self::$name => $folder::$name::TAKES_SEVERAL),* }
            }

            pub(crate) fn follow_ups(self) -> &'static [FollowUp] {
                match self { $(Self::$name => $folder::$name::FOLLOW_UPS),* }
            }

            fn declared(self) -> Vec<Setting> {
                match self { $(Self::$name => <$folder::$name as Definition>::Settings::declared()),* }
            }

            fn proposal(self, file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
                match self { $(Self::$name => $folder::$name::propose(file)),* }
            }

            fn implied(self, values: &Values) -> Values {
                match self { $(Self::$name => $folder::$name::implied(&Settings::read(values))),* }
            }

            fn find_task(self, kind: &str) -> Option<Work> {
                match self { $(Self::$name => $folder::$name::find(kind)),* }
            }

            async fn excess(
                self,
                values: &Values,
                inputs: &mut Inputs<'_>,
                extents: &Extents,
            ) -> Result<Option<Excess>> {
                match self {
                    $(Self::$name => $folder::$name::excess(&Settings::read(values), inputs, extents).await),*
                }
            }

            async fn run(
                self,
                run: &mut Run<'_>,
                values: &Values,
                report: &mut Report,
            ) -> Result<()> {
                match self {
                    $(Self::$name => $folder::$name::run(run, &Settings::read(values)).await?.put_in(report)),*
                }
                Ok(())
            }
        }

        /// What a job found: the content of `report.json`. Later releases may add fields, but do not
        /// change or remove any.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[non_exhaustive]
        pub struct Report {
            /// The version of Motifold that made it.
            pub version: String,
            /// The version of this format.
            #[serde(default = "first_format")]
            pub format: u32,
            /// The analysis that was run.
            pub analysis: Analysis,
            /// The settings that shaped it, by their long option names.
            pub settings: Values,
            /// Those of them that were not given. Giving such a value may change the result.
            #[serde(default, skip_serializing_if = "Vec::is_empty")]
            pub implied_settings: Vec<String>,
            /// The files that it read, the input first.
            pub inputs: Vec<Input>,
            /// How the inputs were understood, and anything else that could change a conclusion.
            pub warnings: Vec<String>,
            /// The kind of each of those. Reports of earlier releases have none, and show them all.
            #[serde(default, skip_serializing_if = "Vec::is_empty")]
            pub warning_kinds: Vec<crate::NoticeKind>,
            /// Where scans ran: "cpu", "gpu", or "gpu+cpu" if the device was lost on the way.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub backend: Option<String>,
            /// The number of rows in `sites.tsv`.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub site_count: Option<u64>,
            $($(
                #[doc = concat!("The result of `", stringify!($folder), "`, or of that part of another analysis.")]
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub $field: Option<$folder::stored::$stored>,
            )?)*
            /// Which of the motifs and pairs above are one factor, the strongest first. Reports of
            /// earlier releases have none, and are grouped by their families when they are shown.
            #[serde(default, skip_serializing_if = "Vec::is_empty")]
            pub factors: Vec<Factor>,
            /// Given where the job had a table of expression.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub proteins: Option<proteins::stored::Proteins>,
            /// Given by the analyses that test DNA against a control.
            #[serde(default, skip_serializing_if = "Option::is_none")]
            pub repeats: Option<RepeatReport>,
            /// For simulated sequences, how well each planted pattern was recovered.
            #[serde(default, skip_serializing_if = "Vec::is_empty")]
            pub truth: Vec<Recovery>,
            /// The paths that were given with a folder, each with its setting. Only the recorded
            /// command has them, so that `report.json` is the same wherever its files lay.
            #[serde(skip)]
            pub(super) paths: Vec<(String, String)>,
        }

        impl Report {
            fn new(analysis: Analysis, settings: Values) -> Self {
                Self {
                    version: env!("CARGO_PKG_VERSION").into(),
                    format: REPORT_FORMAT,
                    analysis,
                    settings,
                    implied_settings: Vec::new(),
                    inputs: Vec::new(),
                    warnings: Vec::new(),
                    warning_kinds: Vec::new(),
                    backend: None,
                    site_count: None,
                    $($($field: None,)?)*
                    factors: Vec::new(),
                    proteins: None,
                    repeats: None,
                    truth: Vec::new(),
                    paths: Vec::new(),
                }
            }

            /// The results of the analyses, in the order of the list.
            fn results(&self) -> impl Iterator<Item = &dyn Finding> {
                let proteins = self.proteins.as_ref().map(|found| found as &dyn Finding);
                [$($(self.$field.as_ref().map(|found| found as &dyn Finding),)?)* proteins].into_iter().flatten()
            }
        }

        $($(
            impl Stored<Report> for $folder::stored::$stored {
                fn put_in(self, report: &mut Report) {
                    report.$field = Some(self);
                }
            }
        )?)*
    };
}

pub(super) use analyses;
