//! Running a job with the page showing it.

use super::{Complete, Draft, Progress, Shown, Workspace};
use crate::Result;
use crate::api::requests::{Finished, News, PartialReport};
use crate::app::pace::Paced;
use crate::app::{HOME, engine, focus, save, saved, screen};
use crate::job::input::EARLIER_REPORT;
use crate::job::runtime::messages::WithObject;
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

const PROGRESS_PAUSE: Duration = Duration::from_millis(300);
const PARTIAL_PAUSE: Duration = Duration::from_secs(2);

impl Workspace {
    /// Runs what the form describes, in place of any job that is running.
    pub fn start(self) {
        self.start_from(None);
    }

    /// `origin` is the id of the run that led to it.
    pub fn start_from(self, origin: Option<String>) {
        let is_from_elsewhere = screen() != HOME;
        if is_from_elsewhere {
            self.go_home();
        }
        // The form says what is lacking.
        if self.plan.read_untracked().lack.is_some() {
            return self.is_editing.set(true);
        }
        self.draft.write().mark_as_run();
        self.cancel();
        let draft = Rc::new(self.draft.get_untracked());
        spawn_local(saved::run_and_keep(draft, origin, is_from_elsewhere));
    }

    pub fn cancel(self) {
        self.progress.get_untracked().inspect(|progress| engine::cancel(progress.run));
    }

    /// Runs a job with the page showing it, and returns the result's blobs.
    pub async fn run(
        self,
        run: u32,
        job: String,
        files: Array,
        draft: Rc<Draft>,
        tell: impl Fn(&str, f64),
    ) -> Result<Array> {
        let now = || window().performance().map_or(0.0, |clock| clock.now() / 1000.0);
        let (mut started, earlier) =
            (None, self.shown.get_untracked().filter(|shown| shown.complete.is_some()));
        let address = self.address.get_untracked();
        let progress = Paced::new(PROGRESS_PAUSE, move |latest| self.progress.set(Some(latest)));
        let of_partial = draft.clone();
        let partial = Paced::new(PARTIAL_PAUSE, move |report: PartialReport| {
            let view = report.view().ok().map(Arc::new);
            self.shown.set(view.map(|view| Shown {
                view,
                draft: of_partial.clone(),
                complete: None,
            }));
        });
        let meanwhile = |news| match news {
            News::Progress { stage, done } => {
                if started.is_none() {
                    started = Some(now());
                    [self.failure, self.notice].iter().for_each(|message| message.set(None));
                    self.shown.set(None);
                    self.is_editing.set(false);
                    focus::rescue(".progress");
                    window().scroll_to_with_x_and_y(0.0, 0.0);
                }
                tell(&stage, done);
                progress.offer(Progress { run, stage, done });
            }
            News::Partial(report) => partial.offer(report),
            News::Notice(text) => self.notice.set(Some(text)),
        };
        let has_model =
            |shown: &&Shown| shown.view.sections.iter().any(|part| part.model.is_some());
        let reusable = earlier.as_ref().filter(has_model).and_then(|shown| shown.complete.as_ref());
        let reusable = reusable.map(|earlier| save::named(EARLIER_REPORT, &earlier.blobs.get(0)));
        let attached = files.iter().chain(reusable.map(Into::into)).collect();
        let outcome = engine::run(run, job.clone(), &attached, meanwhile).await;
        let Some(started) = started else { return outcome.map(|WithObject(_, blobs)| blobs) };
        self.progress.set(None);
        match outcome {
            // The user has gone to another result, which stays on show.
            Err(error) if self.address.get_untracked() != address => Err(error),
            Ok(WithObject(Finished { view, peak_bytes }, blobs)) => {
                let complete = Complete {
                    run,
                    blobs: blobs.clone(),
                    job,
                    files,
                    seconds: Some(now() - started),
                    peak_bytes,
                };
                self.address.set(None);
                self.shown.set(Some(Shown {
                    view: Arc::new(view),
                    draft,
                    complete: Some(complete),
                }));
                focus::rescue(".question");
                Ok(blobs)
            }
            Err(error) => {
                // A job that fails or is cancelled does not cost the result before it.
                self.is_editing.set(true);
                self.shown.set(earlier);
                focus::rescue(".go button");
                match error == engine::cancelled() {
                    true => self.notice.set(Some("The job was cancelled.".into())),
                    false => self.failure.set(Some(error.to_string())),
                }
                Err(error)
            }
        }
    }
}
