//! The text under the XML parser: it counts lines, makes every line end LF, and bounds an event.

use std::io::{self, BufRead, Read};

use crate::Error;
use crate::import::input::CHUNK_BYTES;
use crate::import::limits;
use crate::import::text::Text;

pub(super) struct Feed<'a> {
    text: Text<'a>,
    chunk: String,
    at: usize,
    ended_with_return: bool,
    pub line: u64,
    /// The parser holds a whole event in memory. Its owner resets this between events.
    pub event_bytes: usize,
    pub is_finished: bool,
    /// What an I/O error that the parser passes on stands for.
    pub failure: Option<Error>,
}

impl<'a> Feed<'a> {
    pub(super) fn new(text: Text<'a>) -> Self {
        Self {
            text,
            chunk: String::new(),
            at: 0,
            ended_with_return: false,
            line: 1,
            event_bytes: 0,
            is_finished: false,
            failure: None,
        }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        if self.event_bytes > limits::VALUE_BYTES + CHUNK_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.at = 0;
        self.chunk.clear();
        while self.chunk.is_empty() && !self.is_finished {
            match self.text.next() {
                Ok(Some("")) => {}
                Ok(Some(part)) => {
                    let is_split =
                        std::mem::replace(&mut self.ended_with_return, part.ends_with('\r'));
                    let part = part.strip_prefix('\n').filter(|_| is_split).unwrap_or(part);
                    if part.contains('\r') {
                        self.chunk = part.replace("\r\n", "\n").replace('\r', "\n");
                    } else {
                        self.chunk.push_str(part);
                    }
                }
                Ok(None) => self.is_finished = true,
                Err(failure) => {
                    self.failure = Some(failure);
                    return Err(io::ErrorKind::Other.into());
                }
            }
        }
        Ok(())
    }
}

impl BufRead for Feed<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.at == self.chunk.len() {
            self.refill()?;
        }
        Ok(&self.chunk.as_bytes()[self.at..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        let taken = &self.chunk.as_bytes()[self.at..self.at + count];
        self.line += memchr::memchr_iter(b'\n', taken).count() as u64;
        self.at += count;
        self.event_bytes += count;
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
