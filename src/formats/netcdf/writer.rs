//! Winds and their like in a CF-1.8 file, which may take its rows a stretch at a time.

use std::ops::Range;

use netcdf::{AttributeValue, FileMut, NcTypeDescriptor, VariableMut};

use crate::retrieval::{Ambiguity, Uncertainty};
use crate::wind::Wind;

/// The length of the dimensions `rank` and `look`.
pub(super) const FOUR: usize = 4;
/// Cells that are compressed together.
const CHUNK: usize = 250_000;

pub(super) const NORTH: [(&str, &str); 3] =
    [("standard_name", "latitude"), ("long_name", "latitude"), ("units", "degrees_north")];
pub(super) const EAST: [(&str, &str); 3] =
    [("standard_name", "longitude"), ("long_name", "longitude"), ("units", "degrees_east")];

pub(super) type Written = netcdf::Result<()>;
type Attributes<'a> = &'a [(&'a str, &'a str)];

pub(super) struct Writer<'a> {
    pub(super) file: &'a mut FileMut,
    /// The file's rows that are being filled.
    pub(super) rows: Range<usize>,
    pub(super) columns: usize,
    /// The dimensions of rows and columns, or the one of a list of cells, which is one column.
    pub(super) grid: &'static [&'static str],
    /// The `coordinates` attribute of a variable on the grid, if it needs one.
    pub(super) auxiliary: Option<&'a str>,
}

