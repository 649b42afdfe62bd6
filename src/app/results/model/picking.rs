//! Picking one locus or two: by pointer, by touch, by key or by typing.

use crate::api::requests::FindLocus;
use crate::app::engine;
use crate::app::widgets::button;
use crate::report::model::{Model, apart};
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;

/// A click fixes a locus, which pointing then leaves alone.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Picks {
    /// One locus twice, or two.
    pub loci: Option<[usize; 2]>,
    /// How many of them are fixed.
    fixed: usize,
}

impl Picks {
    pub fn point(&mut self, locus: usize) {
        match (self.fixed, self.loci) {
            (1, Some([first, _])) => self.loci = Some([first, locus]),
            (2, _) => {}
            _ => self.loci = Some([locus; 2]),
        }
    }

    /// A third click starts again, unless the first locus is to be kept.
    pub fn click(&mut self, locus: usize, keeps_first: bool) {
        let first = self.loci.filter(|_| self.fixed == 1 || keeps_first).map(|loci| loci[0]);
        self.fix([first.unwrap_or(locus), locus]);
    }

    pub fn point_at_pair(&mut self, loci: [usize; 2]) {
        if self.fixed == 0 {
            self.loci = Some(loci);
        }
    }

    /// A first locus that was fixed does not stay paired with where the pointer last was.
    pub fn leave(&mut self) {
        self.loci = self.loci.map(|[a, b]| [a, if self.fixed == 1 { a } else { b }]);
    }

    pub fn fix(&mut self, loci: [usize; 2]) {
        *self = Self { loci: Some(loci), fixed: 1 + usize::from(loci[0] != loci[1]) };
    }
}

pub fn controls(model: StoredValue<Model>, picks: RwSignal<Picks>) -> AnyView {
    let fault = RwSignal::new(None::<String>);
    Effect::new(move || (picks.track(), fault.set(None)).0);
    let field = move |end: usize, label: &'static str| {
        let text = move || {
            let now = picks.get();
            let locus = now.loci.filter(|_| end < now.fixed).map(|loci| loci[end]);
            locus.map_or(String::new(), |locus| model.read_value().labels[locus].clone())
        };
        let change = move |event| {
            let text = event_target_value(&event);
            let labels = model.read_value().labels.clone();
            spawn_local(async move {
                let request = FindLocus { labels, text: text.trim().into() };
                let found = engine::ask(request, &Array::new()).await;
                // The result may have been closed meanwhile.
                let Some(now) = picks.try_get_untracked() else { return };
                let Ok(Some(locus)) = found else {
                    let missing = format!("The structure has no locus at “{text}”.");
                    return fault.set(Some(found.err().map_or(missing, |error| error.to_string())));
                };
                let other = now.loci.filter(|_| now.fixed > 1 - end).map(|loci| loci[1 - end]);
                let other = other.unwrap_or(locus);
                picks.write().fix(if end == 0 { [locus, other] } else { [other, locus] });
            });
        };
        let text = Memo::new(move |_| text());
        view! { <input type="text" spellcheck="false" aria-label=label placeholder=label prop:value=text on:change=change /> }
    };
    let readout = move || {
        let model = model.read_value();
        match (fault.get(), picks.get().loci) {
            (Some(fault), _) => fault,
            (_, None) => "Drag to turn; wheel or pinch to zoom; click or tap two loci, or the map, to pick them.".into(),
            (_, Some([a, b])) if a == b => model.labels[a].clone(),
            (_, Some([a, b])) => {
                let (labels, distance) = (&model.labels, apart(&model.points, [a, b]));
                format!("{} and {}: {distance:.2} radii of gyration apart", labels[a], labels[b])
            }
        }
    };
    view! {
        <div class="row toolbar loci">
            {field(0, "First locus")}
            {field(1, "Second locus")}
            {button("Clear", "small", move || picks.set(Picks::default()))}
        </div>
        <p class="quiet readout" aria-live="polite">{readout}</p>
    }
    .into_any()
}
