mod background;
mod choice;
mod coordinates;
mod height;
mod hints;
mod ice;
mod inverted;
mod land;
mod losses;
mod overpass;
mod time;
mod turned;

use std::path::{Path, PathBuf};

use netcdf::{AttributeValue, FileMut, NcTypeDescriptor, Options};
use pencilbeam::prelude::*;
use pencilbeam::wind::{Convention, Coordinates, ReadOptions};

use crate::support::*;

const GRID: [&str; 2] = ["lat", "lon"];
/// On three longitudes and two latitudes, north first.
const U: [f32; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
const V: [f32; 6] = [-1.0; 6];

pub struct Maker(FileMut);

impl Maker {
    pub fn axis(&mut self, name: &str, units: &str, values: &[f64]) -> &mut Self {
        self.0.add_dimension(name, values.len()).unwrap();
        self.add(name, &[name], &[("units", units.into())], values)
    }

    fn grid(&mut self) -> &mut Self {
        self.axis("lat", "degrees_north", &[11.0, 10.0]).axis(
            "lon",
            "degrees_east",
            &[20.0, 21.0, 22.0],
        )
    }

    fn add<T: NcTypeDescriptor>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        attributes: &[(&str, AttributeValue)],
        values: &[T],
    ) -> &mut Self {
        let mut variable = self.0.add_variable::<T>(name, dimensions).unwrap();
        for (key, value) in attributes {
            variable.put_attribute(key, value.clone()).unwrap();
        }
        if !values.is_empty() {
            self.0.enddef().unwrap();
            self.0.variable_mut(name).unwrap().put_values(values, ..).unwrap();
            self.0.redef().unwrap();
        }
        self
    }

    /// Dimensions with no coordinate variable.
    fn dimensions(&mut self, dimensions: &[(&str, usize)]) -> &mut Self {
        dimensions.iter().for_each(|(name, len)| _ = self.0.add_dimension(name, *len).unwrap());
        self
    }

    /// Sets an attribute of each of the variables in `names`.
    fn set(&mut self, names: &str, key: &str, value: impl Into<AttributeValue>) -> &mut Self {
        let value = value.into();
        for name in names.split(' ') {
            self.0.variable_mut(name).unwrap().put_attribute(key, value.clone()).unwrap();
        }
        self
    }

    /// Components in m/s with these names and eastward values, and a northward one of −1.
    fn pair(&mut self, [east, north]: [&str; 2], dimensions: &[&str], u: &[f32]) -> &mut Self {
        self.add(east, dimensions, &[("units", "m s**-1".into())], u);
        self.add(north, dimensions, &[("units", "m/s".into())], &vec![-1f32; u.len()])
    }

    /// `u10` with these values, and `v10` of −1.
    pub fn wind(&mut self, dimensions: &[&str], u: &[f32]) -> &mut Self {
        self.pair(["u10", "v10"], dimensions, u)
    }
}

pub fn make(sandbox: &Sandbox, name: &str, fill: impl FnOnce(&mut Maker) -> &mut Maker) -> PathBuf {
    // Only NetCDF-4 has groups and enums, and leaves a huge, empty variable unwritten.
    let is_modern = name.starts_with("huge") || name.ends_with(".nc4");
    let format = if is_modern { Options::NETCDF4 } else { Options::_64BIT_OFFSET };
    fill(&mut Maker(netcdf::create_with(sandbox.path(name), format).unwrap()));
    sandbox.unlock(name)
}

fn read_with(
    options: impl FnOnce(&mut ReadOptions),
    fill: impl FnOnce(&mut Maker) -> &mut Maker,
) -> pencilbeam::Result<WindField> {
    let (sandbox, mut chosen) = (Sandbox::new(), ReadOptions::default());
    options(&mut chosen);
    WindField::read(&[make(&sandbox, "wind.nc", fill)], &chosen)
}

fn read(fill: impl FnOnce(&mut Maker) -> &mut Maker) -> pencilbeam::Result<WindField> {
    read_with(|_| {}, fill)
}

