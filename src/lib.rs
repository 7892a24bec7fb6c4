//! Designs a rotating pencil-beam scatterometer from its requirements, simulates its noisy echoes
//! over a wind field, retrieves the wind and reports the error.
//!
//! It reproduces Zhou et al. 2021 (IEEE Access 9, 31726), whose equation numbers are used here. This
//! designs the paper's radar, `multimode`, and lets it measure a real wind field:
//!
//! ```
//! use pencilbeam::prelude::*;
//!
//! let design = Design::new(&Requirements::multimode(), Method::Corrected)?;
//! let experiment = Experiment::new(design.instrument, Method::Corrected)?;
//! let report = experiment.run(&WindField::embedded("medium")?)?.report();
//! println!("{report}");
//! assert!(report.errors.speed.rms_m_s < report.background.speed.rms_m_s);
//! # Ok::<(), pencilbeam::Error>(())
//! ```
//!
//! A [`Paper`](paper::Paper) makes each figure and table of the reproduction, and tests the paper's
//! claims. A [`Study`](paper::Study) holds all that it assumes.
//!
//! ```
//! use pencilbeam::Method;
//! use pencilbeam::paper::{Paper, Study};
//!
//! let paper = Paper::from_study(Study::default())?;
//! println!("{}", paper.table("table3")?);
//! println!("{}", paper.finding("design", Method::Corrected)?);
//! # Ok::<(), pencilbeam::Error>(())
//! ```
//!
//! To fly the paper's radar over a wind of your own, in NetCDF:
//!
//! ```no_run
//! use pencilbeam::flight::Flight;
//! use pencilbeam::prelude::*;
//!
//! let wind = WindField::read(&["wind.nc"], &Default::default())?;
//! let flight = Flight::new(Experiment::built_in("multimode", Method::Corrected)?);
//! println!("{}", flight.run(&wind)?);
//! # Ok::<(), pencilbeam::Error>(())
//! ```
//!
//! The physics is in [`gmf`], [`wind`], [`sea`], [`instrument`], [`design`], [`echo`],
//! [`retrieval`], [`experiment`] and [`flight`], each of which uses only those before it. The default
//! feature, `full`, adds NetCDF and CSV files, [`plot`], the figures and tables of [`paper`], and the
//! command. With `default-features = false` the crate is the physics alone, and needs no C library.

#![deny(unsafe_code)]
#![warn(missing_docs)]
// The physics offers the files, plots and paper some things that it does not use itself.
#![cfg_attr(not(feature = "full"), allow(dead_code, unused_imports))]

mod error;
mod formats;
mod grid;
mod hint;
mod memory;
mod method;
mod random;
mod simd;
mod statistics;

pub mod design;
pub mod echo;
pub mod experiment;
pub mod flight;
pub mod gmf;
pub mod instrument;
#[cfg(feature = "full")]
pub mod paper;
#[cfg(feature = "full")]
pub mod plot;
pub mod retrieval;
pub mod sea;
pub mod units;
pub mod wind;

pub use error::{Error, Result};
#[cfg(feature = "full")]
#[doc(hidden)]
pub use formats::{abandon_writes, check_writable, write as write_whole};
pub use hint::Hint;
pub use method::{Correction, Method};
pub use ndarray;
#[cfg(feature = "full")]
pub use {plotters, polars};

/// The types that most programs need.
pub mod prelude {
    pub use crate::design::{Design, Requirements};
    pub use crate::experiment::{Experiment, Outcome};
    pub use crate::gmf::{Gmf, Polarization};
    pub use crate::instrument::Instrument;
    pub use crate::retrieval::Selection;
    pub use crate::units::{Decibels, Degrees};
    pub use crate::wind::{Scene, Wind, WindField};
    pub use crate::{Correction, Method};
}
