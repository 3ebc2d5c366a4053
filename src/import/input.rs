//! A data file's bytes, which can be read as often as need be.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;

use super::encoding::A_DATABASE;
use super::grid::Grid;
use super::source::{Origin, STANDARD_INPUT};
use super::stream::Spool;
use super::{LoadOptions, Source};
use crate::error::{DataError, Message};
use crate::store::belongs_to_sqlite;
use crate::{Cancel, Error, Result};

pub(super) const CHUNK_BYTES: usize = 1 << 16;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

pub(super) struct Input {
    pub name: String,
    /// Its bytes as they are stored, before any decompression.
    pub size: u64,
    pub is_gzipped: bool,
    /// Whether it is no file, but a table that the calling program holds.
    pub is_table: bool,
    /// The table in it, if that is not CSV.
    pub grid: Option<Box<dyn Grid>>,
    content: Content,
}

enum Content {
    File(PathBuf),
    Spool(Arc<Spool>),
    Memory(Arc<[u8]>),
}

/// How one pass over a file shows its progress and hears that it should stop.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub options: &'a LoadOptions,
    pub verb: &'static str,
    /// The bytes of earlier files, and of all files.
    pub before: u64,
    pub total: u64,
}

impl Input {
    pub(super) fn open(source: &Source, options: &LoadOptions) -> Result<Self> {
        let spooled = |make: &dyn Fn() -> Result<Spool>| {
            let spool = source.spool.clone().map_or_else(|| make().map(Arc::new), Ok)?;
            let size = spool.size;
            Ok::<_, Error>((Content::Spool(spool), size))
        };
        let (name, (content, size)) = match &source.origin {
            Origin::Memory { name, content } => {
                (name.clone(), (Content::Memory(Arc::clone(content)), content.len() as u64))
            }
            Origin::StandardInput => {
                let name = STANDARD_INPUT;
                (name.to_owned(), spooled(&|| Spool::make(|| Ok(io::stdin()), name, options))?)
            }
            Origin::Path(path) => {
                let name = path.display().to_string();
                let metadata = fs::metadata(path).map_err(|error| Error::file(path, error))?;
                if belongs_to_sqlite(path) {
                    let message = format!("this file is {A_DATABASE}");
                    return Err(DataError::new(&name, None, message).into());
                }
                let content = if metadata.is_file() {
                    (Content::File(path.clone()), metadata.len())
                } else {
                    spooled(&|| {
                        let path = path.clone();
                        Spool::make(|| File::open(path), &name, options)
                    })?
                };
                (name, content)
            }
        };
        let mut input =
            Self { name, size, is_gzipped: false, is_table: false, grid: None, content };
        let mut start = Vec::new();
        let read = input.stored()?.take(GZIP_MAGIC.len() as u64).read_to_end(&mut start);
        read.map_err(|error| Error::file(&input.name, error))?;
        input.is_gzipped = start == GZIP_MAGIC;
        Ok(input)
    }

    /// Its copy, if it came from a stream.
    pub(super) fn spool(&self) -> Option<Arc<Spool>> {
        if let Content::Spool(spool) = &self.content { Some(Arc::clone(spool)) } else { None }
    }

    /// A pass that looks at this file alone.
    pub(super) fn survey<'a>(&self, options: &'a LoadOptions) -> Pass<'a> {
        Pass { options, verb: "looking at", before: 0, total: self.size }
    }

    /// What was set aside in the temporary file `file`.
    #[cfg(feature = "xlsx")]
    pub(super) fn of_temporary(name: String, file: File, size: u64) -> Self {
        let content = Content::Spool(Arc::new(Spool::of(file, size)));
        Self { name, size, is_gzipped: false, is_table: false, grid: None, content }
    }

    /// A file with its bytes, for formats that are not read from front to back. Unless it is an
    /// ordinary file already, that takes a temporary copy.
    #[cfg(any(feature = "parquet", feature = "xlsx"))]
    pub(super) fn seekable(&self, options: &LoadOptions) -> Result<File> {
        use std::io::{Seek, Write};
        if let (Content::File(path), false) = (&self.content, self.is_gzipped) {
            return File::open(path).map_err(|error| Error::file(path, error));
        }
        let unwritable = |error| Error::file(std::env::temp_dir(), error);
        let mut copy = tempfile::tempfile().map_err(unwritable)?;
        let (mut bytes, mut chunk) = (self.bytes(self.survey(options))?, Vec::new());
        loop {
            bytes.next(&mut chunk)?;
            if chunk.is_empty() {
                return copy.rewind().map(|()| copy).map_err(unwritable);
            }
            copy.write_all(&chunk).map_err(unwritable)?;
        }
    }

    /// Its bytes as they are stored, with the progress of `pass`.
    pub(super) fn metered<'a>(&'a self, pass: Pass<'a>) -> Result<Box<dyn Read + 'a>> {
        let activity = format!("{} {}", pass.verb, self.name);
        Ok(Box::new(Metered { inner: self.stored()?, pass, activity, done: pass.before }))
    }

    pub(super) fn bytes<'a>(&'a self, pass: Pass<'a>) -> Result<Bytes<'a>> {
        let stored = self.metered(pass)?;
        let reader: Box<dyn Read> =
            if self.is_gzipped { Box::new(MultiGzDecoder::new(stored)) } else { stored };
        Ok(Bytes { input: self, reader, cancel: &pass.options.cancel, failure: None })
    }

    fn stored(&self) -> Result<Box<dyn Read + '_>> {
        Ok(match &self.content {
            Content::File(path) => {
                Box::new(File::open(path).map_err(|error| Error::file(path, error))?)
            }
            Content::Spool(spool) => Box::new(spool.reader()),
            Content::Memory(bytes) => Box::new(&bytes[..]),
        })
    }

    pub(super) fn fault(
        &self,
        line: impl Into<Option<u64>>,
        text: impl Into<Message>,
    ) -> DataError {
        DataError::new(&self.name, line.into(), text)
    }
}

/// A file's bytes, decompressed.
pub(super) struct Bytes<'a> {
    pub input: &'a Input,
    reader: Box<dyn Read + 'a>,
    cancel: &'a Cancel,
    /// A read error, which is held back until the bytes before it have been handed out.
    failure: Option<io::Error>,
}

impl Bytes<'_> {
    /// Replaces `chunk` with the next bytes. It is empty at the end of the file.
    pub(super) fn next(&mut self, chunk: &mut Vec<u8>) -> Result<()> {
        self.cancel.check()?;
        chunk.clear();
        if self.failure.is_none() {
            self.failure = self.reader.by_ref().take(CHUNK_BYTES as u64).read_to_end(chunk).err();
        }
        match self.failure.take_if(|_| chunk.is_empty()) {
            None => Ok(()),
            Some(error) if error.raw_os_error().is_some() => {
                Err(Error::file(&self.input.name, error))
            }
            Some(error) => {
                let message = format!("the gzip data is truncated or damaged ({error})");
                Err(self.input.fault(None, message).breaking_off().into())
            }
        }
    }
}

struct Metered<'a> {
    inner: Box<dyn Read + 'a>,
    pass: Pass<'a>,
    activity: String,
    done: u64,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.done += count as u64;
        self.pass.options.progress.report(&self.activity, self.done, Some(self.pass.total));
        Ok(count)
    }
}
