//! The study's five radars, designed and ready to simulate.

use crate::design::{Design, Requirements};
use crate::error::{Result, bail};
use crate::experiment::Experiment;
use crate::gmf::Polarization;
use crate::instrument::Instrument;
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::names::Radar;

/// The built-in models that the exhibits compare.
pub(crate) const X_BAND_MODELS: [&str; 3] = ["masuko", "xmod2-dlr", "xmod2"];

/// None if the only fault is that there is no design.
pub(crate) fn if_designed<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is_no_design() => Ok(None),
        other => other.map(Some),
    }
}

/// A design of the paper's radar. The authors chose its pulse, so a PRF that blocks the echoes is
/// no reason to refuse it: the flat experiment needs no PRF.
pub(crate) fn authors_design(asked: &Requirements, method: Method) -> Result<Design> {
    Design::despite_clashes(asked, method)?.if_it_echoes()
}

impl Paper {
    /// The study's `multimode`, which is the paper's radar, or its `xband` or `xband-wide`.
    pub fn design(&self, name: &str, method: Method) -> Result<Design> {
        self.design_of(Radar::named(name)?, method)
    }

    /// The study's `multimode`, `xband`, `xband-wide`, `hy2` or `quikscat`, with its model and the
    /// study's seed.
    pub fn experiment(&self, name: &str, method: Method) -> Result<Experiment> {
        self.radar(Radar::named(name)?, method)
    }

    pub(crate) fn design_of(&self, radar: Radar, method: Method) -> Result<Design> {
        let asked = match radar {
            Radar::Multimode => self.resolved.asked.clone(),
            Radar::Xband => self.study.requirements.clone(),
            Radar::XbandWide => self.study.wide.clone(),
            Radar::Hy2 | Radar::Quikscat => {
                bail!("`{}` is no design; use multimode, xband or xband-wide", radar.name())
            }
        };
        let asked = Requirements { name: radar.name().into(), ..asked };
        match radar {
            Radar::Multimode => authors_design(&asked, method),
            _ => Design::new(&asked, method),
        }
    }

    /// A design under either method, for what does not depend on its power.
    pub(crate) fn any_design(&self, radar: Radar) -> Result<Design> {
        let corrected = if_designed(self.design_of(radar, Method::Corrected))?;
        corrected.map_or_else(|| self.design_of(radar, Method::Printed), Ok)
    }

    /// A radar under either method, for what does not depend on its power.
    pub(crate) fn instrument(&self, radar: Radar) -> Result<Instrument> {
        let corrected = if_designed(self.radar(radar, Method::Corrected))?;
        Ok(corrected.map_or_else(|| self.radar(radar, Method::Printed), Ok)?.instrument)
    }

    pub(crate) fn radar(&self, radar: Radar, method: Method) -> Result<Experiment> {
        let instrument = match radar {
            Radar::Hy2 => self.references[0].clone(),
            Radar::Quikscat => self.references[1].clone(),
            _ => self.design_of(radar, method)?.instrument,
        };
        self.with_instrument(Instrument { name: radar.name().into(), ..instrument }, method)
    }

    /// The design that is `asked` for, under another `model`.
    pub(crate) fn designed(
        &self,
        asked: &Requirements,
        model: &str,
        method: Method,
    ) -> Result<Experiment> {
        let instrument = Design::new(asked, method)?.instrument;
        self.with_instrument(Instrument { gmf: model.into(), ..instrument }, method)
    }

    /// The paper's radar, redesigned for other requirements.
    pub(crate) fn redesigned_for(
        &self,
        asked: &Requirements,
        method: Method,
    ) -> Result<Experiment> {
        self.with_instrument(authors_design(asked, method)?.instrument, method)
    }

    pub(crate) fn with_instrument(&self, radar: Instrument, method: Method) -> Result<Experiment> {
        let gmf = &self.models[&radar.gmf];
        self.testbed.experiment(radar, gmf, method)
    }

    /// Whether one of the study's models covers a radar's band and beams.
    pub(crate) fn can_serve(&self, model: &str, instrument: &Instrument) -> bool {
        instrument.check_model(&self.models[model]).is_ok()
    }

    /// The paper's radar with another polarization in its inner beam, if its model has that one.
    pub(crate) fn with_inner_beam(&self, inner: Polarization) -> Result<Option<Requirements>> {
        let mut asked = self.resolved.asked.clone();
        asked.polarizations[0] = inner;
        let instrument = Design::despite_clashes(&asked, Method::Printed)?.instrument;
        Ok(self.can_serve(&asked.gmf, &instrument).then_some(asked))
    }

    /// The narrow variant's own model, and then the other built-in ones of X band.
    pub(crate) fn compared_models(&self) -> impl Iterator<Item = &str> {
        let own = self.study.requirements.gmf.as_str();
        let others = X_BAND_MODELS.into_iter().filter(move |&name| name != own);
        [own].into_iter().chain(others)
    }
}
