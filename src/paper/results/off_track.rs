//! Table 6 again, near the track and away from it. The paper gives no look geometry, so its errors
//! may be those of either.

use crate::error::Result;
use crate::experiment::Reading;
use crate::paper::Paper;
use crate::paper::shared::{DIRECTION, METHODS, Radar, SPEED, header, if_designed};
use crate::paper::study::published::SCENES;
use crate::plot::Table;

pub(crate) fn table(paper: &Paper) -> Result<Table> {
    let [printed, corrected] =
        METHODS.map(|method| if_designed(paper.radar(Radar::Multimode, method)));
    let radars = [printed?, corrected?];
    let mut rows = Vec::new();
    for quantity in [SPEED, DIRECTION] {
        for scene in SCENES {
            let mut row = vec![quantity.name.into(), scene.name().into()];
            row.push(quantity.papers_cell(paper, Radar::Multimode, scene));
            for radar in &radars {
                for reading in [Reading::NearTrack, Reading::OffTrack] {
                    row.extend(quantity.cells(paper.errors_on(radar.as_ref(), scene, reading)?));
                }
            }
            rows.push(row);
        }
    }
    let ours = ["printed near", "printed away", "corrected near", "corrected away"];
    Table::of(&header(&["error", "scene", "paper"], &ours), rows)?.headed(&[
        ("error", "RMS error"),
        ("scene", "Scene"),
        ("paper", "Paper"),
        ("printed near", "Ours as printed, near the track"),
        ("printed away", "Ours as printed, away from it"),
        ("corrected near", "Ours corrected, near the track"),
        ("corrected away", "Ours corrected, away from it"),
    ])
}
