//! Taking a motif or a file of a result on to the next analysis.

use super::Workspace;
use crate::{engine, save};
use leptos::prelude::*;
use motifold::internal::{
    Analysis, Motif, Strand,
    input::{INPUT, library::LIBRARIES},
    motifs::MotifFormat,
    settings::{FileKind, METHOD},
    view::Onward,
};

impl Workspace {
    /// Makes a motif the input of a comparison, the prior of a discovery, the paint of a fold, or else the library.
    pub async fn take_up(self, motif: Motif, strand: Strand, analysis: Analysis) {
        let name = format!("{}.meme", motifold::internal::file_stem(motif.label()));
        let origin = self.origin();
        self.go_home();
        self.keep(vec![save::text_file(&name, &MotifFormat::Meme.write_on(&[motif], strand))])
            .await;
        let first = |kinds: &[FileKind]| {
            self.files.with_untracked(|all| {
                all.iter()
                    .rfind(|given| given.kind().is_some_and(|kind| kinds.contains(&kind)))
                    .map(|given| given.file.name())
            })
        };
        if analysis == Analysis::Compare {
            self.assign(&name, INPUT);
            self.settings.update(|settings| {
                settings
                    .retain(|role, value| role != "library" || LIBRARIES.contains(&value.as_str()))
            });
        } else if analysis == Analysis::Discover {
            self.assign(&name, "prior");
            self.set(METHOD, Some("xprime".into()));
        } else if analysis == Analysis::Fold {
            self.assign(&name, "paint");
            self.set(INPUT, first(&[FileKind::Contacts]));
            self.set("genome", first(&[FileKind::Genome]));
        } else if analysis == Analysis::Variants {
            self.assign(&name, "library");
            self.set(INPUT, first(&[FileKind::Variants]));
        } else {
            self.assign(&name, "library");
            if untrack(|| self.input_kind()).is_none_or(|kind| !analysis.takes(kind)) {
                self.set(
                    INPUT,
                    first(&[FileKind::Sequences, FileKind::Peaks])
                        .or_else(|| first(&[FileKind::Genome])),
                );
            }
        }
        self.analysis.set(analysis);
        window().scroll_to_with_x_and_y(0.0, 0.0);
        if untrack(|| self.setting(INPUT)).is_some() {
            self.start_from(origin);
        }
    }

    /// Makes a file of the result on show the input of another analysis.
    pub async fn go_onward(self, Onward { file: name, settings, .. }: Onward) {
        let Some(complete) = self.shown.get_untracked().and_then(|shown| shown.complete) else {
            return;
        };
        let file =
            engine::export(&complete.blobs, &name).await.map(|blob| save::named(&name, &blob));
        match file {
            Ok(file) => self.keep(vec![file]).await,
            Err(error) => return self.failure.set(Some(error.to_string())),
        }
        self.assign(&name, INPUT);
        settings.into_iter().for_each(|(setting, value)| self.apply(&setting, value));
        window().scroll_to_with_x_and_y(0.0, 0.0);
        // Without a genome, the form asks for one.
        if untrack(|| self.setting("genome")).is_some() {
            self.start_from(self.origin());
        }
    }
}