impl Writer<'_> {
    pub(super) fn add<T: NcTypeDescriptor>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        attributes: Attributes,
    ) -> netcdf::Result<VariableMut<'_>> {
        let mut variable = self.file.add_variable::<T>(name, dimensions)?;
        for &(key, value) in attributes {
            variable.put_attribute(key, value)?;
        }
        Ok(variable)
    }

    /// Fills these rows of a variable on the grid. The first rows define it, and `define` adds to
    /// that.
    pub(super) fn put<T: NcTypeDescriptor + Copy>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        attributes: Attributes,
        define: impl FnOnce(&mut VariableMut) -> Written,
        values: impl Iterator<Item = T>,
    ) -> Written {
        let grid = self.grid;
        let columns = self.columns;
        let extent = |name: &&str| match *name {
            name if name == grid[0] => self.rows.clone(),
            name if grid.contains(&name) => 0..columns,
            _ => 0..FOUR,
        };
        let extents: Vec<Range<usize>> = dimensions.iter().map(extent).collect();
        if self.rows.start == 0 {
            let mut chunk: Vec<usize> = extents.iter().map(Range::len).collect();
            let row_axis = usize::from(dimensions[0] != grid[0]);
            chunk[..row_axis].fill(1);
            chunk[row_axis] = chunk[row_axis].min(CHUNK.div_ceil(columns));
            let auxiliary = self.auxiliary.filter(|names| !names.split(' ').any(|own| own == name));
            let attributes =
                [attributes, auxiliary.map(|names| ("coordinates", names)).as_slice()].concat();
            let mut variable = self.add::<T>(name, dimensions, &attributes)?;
            variable.set_chunking(&chunk)?;
            variable.set_compression(1, true)?;
            define(&mut variable)?;
        }
        let mut variable = self.file.variable_mut(name).ok_or("a variable is missing")?;
        variable.put_values(&values.collect::<Vec<_>>(), extents.as_slice())
    }

    /// A variable on the grid, after a `leading` dimension if it has one. NaN is missing.
    pub(super) fn field(
        &mut self,
        name: &str,
        leading: &[&str],
        attributes: Attributes,
        values: impl Iterator<Item = f64>,
    ) -> Written {
        let dimensions = [leading, self.grid].concat();
        let values = values.map(|value| value as f32);
        let define = |variable: &mut VariableMut| variable.set_fill_value(f32::NAN);
        self.put(name, &dimensions, attributes, define, values)
    }

    /// The coordinate `row` or `column` of a swath.
    pub(super) fn numbering(&mut self, name: &str, numbers: &[i32]) -> Written {
        let long_name = format!("{name} of the swath");
        let attributes = [("long_name", long_name.as_str()), ("units", "1")];
        self.add::<i32>(name, &[name], &attributes)?.put_values(numbers, ..)
    }

    pub(super) fn ranks(&mut self) -> Written {
        let attributes = [("long_name", "rank of the ambiguity"), ("units", "1")];
        self.add::<i32>("rank", &["rank"], &attributes)?.put_values(&[1, 2, 3, 4], ..)
    }

    /// Only the retrieved wind has CF's standard names, so that a reader finds one wind.
    pub(super) fn wind(
        &mut self,
        kind: &str,
        winds: impl Iterator<Item = Option<Wind>> + Clone,
    ) -> Written {
        type Part = (&'static str, &'static str, &'static str, fn(Wind) -> f64);
        let parts: [Part; 4] = [
            ("u", "eastward_wind", "m s-1", |wind| wind.components().0),
            ("v", "northward_wind", "m s-1", |wind| wind.components().1),
            ("speed", "wind_speed", "m s-1", |wind| wind.speed_m_s),
            ("from_direction", "wind_from_direction", "degree", |wind| wind.from_direction.0),
        ];
        for (part, standard, units, value) in parts {
            let long_name = format!("{kind} {} at 10 m", standard.replace('_', " "));
            let attributes =
                [("long_name", long_name.as_str()), ("units", units), ("standard_name", standard)];
            let attributes = &attributes[..if kind == "retrieved" { 3 } else { 2 }];
            let values = winds.clone().map(|wind| wind.map_or(f64::NAN, value));
            self.field(&format!("{kind}_{part}"), &[], attributes, values)?;
        }
        Ok(())
    }

    /// The error bars, as ancillary variables of the retrieved wind.
    pub(super) fn uncertainties(
        &mut self,
        cells: impl Iterator<Item = Option<Uncertainty>> + Clone,
    ) -> Written {
        type Part = (&'static str, &'static str, fn(Uncertainty) -> f64);
        let parts: [Part; 2] = [
            ("speed", "m s-1", |spread| spread.speed_sd_m_s),
            ("from_direction", "degree", |spread| spread.direction_sd.0),
        ];
        for (part, units, value) in parts {
            let name = format!("retrieved_{part}_sd");
            let long_name = format!("standard deviation of retrieved_{part}, from the posterior");
            let standard_name = format!("wind_{part} standard_error");
            let attributes =
                [("long_name", &*long_name), ("units", units), ("standard_name", &standard_name)];
            let values = cells.clone().map(|cell| cell.map_or(f64::NAN, value));
            self.field(&name, &[], &attributes, values)?;
            if self.rows.start == 0 {
                self.add_ancillary(&format!("retrieved_{part}"), &name)?;
            }
        }
        Ok(())
    }

    /// Lists `ancillary` among the variables that qualify another.
    pub(super) fn add_ancillary(&mut self, variable: &str, ancillary: &str) -> Written {
        const KEY: &str = "ancillary_variables";
        let mut variable = self.file.variable_mut(variable).ok_or("a variable is missing")?;
        let names = match variable.attribute_value(KEY) {
            Some(Ok(AttributeValue::Str(earlier))) => format!("{earlier} {ancillary}"),
            _ => ancillary.into(),
        };
        variable.put_attribute(KEY, names).map(drop)
    }

    pub(super) fn ambiguities<'c>(
        &mut self,
        cells: impl Iterator<Item = &'c [Ambiguity]> + Clone,
    ) -> Written {
        type Part = (&'static str, &'static str, fn(&Ambiguity) -> f64);
        let parts: [Part; 4] = [
            ("speed", "m s-1", |ambiguity| ambiguity.wind.speed_m_s),
            ("from_direction", "degree", |ambiguity| ambiguity.wind.from_direction.0),
            ("cost", "1", |ambiguity| ambiguity.cost),
            ("probability", "1", |ambiguity| ambiguity.probability),
        ];
        for (part, units, value) in parts {
            let long_name = format!("{} of the ambiguity", part.replace('_', " "));
            let values = (0..FOUR).flat_map(|rank| {
                cells.clone().map(move |cell| cell.get(rank).map_or(f64::NAN, value))
            });
            let attributes = [("long_name", long_name.as_str()), ("units", units)];
            self.field(&format!("ambiguity_{part}"), &["rank"], &attributes, values)?;
        }
        Ok(())
    }
}