fn named(names: [&str; 2]) -> impl FnOnce(&mut ReadOptions) {
    move |options| options.variables = Some(names.map(String::from))
}

fn boxed(region: &str) -> impl FnOnce(&mut ReadOptions) {
    move |options| options.region = Some(region.parse().unwrap())
}

fn warnings(field: &pencilbeam::Result<WindField>) -> String {
    field.as_ref().unwrap().warnings.join("\n")
}

/// A command's output and its warnings, less the notes of what it took.
fn without_notes((output, said): (String, String)) -> (String, String) {
    (output, said.split_inclusive('\n').filter(|line| !line.starts_with("note: ")).collect())
}

fn read_path(path: &Path) -> pencilbeam::Result<WindField> {
    WindField::read(&[path], &ReadOptions::default())
}

/// The eastward components to three decimals, with 0 for a missing cell.
fn eastward(field: pencilbeam::Result<WindField>) -> Vec<f32> {
    field
        .unwrap()
        .winds
        .iter()
        .map(|wind| wind.map_or(0.0, |wind| (wind.components().0 as f32 * 1e3).round() / 1e3))
        .collect()
}

#[test]
fn any_order_of_dimensions_and_latitudes_reads_north_up() {
    assert_eq!(eastward(read(|file| file.grid().wind(&GRID, &U))), U);
    assert_eq!(
        eastward(read(|file| file.grid().wind(&["lon", "lat"], &[1.0, 4.0, 2.0, 5.0, 3.0, 6.0]))),
        U
    );
    let upside_down = read(|file| {
        file.axis("Y", "degrees_north", &[10.0, 11.0]).axis(
            "X",
            "degrees_east",
            &[22.0, 21.0, 20.0],
        );
        file.wind(&["Y", "X"], &[6.0, 5.0, 4.0, 3.0, 2.0, 1.0])
    });
    assert_eq!(eastward(upside_down), U);
    let projected = read(|file| {
        file.axis("a", "m", &[0.0, 1.0, 2.0]).axis("b", "m", &[0.0, 1.0]);
        file.add("XLAT", &["a", "b"], &[], &[10.0, 11.0, 10.1, 11.1, 10.2, 11.2]);
        file.add("XLONG", &["a", "b"], &[], &[179.0, 179.0, 180.0, 180.0, -179.0, -179.0]);
        file.wind(&["a", "b"], &[4.0, 1.0, 5.0, 2.0, 6.0, 3.0])
    });
    assert_says(projected.as_ref().unwrap().warnings.join(" "), &["relative to the grid"]);
    assert_eq!(eastward(projected), U);
}

#[test]
fn packing_fill_values_and_valid_ranges_are_honoured() {
    let packed = |attributes: &[(&str, AttributeValue)], values: [i16; 6]| {
        let scaled = [("scale_factor", "0.5".into()), ("add_offset", 1.0.into())];
        eastward(read(|file| {
            file.grid().add("u10", &GRID, &[&scaled, attributes].concat(), &values).add(
                "v10",
                &GRID,
                &[],
                &V,
            )
        }))
    };
    let gaps = [1.0, 0.0, 3.0, 0.0, 5.0, 6.0];
    assert_eq!(
        packed(&[("_FillValue", 9i16.into()), ("missing_value", "7".into())], [0, 9, 4, 7, 8, 10]),
        gaps
    );
    assert_eq!(packed(&[("valid_range", vec![0i16, 10].into())], [0, 11, 4, -1, 8, 10]), gaps);
    assert_eq!(packed(&[("valid_max", 6f32.into())], [0, 11, 4, -32767, 8, 10]), gaps);
    assert_eq!(
        eastward(read(|file| file.grid().wind(&GRID, &[1.0, f32::NAN, 3.0, -9999.0, 5.0, 6.0]))),
        gaps
    );
}

