//! The winds of measured cells as a CF-1.8 file. `docs/formats.md` lists the variables.

use std::path::Path;

use netcdf::VariableMut;

use super::create::NewFile;
use super::result::introduce;
use super::text::put_text;
use super::writer::{EAST, FOUR, NORTH, Writer, Written};
use crate::error::Result;
use crate::memory::check_bytes;
use crate::retrieval::{InvertedCells, Quality, Selection};

/// In the order of their flag values, from 0.
const QUALITIES: [Quality; 5] =
    [Quality::Ok, Quality::PoorFit, Quality::Land, Quality::Coast, Quality::Ice];
/// The value of a flag or a rank where there is no wind.
const NONE: i8 = -1;
const AXES: [&str; 2] = ["row", "column"];
/// Cells are listed, and not gridded, where a grid would have more places than both of these allow.
const MOST_PLACES_A_CELL: usize = 20;
const FEW_PLACES: usize = 1_000_000;

/// Which cell stands where in the file.
struct Layout {
    /// The numbers of the rows and of the columns, if the cells are on a grid.
    axes: Option<[Vec<i32>; 2]>,
    /// The cell in each place, row by row.
    cells: Vec<Option<usize>>,
}

impl Layout {
    fn of(winds: &InvertedCells) -> Self {
        let list = || Self { axes: None, cells: (0..winds.names.len()).map(Some).collect() };
        Self::grid(&winds.places).unwrap_or_else(list)
    }

    /// Every row and column from the first to the last, since a tool that regrids the swath would
    /// fill a gap that was left out. If that is too sparse, those that have a cell, or else none.
    fn grid(places: &[[i64; 2]]) -> Option<Self> {
        let axis = |axis: usize| {
            let numbers = places.iter().map(|place| i32::try_from(place[axis]).ok());
            let mut numbers: Vec<i32> = numbers.collect::<Option<_>>()?;
            numbers.sort_unstable();
            numbers.dedup();
            Some(numbers).filter(|numbers| !numbers.is_empty())
        };
        let mut axes = [axis(0)?, axis(1)?];
        let most_places = FEW_PLACES.max(MOST_PLACES_A_CELL * places.len());
        let fits = |[rows, columns]: [usize; 2]| rows.saturating_mul(columns) <= most_places;
        let spans = axes.each_ref().map(|numbers| numbers[0]..=numbers[numbers.len() - 1]);
        if fits(spans.clone().map(Iterator::count)) {
            axes = spans.map(Vec::from_iter);
        } else if !fits(axes.each_ref().map(Vec::len)) {
            return None;
        }
        let mut cells = vec![None; axes[0].len() * axes[1].len()];
        for (cell, place) in places.iter().enumerate() {
            let index = |axis: usize| axes[axis].partition_point(|&at| i64::from(at) < place[axis]);
            cells[index(0) * axes[1].len() + index(1)] = Some(cell);
        }
        Some(Self { axes: Some(axes), cells })
    }

    /// The `value` of the cell in each place.
    fn each<T>(
        &self,
        value: impl Fn(usize) -> Option<T> + Clone,
    ) -> impl Iterator<Item = Option<T>> + Clone {
        self.cells.iter().map(move |&cell| value(cell?))
    }

    fn numbers(&self, value: impl Fn(usize) -> Option<f64> + Clone) -> impl Iterator<Item = f64> {
        self.each(value).map(|value| value.unwrap_or(f64::NAN))
    }
}

fn nan_is_missing(variable: &mut VariableMut) -> Written {
    variable.set_fill_value(f64::NAN)
}

impl InvertedCells {
    /// Writes the winds as CF-1.8 NetCDF: on `row` × `column` if the looks have them, and otherwise
    /// along `cell`. `history` records how they were made, such as the command line.
    pub fn write_netcdf(&self, path: impl AsRef<Path>, history: &str) -> Result<()> {
        let layout = Layout::of(self);
        let longest = self.names.iter().map(String::len).max().unwrap_or(0);
        let bytes = longest.saturating_mul(layout.cells.len());
        check_bytes(bytes, "the cells' names", "shorten the longest, or write CSV")?;
        let auxiliary = self.auxiliary_coordinates(&layout).join(" ");
        let (grid, rows, columns) = match &layout.axes {
            Some([rows, columns]) => (&AXES[..], rows.len(), columns.len()),
            None => (&["cell"][..], layout.cells.len(), 1),
        };
        let mut file = NewFile::new(path.as_ref())?;
        file.add(|file| {
            introduce(file, "Winds retrieved from measured backscatter", history)?;
            file.add_attribute("gmf", self.gmf_name.replace('\0', " "))?;
            file.add_attribute("selection", self.selection_name())?;
            file.add_attribute("model_error", self.model_error)?;
            for (name, len) in grid.iter().zip([rows, columns]).chain([(&"rank", FOUR)]) {
                file.add_dimension(name, len)?;
            }
            let auxiliary = Some(auxiliary.as_str());
            let mut writer = Writer { file, rows: 0..rows, columns, grid, auxiliary };
            self.put_places(&mut writer, &layout)?;
            self.put_coordinates(&mut writer, &layout)?;
            self.put_winds(&mut writer, &layout)
        })?;
        file.finish()
    }

