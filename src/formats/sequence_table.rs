//! Sequences in a column of a table, as `bedtools getfasta -tab` and spreadsheets have them.

use super::table::{Chosen, Head, Roles, Table, is_missing, number};
use super::{Source, counted, peaks, quoted};
use crate::formats::records::{LowerCase, Records, code_of, is_unavailable, letter_table};
use crate::{Notice, Notices, Result};

pub const ROLES: [&str; 2] = ["sequence", "name"];

/// Shorter runs of letters are more likely alleles, barcodes or motifs, unless the header says otherwise.
const SHORTEST_UNNAMED: usize = 20;
const NAMES: &str = "sequence seq sequences dna dnasequence fasta";

/// The columns that hold DNA.
pub fn sequence_columns(head: &Head) -> Vec<usize> {
    let holds_dna = |&column: &usize| {
        let shortest = if head.is_named(column, NAMES) { 1 } else { SHORTEST_UNNAMED };
        let is_dna = |cell: &str| {
            let bases = cell.bytes().filter(|letter| b"ACGTUNacgtun".contains(letter)).count();
            cell.len() >= shortest && 10 * bases >= 9 * cell.len()
        };
        head.share(column, is_dna) >= 0.5
    };
    (0..head.width).filter(holds_dna).collect()
}

pub struct Layout {
    sequence: usize,
    name: Option<usize>,
    place: Option<peaks::Columns>,
}

impl Layout {
    /// Nothing if the table has no sequences, or nothing else.
    pub fn find(head: &Head) -> Result<Option<Self>> {
        let (all, place) = (sequence_columns(head), peaks::Columns::find(head).ok().flatten());
        // A table of peaks may quote a motif or the flanks of each.
        let is_own = |&column: &usize| {
            let spans =
                |cell: &str, start, end| (0..=1).contains(&(cell.len() as i64 - (end - start)));
            head.is_named(column, NAMES)
                || place.as_ref().is_none_or(|peaks| peaks.place.share(head, column, spans) >= 0.5)
        };
        let chosen = if all.is_empty() { Chosen::Unsaid } else { head.chosen(ROLES[0])? };
        let own: Vec<usize> = all.iter().copied().filter(is_own).collect();
        let named = own.iter().copied().find(|&column| head.is_named(column, NAMES));
        if chosen == Chosen::Unsaid && named.is_none() && own.len() > 1 {
            let answers = own.iter().map(|&at| (head.label(at), (at + 1).to_string())).collect();
            return Err(head.ask(
                format!("{} hold sequences", counted(own.len(), "column")),
                ROLES[0],
                answers,
            ));
        }
        let Some(sequence) =
            chosen.or_else(|| named.or(own.first().copied())).filter(|_| head.width > 1)
        else {
            return Ok(None);
        };
        let is_name = |&column: &usize| {
            let is_text = !head.all(column, |cell| number(cell).is_some());
            !all.contains(&column)
                && 2 * head.distinct(column) > head.rows.len()
                && (is_text || head.names_subjects(column))
        };
        let found = || match &place {
            Some(peaks) => peaks.name,
            None => (0..head.width).find(is_name).or(head.counts_up(0).then_some(0)),
        };
        let name = head.chosen(ROLES[1])?.or_else(found).filter(|&name| name != sequence);
        Ok(Some(Self { sequence, name, place }))
    }

    pub fn roles(&self) -> Roles {
        Roles::from([(ROLES[0], Some(self.sequence)), (ROLES[1], self.name)])
    }
}

pub struct TableRecords {
    table: Table,
    layout: Layout,
    classes: [u8; 256],
    skipped: usize,
}

impl TableRecords {
    pub fn open(source: &Source, most_bytes: u64, lower_case: LowerCase) -> Result<Self> {
        let table = Table::open(source, most_bytes)?;
        let layout = Layout::find(&table.head)?;
        let layout =
            layout.ok_or_else(|| source.refuse("no column holds sequences", "Give FASTA"))?;
        Ok(Self { table, layout, classes: letter_table(lower_case), skipped: 0 })
    }
}

impl Records for TableRecords {
    /// The name and the place, as a FASTA header would have them.
    fn next_header(&mut self) -> Result<Option<String>> {
        while self.table.advance()? {
            let row = self.table.row();
            if row
                .get(self.layout.sequence)
                .is_none_or(|cell| is_missing(cell) || is_unavailable(cell.as_bytes()))
            {
                self.skipped += 1;
                continue;
            }
            let name = self
                .layout
                .name
                .and_then(|column| row.get(column))
                .map(|name| name.replace(' ', "_"));
            let place = self.layout.place.as_ref().and_then(|peaks| match peaks.place {
                peaks::Place::Region(column) if row.get(column)?.contains(':') => {
                    Some(row[column].to_owned())
                }
                place => {
                    let is_minus = peaks.strand.is_some_and(|column| row.get(column) == Some(&"-"));
                    // Whether the letters were turned to the minus strand is not stated, so they get no place.
                    place
                        .of(&row)
                        .filter(|_| !is_minus)
                        .map(|(name, start, end)| format!("{name}:{start}-{end}"))
                }
            });
            return Ok(Some(name.into_iter().chain(place).collect::<Vec<_>>().join(" ")));
        }
        Ok(None)
    }

    fn read(&mut self, codes: &mut Vec<u8>) -> Result<bool> {
        for letter in self.table.row()[self.layout.sequence].chars().filter(|c| !" -.".contains(*c))
        {
            let code =
                u8::try_from(letter).ok().and_then(|byte| code_of(self.classes[byte as usize]));
            let cause = || format!("{} is not a DNA letter", quoted(&letter.to_string()));
            codes.push(
                code.ok_or_else(|| self.table.refuse(cause(), "Remove it, or write N for it"))?,
            );
        }
        Ok(false)
    }

    fn columns(&self) -> Option<String> {
        Some(self.layout.roles().describe(&self.table.head))
    }

    fn unused(&self) -> Vec<String> {
        let mut roles = self.layout.roles();
        let of_place = self.layout.place.iter().flat_map(|peaks| peaks.roles(None).0);
        roles.0.extend(of_place.filter(|role| role.0 != "summit"));
        roles.describe_unused(&self.table.head)
    }

    fn warnings(&self) -> Notices {
        let skipped = (self.skipped > 0)
            .then(|| format!("Skipped {} with no sequence.", counted(self.skipped, "row")));
        skipped.into_iter().map(Notice::from).chain(self.table.warnings()).collect()
    }
}
