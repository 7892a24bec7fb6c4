//! TOML settings, with messages that give the line and the nearest known key.

use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result, bail, invalid, suggest_key};
use crate::formats::{decode, plain_name, read_bytes};
use crate::hint::Hint;

const MAX_BYTES: u64 = 1_000_000;

/// Reads a TOML file and hands its text to `parse`.
pub(crate) fn read<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let bytes = read_bytes(path, MAX_BYTES + 1)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::file(path, "over the 1 MB limit for TOML; is this the right file?"));
    }
    let parsed = decode(bytes).and_then(|text| {
        let uncertain = |line: &str| !line.split('#').next().unwrap_or("").is_ascii();
        if let Some(index) =
            text.content.lines().position(|line| text.guessed_encoding && uncertain(line))
        {
            bail!(
                "line {}: its letters are in a legacy code page; save the file as UTF-8",
                index + 1
            );
        }
        // Text pasted from a web page has no-break spaces.
        parse(&text.content.replace('\u{a0}', " "))
    });
    parsed.map_err(|error| error.in_file(path))
}

/// One table of a document.
pub(crate) struct Section<'a> {
    text: &'a str,
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    /// In lower case, with `_` for its punctuation.
    key: String,
    as_written: String,
    offset: usize,
    value: DeValue<'a>,
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

fn as_number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(integer) => {
            i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(|n| n as f64)
        }
        DeValue::Float(float) => float.as_str().parse().ok(),
        DeValue::String(text) => text.trim().parse().ok(),
        _ => None,
    }
}

impl<'a> Section<'a> {
    /// The top of a document.
    pub(crate) fn parse(text: &'a str) -> Result<Self> {
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_at(text, error.span().map_or(0, |span| span.start));
            let shown: String = text.lines().nth(line - 1).unwrap_or("").chars().take(60).collect();
            invalid!(
                "line {line}: {} in `{}`; write each key once, as `key = 0.5` or `key = \"text\"`, \
                 with a decimal point, straight quotes and no unit",
                error.message().replace('\n', " "),
                shown.trim()
            )
        })?;
        Ok(Self::new(text, table.into_inner()))
    }

    fn new(text: &'a str, table: DeTable<'a>) -> Self {
        let entries = table.into_iter().map(|(key, value)| Entry {
            key: plain_name(key.get_ref()),
            as_written: key.get_ref().chars().take(60).flat_map(char::escape_debug).collect(),
            offset: key.span().start,
            value: value.into_inner(),
        });
        Self { text, entries: entries.collect() }
    }

    /// Refuses keys that are not `known`, or that stand twice in different spellings.
    pub(crate) fn allow_only(&self, known: &[&str]) -> Result<()> {
        for (index, Entry { key, as_written, offset, .. }) in self.entries.iter().enumerate() {
            let line = line_at(self.text, *offset);
            if !known.iter().any(|name| name == key || plain_name(name) == *key) {
                let start: String = key.chars().take(60).collect();
                bail!("line {line}: unknown key `{as_written}`; {}", suggest_key(&start, known));
            }
            if self.entries[..index].iter().any(|earlier| earlier.key == *key) {
                bail!("line {line}: `{key}` is given twice; keep one");
            }
        }
        Ok(())
    }

    pub(crate) fn only(mut self, keys: &[&str]) -> Self {
        self.entries.retain(|entry| keys.contains(&entry.key.as_str()));
        self
    }

    pub(crate) fn keys(&self) -> Vec<&str> {
        self.entries.iter().map(|entry| entry.key.as_str()).collect()
    }

    fn entry(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    /// The value of `key`, if it is there, as `convert` reads it.
    fn get<T>(
        &self,
        key: &str,
        expected: &str,
        convert: impl FnOnce(&DeValue<'a>) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(entry) = self.entry(key) else { return Ok(None) };
        let line = line_at(self.text, entry.offset);
        let value = convert(&entry.value);
        value.map(Some).ok_or_else(|| invalid!("line {line}: `{key}` must be {expected}"))
    }

    pub(crate) fn number(&self, key: &str) -> Result<Option<f64>> {
        self.get(key, "a plain number, such as 0.5", as_number)
    }

    pub(crate) fn number_pair(&self, key: &str, expected: &str) -> Result<Option<[f64; 2]>> {
        self.get(key, expected, |value| match &value.as_array()?[..] {
            [a, b] => Some([as_number(a.get_ref())?, as_number(b.get_ref())?]),
            _ => None,
        })
    }

    pub(crate) fn boolean(&self, key: &str) -> Result<Option<bool>> {
        self.get(key, "true or false", DeValue::as_bool)
    }

    pub(crate) fn text(&self, key: &str) -> Result<Option<String>> {
        self.get(key, "text in double quotes", |value| Some(value.as_str()?.into()))
    }

    pub(crate) fn text_pair(&self, key: &str) -> Result<Option<[String; 2]>> {
        self.get(key, "two texts, as in [\"HH\", \"VV\"]", |value| match &value.as_array()?[..] {
            [a, b] => Some([a.get_ref().as_str()?.into(), b.get_ref().as_str()?.into()]),
            _ => None,
        })
    }

    /// One value or a list of them, each as text: a number or a date too.
    pub(crate) fn words(&self, key: &str) -> Result<Option<Vec<String>>> {
        let word = |value: &DeValue| match value {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Integer(integer) => {
                i128::from_str_radix(integer.as_str(), integer.radix()).ok().map(|n| n.to_string())
            }
            DeValue::Float(float) => Some(float.as_str().into()),
            DeValue::Datetime(date) => Some(date.to_string()),
            _ => None,
        };
        self.get(key, "a value, or a list of values in [brackets]", |value| {
            match value.as_array() {
                Some(list) => list.iter().map(|item| word(item.get_ref())).collect(),
                None => Some(vec![word(value)?]),
            }
        })
    }

    /// A value that is written as on the command line, where a list has commas.
    pub(crate) fn parsed<T: FromStr<Err: Display>>(&self, key: &str) -> Result<Option<T>> {
        let parsed = self.words(key)?.map(|words| words.join(",").trim().parse());
        parsed.transpose().map_err(|error| self.fault(key, error))
    }

    /// An error in the value of `key`, with its line.
    pub(crate) fn fault(&self, key: &str, message: impl Display) -> Error {
        let line = line_at(self.text, self.entry(key).map_or(0, |entry| entry.offset));
        invalid!("line {line}: `{key}`: {message}")
    }

    pub(crate) fn section(&self, key: &str) -> Result<Option<Self>> {
        self.get(key, "a [table]", |value| Some(Self::new(self.text, value.as_table()?.clone())))
    }

    /// A table, which counts as empty if it is left out.
    pub(crate) fn section_or_empty(&self, key: &str) -> Result<Self> {
        Ok(self.section(key)?.unwrap_or(Self { text: self.text, entries: Vec::new() }))
    }

    /// Whether there is a `format_version`. Any but the `known` one is refused.
    pub(crate) fn has_version(&self, known: u32) -> Result<bool> {
        match self.number("format_version")? {
            Some(version) if version != f64::from(known) => {
                bail!("format_version = {version}, but this pencilbeam reads {known}; upgrade it")
            }
            given => Ok(given.is_some()),
        }
    }

    /// The value of a key that must be there, read by one of the methods above.
    pub(crate) fn required<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Self, &str) -> Result<Option<T>>,
    ) -> Result<T> {
        read(self, key)?.ok_or_else(|| {
            invalid!("`{key}` is missing; {} writes a full example", Hint::WriteInstrument)
        })
    }
}
