//! Which form of the paper's equations to use.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::error::{Error, Result, choose};

/// The equations as published, or repaired. `docs/method.md` gives each repair's reason.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// As published.
    Printed,
    /// With every [`Correction`].
    #[default]
    Corrected,
    /// As published, but for one correction.
    PrintedWith(Correction),
    /// Every correction but one.
    CorrectedWithout(Correction),
}

/// One repair to the published equations.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Correction {
    /// Eq. (14): a ground cell's slant depth is ρ sin θ, not ρ cos θ.
    SlantDepth,
    /// Eq. (16): Kp is asked of one pulse, with Bs Tr samples, and not of four looks.
    SampleCount,
    /// Eq. (17): the noise band is Bs, not B / √(Bs Tr).
    NoiseBand,
    /// Eq. (26): noise includes the noise figure and is filtered to Bs.
    ReceiverNoise,
    /// Eqs. (27) and (28): a noise-only measurement is subtracted.
    NoiseSubtraction,
    /// Eq. (29): the cost is the likelihood, not unweighted least squares.
    Likelihood,
}

impl Correction {
    /// Every correction, in the paper's order.
    pub const ALL: &[Self] = &[
        Self::SlantDepth,
        Self::SampleCount,
        Self::NoiseBand,
        Self::ReceiverNoise,
        Self::NoiseSubtraction,
        Self::Likelihood,
    ];

    /// How grave the departure is: an `error`, a `reading` of what the paper leaves open, an
    /// `omission`, or a `refinement`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::SlantDepth | Self::NoiseBand => "error",
            Self::SampleCount | Self::ReceiverNoise => "reading",
            Self::NoiseSubtraction => "omission",
            Self::Likelihood => "refinement",
        }
    }

    /// The number of the first equation that it changes.
    pub fn equation(self) -> u32 {
        match self {
            Self::SlantDepth => 14,
            Self::SampleCount => 16,
            Self::NoiseBand => 17,
            Self::ReceiverNoise => 26,
            Self::NoiseSubtraction => 27,
            Self::Likelihood => 29,
        }
    }
}

impl Method {
    /// Whether this method makes `correction`.
    pub fn applies(self, correction: Correction) -> bool {
        match self {
            Self::Printed => false,
            Self::Corrected => true,
            Self::PrintedWith(only) => only == correction,
            Self::CorrectedWithout(omitted) => omitted != correction,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Printed => f.pad("printed"),
            Self::Corrected => f.pad("corrected"),
            Self::PrintedWith(only) => write!(f, "printed with eq. {} corrected", only.equation()),
            Self::CorrectedWithout(omitted) => {
                write!(f, "corrected with eq. {} as printed", omitted.equation())
            }
        }
    }
}

impl FromStr for Method {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        choose("method", name, &[("printed", Self::Printed), ("corrected", Self::Corrected)])
    }
}

impl Serialize for Method {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
