//! The verdict on one claim, with its evidence.

use std::fmt;

/// How one of the paper's four claims stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum_macros::Display)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Standing {
    /// It passes its whole test, under every guess that was tried.
    Holds,
    /// It passes a part of its test.
    Partly,
    /// It does not pass, under any guess that was tried.
    Fails,
    /// Our errors differ from the paper's. That is no failure of the paper, whose scenes we lack.
    #[strum(to_string = "not reproduced")]
    NotReproduced,
    /// The study has no design to test it on, or no wind.
    Untested,
    /// It passes under some guesses at what the paper does not give, and not under others.
    Depends,
}

/// What the test of one claim found, under one method.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The verdict.
    pub standing: Standing,
    /// Whether the verdict rests on a ratio whose 95% interval over the study's seeds spans its
    /// threshold, so that another seed may give another verdict. The evidence then says which.
    pub is_marginal: bool,
    /// The figures behind the verdict, and what it depends on, in one or two sentences.
    pub evidence: String,
}

impl Finding {
    /// A finding that no seed would change.
    pub(super) fn firm(standing: Standing, evidence: String) -> Self {
        Self { standing, is_marginal: false, evidence }
    }

    /// There is no test, since `subject` has no design for this `reason`.
    pub(super) fn without_design(subject: &str, reason: &str) -> Self {
        Self::firm(Standing::Untested, format!("{subject} has no design: {reason}."))
    }

    pub(super) fn too_calm() -> Self {
        Self::firm(Standing::Untested, "A scene is too calm to be scored.".into())
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.standing, self.evidence)
    }
}
