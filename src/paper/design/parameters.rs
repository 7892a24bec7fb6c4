//! Tables 2 and 3: what goes into the design, and what comes out.

use indexmap::IndexSet;

use super::check::Checked;
use crate::design::{Design, Requirements};
use crate::error::Result;
use crate::formats::toml::{MULTIMODE_TOML, XBAND_TOML, XBAND_WIDE_TOML};
use crate::paper::Paper;
use crate::paper::shared::{METHODS, Radar, if_designed, shown};
use crate::paper::study::outputs::{OUTPUTS, Output};
use crate::paper::study::published::Typed;
use crate::paper::study::radar::{Basis, EFFICIENCY, Origin, Resolved};
use crate::paper::study::sourced::{Setting, THE_STUDY, TYPED_FROM_THE_PAPER, sourced};
use crate::plot::{Cell, Table};

/// The designs of both tables, in the order of their columns.
const DESIGNS: [Radar; 3] = [Radar::Xband, Radar::XbandWide, Radar::Multimode];

fn inputs(
    asked: &Requirements,
    presets: &[&str],
    stated: impl Fn(&str) -> Option<&'static str>,
) -> Result<Vec<Setting>> {
    let plain = Requirements { name: String::new(), gmf: shown(&asked.gmf), ..asked.clone() };
    let mut settings = sourced(&plain, presets, &stated)?;
    // With a given power, Kp is a result.
    let shows_kp = asked.peak_power_w.is_none() || stated("kp").is_some();
    settings.retain(|setting| setting.key != "kp" || shows_kp);
    Ok(settings)
}

fn papers_inputs(radar: &Resolved) -> Result<Vec<Setting>> {
    let presets: &[&str] = match radar.basis {
        Basis::Requirements => &[XBAND_TOML],
        Basis::Radar | Basis::Multimode => &[MULTIMODE_TOML, XBAND_TOML],
    };
    inputs(&radar.asked, presets, |key| match radar.origin(key) {
        Origin::Table3 if key == EFFICIENCY => Some("from the paper's gain"),
        Origin::Table2 | Origin::Table3 => Some(TYPED_FROM_THE_PAPER),
        Origin::Basis | Origin::Settled => Some(THE_STUDY),
        Origin::Ours => None,
    })
}

pub(crate) fn requirements(paper: &Paper) -> Result<Table> {
    let study = &paper.study;
    let narrow = inputs(&study.requirements, &[XBAND_TOML], |_| None)?;
    let wide = inputs(&study.wide, &[XBAND_WIDE_TOML, XBAND_TOML], |_| None)?;
    let papers = papers_inputs(&paper.resolved)?;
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

impl Output<'_> {
    /// The table gives the spread of Doppler in per cent, and the JSON as a share.
    fn is_in_percent(self) -> bool {
        self.key == "doppler_spread"
    }

    fn cell(self, design: Option<&Design>) -> Cell {
        let scale = if self.is_in_percent() { 100.0 } else { 1.0 };
        let value = design.map(|design| scale * self.of(design)).filter(|value| !value.is_nan());
        value.map_or(Cell::MISSING, |value| Cell::significant(value, 4))
    }

    /// The paper's value, with the digits that it was given.
    fn published_cell(self, Typed { value, decimals }: Typed) -> Cell {
        match self.is_in_percent() {
            true => Cell::Number(100.0 * value, decimals.saturating_sub(2)),
            false => Cell::Number(value, decimals),
        }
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
    let study = &paper.study;
    let mut header = vec!["quantity".to_owned(), "paper".into()];
    let mut variants = Vec::new();
    for radar in DESIGNS {
        for method in METHODS {
            header.push(format!("{} {method}", radar.name()));
            if radar != Radar::Multimode {
                variants.push(if_designed(paper.design_of(radar, method))?);
            }
        }
    }
    header.extend(["ratio", "check", "note"].map(String::from));
    let mut headings = vec!["Quantity", "Symbol", "Paper", "Ours, as printed", "Ours, corrected"];
    if paper.gives_table3() {
        headings.extend(["Paper over ours as printed", "Check", "Note"]);
    }

    let [printed, corrected] = METHODS.map(|method| if_designed(paper.table3_stages(method, 0.0)));
    let own = [printed?, corrected?];
    let checker = paper.checker()?;
    let mut rows = Vec::new();
    let mut view = Vec::new();
    for output in paper.table3_rows() {
        let typed = study.published_design(output.key);
        let published = typed.map_or(Cell::MISSING, |typed| output.published_cell(typed));
        let designs = own.iter().map(|stages| Some(stages.as_ref()?.for_row(output.key)));
        let mut ours: Vec<Cell> = designs.map(|design| output.cell(design)).collect();
        let checked = checker.as_ref().map_or(Ok(None), |checker| checker.checked(output))?;
        ours.extend(match checked {
            Some(Checked { ratio, check, note, .. }) => {
                [Cell::Number(ratio, 3), check.into(), note.into()]
            }
            None => [Cell::MISSING; 3],
        });
        if !output.symbol.is_empty() || typed.is_some() || ALSO_SHOWN.contains(&output.key) {
            let labels = [output.name.into(), output.symbol.into(), published.clone()];
            view.push(labels.into_iter().chain(ours.clone()).take(headings.len()).collect());
        }
        let others = variants.iter().map(|design| output.cell(design.as_ref()));
        rows.push([output.name.into(), published].into_iter().chain(others).chain(ours).collect());
    }
    Ok(Table::of(&header, rows)?.with_view(Table::of(&headings, view)?))
}
