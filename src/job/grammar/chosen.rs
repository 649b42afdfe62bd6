//! The spacing of two motifs that the user picks.

use super::pairs::Candidate;
use crate::{
    Error, Result,
    composite::{
        dfgp::{Joining, Strands, describe::Description, spacing::Spacing},
        model::{Component, Shape},
    },
    job::{Run, host::Host},
    motif::Motif,
    seq::Background,
    stats::Log10,
};

impl<H: Host> Run<'_, H> {
    pub(in crate::job) async fn chosen_pair(&mut self) -> Result<Option<[Motif; 2]>> {
        let Some(names) = &self.job.pair else { return Ok(None) };
        let motifs = self.named_motifs("pair", names).await?;
        motifs.try_into().map(Some).map_err(|motifs: Vec<Motif>| {
            Error::refused(
                format!("pair takes two motifs, not {}", motifs.len()),
                "Give two, such as GATA1,TAL1",
            )
        })
    }
}

/// The two motifs are turned and ordered as they most often lie.
pub(super) fn spaced(
    [first, second]: &[Motif; 2],
    site_pvalue: f64,
    strands: &Strands,
    joining: Joining,
) -> Candidate {
    let background = Background::of(&strands.text);
    let oriented = |(motif, reverse): (&Motif, bool)| {
        let shape = Shape::of_matrix(&motif.matrix.oriented(reverse), site_pvalue, background).0;
        let list = shape.sites(&strands.text);
        let forward = list.sequences.iter().zip(&list.sites).filter(|own| !own.1.reverse);
        let starts: Vec<u32> = forward
            .map(|(&strand, site)| strands.text.span(strand as usize).start as u32 + site.start)
            .collect();
        (Component { name: motif.label().into(), shape }, starts, motif.matrix.width() as u32)
    };
    let all = [(first, false), (first, true), (second, false), (second, true)].map(oriented);
    let spacing = |[a, b]: [usize; 2]| {
        Spacing::new(
            strands,
            (&all[a].1, all[a].2),
            ([&all[b].1, &all[b ^ 1].1], all[b].2),
            joining.max_gap,
        )
    };
    let plain = spacing([0, 2]);
    let fullest = (0..4).max_by_key(|&own| plain.sequences[own].iter().sum::<u32>()).unwrap_or(0);
    let order = [[0, 2], [0, 3], [1, 3], [1, 2]]
        [plain.preferred.first().map_or(fullest, |best| best.orientation)];
    let levels =
        joining.chain(strands, order.iter().map(|&own| (&all[own].1[..], all[own].2)), None);
    let [p, q] = order.map(|own| all[own].1.len() as f64 / strands.codes().len() as f64);
    Candidate {
        components: order.iter().map(|&own| all[own].0.clone()).collect(),
        fixed_gap: None,
        quorum: strands.quorum(levels[1].iter().map(|found| found.start)),
        expected: strands.expected_quorum(joining.rate(p, q)),
        evalue: plain.preferred.first().map_or(Log10::ONE, |best| best.pvalue),
        description: Description::new(
            strands,
            &levels,
            &order.map(|own| all[own].2),
            spacing(order),
        ),
    }
}
