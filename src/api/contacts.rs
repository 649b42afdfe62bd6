//! Reading Hi-C contact maps. Of a `.hic` or a cooler, only the chosen region is read.
//!
//! ```
//! use motifold::contacts::ContactFile;
//!
//! let path = "assets/examples/IMR90_2Mb.bg2.gz";
//! let file = ContactFile::open(path, std::fs::File::open(path)?)?;
//! assert_eq!(file.resolutions(), [2_000_000]);
//!
//! let map = file.region("chr2:0-40Mb", 4_000_000)?;
//! assert_eq!((map.bins().len(), map.bins()[1].start), (10, 4_000_000));
//! assert!(map.get(0, 1) > map.get(9, 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::hic::Bin;

use crate::Result;
use crate::formats::contacts::{self, Companions, Pixel};
use crate::formats::{ReadAt, Source};
use crate::job::input::contacts::{MOST_MERGED_BINS, Selection};
use std::cell::RefCell;
use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};

struct Seekable<R>(RefCell<R>);

impl<R: Read + Seek> ReadAt for Seekable<R> {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let mut reader = self.0.borrow_mut();
        reader.seek(SeekFrom::Start(offset))?;
        reader.read_exact(buffer)
    }
}

/// An open file of contacts.
pub struct ContactFile {
    name: String,
    file: Box<dyn contacts::ContactFile>,
    warnings: Vec<String>,
}

impl ContactFile {
    /// Opens a `.hic`, `.cool` or `.mcool`, or text such as bg2, bedpe, pairs or a dense matrix.
    /// `name` is for messages. Bytes in memory can be given as a [`std::io::Cursor`].
    ///
    /// # Errors
    /// Refuses a file that is malformed or holds no contacts.
    pub fn open(name: &str, mut reader: impl Read + Seek + 'static) -> Result<Self> {
        let size = reader.seek(SeekFrom::End(0));
        let source = Source::new(name, *size.as_ref().unwrap_or(&0), Seekable(reader.into()));
        size.map_err(|error| source.explain(&error))?;
        let file = contacts::open(&source, Companions::default())?;
        Ok(Self { name: name.into(), warnings: file.catalog().warnings.texts(), file })
    }

    /// The names of the chromosomes that have contacts.
    pub fn chromosomes(&self) -> impl Iterator<Item = &str> {
        let catalog = self.file.catalog();
        let all = catalog.chromosomes.iter().zip(&catalog.occupied_from);
        all.filter(|(_, from)| from.is_some()).map(|(chromosome, _)| chromosome.name.as_str())
    }

    /// The stored sizes of bins in bp, ascending. Read pairs have none, and take any. A file that only
    /// numbers its bins has 1, and its bins get the size that [`Self::region`] is given.
    pub fn resolutions(&self) -> &[u64] {
        &self.file.catalog().resolutions
    }

    /// Whatever was skipped or assumed in reading it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The contacts within `chr2`, `chr2:8Mb-48Mb`, several of those with commas, or `all`. The
    /// resolution is in bp, and is a stored one or a multiple of one.
    ///
    /// # Errors
    /// Refuses a region or resolution that the file lacks, and over 25 million stored pixels.
    pub fn region(&self, region: &str, resolution: u64) -> Result<ContactMap> {
        let read = || {
            let size = resolution.to_string();
            let selection =
                Selection::read(&*self.file, Some(region), Some(&size), MOST_MERGED_BINS)?;
            let weights = selection.stored_weights(&*self.file)?.map(|weights| weights.factors);
            let (bins, mut pixels) = (selection.bins(), selection.pixels);
            contacts::merge(&mut pixels);
            Ok(ContactMap { bins, pixels, weights })
        };
        read().map_err(|error: crate::Error| error.in_file(&self.name))
    }
}

impl fmt::Debug for ContactFile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("ContactFile").field(&self.name).finish()
    }
}

/// A sparse, symmetric matrix of contacts, as the file has them, before any balancing.
#[derive(Clone, Debug)]
pub struct ContactMap {
    bins: Vec<Bin>,
    /// In order of their bins.
    pixels: Vec<Pixel>,
    weights: Option<Vec<f64>>,
}

impl ContactMap {
    /// The rows and columns, in the order of the genome.
    pub fn bins(&self) -> &[Bin] {
        &self.bins
    }

    /// The contacts between two bins, by their indices in either order; 0 where none is stored.
    pub fn get(&self, a: usize, b: usize) -> f64 {
        let place = |&(row, column, _): &Pixel| (row as usize, column as usize);
        let found = self.pixels.binary_search_by_key(&(a.min(b), a.max(b)), place);
        found.map_or(0.0, |at| self.pixels[at].2)
    }

    /// The row, column and value of each stored pixel of the upper triangle, diagonal included.
    pub fn pixels(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.pixels.iter().map(|&(row, column, value)| (row as usize, column as usize, value))
    }

    /// The stored balancing weights, if the file has some at this resolution. A balanced value is
    /// the raw one times the weights of both bins. That of a masked bin is not finite.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }
}
