//! The common assemblies: what they are called, where they are published, and their chromosomes.

use super::accessions::{Listed, listed, name_of_accession, unversioned};
use super::{Chromosome, Names};

const UCSC: &str = "https://hgdownload.soe.ucsc.edu";
/// Several assemblies share these, and copies of one differ in them.
const ORGANELLES: [&str; 3] = ["chrM", "ChrM", "ChrC"];

#[derive(Debug, PartialEq)]
pub struct Assembly {
    /// UCSC's name, where it has one.
    pub id: &'static str,
    pub organism: &'static str,
    /// The name that its makers gave it.
    pub release: &'static str,
    /// Roughly the size of its 2bit file.
    pub megabytes: u32,
}

const fn assembly(
    organism: &'static str,
    id: &'static str,
    release: &'static str,
    megabytes: u32,
) -> Assembly {
    Assembly { id, organism, release, megabytes }
}

pub static ASSEMBLIES: [Assembly; 13] = [
    assembly("Human", "hg38", "GRCh38", 800),
    assembly("Human", "hg19", "GRCh37", 800),
    assembly("Human", "hs1", "T2T-CHM13v2.0", 800),
    assembly("Mouse", "mm39", "GRCm39", 700),
    assembly("Mouse", "mm10", "GRCm38", 700),
    assembly("Mouse", "mm9", "MGSCv37", 700),
    assembly("Rat", "rn7", "mRatBN7.2", 700),
    assembly("Rat", "rn6", "Rnor_6.0", 750),
    assembly("Zebrafish", "danRer11", "GRCz11", 450),
    assembly("Fly", "dm6", "BDGP6", 35),
    assembly("Worm", "ce11", "WBcel235", 25),
    assembly("Arabidopsis", "TAIR10", "TAIR10.1", 30),
    assembly("Yeast", "sacCer3", "R64", 3),
];

impl Assembly {
    fn rows(&self) -> impl Iterator<Item = &'static Listed> {
        listed().iter().filter(|row| row.assembly == self.id)
    }

    /// Without unplaced scaffolds and alternative haplotypes.
    pub fn chromosomes(&self) -> Vec<Chromosome> {
        self.rows().map(|row| Chromosome { name: row.name.into(), length: row.length }).collect()
    }

    /// Whether a name is the accession of another organism's chromosome, or of another assembly's.
    pub fn rules_out(&self, name: &str) -> bool {
        if name_of_accession(name).is_none() {
            return false;
        }
        let mut own = self.rows().flat_map(|row| row.accessions.split(' '));
        let mut all = listed().iter().flat_map(|row| row.accessions.split(' '));
        own.find(|one| unversioned(one) == unversioned(name))
            .is_none_or(|own| own != name && all.any(|other| other == name))
    }

    /// The one whose chromosomes have the very lengths of a genome's, which may lack some.
    pub fn of(chromosomes: &[Chromosome]) -> Option<&'static Self> {
        let names = Names::new(chromosomes);
        let is_it = |assembly: &&Self| {
            let nuclear = assembly.rows().filter(|row| !ORGANELLES.contains(&row.name));
            let mut agreeing = nuclear
                .filter_map(|row| Some(chromosomes[names.find(row.name)?].length == row.length))
                .peekable();
            agreeing.peek().is_some() && agreeing.all(|agrees| agrees)
        };
        ASSEMBLIES.iter().find(is_it)
    }

    /// Such as "human hg38".
    pub fn label(&self) -> String {
        let is_proper = self.organism == "Arabidopsis";
        let organism =
            if is_proper { self.organism.into() } else { self.organism.to_ascii_lowercase() };
        format!("{organism} {}", self.id)
    }

    /// Where its 2bit file is published. Only a user ever follows this.
    pub fn link(&self) -> String {
        match self.id {
            "TAIR10" => format!("{UCSC}/hubs/GCF/000/001/735/GCF_000001735.4/GCF_000001735.4.2bit"),
            id => format!("{UCSC}/goldenPath/{id}/bigZips/{id}.2bit"),
        }
    }
}
