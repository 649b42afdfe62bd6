//! Taking a motif, a region or a file of a result on to the next analysis.

use super::{Draft, Given, Workspace, read_all};
use crate::Result;
use crate::api::draft::{Continued, Offer, Seen};
use crate::app::{HOME, LEARN, engine, learn, save, screen};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::formats::motifs::MotifFormat;
use crate::hic::Bin;
use crate::report::file_stem;
use crate::report::view::{Amendment, Onward};
use js_sys::Array;
use leptos::prelude::*;
use std::rc::Rc;
use web_sys::File;

async fn made(file: File) -> Result<(Rc<Given>, Seen)> {
    let given = Given::read(file.clone(), file.name(), "{}".into(), &Array::of1(&file)).await;
    let inspection = given.inspection.clone().expect("it has been read")?;
    let seen = Seen::new(&inspection, given.table.as_ref());
    Ok((Rc::new(given), seen))
}

impl Workspace {
    /// The draft of whatever shows the motifs on this screen: a run, a lesson, or else the form.
    fn source(self) -> Draft {
        let of_run = || Some((*self.shown.read_untracked().as_ref()?.draft).clone());
        match screen() {
            HOME => of_run().unwrap_or_default(),
            LEARN => learn::draft(),
            _ => self.draft.get_untracked(),
        }
    }

    pub fn offers(self) -> Vec<Offer> {
        self.source().offers()
    }

    /// Runs it, unless the form has something to ask first.
    fn proceed(self, next: Result<Continued<Rc<Given>>>, origin: Option<String>) {
        let Continued { draft, is_settled } = match next {
            Ok(next) => next,
            Err(error) => return self.toast.set(Some(error.to_string())),
        };
        self.draft.set(draft);
        window().scroll_to_with_x_and_y(0.0, 0.0);
        if is_settled {
            return self.start_from(origin);
        }
        self.is_editing.set(true);
        self.go_home();
        crate::app::focus::on(".files");
    }

    /// `sample` is that of the motif's card.
    pub async fn take_up(self, offer: Offer, motif: Motif, strand: Strand, sample: Option<usize>) {
        let name = format!("{}.meme", file_stem(motif.label()));
        let (origin, source) = (self.origin(), read_all(self.source()).await);
        let file =
            made(save::text_file(&name, &MotifFormat::Meme.write_on(&[motif], strand))).await;
        let next = file.map(|(file, seen)| source.with_motif(offer, (&name, file, seen), sample));
        self.proceed(next, origin);
    }

    pub async fn take_region(self, offer: Offer, place: Bin, resolution: u64) {
        let (origin, source) = (self.origin(), read_all(self.source()).await);
        let region = format!("{}:{}-{}", place.chrom, place.start, place.end);
        let settings = [("region", region), ("resolution", resolution.to_string())];
        self.proceed(Ok(source.with_region(offer, settings)), origin);
    }

    /// Runs the job on show again, with one more entry in a setting.
    pub async fn amend(self, Amendment { setting, key, value, .. }: Amendment) {
        let (origin, source) = (self.origin(), read_all(self.source()).await);
        self.proceed(Ok(source.with_entry(&setting, &key, &value)), origin);
    }

    /// Makes a file of the result on show the input of another analysis.
    pub async fn go_onward(self, Onward { file: name, settings, .. }: Onward) {
        let Some(complete) = untrack(|| self.complete()) else { return };
        let (origin, source) = (self.origin(), read_all(self.source()).await);
        let file = async {
            made(save::named(&name, &*engine::export(&complete.blobs, &name).await?)).await
        };
        let next =
            file.await.map(|(file, seen)| source.with_output((&name, file, seen), &settings));
        self.proceed(next, origin);
    }
}
