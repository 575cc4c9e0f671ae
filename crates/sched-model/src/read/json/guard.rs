//! Holds a JSON text to the limits as it arrives, before any of it is parsed.

use crate::limits;
use crate::read::error::ReadError;

/// The longest way to write a byte of a name is `\u0001`.
const STRING_BYTES: usize = 6 * limits::NAME_BYTES;

/// Follows strings and brackets. Whether they make sense is for the parser to say.
#[derive(Debug, Default)]
pub(super) struct Guard {
    /// The bytes that have been looked at.
    seen: usize,
    /// The commas so far in each open array or object.
    commas: Vec<usize>,
    /// Where the open string starts.
    string: Option<usize>,
}

impl Guard {
    /// Looks at what is new in a text that has grown. An error comes with its offset.
    pub fn check(&mut self, text: &[u8]) -> Result<(), (usize, ReadError)> {
        let past = |offset, what, limit| Err((offset, ReadError::past_limit(what, limit)));
        if text.len() > limits::JSON_BYTES {
            return Err((0, too_large()));
        }
        let mut at = self.seen;
        while let Some(&byte) = text.get(at) {
            match (byte, self.string) {
                (_, Some(start)) if at - start > STRING_BYTES + 1 => {
                    return past(start, "bytes in a name", limits::NAME_BYTES);
                }
                (b'"', string) => self.string = string.xor(Some(at)),
                (b'\\', Some(_)) => at += 1,
                (b'[' | b'{', None) if self.commas.len() == limits::NESTING => {
                    return past(at, "levels of nesting", limits::NESTING);
                }
                (b'[' | b'{', None) => self.commas.push(0),
                (b']' | b'}', None) => drop(self.commas.pop()),
                (b',', None) => match self.commas.last_mut() {
                    Some(commas) if *commas + 1 < limits::JOBS => *commas += 1,
                    Some(_) => return past(at, "jobs or other entries in a list", limits::JOBS),
                    None => {}
                },
                _ => {}
            }
            at += 1;
        }
        self.seen = at;
        Ok(())
    }
}

pub(super) fn too_large() -> ReadError {
    ReadError::past_limit("bytes in a JSON file", limits::JSON_BYTES)
}
