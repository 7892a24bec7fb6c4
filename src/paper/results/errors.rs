//! Tables 6 to 8, and the errors across the swath.

use crate::error::Result;
use crate::experiment::{Errors, Experiment, Outcome, REAL, Reading, TestScene};
use crate::method::Method;
use crate::paper::Paper;
use crate::paper::shared::{
    DIRECTION, METHODS, Radar, SPEED, TableRuns, by_column, header, if_designed, in_words, shown,
};
use crate::paper::study::published::SCENES;
use crate::plot::{Axis, Cell, Chart, Figure, Style, Table};
use crate::wind::Scene;

/// One radar with one model: the runs as printed and corrected, on each of [`SCENES`].
struct Block {
    radar: Radar,
    model: String,
    scenes: Vec<[TableRuns; 2]>,
}

impl Block {
    fn of(
        paper: &Paper,
        radar: Radar,
        model: &str,
        experiment: impl Fn(Method) -> Result<Experiment>,
    ) -> Result<Self> {
        let printed = if_designed(experiment(Method::Printed))?;
        let corrected = if_designed(experiment(Method::Corrected))?;
        let mut scenes = Vec::new();
        for scene in SCENES {
            let is_whole = Radar::PAPERS.contains(&radar) || REAL.contains(&scene);
            let count =
                if is_whole { paper.runs_on(scene) } else { paper.study.fewer_random_runs() };
            let runs = |radar: &Option<Experiment>| paper.table_runs(radar.as_ref(), scene, count);
            scenes.push([runs(&printed)?, runs(&corrected)?]);
        }
        Ok(Self { radar, model: shown(model), scenes })
    }

    /// A radar with its own model.
    fn named(paper: &Paper, radar: Radar, model: &str) -> Result<Self> {
        Self::of(paper, radar, model, |method| paper.radar(radar, method))
    }

    fn rows(&self, paper: &Paper) -> Vec<Vec<Cell>> {
        let mut rows = Vec::new();
        for quantity in [SPEED, DIRECTION] {
            for (scene, [printed, corrected]) in SCENES.into_iter().zip(&self.scenes) {
                let labels = [self.radar.name(), &self.model, quantity.name, scene.name()];
                let mut row = labels.map(Cell::from).to_vec();
                row.push(quantity.papers_cell(paper, self.radar, scene));
                for runs in [printed, corrected] {
                    row.extend(quantity.cells(runs.errors(Reading::Whole)));
                    row.extend(quantity.cells(runs.errors(Reading::NoBackground)));
                }
                let either = if printed.background().is_empty() { corrected } else { printed };
                row.extend(quantity.cells(either.background()));
                rows.push(row);
            }
        }
        rows
    }

    /// The paper's six rows, with its values beside ours.
    fn view(&self, paper: &Paper) -> Result<Table> {
        let row = |(scene, [printed, corrected]): (TestScene, &[TableRuns; 2])| {
            let mut row = vec![in_words(scene.name()).into()];
            for quantity in [SPEED, DIRECTION] {
                row.push(quantity.papers_cell(paper, self.radar, scene));
                row.extend(quantity.cells(printed.errors(Reading::Whole)));
                row.extend(quantity.cells(corrected.errors(Reading::Whole)));
            }
            row.extend(DIRECTION.cells(printed.errors(Reading::NoBackground)));
            row
        };
        let speeds = ["Speed, ours as printed (m/s)", "Speed, ours corrected (m/s)"];
        let directions = [
            "Direction, ours as printed (°)",
            "Direction, ours corrected (°)",
            "Direction, ours as printed with no background (°)",
        ];
        let headings = [
            header(&["Scene", "Speed, paper (m/s)"], &speeds),
            header(&["Direction, paper (°)"], &directions),
        ];
        Table::of(&headings.concat(), SCENES.into_iter().zip(&self.scenes).map(row))
    }
}

/// The view is that of the first block.
fn error_table(paper: &Paper, blocks: &[Block]) -> Result<Table> {
    let spread =
        ["printed nudged", "printed median", "corrected nudged", "corrected median", "background"];
    let header = header(&["instrument", "gmf", "error", "scene", "paper"], &spread);
    let table = Table::of(&header, blocks.iter().flat_map(|block| block.rows(paper)))?;
    Ok(table.with_view(blocks[0].view(paper)?))
}

