//! Random access to the bytes of an input, whether it is on disk, in a browser or in memory.

use super::choices::Choices;
use super::kind::{FileKind, Layout};
use crate::base::error::Answer;
use crate::{Error, Result};
use std::cell::OnceCell;
use std::io;
use std::rc::Rc;

const MOST_ANSWERS: usize = 24;

/// A refusal of a file that can be read in several ways. Each answer is a label, and the word that
/// chooses it in `--columns`.
pub fn ask(source: &Source, cause: String, role: &str, answers: Vec<(String, String)>) -> Error {
    let written = |(_, word): &(String, String)| format!("{role}={word}");
    let examples: Vec<String> = answers.iter().take(2).map(written).collect();
    let remedy = format!("Choose on the file's card, or set columns to {}", examples.join(" or "));
    let answer = |(label, word)| Answer { label, role: role.into(), word };
    source
        .refuse(cause, remedy)
        .with_answers(answers.into_iter().take(MOST_ANSWERS).map(answer).collect())
}

/// Bytes that can be read from any offset: a file on disk, in a browser, or in memory.
pub trait ReadAt {
    /// Fills the whole buffer, which the caller keeps within the source's size.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

impl ReadAt for Vec<u8> {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        buffer.copy_from_slice(&self[offset as usize..][..buffer.len()]);
        Ok(())
    }
}

/// What a file was found to hold. All that open the file share it, so that it is worked out once.
pub type Sniffed = Rc<OnceCell<Result<(FileKind, Option<Layout>)>>>;

/// A named input with a cursor. Clones share the bytes and move on their own.
#[derive(Clone)]
pub struct Source {
    pub name: String,
    pub size: u64,
    /// What the user has said of its columns, if it is a table.
    pub choices: Choices,
    pub sniffed: Sniffed,
    bytes: Rc<dyn ReadAt>,
    position: u64,
}

impl Source {
    pub fn new(name: &str, size: u64, bytes: impl ReadAt + 'static) -> Self {
        Self {
            name: name.to_owned(),
            size,
            choices: Choices::default(),
            sniffed: Sniffed::default(),
            bytes: Rc::new(bytes),
            position: 0,
        }
    }

    pub fn in_memory(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        Self::new(name, bytes.len() as u64, bytes)
    }

    pub fn starting_at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }

    /// Exactly these bytes. The size is checked first, so a damaged length allocates nothing.
    pub fn slice(&self, offset: u64, length: u64) -> Result<Vec<u8>> {
        if offset.saturating_add(length) > self.size {
            return Err(self.explain(&io::ErrorKind::UnexpectedEof.into()));
        }
        let mut buffer = vec![0; length as usize];
        self.bytes.read_at(offset, &mut buffer).map_err(|error| self.explain(&error))?;
        Ok(buffer)
    }

    pub fn head(&self, most: u64) -> Result<Vec<u8>> {
        self.slice(0, most.min(self.size))
    }

    pub fn refuse(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::refused(cause, remedy).in_file(&self.name)
    }

    pub fn explain(&self, error: &io::Error) -> Error {
        let again = "Download or copy it again";
        match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                self.refuse("the file is truncated: it ends too early", again)
            }
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                self.refuse(format!("the compressed data is damaged ({error})"), again)
            }
            _ => self.refuse(
                format!("the file cannot be read ({error})"),
                "Check that it has not been moved or changed, and choose it again",
            ),
        }
    }
}

impl io::Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.size.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if length > 0 {
            self.bytes.read_at(self.position, &mut buffer[..length])?;
        }
        self.position += length as u64;
        Ok(length)
    }
}

impl io::Seek for Source {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        let position = match to {
            io::SeekFrom::Start(offset) => Some(offset),
            io::SeekFrom::End(step) => self.size.checked_add_signed(step),
            io::SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl ReadAt for Source {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.bytes.read_at(offset, buffer)
    }
}