#[test]
fn units_are_converted_or_refused() {
    let with_units = |units: &str, factor: f32| {
        let units = [("units", units.into())];
        read(|file| {
            file.grid()
                .add("uwnd", &GRID, &units, &U.map(|u| u * factor))
                .add("vwnd", &GRID, &units, &V)
        })
    };
    for (units, factor) in [
        ("knots", 1.943_844),
        ("km h-1", 3.6),
        ("kilometers per hour", 3.6),
        ("Meters per second", 1.0),
        ("cm/s", 100.0),
        ("meters/seconds", 1.0),
        ("decimetres second^-1", 10.0),
        ("mi h-1", 2.236_936),
        ("international_knots", 1.943_844),
    ] {
        assert_eq!(eastward(with_units(units, factor)), U, "{units}");
    }
    assert_refused(with_units("N m-2", 1.0), &["wind.nc", "`uwnd`", "m/s"]);
}

#[test]
fn speed_and_direction_need_their_convention() {
    let polar = |described: (&str, &str), direction| {
        let described = [(described.0, described.1.into())];
        read_with(
            |options| options.direction = direction,
            |file| {
                file.grid().add("wspd", &GRID, &[], &U).add("wdir", &GRID, &described, &[270f32; 6])
            },
        )
    };
    assert_eq!(eastward(polar(("standard_name", "wind_from_direction"), None)), U);
    assert_eq!(
        eastward(polar(("long_name", "direction towards which the wind blows"), None)),
        U.map(|u| -u)
    );
    for convention in [Convention::From, Convention::To] {
        assert_eq!(convention.to_string().parse::<Convention>().unwrap(), convention);
    }
    let unstated = ("long_name", "wind direction from north");
    assert_refused(polar(unstated, None), &["`ReadOptions::direction`"]);
    assert_eq!(eastward(polar(unstated, Some(Convention::From))), U);
}

#[test]
fn the_wind_at_ten_metres_is_found_among_others() {
    let levels = read(|file| {
        file.grid()
            .axis("height", "m", &[100.0, 10.0])
            .wind(&["height", "lat", "lon"], &[[9.0; 6], U].concat())
    });
    assert_eq!(eastward(levels), U);
    let crowded = read(|file| {
        file.grid().axis("level", "hPa", &[850.0]).add("u100", &GRID, &[], &V).add(
            "v100",
            &GRID,
            &[],
            &V,
        );
        for (name, standard) in [("u", "eastward_wind"), ("v", "northward_wind")] {
            file.add(name, &["level", "lat", "lon"], &[("standard_name", standard.into())], &V);
        }
        file.wind(&GRID, &U)
    });
    assert_eq!(eastward(crowded), U);
    let described = |long_names: [&str; 2]| {
        read(|file| {
            file.grid().add("a", &GRID, &[("long_name", long_names[0].into())], &U).add(
                "b",
                &GRID,
                &[("long_name", long_names[1].into())],
                &V,
            )
        })
    };
    assert_eq!(eastward(described(["Zonal wind", "Meridional wind"])), U);
    assert_refused(
        described(["zonal wind stress", "meridional wind stress"]),
        &["no wind among lat, lon, a, b", "`ReadOptions::variables`"],
    );
    assert_refused(
        read(|file| {
            file.grid()
                .axis("level", "hPa", &[850.0, 500.0])
                .wind(&["level", "lat", "lon"], &[U, U].concat())
        }),
        &["no surface wind"],
    );
}

#[test]
fn two_winds_must_be_chosen_between() {
    fn both(file: &mut Maker) -> &mut Maker {
        file.grid().wind(&GRID, &V).add("uas", &GRID, &[], &U).add("vas", &GRID, &[], &V)
    }
    assert_refused(read(both), &["u10, v10, uas, vas", "`ReadOptions::variables`"]);
    assert_eq!(
        eastward(read_with(|options| options.variables = Some(["uas".into(), "vas".into()]), both)),
        U
    );
}

#[test]
fn components_may_come_in_two_files() {
    let sandbox = Sandbox::new();
    let u = make(&sandbox, "u.nc", |file| file.grid().add("U10M", &GRID, &[], &U));
    let v = make(&sandbox, "v.nc", |file| file.grid().add("V10M", &GRID, &[], &V));
    let moved = make(&sandbox, "w.nc", |file| {
        file.axis("lat", "", &[1.0, 0.0]).axis("lon", "", &[0.0, 1.0, 2.0]).add(
            "V10M",
            &GRID,
            &[],
            &V,
        )
    });
    assert_eq!(eastward(WindField::read(&[&v, &u], &ReadOptions::default())), U);
    assert_refused(read_path(&u), &["only part"]);
    assert_refused(WindField::read(&[u, moved], &ReadOptions::default()), &["different grids"]);
}

