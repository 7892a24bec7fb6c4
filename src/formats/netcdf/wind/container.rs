//! Telling a whole NetCDF file from what a failed or wrong download leaves behind.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::formats;
use crate::formats::netcdf::quiet;

const CUT_SHORT: &str = "this NetCDF file is truncated";

pub(super) fn open(path: &Path) -> Result<netcdf::File> {
    let start = formats::read_bytes(path, 512)?;
    let refuse = |message: &str| Err(Error::file(path, message));
    if let [b'C', b'D', b'F', version @ (1 | 2 | 5), ..] = start[..] {
        // The library would read the missing end of a classic file as zeros.
        let file = formats::open(path)?;
        let actual = file.metadata().map_or(0, |metadata| metadata.len());
        match (Header { file: BufReader::new(file), version, actual }).needed_length() {
            Ok(needed) if needed <= actual => {}
            Ok(needed) => {
                return refuse(&format!(
                    "{CUT_SHORT}: {actual} of {needed} bytes; download it again"
                ));
            }
            Err(_) => {
                return refuse(&format!("{CUT_SHORT} or damaged in its header; download it again"));
            }
        }
    }
    // An absolute path cannot be mistaken by the library for a URL.
    let absolute = std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
    quiet::silence_this_thread();
    netcdf::open(absolute).or_else(|error| refuse(&diagnose(path, &start, &error)))
}

/// The first bytes of other formats, and what to say of each.
const SIGNATURES: [(&[u8], &str); 12] = [
    (b"PK", "a ZIP archive, not NetCDF; unzip it and give the .nc files inside"),
    (b"\x1f\x8b", "compressed with gzip; gunzip it first"),
    (b"\x1f\x9d", "compressed with compress; gunzip it first"),
    (b"BZh", "compressed with bzip2; bunzip2 it first"),
    (b"\xfd7zXZ", "compressed with xz; unxz it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unzstd it first"),
    (b"\x0e\x03\x13\x01", "HDF4, not NetCDF; download it as NetCDF, or convert it"),
    (b"BUFR", "BUFR, not NetCDF; download the product as NetCDF"),
    (b"II*\0", "TIFF, not NetCDF; download it as NetCDF, or convert it"),
    (b"MM\0*", "TIFF, not NetCDF; download it as NetCDF, or convert it"),
    (b"netcdf ", "CDL, the text that ncdump prints; make NetCDF of it with ncgen"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"),
];

/// The length that an HDF5 file's superblock records.
fn hdf5_length(start: &[u8]) -> Option<u64> {
    let (width, addresses) = match start.get(8)? {
        version @ (0 | 1) => (*start.get(13)?, 24 + 4 * usize::from(*version)),
        _ => (*start.get(9)?, 12),
    };
    let address = start.get(addresses + 2 * usize::from(width)..)?.get(..usize::from(width))?;
    Some(address.iter().rfold(0, |length, &byte| length << 8 | u64::from(byte)))
}

fn diagnose(path: &Path, start: &[u8], error: &netcdf::Error) -> String {
    if let Some((_, what)) = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)) {
        return format!("this is {what}");
    }
    let text = String::from_utf8_lossy(start);
    let text = text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']);
    let actual = path.metadata().map_or(0, |metadata| metadata.len());
    match start {
        [] => "the file is empty; download it again".into(),
        [0x89, b'H', b'D', b'F', ..] => match hdf5_length(start) {
            Some(needed) if needed <= actual => format!(
                "the file has its full length but does not open ({error}); close any program \
                 that is writing it, or else download it again"
            ),
            Some(needed) => format!("{CUT_SHORT}: {actual} of {needed} bytes; download it again"),
            None => format!("{CUT_SHORT} in its header; download it again"),
        },
        [b'C', b'D', b'F', ..] => format!("{CUT_SHORT} or damaged ({error}); download it again"),
        _ if text.starts_with(['<', '{']) || text.starts_with("Error {") => {
            "this is an HTML page or a server's error message, not NetCDF; read it, and download again".into()
        }
        _ if start.get(257..262) == Some(b"ustar") => {
            "this is a tar archive, not NetCDF; unpack it and give the .nc files inside".into()
        }
        // A bulletin's heading may come first. The eighth byte is the edition.
        _ if start.windows(8).any(|bytes| matches!(bytes, [b'G', b'R', b'I', b'B', .., 1 | 2])) => {
            format!(
                "this is GRIB, not NetCDF; convert it with ecCodes: grib_copy -w shortName=10u/10v \
                 '{}' wind10m.grib && grib_to_netcdf -o wind10m.nc wind10m.grib; on a projected \
                 grid, use cfgrib for the second step, as docs/wind-files.md shows",
                path.display().to_string().replace('\'', r"'\''")
            )
        }
        _ => "this is not a NetCDF file; give one that holds the wind at 10 m".into(),
    }
}

