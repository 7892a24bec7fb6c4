//! A variable's values, with packing undone and the cause of each missing one.

use std::ops::Range;

use netcdf::AttributeValue::{Double, Doubles, Float, Floats};
use netcdf::types::{EnumTypeValues, FloatType, IntType, NcVariableType};

use super::variable::Variable;
use crate::error::{Error, Result, bail, invalid};
use crate::hint::Hint;
use crate::memory::check_room;
use crate::wind::check_cell_count;

/// Why a cell has no value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    OutsideBox,
    Fill,
    MissingValue,
    NotFinite,
    /// Beyond the attribute of this index in [`RANGES`].
    Invalid(u8),
    Impossible,
}

pub(super) const RANGES: [&str; 3] = ["valid_range", "valid_min", "valid_max"];

/// What to make of a variable's [`RANGES`].
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Limits {
    Kept,
    Ignored,
}

/// A number from a file, or why there is none.
pub(super) type Value = Result<f64, Loss>;

impl Variable<'_> {
    /// The members of an enum type, each with its value and its bytes.
    pub(super) fn members(&self) -> Vec<(String, f64, Vec<u8>)> {
        let NcVariableType::Enum(kind) = self.kind.clone() else { return Vec::new() };
        macro_rules! members {
            ($($integer:ident)*) => {
                match kind.fieldvalues {
                    $(EnumTypeValues::$integer(values) => kind.fieldnames.into_iter().zip(values)
                        .map(|(name, value)| (name, value as f64, value.to_ne_bytes().into())).collect(),)*
                }
            };
        }
        members!(U8 U16 U32 U64 I8 I16 I32 I64)
    }

    pub(super) fn unreadable(&self, error: netcdf::Error) -> Error {
        // NC_EFILTER, NC_ENOFILTER and NC_ENOMEM.
        let cause = match error {
            netcdf::Error::Netcdf(-132 | -136) => {
                "it is compressed with a filter, such as zstd or bzip2, that this netCDF library \
                 lacks; set HDF5_PLUGIN_PATH to the filter's folder, or save the file with zlib"
            }
            netcdf::Error::Netcdf(-61) => {
                &format!("there is not enough memory; choose a smaller {}", Hint::Region)
            }
            _ => "the file may be damaged, so download it again",
        };
        invalid!("`{}` cannot be read ({error}); {cause}", self.path)
    }

    /// The values in a block, flattened.
    pub(super) fn cells(&self, block: &[Range<usize>], ranges: Limits) -> Result<Vec<Value>> {
        // The library unpacks a whole chunk, however little of it is wanted.
        let chunk =
            self.with_stored(|stored| Ok(stored.chunking().ok().flatten()))?.unwrap_or_default();
        let chunk_size = chunk.iter().copied().fold(1, usize::saturating_mul);
        check_room(chunk_size.max(block.iter().map(Range::len).product()), 24)?;
        // What the library writes where nothing was written, and the span of a signed type.
        let kind = self.kind.clone();
        let (unwritten, span) = match kind {
            NcVariableType::Int(IntType::I8) => (f64::NAN, 256.0),
            NcVariableType::Int(IntType::I16) => (-32_767.0, 65_536.0),
            NcVariableType::Int(IntType::U16) => (65_535.0, 0.0),
            NcVariableType::Int(IntType::I32) => (-2_147_483_647.0, 4_294_967_296.0),
            NcVariableType::Int(IntType::U32) => (4_294_967_295.0, 0.0),
            NcVariableType::Int(IntType::I64) => (i64::MIN as f64, 0.0),
            NcVariableType::Int(IntType::U64) => (u64::MAX as f64, 0.0),
            NcVariableType::Int(IntType::U8) => (f64::NAN, 0.0),
            NcVariableType::Float(_) => (9.969_209_968_386_869e36, 0.0),
            NcVariableType::Enum(_) => {
                let bytes = self.with_stored(|stored| stored.get_raw_values(block))?;
                let members = self.members();
                let value = |bytes| members.iter().find(|m| m.2 == bytes).map(|m| m.1);
                return Ok(bytes.chunks(kind.size()).map(|b| value(b).ok_or(Loss::Fill)).collect());
            }
            _ => bail!(
                "`{}` does not hold numbers; choose another with {}",
                self.path,
                Hint::Variables
            ),
        };
        let single = kind == NcVariableType::Float(FloatType::F32);
        let unsigned = self.text("_Unsigned") == "true";
        let stored = |value: f64| match value {
            _ if single => f64::from(value as f32),
            _ if unsigned && value < 0.0 => value + span,
            _ => value,
        };
        let fill = stored(self.number("_FillValue")?.unwrap_or(unwritten));
        let missing = self.numbers("missing_value").unwrap_or_default();
        let missing: Vec<f64> = missing.into_iter().map(stored).collect();
        let scale = self.number("scale_factor")?.unwrap_or(1.0);
        let offset = self.number("add_offset")?.unwrap_or(0.0);
        let (limits, blamed) = match self.numbers(RANGES[0])?[..] {
            _ if ranges == Limits::Ignored => ([None; 2], [0, 0]),
            [low, high] => ([Some(low), Some(high)], [0, 0]),
            _ => ([self.number(RANGES[1])?, self.number(RANGES[2])?], [1, 2]),
        };
        // A range in floating point on packed integers is meant for the unpacked values.
        let range_is_unpacked = matches!(kind, NcVariableType::Int(_))
            && RANGES.iter().any(|name| {
                let value = self.attributes.get(name);
                matches!(value, Some(Float(_) | Floats(_) | Double(_) | Doubles(_)))
            });
        let [low, high] = limits.map(|limit| {
            limit.map_or(f64::NAN, |limit| if range_is_unpacked { limit } else { stored(limit) })
        });

        let values = self
            .ahead
            .values(block, &chunk, |block| self.with_stored(|stored| stored.get_values(block)))?;
        let cell = |raw: f64| {
            let unpacked = raw * scale + offset;
            match if range_is_unpacked { unpacked } else { raw } {
                _ if raw == fill => Err(Loss::Fill),
                _ if missing.contains(&raw) => Err(Loss::MissingValue),
                _ if !unpacked.is_finite() => Err(Loss::NotFinite),
                value if value < low => Err(Loss::Invalid(blamed[0])),
                value if value > high => Err(Loss::Invalid(blamed[1])),
                _ => Ok(unpacked),
            }
        };
        Ok(values.into_iter().map(stored).map(cell).collect())
    }

    fn count(&self) -> Result<usize> {
        let count = self.dimensions.iter().map(|d| d.len).fold(1, usize::saturating_mul);
        check_cell_count(1, count)?;
        check_room(count, 64).map(|()| count)
    }

    /// All of a small variable, such as a coordinate, with NaN for what is missing.
    pub(super) fn all_values(&self) -> Result<Vec<f64>> {
        let read = || {
            self.count()?;
            let whole: Vec<_> = self.dimensions.iter().map(|d| 0..d.len).collect();
            let cells = self.cells(&whole, Limits::Kept)?;
            Ok(cells.into_iter().map(|cell| cell.unwrap_or(f64::NAN)).collect())
        };
        self.whole.get_or_init(read).clone()
    }

    /// One string, those along one dimension, or the rows of characters.
    pub(super) fn strings(&self) -> Option<Vec<String>> {
        match (&self.kind, &self.dimensions[..]) {
            (NcVariableType::String, []) => {
                Some(vec![self.with_stored(|stored| stored.get_string(..)).ok()?])
            }
            (NcVariableType::String, [_]) => {
                let indices = 0..self.count().ok()?;
                self.with_stored(|stored| indices.map(|i| stored.get_string([i])).collect()).ok()
            }
            (NcVariableType::Char, [width] | [_, width]) if self.count().ok()? > 0 => {
                let text = |row| String::from_utf8_lossy(row).replace('\0', "");
                let bytes = self.with_stored(|stored| stored.get_raw_values(..)).ok()?;
                Some(bytes.chunks(width.len).map(text).collect())
            }
            _ => None,
        }
    }
}
