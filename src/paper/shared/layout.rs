//! Where a map shows each cell.

use ndarray::Array2;

use crate::plot::{Axis, Map, Scale};
use crate::wind::land::land_share;
use crate::wind::{Coordinates, Locator, Position, Raster, Wind, WindField};

/// A grid with more rows or columns than this is thinned, since no figure could show them.
const MOST_PIXELS: usize = 1440;

/// A map's axes, and the cell in each of its pixels. A grid's cells count row by row.
pub(crate) struct Layout {
    axes: [Axis; 2],
    cells: Array2<Option<usize>>,
    has_coasts: bool,
}

/// The outer edges of an axis' cells, if they are evenly spaced.
fn even_edges(axis: &[f64]) -> Option<(f64, f64)> {
    let first = *axis.first()?;
    let last = *axis.last()?;
    let step = if axis.len() > 1 { (last - first) / (axis.len() - 1) as f64 } else { 1.0 };
    let is_even = |(i, at): (usize, &f64)| (first + step * i as f64 - at).abs() < 0.1 * step.abs();
    let half = step.abs() / 2.0;
    axis.iter().enumerate().all(is_even).then(|| (first.min(last) - half, first.max(last) + half))
}

/// The rows or the columns that some cells reach over.
struct Span {
    edge: f64,
    count: f64,
    pixels: usize,
}

impl Span {
    fn of(numbers: impl Iterator<Item = i64> + Clone) -> Option<Self> {
        let low = numbers.clone().min()?;
        let count = (numbers.max()? - low + 1) as f64;
        Some(Self { edge: low as f64 - 0.5, count, pixels: (count as usize).min(MOST_PIXELS) })
    }

    fn pixel(&self, number: i64) -> usize {
        let share = (number as f64 - self.edge) / self.count;
        ((share * self.pixels as f64) as usize).min(self.pixels - 1)
    }

    fn axis(&self, label: &str) -> Axis {
        Axis::new(label).range(self.edge, self.edge + self.count)
    }
}

impl Layout {
    fn located(
        (west, east): (f64, f64),
        (south, north): (f64, f64),
        cells: Array2<Option<usize>>,
    ) -> Self {
        let mut x = Axis::new("Longitude (°E)").range(west, east);
        let mut y = Axis::new("Latitude (°N)").range(south, north);
        if east - west > 300.0 && north - south > 120.0 {
            let every = |step: f64| (-12..=12).map(|i| step * f64::from(i)).collect::<Vec<_>>();
            (x, y) = (x.ticks(&every(60.0)), y.ticks(&every(30.0)));
        }
        Self { axes: [x, y], cells, has_coasts: true }
    }

    /// `cell` gives the cell in each pixel.
    pub(crate) fn on(raster: Raster, cell: impl Fn((usize, usize)) -> Option<usize>) -> Self {
        let Raster { north, west, step, shape } = raster;
        let east = west + step * shape.1 as f64;
        let south = north - step * shape.0 as f64;
        Self::located((west, east), (south, north), Array2::from_shape_fn(shape, cell))
    }

    /// A field at its true positions, or else by row and column.
    pub(crate) fn of(field: &WindField) -> Self {
        let (rows, columns) = field.winds.dim();
        let shape = (rows.min(MOST_PIXELS), columns.min(MOST_PIXELS));
        let cells = Array2::from_shape_fn(shape, |(i, j)| {
            Some(i * rows / shape.0 * columns + j * columns / shape.1)
        });
        if let Some(Coordinates::Regular { latitudes, longitudes }) = &field.coordinates
            && let Some((x, y)) = even_edges(longitudes).zip(even_edges(latitudes))
        {
            return Self::located(x, y, cells);
        }
        let resampled = field.coordinates.as_ref().map(|coordinates| {
            let raster = field.raster();
            let locator = Locator::new(coordinates);
            Self::on(raster, |pixel| {
                let (row, column) = locator.locate(raster.position(pixel))?;
                Some(row.round() as usize * columns + column.round() as usize % columns)
            })
        });
        resampled.filter(|layout| layout.cells.iter().any(Option::is_some)).unwrap_or_else(|| {
            let axes = [("Column", columns), ("Row", rows)]
                .map(|(label, count)| Axis::new(label).range(0.0, count as f64));
            Self { axes, cells, has_coasts: false }
        })
    }

