//! The trait by which an analysis declares itself.

use super::Run;
use crate::Result;
use crate::base::tasks::TaskList;
use crate::job::input::capacity::Excess;
use crate::job::input::{Extents, Inputs};
use crate::job::settings::{FileKind, Settings, Values};

pub const SEQUENCES: &[FileKind] = &[FileKind::Sequences, FileKind::Peaks];
pub const SEQUENCES_OR_PROTEIN: &[FileKind] =
    &[FileKind::Sequences, FileKind::Peaks, FileKind::Protein];

/// What `propose` asks for to get a sample that is named for another factor than an earlier one.
pub const OTHER_CHIP: &str = "other chip";

/// How the command line and the page present an analysis.
pub struct About {
    /// The question that it answers, which heads its report.
    pub question: &'static str,
    pub method: &'static str,
    /// What its input may hold.
    pub inputs: &'static [FileKind],
    /// The settings that the form shows above its folded options.
    pub prominent: &'static [&'static str],
}

/// A button by which the page takes a part of any result on to this analysis.
#[derive(Debug, PartialEq)]
pub struct FollowUp {
    pub label: &'static str,
    pub subject: StartsFrom,
    /// The settings that it implies.
    pub settings: &'static [(&'static str, &'static str)],
}

impl FollowUp {
    /// `role` is "input", or the setting that takes the motif as a file.
    pub const fn of_motif(label: &'static str, role: &'static str) -> Self {
        Self { label, subject: StartsFrom::Motif(role), settings: &[] }
    }

    pub const fn of_region(label: &'static str) -> Self {
        Self { label, subject: StartsFrom::Region, settings: &[] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StartsFrom {
    /// A motif, which takes this role.
    Motif(&'static str),
    /// A part of a contact map, at the resolution on show.
    Region,
}

/// A file that the user has dropped on the page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dropped {
    pub kind: FileKind,
    pub records: u64,
    /// Whether its columns are labels, or conditions to compare.
    pub has_conditions: bool,
}

/// How well an analysis suits the files. The page proposes the best, and of equals the first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suitability {
    #[default]
    Possible,
    /// The sizes or kinds of the files point to it.
    Likely,
    /// One of its methods is made for one of the files.
    MadeFor,
    /// No other analysis has a use for one of the files.
    Needed,
}

#[derive(Default)]
pub struct Proposal {
    pub suitability: Suitability,
    /// The method that the files call for.
    pub method: Option<&'static str>,
}

/// `tasks!` supplies the `TaskList`.
pub trait Definition: TaskList {
    const ABOUT: About;
    /// Whether its input may be several files.
    const TAKES_SEVERAL: bool = false;
    const FOLLOW_UPS: &'static [FollowUp] = &[];
    /// Those of `common::Library` and `common::Common` are added to them.
    type Settings: Settings;
    /// Its stored result, which implements `Finding`, or a tuple of several.
    type Found;

    /// Given the file that has a role, such as "input".
    fn propose(_file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        Proposal::default()
    }

    /// Values that the report states for settings which were not given.
    fn implied(_: &Self::Settings) -> Values {
        Values::new()
    }

    /// What the form says before a run: that the job would not fit in a worker's memory, or that it
    /// lacks something, with the settings that would mend that.
    async fn excess(
        settings: &Self::Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>>;

    async fn run(run: &mut Run<'_>, settings: &Self::Settings) -> Result<Self::Found>;
}
