//! Tables 2 and 3: what goes into the design, and what comes out.

use indexmap::IndexSet;

use super::sourced::{Setting, sourced};
use crate::design::{Design, Requirements};
use crate::error::Result;
use crate::formats::toml::{MULTIMODE_TOML, XBAND_TOML, XBAND_WIDE_TOML};
use crate::paper::Paper;
use crate::paper::shared::{METHODS, Radar, if_designed, shown};
use crate::paper::study::outputs::{OUTPUTS, Output};
use crate::plot::{Cell, Table};

/// The designs of both tables, in the order of their columns.
const DESIGNS: [Radar; 3] = [Radar::Xband, Radar::XbandWide, Radar::Multimode];

fn inputs(asked: &Requirements, presets: &[&str]) -> Result<Vec<Setting>> {
    let plain = Requirements { name: String::new(), gmf: shown(&asked.gmf), ..asked.clone() };
    let mut settings = sourced(&plain, presets)?;
    // With a given power, Kp is a result.
    settings.retain(|setting| setting.key != "kp" || asked.peak_power_w.is_none());
    Ok(settings)
}

pub(crate) fn requirements(paper: &Paper) -> Result<Table> {
    let study = &paper.study;
    let narrow = inputs(&study.requirements, &[XBAND_TOML])?;
    let wide = inputs(&study.wide, &[XBAND_WIDE_TOML, XBAND_TOML])?;
    let papers = match study.radar.is_none() && study.has_own_requirements() {
        true => narrow.clone(),
        false => inputs(&study.papers_radar(), &[MULTIMODE_TOML])?,
    };
    let designs = [&narrow, &wide, &papers];
    let keys: IndexSet<&String> = designs.into_iter().flatten().map(|given| &given.key).collect();
    let row = |key: &String| {
        let mut row = vec![key.clone()];
        for settings in designs {
            let given = settings.iter().find(|given| given.key == *key);
            let Setting { value, source, .. } = given.cloned().unwrap_or_default();
            row.extend([value, source]);
        }
        row
    };
    let mut header = vec!["key".to_owned()];
    for radar in DESIGNS {
        header.extend([radar.name().into(), format!("{} source", radar.name())]);
    }
    let view = papers.iter().filter_map(Setting::in_words).map(Vec::from);
    let view = Table::new(&["Quantity", "Symbol", "Value", "Source"], view)?;
    Ok(Table::new(&header, keys.into_iter().map(row))?.with_view(view))
}

/// The rows that the view shows although the paper has no symbol for them.
const ALSO_SHOWN: [&str; 2] = ["achieved_kp.outer", "steered_array_m"];

impl Output {
    fn cell(&self, design: Option<&Design>) -> Cell {
        design.map_or(Cell::MISSING, |design| Cell::significant((self.value)(design), 4))
    }

    /// The paper's value, with the digits that it was given.
    fn published(&self, paper: &Paper) -> Option<Cell> {
        let value = paper.study.published_design(self.key)?;
        let value = if self.key == "doppler_spread" { (1e8 * value).round() / 1e6 } else { value };
        Some(Cell::exact(value))
    }
}

/// Designs side by side, as in Table 3. They must differ in name or method.
pub fn design_table(designs: &[Design]) -> Result<Table> {
    let mut header = vec!["quantity".to_owned()];
    header.extend(designs.iter().map(|one| format!("{} {}", one.instrument.name, one.method)));
    let row = |output: &Output| {
        let values = designs.iter().map(|design| output.cell(Some(design)));
        [output.name.into()].into_iter().chain(values).collect()
    };
    Table::of(&header, OUTPUTS.iter().map(row))
}

pub(crate) fn designs(paper: &Paper) -> Result<Table> {
    let mut header = vec!["quantity".to_owned(), "paper".into()];
    let mut designs = Vec::new();
    for radar in DESIGNS {
        for method in METHODS {
            header.push(format!("{} {method}", radar.name()));
            designs.push(if_designed(paper.design_of(radar, method))?);
        }
    }
    let mut rows = Vec::new();
    let mut view = Vec::new();
    for output in OUTPUTS {
        let published = output.published(paper);
        let is_shown =
            !output.symbol.is_empty() || published.is_some() || ALSO_SHOWN.contains(&output.key);
        let published = published.unwrap_or(Cell::MISSING);
        let values: Vec<Cell> = designs.iter().map(|design| output.cell(design.as_ref())).collect();
        if is_shown {
            let labels = [output.name.into(), output.symbol.into(), published.clone()];
            view.push([&labels, &values[values.len() - METHODS.len()..]].concat());
        }
        rows.push([vec![output.name.into(), published], values].concat());
    }
    let view = Table::of(&["Quantity", "Symbol", "Paper", "As printed", "Corrected"], view)?;
    Ok(Table::of(&header, rows)?.with_view(view))
}
