//! Giving variants their flanks from a genome, and checking their REF against it.

use crate::{
    Error, Result,
    formats::{
        counted,
        genome::{Genome, Names, Region},
        grouped, quoted,
        variants::{Context, Record},
    },
    seq::alphabet::{N, decode},
};

/// In a wrong assembly three REFs in four disagree. A list with swapped alleles has fewer.
const MOST_DISAGREEING: f64 = 0.2;
/// Fewer than this may be slips in a short list.
const FEWEST_TO_STOP: u64 = 3;

/// Variants that were left out for one reason, with the first of them.
#[derive(Default)]
struct Lost {
    count: u64,
    first: String,
}

impl Lost {
    fn add(&mut self, example: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = example();
        }
        self.count += 1;
    }
}

#[derive(Default)]
pub struct Losses {
    agreeing: u64,
    off_genome: Lost,
    past_end: Lost,
    in_gap: Lost,
    disagreeing: Lost,
    /// Those of the disagreeing whose ALT is the genome's letter.
    swapped: u64,
}

impl Losses {
    fn list(&self) -> Vec<String> {
        let reasons = [
            (&self.disagreeing, "whose REF disagrees with the genome"),
            (&self.past_end, "beyond the ends of a chromosome"),
            (&self.in_gap, "in a gap of the genome"),
            (&self.off_genome, "on chromosomes that the genome lacks"),
        ];
        let describe = |(lost, reason): (&Lost, &str)| {
            format!("{} {reason} (such as {})", counted(lost.count, "variant"), lost.first)
        };
        reasons.into_iter().filter(|(lost, _)| lost.count > 0).map(describe).collect()
    }

    pub fn warning(&self) -> Option<String> {
        Some(self.list())
            .filter(|list| !list.is_empty())
            .map(|list| format!("Left out {}.", list.join(", and ")))
    }

    /// Stops at a genome that is not the variants' own. `is_last` once all have been placed.
    pub fn check(&self, is_last: bool) -> Result<()> {
        let wrong = self.disagreeing.count + self.past_end.count;
        let is_many = wrong as f64 > MOST_DISAGREEING * (wrong + self.agreeing) as f64;
        if !(is_many && wrong >= FEWEST_TO_STOP || is_last && self.agreeing == 0) {
            return Ok(());
        }
        let found = format!(
            "of the variants that were checked, {} agree with it, against {}",
            grouped(self.agreeing),
            self.list().join(", and ")
        );
        Err(match self.swapped > 0 && 10 * self.swapped >= 9 * wrong {
            true => Error::refused(
                format!("the genome has ALT where REF should be: {found}"),
                "Make REF the genome's allele, as bcftools norm --check-ref s does, and turn the sign of those effects",
            ),
            false => Error::refused(
                format!("the genome is probably the wrong assembly: {found}"),
                "Give the assembly that the variants were called on, with positions that count from 1",
            ),
        })
    }
}

/// Has no genome where the variants come with their flanks.
pub struct Placer<'a>(Option<(&'a mut Genome, Names)>);

impl<'a> Placer<'a> {
    pub fn new(genome: Option<&'a mut Genome>) -> Self {
        Self(genome.map(|genome| {
            let names = Names::new(&genome.chromosomes);
            (genome, names)
        }))
    }

    pub fn can_place(&self, record: &Record) -> bool {
        match (&record.context, &self.0) {
            (Context::Place { chromosome, .. }, Some((_, names))) => {
                names.find(chromosome).is_some()
            }
            _ => true,
        }
    }

    /// Each record's flanks, of up to `reach` letters; nothing for one that is left out.
    pub fn flanks(
        &mut self,
        records: &[Record],
        reach: usize,
        losses: &mut Losses,
    ) -> Result<Vec<Option<[Vec<u8>; 2]>>> {
        let mut flanks = vec![None; records.len()];
        let (mut regions, mut owners) = (Vec::<Region>::new(), Vec::new());
        for (index, record) in records.iter().enumerate() {
            match (&record.context, &self.0) {
                (Context::Flanks([left, right]), _) => {
                    let left = &left[left.len().saturating_sub(reach)..];
                    flanks[index] = Some([left.to_vec(), right[..reach.min(right.len())].to_vec()]);
                    losses.agreeing += 1;
                }
                (Context::Place { chromosome, position }, genome) => {
                    let found = genome.as_ref().and_then(|(genome, names)| {
                        names.find(chromosome).map(|at| (at, genome.chromosomes[at].length))
                    });
                    let Some((at, length)) = found else {
                        losses.off_genome.add(|| quoted(chromosome));
                        continue;
                    };
                    let start = position.saturating_sub(1);
                    let end = start + record.alleles[0].len() as u64;
                    if *position == 0 || end > length {
                        losses.past_end.add(|| quoted(&record.id));
                        continue;
                    }
                    let first = start.saturating_sub(reach as u64);
                    regions.push((at, first..length.min(end + reach as u64)));
                    owners.push((index, (start - first) as usize));
                }
            }
        }
        let Some((genome, _)) = self.0.as_mut().filter(|_| !regions.is_empty()) else {
            return Ok(flanks);
        };
        genome.fetch(&regions, |region, letters| {
            let (index, before) = owners[region];
            let Record { id, alleles: [reference, alternative], .. } = &records[index];
            let (left, rest) = letters.split_at(before);
            let (found, right) = rest.split_at(reference.len());
            if found == reference {
                flanks[index] = Some([left.to_vec(), right.to_vec()]);
                losses.agreeing += 1;
            } else if found.contains(&N) {
                losses.in_gap.add(|| quoted(id));
            } else {
                losses.swapped += u64::from(rest.starts_with(alternative));
                let [given, found] = [reference, found].map(|codes| quoted(&decode(codes)));
                losses.disagreeing.add(|| format!("{}, with {given} for {found}", quoted(id)));
            }
        })?;
        Ok(flanks)
    }
}