#[test]
fn a_time_is_chosen_by_index_or_date() {
    let at = |time: &str| {
        let interleaved: Vec<f32> = U.iter().flat_map(|&u| [9.0, u, 8.0]).collect();
        read_with(
            |options| options.time = Some(time.parse().unwrap()),
            |file| {
                file.grid()
                    .axis("when", "hours since 2020-02-28 18:00", &[0.0, 12.0, 18.0])
                    .wind(&["lat", "lon", "when"], &interleaved)
            },
        )
    };
    for time in ["1", "2020-02-29", "2020-02-29T06:00", "2020-2-29 06:00:00Z"] {
        assert_eq!(eastward(at(time)), U, "{time}");
    }
    assert_refused(at("3"), &["0 to 2"]);
    assert_refused(at("2021-01-01"), &["2020-02-28 18:00:00 to 2020-02-29 12:00:00"]);
}

#[test]
fn a_box_crosses_either_seam_in_either_convention() {
    let cut = |longitudes: &[f64], region: Option<&str>| {
        let field = read_with(
            |options| options.region = region.map(|region| region.parse().unwrap()),
            |file| {
                file.axis("lat", "degrees_north", &[0.0])
                    .axis("lon", "degrees_east", longitudes)
                    .wind(&GRID, &U[..longitudes.len()])
            },
        )?;
        let Some(Coordinates::Regular { longitudes, .. }) = field.coordinates.clone() else {
            panic!("not regular")
        };
        pencilbeam::Result::Ok((eastward(Ok(field)), longitudes))
    };
    let (positive, signed) =
        ([0.0, 60.0, 120.0, 180.0, 240.0, 300.0], [-180.0, -120.0, -60.0, 0.0, 60.0, 120.0]);
    assert_eq!(
        cut(&positive, Some("-5,5,-60,60")).unwrap(),
        (vec![6.0, 1.0, 2.0], vec![-60.0, 0.0, 60.0])
    );
    assert_eq!(cut(&positive, Some("-5,5,290,10")).unwrap().0, [6.0, 1.0]);
    assert_eq!(
        cut(&signed, Some("-5,5,120,-120")).unwrap(),
        (vec![6.0, 1.0, 2.0], vec![120.0, 180.0, 240.0])
    );
    assert_eq!(cut(&signed, Some("-90,90,-180,180")).unwrap().0, U);
    assert_eq!(
        cut(&[-179.0, 179.0, 180.0], None).unwrap(),
        (vec![2.0, 3.0, 1.0], vec![179.0, 180.0, 181.0])
    );
    assert_refused(cut(&signed, Some("10,20,0,10")), &["no cell lies in the box"]);
}

#[test]
fn land_is_skipped_where_the_file_shows_it() {
    let land = |name, values: [f32; 6]| {
        read(|file| file.grid().wind(&GRID, &U).add(name, &GRID, &[], &values)).unwrap()
    };
    for field in [
        land("lsm", [0.9, 0.0, 0.2, 0.0, 0.0, 0.0]),
        land("sst", [f32::NAN, 290.0, 290.0, 290.0, 290.0, 290.0]),
    ] {
        let report =
            Experiment::built_in("hy2", Method::Corrected).unwrap().run(&field).unwrap().report();
        assert_eq!(
            (report.input.valid_cells, report.retrieved_cells, field.warnings.len()),
            (6, 5, 0)
        );
    }
    assert_says(&land("t2m", V).warnings[0], &["no land mask"]);
}

