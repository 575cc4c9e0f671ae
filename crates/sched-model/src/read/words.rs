//! A text as a stream of words, for the benchmark formats, whose lines may be of any length.

use super::error::{ReadError, Result, quote};
use super::text::{Text, line_breaks};
use crate::{Decimal, limits};

pub(super) struct Words<'a, 'b> {
    text: &'a mut Text<'b>,
    /// The current word, which starts the text's rest, has this many bytes.
    length: usize,
    column: usize,
}

impl<'a, 'b> Words<'a, 'b> {
    pub fn new(text: &'a mut Text<'b>) -> Self {
        Self { text, length: 0, column: 1 }
    }

    /// Moves to the next word. False at the end.
    pub fn advance(&mut self) -> Result<bool> {
        self.text.consume(self.length, 0);
        self.column += self.length;
        self.length = 0;
        loop {
            let rest = self.text.rest().as_bytes();
            let blanks = rest.iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            let length = rest[blanks..].iter().take_while(|b| !b.is_ascii_whitespace()).count();
            if length > limits::NAME_BYTES {
                let error = ReadError::past_limit("bytes in a word", limits::NAME_BYTES);
                return Err(self.locate(error));
            }
            let complete = blanks + length < rest.len() || self.text.ended();
            // A last CR waits for its LF, so that the two count as one break.
            let skipped = blanks - usize::from(!complete && rest[..blanks].ends_with(b"\r"));
            let gap = &rest[..skipped];
            let last_break = gap.iter().rposition(|byte| b"\r\n".contains(byte));
            self.column = last_break.map_or(self.column + skipped, |at| skipped - at);
            self.text.consume(skipped, last_break.map_or(0, |_| line_breaks(gap)));
            if complete {
                self.length = length;
                return Ok(length > 0);
            }
            self.text.extend()?;
        }
    }

    /// The current word; empty at the end.
    pub fn word(&self) -> &str {
        &self.text.rest()[..self.length]
    }

    pub fn line(&self) -> u64 {
        self.text.line()
    }

    pub fn at_end(&self) -> bool {
        self.length == 0
    }

    /// Moves to the first word of a later line.
    pub fn leave_line(&mut self, line: u64) -> Result<()> {
        while self.line() == line && self.advance()? {}
        Ok(())
    }

    pub fn locate(&self, error: ReadError) -> ReadError {
        error.at(self.line(), self.column)
    }

    /// The error for a word that is not what the format has here.
    pub fn expected(&self, what: &str) -> ReadError {
        let found = if self.at_end() { "the end of the file".into() } else { quote(self.word()) };
        self.locate(ReadError::invalid(format!("expected {what}, but found {found}")))
    }

    /// Takes a whole number.
    pub fn count(&mut self, what: &str) -> Result<usize> {
        let count = self.word().parse().map_err(|_| self.expected(what))?;
        self.advance()?;
        Ok(count)
    }

    /// Takes a time.
    pub fn time(&mut self) -> Result<Decimal> {
        let time = self.word().parse().map_err(|fault| {
            self.locate(ReadError::invalid(format!("the time {} {fault}", quote(self.word()))))
        })?;
        self.advance()?;
        Ok(time)
    }
}
