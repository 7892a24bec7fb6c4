//! Every reader and writer. The physics parses no file.

#[cfg(feature = "full")]
mod background;
#[cfg(feature = "full")]
mod calendar;
#[cfg(feature = "full")]
pub(crate) mod csv;
#[cfg(feature = "full")]
mod date;
#[cfg(feature = "full")]
mod model;
#[cfg(feature = "full")]
pub(crate) mod netcdf;
mod text;
pub(crate) mod toml;
#[cfg(feature = "full")]
mod write;

pub(crate) use self::text::plain_name;
pub(crate) use self::text::read_bytes;
use self::text::{Text, decode, open};
#[cfg(feature = "full")]
pub(crate) use self::write::make_folder;
#[cfg(feature = "full")]
pub use self::write::{abandon_writes, check_writable, write};
