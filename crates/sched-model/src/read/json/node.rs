//! JSON values as slices of the file, so that numbers stay exact and errors have a place.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::read::error::{ReadError, Result, quote};
use crate::read::text::line_breaks;
use crate::{Decimal, limits};

/// A value whose syntax has been checked.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    file: &'a str,
    text: &'a str,
}

pub(super) type Member<'a> = (Cow<'a, str>, Node<'a>);

impl<'a> Node<'a> {
    pub fn root(file: &'a str) -> Result<Self> {
        check_depth(file)?;
        match serde_json::from_str::<&RawValue>(file) {
            Ok(root) => Ok(Self { file, text: root.get() }),
            Err(error) => {
                Err(ReadError::invalid(format!("this is not valid JSON: {}", cause(&error)))
                    .at(error.line() as u64, error.column().max(1)))
            }
        }
    }

    pub fn is_object(self) -> bool {
        self.text.starts_with('{')
    }

    pub fn is_array(self) -> bool {
        self.text.starts_with('[')
    }

    pub fn is_number(self) -> bool {
        self.text.starts_with(|c: char| c == '-' || c.is_ascii_digit())
    }

    pub fn is_null(self) -> bool {
        self.text == "null"
    }

    pub fn offset(self) -> usize {
        self.text.as_ptr().addr() - self.file.as_ptr().addr()
    }

    pub fn locate(self, error: impl Into<ReadError>) -> ReadError {
        locate(self.file, self.offset(), error.into())
    }

    pub fn fault(self, cause: impl Into<String>) -> ReadError {
        self.locate(ReadError::invalid(cause))
    }

    pub fn expected(self, what: &str) -> ReadError {
        let found = match self.text.as_bytes()[0] {
            b'{' => "an object".into(),
            b'[' => "an array".into(),
            b'"' => format!("the text {}", quote(&self.text[1..self.text.len() - 1])),
            _ => quote(self.text).replace('"', ""),
        };
        self.fault(format!("expected {what}, but found {found}"))
    }

    pub fn members(self, what: &str) -> Result<Vec<Member<'a>>> {
        if !self.is_object() {
            return Err(self.expected(what));
        }
        let members = serde_json::Deserializer::from_str(self.text).deserialize_map(Members(self));
        members.map_err(|error| self.fault(cause(&error)))
    }

    pub fn items(self, what: &str) -> Result<Vec<Self>> {
        if !self.is_array() {
            return Err(self.expected(what));
        }
        let items = serde_json::Deserializer::from_str(self.text).deserialize_seq(Items(self));
        items.map_err(|error| self.fault(cause(&error)))
    }

    /// The values of these keys. Any other key is an error, since it may be a misspelt constraint.
    pub fn fields<const N: usize>(self, what: &str, keys: [&str; N]) -> Result<[Option<Self>; N]> {
        Self::pick(self.members(what)?, what, keys)
    }

    /// Like [`fields`](Self::fields), for an object that has been taken apart already.
    pub fn pick<const N: usize>(
        members: Vec<Member<'a>>,
        what: &str,
        keys: [&str; N],
    ) -> Result<[Option<Self>; N]> {
        let mut values = [None; N];
        for (key, value) in members {
            let Some(position) = keys.iter().position(|&known| known == key) else {
                let (key, known) = (quote(&key), keys.map(quote).join(", "));
                return Err(value.fault(format!("{what} has no key {key}; its keys are {known}")));
            };
            if values[position].replace(value).is_some() {
                return Err(value.fault(format!("the key {} is given twice", quote(&key))));
            }
        }
        Ok(values.map(|value| value.filter(|value| !value.is_null())))
    }

    pub fn string(self, what: &str) -> Result<Cow<'a, str>> {
        if !self.text.starts_with('"') {
            return Err(self.expected(what));
        }
        serde_json::from_str(self.text)
            .map(|Str(text)| text)
            .map_err(|error| self.fault(cause(&error)))
    }

    pub fn time(self) -> Result<Decimal> {
        if !self.is_number() {
            return Err(self.expected("a time as a number"));
        }
        self.text
            .parse()
            .map_err(|fault| self.fault(format!("the time {} {fault}", quote(self.text))))
    }

    pub fn count(self) -> Result<usize> {
        let whole = self.text.parse::<Decimal>().ok().filter(|number| number.fraction == 0);
        whole
            .and_then(|number| number.whole.try_into().ok())
            .ok_or_else(|| self.expected("a whole number"))
    }

    fn child(self, value: &'a RawValue) -> Self {
        Self { file: self.file, text: value.get() }
    }
}

fn locate(file: &str, offset: usize, error: ReadError) -> ReadError {
    let before = &file[..offset];
    let line_start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
    error.at(1 + line_breaks(before.as_bytes()), offset - line_start + 1)
}

/// The parser's message without the place, which it appends.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause).into()
}

fn check_depth(file: &str) -> Result<()> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for (offset, byte) in file.bytes().enumerate() {
        match (byte, in_string) {
            _ if escaped => escaped = false,
            (b'\\', true) => escaped = true,
            (b'"', _) => in_string = !in_string,
            (b'[' | b'{', false) if depth == limits::NESTING => {
                let error = ReadError::past_limit("levels of nesting", limits::NESTING);
                return Err(locate(file, offset, error));
            }
            (b'[' | b'{', false) => depth += 1,
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// A string that borrows from the file unless it has escapes.
#[derive(Deserialize)]
struct Str<'a>(#[serde(borrow)] Cow<'a, str>);

fn push_within_limit<T, E: Error>(list: &mut Vec<T>, entry: T) -> Result<(), E> {
    if list.len() == limits::JOBS {
        return Err(E::custom(ReadError::past_limit("entries", limits::JOBS).cause()));
    }
    list.push(entry);
    Ok(())
}

struct Members<'a>(Node<'a>);

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Vec<Member<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::new();
        while let Some((Str(key), value)) = map.next_entry()? {
            push_within_limit(&mut members, (key, self.0.child(value)))?;
        }
        Ok(members)
    }
}

struct Items<'a>(Node<'a>);

impl<'a> Visitor<'a> for Items<'a> {
    type Value = Vec<Node<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut sequence: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(value) = sequence.next_element()? {
            push_within_limit(&mut items, self.0.child(value))?;
        }
        Ok(items)
    }
}

/// Gives the lines of nodes that come in the order of the file.
pub(super) struct LineCounter {
    offset: usize,
    line: u64,
}

impl LineCounter {
    pub fn new() -> Self {
        Self { offset: 0, line: 1 }
    }

    pub fn line_of(&mut self, node: Node) -> u64 {
        self.line += line_breaks(&node.file.as_bytes()[self.offset..node.offset()]);
        self.offset = node.offset();
        self.line
    }
}