    fn selection_name(&self) -> &'static str {
        match self.selection {
            None => "none: rank 1",
            Some(Selection::Closest) => "nearest the background",
            Some(selection) => selection.into(),
        }
    }

    fn has_times(&self) -> bool {
        self.times.iter().any(Option::is_some)
    }

    fn has_positions(&self) -> bool {
        self.positions.iter().any(|position| position.is_known())
    }

    fn auxiliary_coordinates(&self, layout: &Layout) -> Vec<&'static str> {
        let groups = [
            ("time", self.has_times()),
            ("latitude longitude", self.has_positions()),
            ("row column", layout.axes.is_none() && !self.places.is_empty()),
            ("cell_name", true),
        ];
        groups.into_iter().filter_map(|(names, is_there)| is_there.then_some(names)).collect()
    }

    /// The cells' rows, columns and names.
    fn put_places(&self, writer: &mut Writer, layout: &Layout) -> Written {
        for (axis, name) in AXES.into_iter().enumerate().filter(|_| !self.places.is_empty()) {
            if let Some(axes) = &layout.axes {
                writer.numbering(name, &axes[axis])?;
            } else {
                let long_name = format!("{name} of the swath");
                let attributes = [("long_name", long_name.as_str()), ("units", "1")];
                let numbers = self.places.iter().map(|place| place[axis] as f64);
                writer.put(name, writer.grid, &attributes, |_| Ok(()), numbers)?;
            }
        }
        let names = layout.each(|cell| self.names.get(cell));
        let names = names.map(|name| name.map_or("", String::as_str));
        put_text(writer, "cell_name", "name of the cell in the looks", names)
    }

    /// The cells' positions and times.
    fn put_coordinates(&self, writer: &mut Writer, layout: &Layout) -> Written {
        let grid = writer.grid;
        if self.has_positions() {
            let latitudes = layout.numbers(|cell| Some(self.positions[cell].latitude.0));
            writer.put("latitude", grid, &NORTH, nan_is_missing, latitudes)?;
            let longitudes = layout.numbers(|cell| Some(self.positions[cell].longitude.0));
            writer.put("longitude", grid, &EAST, nan_is_missing, longitudes)?;
        }
        if self.has_times() {
            let attributes = [
                ("standard_name", "time"),
                ("long_name", "time midway between the cell's first look and its last"),
                ("units", "seconds since 1970-01-01 00:00:00"),
                ("calendar", "standard"),
            ];
            let times = layout.numbers(|cell| Some(self.times[cell]? as f64));
            writer.put("time", grid, &attributes, nan_is_missing, times)?;
        }
        Ok(())
    }

    fn put_winds(&self, writer: &mut Writer, layout: &Layout) -> Written {
        writer.wind("retrieved", layout.each(|cell| *self.winds.get(cell)?))?;
        if self.selection == Some(Selection::Analysis) {
            writer.uncertainties(layout.each(|cell| *self.uncertainties.get(cell)?))?;
        }
        self.put_quality(writer, layout)?;
        writer.ranks()?;
        let found = layout.each(|cell| self.ambiguities.get(cell));
        writer.ambiguities(found.map(|found| found.map_or(&[][..], |found| found)))?;
        let Some(selected) = &self.selected else { return Ok(()) };
        let ranks = layout.each(|cell| Some((*selected.get(cell)?)? as i8 + 1));
        let attributes = [("long_name", "rank of the selected ambiguity"), ("units", "1")];
        let define = |variable: &mut VariableMut| variable.set_fill_value(NONE);
        let ranks = ranks.map(|rank| rank.unwrap_or(NONE));
        writer.put("selected_rank", writer.grid, &attributes, define, ranks)
    }

    fn put_quality(&self, writer: &mut Writer, layout: &Layout) -> Written {
        let flags = layout.each(|cell| {
            let found = self.ambiguities.get(cell).filter(|found| !found.is_empty())?;
            QUALITIES.iter().position(|&quality| quality == found.quality())
        });
        let flags = flags.map(|flag| flag.map_or(NONE, |flag| flag as i8));
        let meanings = QUALITIES.map(<&str>::from).join(" ");
        let attributes = [
            ("long_name", "quality of the wind; use only the cells that are ok"),
            ("flag_meanings", meanings.as_str()),
        ];
        let define = |variable: &mut VariableMut| {
            variable.set_fill_value(NONE)?;
            variable
                .put_attribute("flag_values", Vec::from_iter(0..QUALITIES.len() as i8))
                .map(drop)
        };
        writer.put("quality", writer.grid, &attributes, define, flags)?;
        ["u", "v", "speed", "from_direction"]
            .into_iter()
            .try_for_each(|part| writer.add_ancillary(&format!("retrieved_{part}"), "quality"))
    }
}
