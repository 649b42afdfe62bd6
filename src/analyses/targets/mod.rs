//! `targets`: the genes that peaks reach, the peaks that a factor binds, and so its target genes.

mod binding;
mod cards;
mod section;
pub mod stored;
mod tables;

use crate::base::tasks::tasks;
use crate::formats::peaks::Peak;
use crate::job::input::capacity::Excess;
use crate::job::input::expression::{Levels, expression};
use crate::job::input::settings::genome;
use crate::job::input::{Extents, GENES, GenomeSlot, INPUT, Inputs, place};
use crate::job::landscape::{self, Reading, read_peaks};
use crate::job::settings::{FileKind, file, group, settings};
use crate::job::{About, Definition, Dropped, FollowUp, Proposal, Run, Suitability};
use crate::motifs::targets::binding::{FindPartners, PredictBinding};
use crate::{Error, Notices, Result};

settings! {
    pub struct Settings {
        genome: Option<String> = genome(),
        landscape: landscape::Settings = group(),
        chip: Option<String> = file(None, &[], "ChIP peaks",
            "The factor's ChIP peaks in the same cells, to check the prediction against; they do not shape it")
            .other_files(&[FileKind::Peaks]),
        expression: Option<String> = expression(
            "A table of the genes' expression in the same cells, so that silent genes count for less"),
    }
}

pub struct Targets;

tasks! { Targets: FindPartners, PredictBinding }

impl Definition for Targets {
    const ABOUT: About = About {
        question: "Which genes do my peaks and factors control?",
        method: "Bound peaks and target genes, predicted from open chromatin",
        inputs: &[FileKind::Peaks],
        prominent: &["library"],
    };
    const FOLLOW_UPS: &'static [FollowUp] = &[FollowUp::of_motif("Find targets", "library")];
    type Settings = Settings;
    type Found = stored::Targets;

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let is_needed =
            ["loops", "contacts", "activity", "chip"].into_iter().any(|role| file(role).is_some());
        let suitability = match (file(GENES), file("genome")) {
            _ if is_needed => Suitability::Needed,
            // No other analysis of peaks can do without their letters.
            (Some(_), None) => Suitability::Likely,
            _ => Suitability::Possible,
        };
        Proposal { suitability, method: None }
    }

    /// The number of motifs is only known once they are read, so `run` refuses too many.
    async fn excess(_: &Settings, _: &mut Inputs<'_>, _: &Extents) -> Result<Option<Excess>> {
        Ok(None)
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<stored::Targets> {
        let (inputs, has_genes) = (&mut run.inputs, settings.landscape.genes.is_some());
        let (input, has_factors) = (inputs.input, !inputs.is_library_open);
        const NAME_THEM: &str = "Name factors in library, such as CTCF,GATA1, and give the genome, to predict which peaks they bind";
        if !has_factors && (!has_genes || settings.chip.is_some()) {
            let cause = if has_genes {
                "there is no factor to check against the ChIP peaks"
            } else {
                "there are no genes to link the peaks to, and no factor"
            };
            return Err(Error::refused(
                cause,
                format!("Give the genes as GTF, GFF3 or BED12. {NAME_THEM}"),
            ));
        } else if !has_factors && settings.genome.is_some() {
            inputs.warn(format!("No factor was named, so there are only links. {NAME_THEM}."));
        }
        let file = read_peaks(inputs, INPUT, input)?;
        let motifs = if has_factors {
            binding::motifs(inputs, file.peaks.len()).await?
        } else {
            Default::default()
        };
        // No known motif is needed for links, so the genome is not to choose any.
        inputs.is_library_open = false;
        let (mut genome, mut peaks) = (
            GenomeSlot::new(settings.genome.as_deref(), false),
            Vec::<&Peak>::from_iter(&file.peaks),
        );
        if has_factors || settings.genome.is_some() {
            let mut notices = Notices::default();
            let placed = place(&file.peaks, genome.get(inputs, input)?, &mut notices)
                .map_err(|error| error.in_file(input))?;
            peaks = placed.into_iter().map(|found| found.0).collect();
            inputs.warnings.extend(notices);
        }
        let name = settings.expression.as_deref();
        let levels = name.map(|name| Levels::read(inputs, name, &[])).transpose()?;
        let reading = Reading::new(
            inputs,
            &settings.landscape,
            Some((input, &peaks)),
            name.zip(levels.as_ref()),
            genome.chromosomes(),
        )?;
        drop(file);
        let mut factors = Vec::new();
        if has_factors {
            let chip = settings.chip.as_deref();
            factors = binding::predict(run, &mut genome, &reading, &motifs, chip, levels.as_ref())
                .await?;
        }
        let mut found = stored::Targets { landscape: reading.landscape, factors };
        let loci: Vec<_> =
            cards::leading(&found).into_iter().map(|subject| subject.focus(&found)).collect();
        found.landscape.keep_maps(reading.map.as_ref(), &loci);
        Ok(found)
    }
}
