//! The crate's error type.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// What went wrong, as one message that says how to put it right.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value or request that cannot be honoured.
    #[error("{0}")]
    Invalid(String),
    /// A problem in a file, or with reaching it.
    #[error("{}: {message}", path.display())]
    File {
        /// The file at fault.
        path: PathBuf,
        /// The place in it, the cause and the fix.
        message: String,
    },
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Opens the reason why there is no design. It is part of the message, so that the error is still
/// an [`Error::Invalid`] or an [`Error::File`] to a program that matches on those.
const NO_DESIGN: &str = "no design meets these requirements: ";

impl Error {
    /// Whether the requirements are legal, but no radar meets them: eq. (15) has no solution, say,
    /// or no PRF keeps the echoes clear. A sweep can skip such a case, and stop at any other error.
    ///
    /// ```
    /// use pencilbeam::prelude::*;
    ///
    /// let mut asked = Requirements::xband();
    /// asked.kp = 0.05;
    /// assert!(Design::new(&asked, Method::Corrected).unwrap_err().is_no_design());
    /// asked.kp = -1.0;
    /// assert!(!Design::new(&asked, Method::Corrected).unwrap_err().is_no_design());
    /// ```
    pub fn is_no_design(&self) -> bool {
        let (Self::Invalid(message) | Self::File { message, .. }) = self;
        message.contains(NO_DESIGN)
    }

    /// This error, as the reason why there is no design.
    pub(crate) fn into_no_design(self) -> Self {
        Self::Invalid(format!("{NO_DESIGN}{self}"))
    }

    /// The message, for a place that already says that there is no design.
    pub(crate) fn reason(&self) -> String {
        self.to_string().replace(NO_DESIGN, "")
    }

    /// Blames `path`, unless the error already names a file.
    pub fn in_file(self, path: &Path) -> Self {
        match self {
            Self::Invalid(message) => Self::file(path, message),
            named => named,
        }
    }

    pub(crate) fn file(path: &Path, message: impl Display) -> Self {
        Self::File { path: path.into(), message: message.to_string() }
    }
}

/// An [`Error::Invalid`] from a format string.
macro_rules! invalid {
    ($($format:tt)*) => { $crate::Error::Invalid(format!($($format)*)) };
}

/// Returns an [`Error::Invalid`].
macro_rules! bail {
    ($($format:tt)*) => { return Err($crate::error::invalid!($($format)*)) };
}

pub(crate) use {bail, invalid};

/// Refuses a value outside `low..=high`, NaN included.
pub(crate) fn check_range(key: &str, value: f64, low: f64, high: f64) -> Result<()> {
    if !(low..=high).contains(&value) {
        let is_long = |end: f64| end != 0.0 && !(1e-6..1e9).contains(&end.abs());
        let shown = |end: f64| if is_long(end) { format!("{end:e}") } else { end.to_string() };
        let [low, high] = [low, high].map(shown);
        bail!("{key} = {value:?} is out of range; use a value from {low} to {high}");
    }
    Ok(())
}

/// Says where in a file of settings a fault lies.
pub(crate) fn within<T>(place: &str, result: Result<T>) -> Result<T> {
    result.map_err(|error| invalid!("in {place}, {error}"))
}

/// Looks `name` up among `choices`, ignoring case.
pub(crate) fn choose<T: Clone>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    found.map(|(_, value)| value.clone()).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(known, _)| *known).collect();
        let name: String = name.chars().take(80).flat_map(char::escape_debug).collect();
        invalid!("unknown {what} `{name}`; use one of {}", names.join(", "))
    })
}

/// What to say of a `key` that is none of the `known` ones: the nearest if one is near, or else all.
pub(crate) fn suggest_key(key: &str, known: &[&str]) -> String {
    /// The least Jaro–Winkler similarity of a slip. Unrelated words score about 0.5 to 0.7.
    const NEAR: f64 = 0.8;
    let likeness = |other: &str| strsim::jaro_winkler(key, other);
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= NEAR => format!("did you mean `{nearest}`?"),
        _ => format!("use one of {}", known.join(", ")),
    }
}
