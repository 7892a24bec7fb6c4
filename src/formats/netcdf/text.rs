//! Text for each cell, as rows of characters. The `netcdf` crate writes strings only one at a
//! time, which takes five times as long as inverting the cells.

use netcdf::NcTypeDescriptor;
use netcdf::types::NcVariableType;

use super::writer::{Writer, Written};

/// A byte of text.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Char(u8);

// SAFETY: netCDF's character is one byte, as this is, and any byte is valid.
#[allow(unsafe_code)]
unsafe impl NcTypeDescriptor for Char {
    fn type_descriptor() -> NcVariableType {
        NcVariableType::Char
    }
}

/// A variable on the whole grid, with one more dimension for the bytes of the longest text.
pub(super) fn put_text<'t>(
    writer: &mut Writer,
    name: &str,
    long_name: &str,
    texts: impl Iterator<Item = &'t str> + Clone,
) -> Written {
    let width = texts.clone().map(str::len).fold(1, usize::max);
    let length = format!("{name}_length");
    writer.file.add_dimension(&length, width)?;
    let dimensions = [writer.grid, &[length.as_str()]].concat();
    // With the encoding, xarray gives strings and not bytes.
    let attributes = [("long_name", long_name), ("_Encoding", "utf-8")];
    let mut variable = writer.add::<Char>(name, &dimensions, &attributes)?;
    variable.set_compression(1, false)?;
    let padded = texts.flat_map(|text| text.bytes().chain(std::iter::repeat(0)).take(width));
    variable.put_values(&padded.map(Char).collect::<Vec<_>>(), ..)
}