    /// Cells in no order. Each takes the pixels that are nearest to it, up to about its own size.
    pub(crate) fn scattered(positions: &[Position]) -> Option<Self> {
        let known = || positions.iter().copied().enumerate().filter(|(_, at)| at.is_known());
        let gap = |from: Position| {
            let others = known().map(|(_, to)| from.distance_km(to));
            others.filter(|&km| km > 0.0).fold(f64::INFINITY, f64::min)
        };
        let sample = known().step_by(known().count().div_ceil(21).max(1));
        let mut gaps: Vec<f64> = sample.map(|(_, from)| gap(from)).collect();
        gaps.sort_by(f64::total_cmp);
        let raster = Raster::around(positions.iter().copied());
        let spacing = gaps.get(gaps.len() / 2)?.min(30.0 * raster.pixel_km());
        let radius = 0.75 * spacing.max(raster.pixel_km());
        let mut nearest = Array2::from_elem(raster.shape, (radius, None));
        for (cell, centre) in known() {
            for pixel in raster.near(centre, radius) {
                let distance = raster.position(pixel).distance_km(centre);
                if distance < nearest[pixel].0 {
                    nearest[pixel] = (distance, Some(cell));
                }
            }
        }
        Some(Self::on(raster, |pixel| nearest[pixel].1))
    }

    /// Cells by their rows and columns, which may lie far apart. Rows rise up the page.
    pub(crate) fn by_place(places: &[[i64; 2]]) -> Option<Self> {
        let rows = Span::of(places.iter().map(|[row, _]| *row))?;
        let columns = Span::of(places.iter().map(|[_, column]| *column))?;
        let mut cells = Array2::default((rows.pixels, columns.pixels));
        for (cell, &[row, column]) in places.iter().enumerate() {
            cells[(rows.pixels - 1 - rows.pixel(row), columns.pixel(column))] = Some(cell);
        }
        Some(Self { axes: [columns.axis("Column"), rows.axis("Row")], cells, has_coasts: false })
    }

    /// Each pixel's `value`, or the default where there is no cell.
    pub(crate) fn pixels<T: Default>(&self, value: impl Fn(usize) -> T) -> Array2<T> {
        self.cells.map(|cell| cell.map(&value).unwrap_or_default())
    }

    pub(crate) fn map(
        &self,
        title: impl Into<String>,
        scale: Scale,
        value: impl Fn(usize) -> Option<f64>,
    ) -> Map {
        let values = self.cells.map(|cell| cell.and_then(&value).unwrap_or(f64::NAN));
        let [x, y] = self.axes.clone();
        let map = Map::new(title, x, y, scale, values);
        if self.has_coasts { map.land(land_share) } else { map }
    }

    /// Speed in colour up to `fastest`, and arrows that point downwind.
    pub(crate) fn winds(
        &self,
        title: impl Into<String>,
        fastest: f64,
        wind: impl Fn(usize) -> Option<Wind>,
    ) -> Map {
        let scale = Scale::sequential("Wind speed (m/s)", 0.0, fastest);
        self.map(title, scale, |cell| Some(wind(cell)?.speed_m_s))
            .arrows(self.pixels(|cell| wind(cell).map(Wind::components)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_uneven_grid_is_drawn_at_its_true_spacing() {
        let mut field = WindField::new(Array2::default((2, 3)));
        let (latitudes, longitudes) = (vec![1.0, 0.0], vec![0.0, 0.25, 2.5]);
        field.coordinates = Some(Coordinates::Regular { latitudes, longitudes });
        let layout = Layout::of(&field);
        let width = |cell| layout.cells.iter().filter(|&&shown| shown == Some(cell)).count() as f64;
        // The middle column reaches from 0.125° to 1.375°, and the first from the margin at −0.1°.
        assert!((width(1) / width(0) - 1.25 / 0.225).abs() < 0.2);
    }
}
