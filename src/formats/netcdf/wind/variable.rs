//! A variable's name, dimensions and attributes.

use std::cell::OnceCell;
use std::path::Path;

use netcdf::AttributeValue;
use netcdf::types::NcVariableType;

use super::ahead::ReadAhead;
use super::files::OpenFiles;
use crate::error::{Result, invalid};
use crate::formats::plain_name;

#[derive(Clone, PartialEq)]
pub(super) struct Dimension {
    pub(super) name: String,
    pub(super) len: usize,
}

/// The attributes of a variable or of a file, each with its name.
pub(super) struct Attributes(pub(super) Vec<(String, AttributeValue)>);

impl Attributes {
    pub(super) fn read<'a>(stored: impl Iterator<Item = netcdf::Attribute<'a>>) -> Self {
        Self(stored.filter_map(|each| Some((each.name().into(), each.value().ok()?))).collect())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    pub(super) fn get(&self, name: &str) -> Option<&AttributeValue> {
        self.0.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }
}

/// All that a file says of a variable. Only the values need the file to be open.
pub(super) struct Variable<'f> {
    /// The name with its groups, as in `ku/wind/u`.
    pub(super) path: String,
    pub(super) dimensions: Vec<Dimension>,
    pub(super) kind: NcVariableType,
    pub(super) attributes: Attributes,
    pub(super) ahead: ReadAhead,
    /// The values of a small variable, once they have been read whole.
    pub(super) whole: OnceCell<Result<Vec<f64>>>,
    file: &'f Path,
    open_files: &'f OpenFiles,
}

/// Whether `text` has any of `words`, each as a whole word or a run of them joined by `_`.
pub(super) fn mentions(text: &str, words: &str) -> bool {
    let text = format!("_{}_", plain_name(text));
    words.split(' ').any(|word| text.contains(&format!("_{word}_")))
}

/// Whether `name` is one of `words`.
pub(super) fn is_among(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

impl<'f> Variable<'f> {
    pub(super) fn new(
        path: String,
        stored: &netcdf::Variable,
        file: &'f Path,
        open_files: &'f OpenFiles,
    ) -> Self {
        let dimensions = stored.dimensions().iter();
        let dimensions = dimensions.map(|d| Dimension { name: d.name(), len: d.len() }).collect();
        Self {
            path,
            dimensions,
            kind: stored.vartype(),
            attributes: Attributes::read(stored.attributes()),
            ahead: ReadAhead::default(),
            whole: OnceCell::new(),
            file,
            open_files,
        }
    }

    /// Lets `read` have the variable in its open file.
    pub(super) fn with_stored<T>(
        &self,
        read: impl FnOnce(&netcdf::Variable) -> netcdf::Result<T>,
    ) -> Result<T> {
        let file = self.open_files.get(self.file)?;
        let stored = file.variable(&self.path).ok_or(netcdf::Error::NotFound(self.path.clone()));
        stored.and_then(|stored| read(&stored)).map_err(|error| self.unreadable(error))
    }

    pub(super) fn name(&self) -> &str {
        &self.path[self.group().len()..]
    }

    /// The path up to its last slash.
    pub(super) fn group(&self) -> &str {
        self.path.trim_end_matches(|c| c != '/')
    }

    pub(super) fn spans(&self, dimension: &Dimension) -> bool {
        self.dimensions.contains(dimension)
    }

    /// Whether this is the coordinate variable of a dimension.
    pub(super) fn is_axis(&self) -> bool {
        matches!(&self.dimensions[..], [only] if only.name == self.name())
    }

    /// A text attribute in lower case, or nothing.
    pub(super) fn text(&self, attribute: &str) -> String {
        let text = match self.attributes.get(attribute) {
            Some(AttributeValue::Str(text)) => text.clone(),
            Some(AttributeValue::Strs(texts)) => texts.join(" "),
            _ => String::new(),
        };
        text.trim_matches(|c: char| c.is_whitespace() || c == '\0').to_lowercase()
    }

    pub(super) fn description(&self) -> String {
        format!("{} {}", self.text("long_name"), self.text("description"))
    }

    /// The name, the standard name and the description.
    pub(super) fn label(&self) -> String {
        format!("{} {} {}", self.name(), self.text("standard_name"), self.description())
    }

    pub(super) fn units(&self) -> String {
        match self.text("units") {
            // GrADS servers put the unit in brackets in the description.
            none if none.is_empty() => {
                self.description().split(['[', ']']).nth(1).unwrap_or("").into()
            }
            units => units,
        }
    }

    /// A numeric attribute, even if it is stored as text.
    pub(super) fn numbers(&self, attribute: &str) -> Result<Vec<f64>> {
        macro_rules! widen {
            ($value:expr; $($one:ident $many:ident),*) => {
                match $value {
                    $(AttributeValue::$one(number) => Some(vec![number as f64]),
                    AttributeValue::$many(numbers) => Some(numbers.into_iter().map(|n| n as f64).collect()),)*
                    _ => None,
                }
            };
        }
        let Some(value) = self.attributes.get(attribute).cloned() else { return Ok(Vec::new()) };
        let numbers = widen!(value; Uchar Uchars, Schar Schars, Ushort Ushorts, Short Shorts, Uint Uints,
            Int Ints, Ulonglong Ulonglongs, Longlong Longlongs, Float Floats, Double Doubles);
        if let Some(numbers) = numbers {
            return Ok(numbers);
        }
        let text = self.text(attribute);
        let words = text.split(',').flat_map(str::split_whitespace);
        let parsed: Result<Vec<f64>, _> =
            words.map(|word| word.trim_end_matches(['f', 'b', 's']).parse()).collect();
        parsed.map_err(|_| invalid!("`{}:{attribute}` is `{text}`; make it a number", self.path))
    }

    /// Each of its `flag_meanings`, with its value.
    pub(super) fn flag_meanings(&self) -> Vec<(String, f64)> {
        let meanings = self.text("flag_meanings").replace(',', " ");
        let values = self.numbers("flag_values").unwrap_or_default();
        meanings.split_whitespace().map(String::from).zip(values).collect()
    }

    pub(super) fn number(&self, attribute: &str) -> Result<Option<f64>> {
        Ok(self.numbers(attribute)?.first().copied())
    }
}
