//! A variable's attributes, and its values with packing undone and missing ones as NaN.

use std::ops::Range;

use netcdf::types::{FloatType, IntType, NcVariableType};
use netcdf::{AttributeValue, File, Variable};

use crate::error::{Result, bail, invalid};
use crate::formats::plain_name;

/// The conventions of CF, and the liberties that real files take with them.
pub(super) trait Described {
    /// A text attribute in lower case, or nothing.
    fn text(&self, attribute: &str) -> String;
    /// A numeric attribute, even if it is stored as text.
    fn numbers(&self, attribute: &str) -> Result<Vec<f64>>;
    /// The values in a block, flattened.
    fn unpacked(&self, block: &[Range<usize>]) -> Result<Vec<f64>>;
    fn dimension_names(&self) -> Vec<String>;

    fn description(&self) -> String {
        format!("{} {}", self.text("long_name"), self.text("description"))
    }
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

/// All of a small variable, such as a coordinate.
pub(super) fn all_values(variable: &Variable) -> Result<Vec<f64>> {
    crate::wind::check_cell_count(1, variable.len())?;
    variable.unpacked(
        &variable.dimensions().iter().map(|dimension| 0..dimension.len()).collect::<Vec<_>>(),
    )
}

/// The scalar coordinates that a variable names.
pub(super) fn scalar_coordinates<'f>(file: &'f File, variable: &Variable) -> Vec<Variable<'f>> {
    let named = variable.text("coordinates");
    let is_named =
        |other: &Variable| named.split(' ').any(|name| name == other.name().to_lowercase());
    file.variables().filter(|other| other.dimensions().is_empty() && is_named(other)).collect()
}

fn is_float(value: &AttributeValue) -> bool {
    use AttributeValue::{Double, Doubles, Float, Floats};
    matches!(value, Float(_) | Floats(_) | Double(_) | Doubles(_))
}

impl Described for Variable<'_> {
    fn text(&self, attribute: &str) -> String {
        let text = match self.attribute_value(attribute) {
            Some(Ok(AttributeValue::Str(text))) => text,
            Some(Ok(AttributeValue::Strs(texts))) => texts.join(" "),
            _ => String::new(),
        };
        text.trim_matches([' ', '\0']).to_lowercase()
    }

    fn numbers(&self, attribute: &str) -> Result<Vec<f64>> {
        macro_rules! widen {
            ($value:expr; $($one:ident $many:ident),*) => {
                match $value {
                    $(AttributeValue::$one(number) => Some(vec![number as f64]),
                    AttributeValue::$many(numbers) => Some(numbers.into_iter().map(|n| n as f64).collect()),)*
                    _ => None,
                }
            };
        }
        let Some(Ok(value)) = self.attribute_value(attribute) else { return Ok(Vec::new()) };
        let numbers = widen!(value; Uchar Uchars, Schar Schars, Ushort Ushorts, Short Shorts, Uint Uints,
            Int Ints, Ulonglong Ulonglongs, Longlong Longlongs, Float Floats, Double Doubles);
        if let Some(numbers) = numbers {
            return Ok(numbers);
        }
        let text = self.text(attribute);
        let words = text.split([' ', ',']).filter(|word| !word.is_empty());
        let parsed: Result<Vec<f64>, _> =
            words.map(|word| word.trim_end_matches('f').parse()).collect();
        parsed.map_err(|_| invalid!("`{}:{attribute}` is `{text}`; make it a number", self.name()))
    }

    fn dimension_names(&self) -> Vec<String> {
        self.dimensions().iter().map(|dimension| dimension.name()).collect()
    }

    fn unpacked(&self, block: &[Range<usize>]) -> Result<Vec<f64>> {
        // What the library writes where nothing was written, and the span of a signed type.
        let (unwritten, span) = match self.vartype() {
            NcVariableType::Int(IntType::I8) => (f64::NAN, 256.0),
            NcVariableType::Int(IntType::I16) => (-32_767.0, 65_536.0),
            NcVariableType::Int(IntType::U16) => (65_535.0, 0.0),
            NcVariableType::Int(IntType::I32) => (-2_147_483_647.0, 4_294_967_296.0),
            NcVariableType::Int(_) => (f64::NAN, 0.0),
            NcVariableType::Float(_) => (9.969_209_968_386_869e36, 0.0),
            _ => bail!("`{}` does not hold numbers; choose another with --variables", self.name()),
        };
        let single = self.vartype() == NcVariableType::Float(FloatType::F32);
        let unsigned = self.text("_Unsigned") == "true";
        let stored = |value: f64| match value {
            _ if single => f64::from(value as f32),
            _ if unsigned && value < 0.0 => value + span,
            _ => value,
        };
        let mut missing = self.numbers("_FillValue")?;
        if missing.is_empty() {
            missing.push(unwritten);
        }
        missing.extend(self.numbers("missing_value").unwrap_or_default());
        let missing: Vec<f64> = missing.into_iter().map(stored).collect();
        let first = |name, default| {
            self.numbers(name).map(|numbers| numbers.first().copied().unwrap_or(default))
        };
        let (scale, offset) = (first("scale_factor", 1.0)?, first("add_offset", 0.0)?);
        let (low, high) = match self.numbers("valid_range")?[..] {
            [low, high] => (low, high),
            _ => (first("valid_min", f64::NEG_INFINITY)?, first("valid_max", f64::INFINITY)?),
        };
        // A range in floating point on packed integers is meant for the unpacked values.
        let range_is_unpacked = matches!(self.vartype(), NcVariableType::Int(_))
            && ["valid_range", "valid_min", "valid_max"].iter().any(|name| {
                self.attribute_value(name)
                    .is_some_and(|value| value.is_ok_and(|value| is_float(&value)))
            });
        let valid = if range_is_unpacked || low.is_infinite() && high.is_infinite() {
            low..=high
        } else {
            stored(low)..=stored(high)
        };

        let mut values: Vec<f64> = self.get_values(block).map_err(|error| {
            invalid!(
                "`{}` cannot be read ({error}); the file may be damaged, so download it again",
                self.name()
            )
        })?;
        for value in &mut values {
            let raw = stored(*value);
            let unpacked = raw * scale + offset;
            let present = !missing.contains(&raw)
                && valid.contains(if range_is_unpacked { &unpacked } else { &raw });
            *value = if present && unpacked.is_finite() { unpacked } else { f64::NAN };
        }
        Ok(values)
    }
}