#[test]
fn what_is_not_a_whole_netcdf_file_is_named() {
    let sandbox = Sandbox::new();
    let impostors: [(&[u8], &str); 7] = [
        (b"\x0e\x03\x13\x01", "HDF4"),
        (b"\xfd7zXZ\0", "unxz"),
        (b"netcdf x { u10:GRIB_name = 1 }", "ncgen"),
        (b"PK\x03\x04 and more", "unzip"),
        (b"GRIB\0\0\0\x02", "x.nc' wind10m.grib && grib_to_netcdf"),
        (b"\n<!DOCTYPE html><html>", "HTML"),
        (b"", "empty"),
    ];
    for (bytes, word) in impostors {
        assert_refused(read_path(&sandbox.write("x.nc", bytes)), &["x.nc", word]);
    }
    for format in [Options::empty(), Options::_64BIT_OFFSET, Options::_64BIT_DATA, Options::NETCDF4]
    {
        let path = sandbox.path("whole.nc");
        let mut file = netcdf::create_with(&path, format).unwrap();
        file.add_unlimited_dimension("time").unwrap();
        file.add_dimension("x", 6).unwrap();
        ["u", "v"]
            .into_iter()
            .for_each(|name| drop(file.add_variable::<f32>(name, &["time", "x"]).unwrap()));
        file.enddef().ok();
        for (name, time) in [("u", 0), ("v", 0), ("u", 1), ("v", 1)] {
            file.variable_mut(name).unwrap().put_values(&U, (time, ..)).unwrap();
        }
        drop(file);
        assert_eq!(eastward(read_path(&path)), U);
        let bytes = std::fs::read(&path).unwrap();
        if bytes.starts_with(b"\x89HDF") {
            let spoilt = [&bytes[..48], &vec![0; bytes.len() - 48]].concat();
            assert_refused(read_path(&sandbox.write("spoilt.nc", spoilt)), &["full length"]);
        }
        for keep in [bytes.len() - 1, 40] {
            assert_refused(
                read_path(&sandbox.write("cut.nc", &bytes[..keep])),
                &["cut.nc", "truncated"],
            );
        }
    }
}

#[test]
fn a_result_file_holds_the_run_and_reads_back_as_its_retrieved_wind() {
    let sandbox = Sandbox::new();
    let experiment = Experiment::built_in("hy2", Method::Corrected).unwrap();
    let gappy =
        read(|file| file.grid().wind(&GRID, &[f32::NAN, 6.0, 7.0, 8.0, 9.0, 10.0])).unwrap();
    for field in [gappy, WindField::random(9.0, 1, 0)] {
        let outcome = experiment.run(&field).unwrap();
        outcome.write_netcdf(sandbox.path("result.nc"), "a test").unwrap();
        let back = read_path(&sandbox.unlock("result.nc")).unwrap();
        let errors = pencilbeam::experiment::Errors::between(&outcome.retrieved, &back.winds);
        assert!(errors.speed.rms_m_s < 1e-5 && errors.direction.rms_deg.0 < 1e-4);
        assert_eq!(
            (errors.cells(), back.coordinates),
            (field.winds.iter().flatten().count(), field.coordinates)
        );

        let file = netcdf::open(sandbox.path("result.nc")).unwrap();
        let AttributeValue::Str(radar) =
            file.attribute("instrument_toml").unwrap().value().unwrap()
        else {
            panic!("not text")
        };
        assert_eq!(Instrument::from_toml(&radar).unwrap(), experiment.instrument);
        let stored = |name, index: [usize; 3]| {
            file.variable(name).unwrap().get_value::<f32, _>(index).unwrap()
        };
        assert_eq!(stored("sigma0", [2, 1, 0]), outcome.looks((1, 0))[2].sigma0 as f32);
        assert_eq!(
            stored("ambiguity_speed", [1, 0, 2]),
            outcome.ambiguities[(0, 2)][1].wind.speed_m_s as f32
        );
    }
}

#[test]
fn a_result_of_format_version_1_still_opens() {
    let field = read_path(&in_repository("tests/stored/result-v1.nc")).unwrap();
    assert_eq!(field.winds.iter().flatten().count(), 25);
    assert_near(field.winds[(0, 0)].unwrap().speed_m_s, 9.13, 1e-3);
}
