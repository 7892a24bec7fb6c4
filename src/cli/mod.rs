//! The commands.

mod design;
mod fly;
pub mod hints;
mod inputs;
mod invert;
pub mod output;
mod radar;
mod reproduce;
mod simulate;
mod stale;
mod trade;

use clap::Parser;
use pencilbeam::Result;

/// Design a rotating pencil-beam scatterometer, simulate its echoes and retrieve the wind, after
/// Zhou et al. 2021 (IEEE Access 9, 31726).
#[derive(Parser)]
#[command(name = "pencilbeam", version)]
pub enum Command {
    /// Design a radar from its requirements
    Design(design::Arguments),
    /// Simulate a radar over a wind field, retrieve the wind and report its error
    Simulate(Box<simulate::Arguments>),
    /// Fly a radar in orbit, pulse by pulse, and report its coverage and error
    Fly(Box<fly::Arguments>),
    /// Retrieve winds from measured backscatter
    Invert(invert::Arguments),
    /// Design and simulate every combination of some requirements, and find the cheapest that is good enough
    Trade(Box<trade::Arguments>),
    /// Regenerate the paper's figures and tables
    Reproduce(reproduce::Arguments),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Design(arguments) => arguments.run(),
            Self::Simulate(arguments) => arguments.run(),
            Self::Fly(arguments) => arguments.run(),
            Self::Invert(arguments) => arguments.run(),
            Self::Trade(arguments) => arguments.run(),
            Self::Reproduce(arguments) => arguments.run(),
        }
    }
}
