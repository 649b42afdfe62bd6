//! `differential`: the known motifs that set samples, clusters or values apart.

mod cells;
mod conditions;
mod de_novo;
mod families;
mod heat_map;
mod section;
mod settings;
pub mod stored;
mod subjects;
mod testing;

use crate::Result;
use crate::analyses::discover::stored::Discovery;
use crate::base::tasks::tasks;
use crate::formats::{grouped, limits};
use crate::job::input::capacity::{self, Excess, Offer};
use crate::job::input::{Extent, Extents, INPUT, Inputs, SAMPLE};
use crate::job::{About, Definition, Dropped, Proposal, Run, SEQUENCES, Suitability};
use crate::motifs::differential::stages;
use settings::Settings;
use stored::Activity;
use subjects::TestedPeaks;

pub struct Differential;

tasks! { Differential: stages::ProfileMotifs, stages::MultiplyScores, stages::ListSites }

impl Definition for Differential {
    const ABOUT: About = About {
        question: "Which motifs set my samples apart?",
        method: "Known motifs across several peak sets, clusters or columns of values",
        inputs: SEQUENCES,
        prominent: &["discover"],
    };
    const TAKES_SEVERAL: bool = true;
    type Settings = Settings;
    type Found = (Activity, Option<Discovery>);

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let has_conditions =
            file("values").or(file(INPUT)).is_some_and(|table| table.has_conditions);
        let is_needed = has_conditions || file(SAMPLE).is_some();
        let suitability = if is_needed { Suitability::Needed } else { Suitability::Possible };
        Proposal { suitability, method: None }
    }

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let (reading, sets) = (settings.reading(), conditions::set_files(inputs, settings));
        let count = |name: &&str| match extents.of(name) {
            Extent::Sequences(lengths) | Extent::Peaks { lengths, .. } => lengths.count(),
            _ => 0,
        };
        let counts = || sets.iter().map(|name| count(name).min(reading.top as u64));
        // How many peaks the files share is only known once they are merged.
        let (sequences, most) = match counts().sum::<u64>() {
            all if all > limits::RECORDS as u64 => (all, limits::RECORDS),
            _ => (counts().max().unwrap_or(0), limits::COMPARED),
        };
        if sequences > most as u64 {
            let top = limits::COMPARED / sets.len();
            let label = format!("Use the top {} of each file", grouped(top));
            let cause = format!(
                "{} sequences would not fit in memory. This analysis takes up to {}.",
                grouped(sequences),
                grouped(most)
            );
            return Ok(Some(Excess { cause, offers: vec![Offer::new(label, "top", top)] }));
        }
        Ok(sets.iter().find_map(|name| capacity::of_reading(reading, extents.of(name))))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Self::Found> {
        // A back end that is not there is refused before any work is done.
        run.host.choose_gpu(settings.backend, 0.0).await?;
        let table = conditions::read(&mut run.inputs, settings)?;
        let library = run.inputs.library().await?;
        let (subjects, sequences) =
            TestedPeaks::prepare(run, settings, table, library.len()).await?;
        let names = Vec::from_iter(subjects.conditions.iter().map(|one| one.name.clone()));
        let genes = settings.sample.windows.genes.as_deref();
        run.read_expression(settings.expression.as_deref(), &names, genes)?;
        // A name that is wrong is refused before the motifs are tested.
        let chosen = (settings.discover.as_deref())
            .map(|name| de_novo::part(&subjects, name))
            .transpose()?;
        let activity = testing::test(run, &subjects, sequences, &library, settings.backend).await?;
        let Some(parts) = chosen else { return Ok((activity, None)) };
        run.show_partial(&activity);
        Ok((activity, Some(de_novo::discover(run, settings, parts, &library).await?)))
    }
}
