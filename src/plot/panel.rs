//! What a figure is made of.

use super::chart::Series;
use super::{Axis, Chart, Diagram, Map};

/// In points.
const TALLEST_CHART: f64 = 260.0;

/// A [`Chart`] or a [`Map`], converted with `into()`.
#[derive(Debug, Clone)]
pub struct Panel(pub(super) Kind);

#[derive(Debug, Clone)]
pub(super) enum Kind {
    Chart(Box<Chart>),
    Map(Box<Map>),
    Diagram(Diagram),
}

impl From<Chart> for Panel {
    fn from(chart: Chart) -> Self {
        Self(Kind::Chart(Box::new(chart)))
    }
}

impl From<Map> for Panel {
    fn from(map: Map) -> Self {
        Self(Kind::Map(Box::new(map)))
    }
}

impl From<Diagram> for Panel {
    fn from(diagram: Diagram) -> Self {
        Self(Kind::Diagram(diagram))
    }
}

impl Kind {
    pub(super) fn title(&self) -> &str {
        match self {
            Self::Chart(chart) => &chart.title,
            Self::Map(map) => &map.title,
            Self::Diagram(diagram) => &diagram.title,
        }
    }

    pub(super) fn axes(&self) -> Option<[Axis; 2]> {
        match self {
            Self::Chart(chart) => Some(chart.axes()),
            Self::Map(map) => Some(map.axes.clone()),
            Self::Diagram(_) => None,
        }
    }

    pub(super) fn map(&self) -> Option<&Map> {
        match self {
            Self::Map(map) => Some(map),
            _ => None,
        }
    }

    /// What it adds to the legend.
    pub(super) fn keys(&self) -> Vec<&Series> {
        match self {
            Self::Chart(chart) => chart.series.iter().collect(),
            Self::Map(map) => map.marks.iter().map(|marks| &marks.key).collect(),
            Self::Diagram(_) => Vec::new(),
        }
    }

    pub(super) fn height(&self, width: f64) -> f64 {
        match self {
            Self::Chart(_) => (0.8 * width).min(TALLEST_CHART),
            Self::Map(map) => {
                let aspect = map.values.nrows() as f64 / map.values.ncols().max(1) as f64;
                width * aspect.clamp(0.4, 1.6)
            }
            Self::Diagram(diagram) => width * diagram.height / 100.0,
        }
    }
}
