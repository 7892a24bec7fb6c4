//! Every reader and writer. The physics parses no file.

pub(crate) mod csv;
mod model;
pub(crate) mod netcdf;
mod text;
pub(crate) mod toml;
mod write;

use self::text::{Text, decode, open, plain_name, read_bytes};
pub use self::write::{abandon_writes, check_writable};
pub(crate) use self::write::{make_folder, write};
