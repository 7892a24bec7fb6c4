//! Advice in a message, which each front end words for itself.
//!
//! Errors and warnings are plain strings, so a hint is worded at the moment that one is made.

use std::fmt;
use std::sync::OnceLock;

/// What an error or a warning asks its reader to set or to use.
///
/// It is shown as the library's own name for that, unless the program has called
/// [`Hint::set_wording`].
///
/// ```
/// use pencilbeam::Hint;
///
/// assert_eq!(Hint::Region.to_string(), "`ReadOptions::region`");
/// Hint::set_wording(|hint| (hint == Hint::Region).then_some("area on the map"));
/// assert_eq!(format!("choose a smaller {}", Hint::Region), "choose a smaller area on the map");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// The names of a wind's variables.
    Variables,
    /// The names of a wind's variables, where the reader must be told that there are two.
    VariablePair,
    /// The time step.
    Time,
    /// The time step, as a date.
    Date,
    /// The part of the grid.
    Region,
    /// Whether a direction is "to" or "from".
    Direction,
    /// The wind file's land mask.
    FileLand,
    /// The built-in land mask.
    BuiltinLand,
    /// No land mask.
    NoLand,
    /// Either the built-in land mask or none.
    BuiltinOrNoLand,
    /// The way to choose among ambiguities.
    Selection,
    /// A background wind for measured cells.
    Background,
    /// The model that makes σ⁰, where another inverts it.
    TruthModel,
    /// How long a flight lasts.
    FlightLength,
    /// Where a flight starts.
    NodeLongitude,
    /// A flight, in place of an experiment.
    Flight,
    /// An experiment, in place of a flight.
    Experiment,
    /// What writes an instrument file.
    WriteInstrument,
    /// What turns requirements into an instrument file.
    DesignInstrument,
    /// What takes an instrument file.
    ReadInstrument,
    /// The size of a flight's cells.
    CellSize,
}

/// A front end's words for the hints that it has words for.
type Wording = fn(Hint) -> Option<&'static str>;

static PROGRAM_WORDING: OnceLock<Wording> = OnceLock::new();

impl Hint {
    /// Words the hints of all later messages, on every thread. Where `wording` gives `None`, the
    /// library's name stays. This is for a program's `main`: only the first call counts.
    pub fn set_wording(wording: fn(Hint) -> Option<&'static str>) {
        PROGRAM_WORDING.get_or_init(|| wording);
    }

    /// A `message` with this hint in other `words`. A user's names are in backticks, and stay.
    pub(crate) fn reword(self, message: &str, words: &str) -> String {
        let old = format!(" {self}");
        let spaced = format!(" {message}");
        let mut reworded = spaced.clone();
        for (start, _) in spaced.rmatch_indices(&old) {
            if spaced[..start].matches('`').count().is_multiple_of(2) {
                reworded.replace_range(start + 1..start + old.len(), words);
            }
        }
        reworded.split_off(1)
    }

    fn library_name(self) -> &'static str {
        match self {
            Self::Variables | Self::VariablePair => "`ReadOptions::variables`",
            Self::Time | Self::Date => "`ReadOptions::time`",
            Self::Region => "`ReadOptions::region`",
            Self::Direction => "`ReadOptions::direction`",
            Self::FileLand => "`Land::File`",
            Self::BuiltinLand => "`Land::Builtin`",
            Self::NoLand => "`Land::None`",
            Self::BuiltinOrNoLand => "`Land::Builtin` or `Land::None`",
            Self::Selection => "`InvertOptions::selection`",
            Self::Background => "a file for `MeasuredCells::read_background`",
            Self::TruthModel => "`Experiment::truth_gmf`",
            Self::FlightLength => "`Flight::length`",
            Self::NodeLongitude => "`Flight::node_longitude`",
            Self::Flight => "a `Flight`",
            Self::Experiment => "`Experiment::run`",
            Self::WriteInstrument => "`Instrument::write`",
            Self::DesignInstrument => "`Design::new` and `Instrument::write`",
            Self::ReadInstrument => "`Instrument::read`",
            Self::CellSize => "`Flight::cell_km`",
        }
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = PROGRAM_WORDING.get().and_then(|wording| wording(*self));
        f.write_str(words.unwrap_or(self.library_name()))
    }
}
