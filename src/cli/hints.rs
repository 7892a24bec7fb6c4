//! The library's advice, in the command's flags.

use pencilbeam::Hint;

pub fn as_flag(hint: Hint) -> Option<&'static str> {
    Some(match hint {
        Hint::Variables => "--variables",
        Hint::VariablePair => "--variables U,V",
        Hint::Time => "--time",
        Hint::Date => "--time DATE",
        Hint::Region => "--box",
        Hint::Direction => "--direction to or --direction from",
        Hint::FileLand => "--land file",
        Hint::BuiltinLand => "--land builtin",
        Hint::NoLand => "--land none",
        Hint::BuiltinOrNoLand => "--land builtin or none",
        Hint::Selection => "--selection",
        Hint::Background => "--background WINDS.csv",
        Hint::TruthModel => "--truth-gmf",
        Hint::FlightLength => "--orbits or --hours",
        Hint::NodeLongitude => "--node-longitude",
        Hint::Flight => "`pencilbeam fly`",
        Hint::Experiment => "`pencilbeam simulate`",
        Hint::WriteInstrument => "`pencilbeam design --out FILE`",
        Hint::DesignInstrument => "`pencilbeam design REQUIREMENTS.toml --out INSTRUMENT.toml`",
        Hint::ReadInstrument => "`simulate --instrument`",
        Hint::CellSize => "--cell-km",
        _ => return None,
    })
}