pub(crate) fn xband_errors(paper: &Paper) -> Result<Table> {
    let study = &paper.study;
    let mut blocks = vec![Block::named(paper, Radar::Multimode, &paper.resolved.asked.gmf)?];
    let narrow = if_designed(paper.instrument(Radar::Xband))?;
    let serves = |model: &&str| narrow.as_ref().is_some_and(|radar| paper.can_serve(model, radar));
    for model in paper.compared_models().filter(serves) {
        let experiment = |method| paper.designed(&study.requirements, model, method);
        blocks.push(Block::of(paper, Radar::Xband, model, experiment)?);
    }
    blocks.push(Block::named(paper, Radar::XbandWide, &study.wide.gmf)?);
    error_table(paper, &blocks)
}

pub(crate) fn hy2_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, &[Block::named(paper, Radar::Hy2, &paper.references[0].gmf)?])
}

pub(crate) fn quikscat_errors(paper: &Paper) -> Result<Table> {
    error_table(paper, &[Block::named(paper, Radar::Quikscat, &paper.references[1].gmf)?])
}

pub(crate) fn headline(paper: &Paper) -> Result<Table> {
    const SCENE: TestScene = TestScene::Medium;
    let both = |runs: Vec<Errors>| [SPEED.cells(runs.clone()), DIRECTION.cells(runs)].concat();
    let mut rows = Vec::new();
    for radar in Radar::ALL {
        let mut row = vec![radar.name().into()];
        row.extend([SPEED, DIRECTION].map(|quantity| quantity.papers_cell(paper, radar, SCENE)));
        for method in METHODS {
            let experiment = if_designed(paper.radar(radar, method))?;
            row.extend(both(paper.errors_on(experiment.as_ref(), SCENE, Reading::Whole)?));
        }
        rows.push(row);
    }
    let any_radar = paper.radar(Radar::Hy2, Method::Corrected)?;
    let background =
        both(paper.table_runs(Some(&any_radar), SCENE, paper.study.seeds)?.background());
    let label = ["background alone".into(), Cell::MISSING, Cell::MISSING];
    rows.push([&label[..], &background, &background].concat());
    let spread = ["printed m/s", "printed °", "corrected m/s", "corrected °"];
    Table::of(&header(&["instrument", "paper m/s", "paper °"], &spread), rows)?.viewed(
        &[
            ("instrument", "Radar"),
            ("paper m/s", "Speed, paper (m/s)"),
            ("printed m/s", "Speed, ours as printed (m/s)"),
            ("corrected m/s", "Speed, ours corrected (m/s)"),
            ("paper °", "Direction, paper (°)"),
            ("printed °", "Direction, ours as printed (°)"),
            ("corrected °", "Direction, ours corrected (°)"),
        ],
        |row| !row.has("instrument", &[Radar::Xband.name(), Radar::XbandWide.name()]),
    )
}

pub(crate) fn cross_track(paper: &Paper) -> Result<Figure> {
    let quantities = [SPEED, DIRECTION];
    let mut charts = quantities.map(|quantity| {
        let x = Axis::new("Distance east of the track (km)");
        Chart::new(quantity.title, x, Axis::new(quantity.axis).rising_from_zero())
    });
    for radar in Radar::PAPERS {
        let Some(experiment) = if_designed(paper.radar(radar, Method::Corrected))? else {
            continue;
        };
        let inspect = |outcome: Outcome, _| (by_column(&outcome), outcome.cross_track_km);
        let (runs, distances): (Vec<_>, Vec<_>) = paper
            .testbed
            .each_outcome(&experiment, &Scene::Random(10.0), paper.study.random_runs, inspect)?
            .into_iter()
            .unzip();
        for (chart, quantity) in charts.iter_mut().zip(quantities) {
            let points = distances[0].iter().enumerate().map(|(column, &km)| {
                let pooled = Errors::pooled(runs.iter().map(|run| run[column]));
                (km, (quantity.rms)(&pooled))
            });
            chart.add(radar.label(), Style::Line, radar.colour(), points);
        }
    }
    Ok(Figure::new(2, charts))
}
