//! A trade as a `DataFrame`, and as CSV.

use std::collections::HashSet;
use std::path::Path;

use polars::prelude::{Column, CsvWriter, DataFrame, SerWriter};

use crate::error::{Result, invalid};
use crate::experiment::{MEASURES, Measure, Scored, Trade, Traded};
use crate::formats;

impl Trade {
    /// Runs it, and gives its [`Traded::frame`].
    pub fn table(&self) -> Result<DataFrame> {
        self.run()?.frame()
    }
}

impl Traded {
    fn each<T>(&self, value: impl Fn(&Scored) -> Option<T>) -> Vec<Option<T>> {
        let scored = self.candidates.iter().map(|candidate| candidate.scored.as_ref().ok());
        scored.map(|scored| scored.and_then(&value)).collect()
    }

    /// A row for each candidate: the varied keys, `peak_power_w`, `mean_power_w`, `antenna_m2`,
    /// `speed_rms_m_s`, `direction_rms_deg`, `vector_rms_m_s`, `pareto`, `meets_goal`, `refused`,
    /// `chosen_prf_hz`, `speed_sd_m_s`, `direction_sd_deg` and `marginal`. Where there is no design,
    /// `refused` has the reason and the results are null. So is the direction's error if every cell
    /// is a dead calm, and so are the spreads of a single run.
    pub fn frame(&self) -> Result<DataFrame> {
        let candidates = || self.candidates.iter();
        let numbers = |name: &str, of: fn(&Scored) -> f64| {
            Column::new(name.into(), self.each(|scored| Some(of(scored)).filter(|x| !x.is_nan())))
        };
        let number = |measure: &Measure| numbers(measure.key, measure.of);
        let flag =
            |name: &str, of: fn(&Scored) -> Option<bool>| Column::new(name.into(), self.each(of));
        let reasons: Vec<Option<String>> =
            candidates().map(|candidate| Some(candidate.scored.as_ref().err()?.reason())).collect();

        let mut columns = Vec::new();
        for (index, key) in self.keys.iter().enumerate() {
            let values: Vec<f64> = candidates().map(|candidate| candidate.values[index]).collect();
            columns.push(Column::new(key.name().into(), values));
        }
        // Scripts know each column by its place, so a new one goes at the end.
        let [measures @ .., prf] = &MEASURES;
        columns.extend(measures.iter().map(number));
        columns.extend([
            flag("pareto", |scored| Some(scored.pareto)),
            flag("meets_goal", |scored| Some(scored.meets_goal)),
            Column::new("refused".into(), reasons),
            number(prf),
        ]);
        let spreads = measures.iter().filter_map(|measure| measure.spread.as_ref());
        columns.extend(spreads.map(|spread| numbers(spread.key, spread.of)));
        columns.push(flag("marginal", |scored| Some(scored.marginal)));
        // A varied peak power is already among the keys.
        let mut names = HashSet::new();
        columns.retain(|column| names.insert(column.name().clone()));
        DataFrame::new(self.candidates.len(), columns).map_err(|error| invalid!("{error}"))
    }

    /// Writes [`Traded::frame`] as CSV, with every digit.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut csv = Vec::new();
        CsvWriter::new(&mut csv).finish(&mut self.frame()?).map_err(|error| invalid!("{error}"))?;
        formats::write(path.as_ref(), &csv)
    }
}
