//! Giving variants their flanks from a genome, and checking their REF against it.

use crate::base::seq::alphabet::{N, decode, reverse_complement};
use crate::formats::genome::{Genome, Names, Region};
use crate::formats::variants::{Context, Record};
use crate::formats::{counted, grouped, quoted};
use crate::motifs::variants::LONGEST_REPEAT;
use crate::{Error, Result};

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
    /// Those of the disagreeing whose REF is that of the other strand.
    complemented: u64,
    /// Indels with no stated REF, of which the genome has both the shorter allele and the longer.
    undecided: Lost,
    /// Those that were written along the minus strand, as their table says.
    turned: u64,
}

impl Losses {
    fn list(&self) -> Vec<String> {
        let reasons = [
            (&self.disagreeing, "whose REF disagrees with the genome"),
            (&self.past_end, "beyond the ends of a chromosome"),
            (&self.undecided, "of which either allele could be the genome's"),
            (&self.in_gap, "in a gap of the genome"),
            (&self.off_genome, "on chromosomes that the genome lacks"),
        ];
        let describe = |(lost, reason): (&Lost, &str)| {
            format!("{} {reason} (such as {})", counted(lost.count, "variant"), lost.first)
        };
        reasons.into_iter().filter(|(lost, _)| lost.count > 0).map(describe).collect()
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let lost = Some(self.list()).filter(|list| !list.is_empty());
        let turned = (self.turned > 0).then(|| {
            format!("The alleles of {} were written along the minus strand, and are given along the plus strand.", counted(self.turned, "variant"))
        });
        lost.map(|list| format!("Left out {}.", list.join(", and "))).into_iter().chain(turned)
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
        let explains = |count: u64| count > 0 && 10 * count >= 9 * wrong;
        Err(match (explains(self.swapped), explains(self.complemented)) {
            (is_swapped, true) => Error::refused(
                format!(
                    "some alleles seem to be those of the minus strand{}: {found}",
                    if is_swapped {
                        ", or else the genome has ALT where REF should be"
                    } else {
                        ""
                    }
                ),
                "Give each variant's strand in a column, or write REF as the genome's plus strand has it",
            ),
            (true, false) => Error::refused(
                format!("the genome has ALT where REF should be: {found}"),
                "Make REF the genome's allele, as bcftools norm --check-ref s does, and turn the sign of those effects",
            ),
            (false, false) => Error::refused(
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

    /// Each record's flanks, of up to `reach` letters; nothing for one that is left out. A record's
    /// alleles are turned so that its REF is the genome's, where its table allows that.
    pub fn flanks(
        &mut self,
        records: &mut [Record],
        reach: usize,
        losses: &mut Losses,
    ) -> Result<Vec<Option<[Vec<u8>; 2]>>> {
        let mut flanks = vec![None; records.len()];
        let (mut regions, mut owners) = (Vec::<Region>::new(), Vec::new());
        for (index, record) in records.iter().enumerate() {
            let [first, second] = record.alleles().map(<[u8]>::len);
            let reach = reach + if first == second { 0 } else { LONGEST_REPEAT + second };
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
            let (left, rest) = letters.split_at(before);
            if let Some(length) = orient(&mut records[index], rest, losses) {
                flanks[index] = Some([left.to_vec(), rest[length..].to_vec()]);
            }
        })?;
        Ok(flanks)
    }
}

/// Makes REF the allele with which `genome` begins, and gives its length.
fn orient(record: &mut Record, genome: &[u8], losses: &mut Losses) -> Option<usize> {
    let other_strand = || record.alleles().map(reverse_complement);
    let fits = |alleles: &[Vec<u8>; 2]| {
        genome.starts_with(&alleles[0]) || record.is_unordered && genome.starts_with(&alleles[1])
    };
    // A strand may be that of a gene, so the genome has the last word wherever it can tell.
    let is_turned =
        record.is_minus && (record.is_unordered || !fits(&record.alleles)) && fits(&other_strand());
    if !is_turned && !fits(&record.alleles) {
        let Record { id, alleles: [reference, alternative], .. } = &*record;
        let found = &genome[..reference.len()];
        if found.contains(&N) {
            losses.in_gap.add(|| quoted(id));
        } else {
            losses.swapped += u64::from(genome.starts_with(alternative));
            losses.complemented += u64::from(fits(&other_strand()));
            let [given, found] = [reference, found].map(|codes| quoted(&decode(codes)));
            losses.disagreeing.add(|| format!("{}, with {given} for {found}", quoted(id)));
        }
        return None;
    } else if is_turned {
        record.alleles = other_strand();
        losses.turned += 1;
    }
    if record.is_unordered && genome.starts_with(&record.alleles[1]) {
        if genome.starts_with(&record.alleles[0]) {
            losses.undecided.add(|| quoted(&record.id));
            return None;
        }
        record.alleles.reverse();
        record.effect = record.effect.map(|effect| -effect);
    }
    losses.agreeing += 1;
    Some(record.alleles[0].len())
}
