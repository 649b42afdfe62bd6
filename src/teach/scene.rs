//! What a lesson shows for one setting of its knobs.

use crate::report::view::{Figure, Section};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// What a lesson shows at one setting of its knobs.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Scene {
    pub sections: Vec<Section>,
    /// Simulated files by name and content.
    pub files: Vec<(String, String)>,
    /// A job on those files, as JSON, whose `outcome` follows the sections.
    pub job: Option<String>,
}

impl Scene {
    pub(super) fn running(planted: Section, job: &Value, files: Vec<(&str, String)>) -> Self {
        let files = files.into_iter().map(|(name, text)| (name.into(), text)).collect();
        Self { sections: vec![planted], files, job: Some(job.to_string()) }
    }
}

pub fn drawn(title: &str, summary: &str, figures: Vec<Figure>) -> Section {
    Section { title: title.into(), summary: summary.into(), figures, ..Section::default() }
}