/// A reader of the classic format's header.
struct Header {
    file: BufReader<File>,
    version: u8,
    actual: u64,
}

impl Header {
    fn number(&mut self, bytes: usize) -> io::Result<u64> {
        let mut word = [0; 8];
        self.file.read_exact(&mut word[8 - bytes..])?;
        Ok(u64::from_be_bytes(word))
    }

    fn size(&mut self) -> io::Result<u64> {
        self.number(if self.version == 5 { 8 } else { 4 })
    }

    /// A count of things in the header, which cannot be more than the file has bytes.
    fn count(&mut self) -> io::Result<u64> {
        let count = self.size()?;
        if count > self.actual { Err(io::ErrorKind::InvalidData.into()) } else { Ok(count) }
    }

    /// The length of a list, after its tag.
    fn list(&mut self) -> io::Result<u64> {
        self.number(4)?;
        self.count()
    }

    /// Passes a name. The `netcdf` crate would panic on one that is not UTF-8 or is too long.
    fn name(&mut self) -> io::Result<()> {
        let len = self.count()?;
        let mut name = String::new();
        (&mut self.file).take(len.min(256)).read_to_string(&mut name)?;
        if name.len() as u64 != len || name.contains('\0') {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.file.seek_relative((len.next_multiple_of(4) - len) as i64)
    }

    fn type_width(&mut self) -> io::Result<u64> {
        match self.number(4)? {
            1 | 2 | 7 => Ok(1),
            3 | 8 => Ok(2),
            4 | 5 | 9 => Ok(4),
            6 | 10 | 11 => Ok(8),
            _ => Err(io::ErrorKind::InvalidData.into()),
        }
    }

    fn skip_attributes(&mut self) -> io::Result<()> {
        for _ in 0..self.list()? {
            self.name()?;
            let width = self.type_width()?;
            let bytes = (self.count()? * width).next_multiple_of(4);
            self.file.seek_relative(bytes as i64)?;
        }
        Ok(())
    }

    /// Where the last variable's data end.
    fn needed_length(mut self) -> io::Result<u64> {
        self.number(4)?;
        let records = self.size()?;
        let mut dimensions = Vec::new();
        for _ in 0..self.list()? {
            self.name()?;
            dimensions.push(self.size()?);
        }
        self.skip_attributes()?;
        let (mut end, mut record_variables) = (0, Vec::new());
        for _ in 0..self.list()? {
            self.name()?;
            let (mut values, mut by_record) = (1u64, false);
            for _ in 0..self.count()? {
                match dimensions.get(self.size()? as usize) {
                    Some(0) => by_record = true,
                    Some(&length) => values = values.saturating_mul(length),
                    None => return Err(io::ErrorKind::InvalidData.into()),
                }
            }
            self.skip_attributes()?;
            let bytes = values.saturating_mul(self.type_width()?);
            self.size()?;
            let begin = self.number(if self.version == 1 { 4 } else { 8 })?;
            match by_record {
                true => record_variables.push((begin, bytes)),
                false => end = end.max(begin.saturating_add(bytes)),
            }
        }
        // Variables in a record are padded to four bytes, unless there is only one.
        let padding = if record_variables.len() == 1 { 0 } else { 3 };
        let padded =
            record_variables.iter().map(|(_, bytes)| bytes.saturating_add(padding) & !padding);
        let earlier_records =
            padded.fold(0, u64::saturating_add).saturating_mul(records.saturating_sub(1));
        let ends = record_variables.iter().filter(|_| records > 0);
        Ok(ends
            .map(|(begin, bytes)| begin.saturating_add(earlier_records).saturating_add(*bytes))
            .fold(end, u64::max))
    }
}
