//! Winds along a turned grid. The true wind is the same everywhere, and each projection's own
//! formula for its convergence gives the components that a model would store.

use super::*;

const EAST: f64 = 3.0;
const NORTH: f64 = 4.0;
const EARTH_KM: f64 = 6371.0;
const STEP_KM: f64 = 20.0;
const XI_FROM_EAST: &str = "angle between XI-axis and EAST";
const PLANE: [&str; 2] = ["y", "x"];

#[derive(Clone, Copy)]
struct Point {
    latitude: f64,
    longitude: f64,
    /// Of the x axis, in radians anticlockwise from east.
    angle: f64,
}

/// Lambert's conformal cone that touches `parallel`, by Snyder's inverse formulas. At ±90° it is
/// the polar stereographic projection. `centre` is the grid's middle, in km from the cone's apex.
#[derive(Clone, Copy)]
struct Cone {
    parallel: f64,
    meridian: f64,
    centre: [f64; 2],
}

/// Turned by about 20°, on the date line.
const PACIFIC: Cone = Cone { parallel: 50.0, meridian: -154.0, centre: [-1820.0, -5030.0] };
const AROUND_POLE: Cone = Cone { parallel: 90.0, meridian: -45.0, centre: [3.0, 5.0] };
/// Upside down, beyond the South Pole.
const ROSS_SEA: Cone = Cone { parallel: -90.0, meridian: 0.0, centre: [100.0, -1500.0] };

impl Cone {
    fn at(self, column: usize, row: usize) -> Point {
        let x = self.centre[0] + STEP_KM * (column as f64 - 3.0);
        let y = self.centre[1] + STEP_KM * (row as f64 - 2.0);
        let side = self.parallel.signum();
        let touching = self.parallel.abs().to_radians();
        let n = touching.sin();
        let half_colatitude = (90.0 - self.parallel.abs()).to_radians() / 2.0;
        let f = if n == 1.0 { 2.0 } else { touching.cos() / half_colatitude.tan().powf(n) / n };
        let colatitude = 2.0 * (x.hypot(y) / (EARTH_KM * f)).powf(1.0 / n).atan();
        let theta = x.atan2(-side * y);
        Point {
            latitude: side * (90.0 - colatitude.to_degrees()),
            longitude: Degrees(self.meridian + theta.to_degrees() / n).wrapped().0,
            angle: -side * theta,
        }
    }
}

/// How the 7 columns and 5 rows are stored.
#[derive(Clone, Copy, Debug, Default)]
struct Order {
    x_first: bool,
    x_falls: bool,
    y_falls: bool,
    has_axes: bool,
}

struct Model {
    order: Order,
    points: Vec<Point>,
}

impl Model {
    fn new(cone: Cone, order: Order) -> Self {
        let point = |i: usize| {
            let (column, row) = if order.x_first { (i / 5, i % 5) } else { (i % 7, i / 7) };
            let column = if order.x_falls { 6 - column } else { column };
            cone.at(column, if order.y_falls { 4 - row } else { row })
        };
        Self { order, points: (0..35).map(point).collect() }
    }

    fn add(&self, file: &mut Maker, name: &str, units: &str, value: impl Fn(&Point) -> f64) {
        let plane = if self.order.x_first { ["x", "y"] } else { PLANE };
        let values: Vec<f64> = self.points.iter().map(value).collect();
        file.add(name, &plane, &[("units", units.into())], &values);
    }

    fn add_dimensions(&self, file: &mut Maker) {
        for (name, len, falls) in [("x", 7, self.order.x_falls), ("y", 5, self.order.y_falls)] {
            let step = if falls { -STEP_KM } else { STEP_KM };
            let values: Vec<f64> = (0..len).map(|i| step * i as f64).collect();
            match self.order.has_axes {
                true => file.axis(name, "km", &values),
                false => file.dimensions(&[(name, len)]),
            };
        }
    }

    fn add_positions(&self, file: &mut Maker) {
        self.add(file, "lat", "degrees_north", |at| at.latitude);
        self.add(file, "lon", "degrees_east", |at| at.longitude);
    }

    fn add_wind(&self, file: &mut Maker) {
        self.add(file, "u10", "m/s", |at| EAST * at.angle.cos() + NORTH * at.angle.sin());
        self.add(file, "v10", "m/s", |at| NORTH * at.angle.cos() - EAST * at.angle.sin());
    }

    fn fill<'a>(&self, file: &'a mut Maker) -> &'a mut Maker {
        self.add_dimensions(file);
        self.add_positions(file);
        self.add_wind(file);
        file
    }
}

fn as_x_and_y(file: &mut Maker) -> &mut Maker {
    file.set("u10", "standard_name", "x_wind").set("v10", "standard_name", "y_wind")
}

/// The largest distance from the true wind, m/s.
fn worst_error(field: &pencilbeam::Result<WindField>) -> f64 {
    let winds = field.as_ref().unwrap().winds.iter().flatten();
    winds
        .map(|wind| wind.components())
        .map(|(u, v)| (u - EAST).hypot(v - NORTH))
        .fold(0.0, f64::max)
}

#[track_caller]
fn assert_true_and_quiet(field: &pencilbeam::Result<WindField>, case: impl std::fmt::Debug) {
    assert!(worst_error(field) < 0.005, "{case:?}: {} m/s off", worst_error(field));
    assert!(!warnings(field).contains("relative to the grid"), "{case:?}: {}", warnings(field));
}

#[test]
fn positions_give_the_angle_however_the_axes_are_stored() {
    for cone in [PACIFIC, AROUND_POLE, ROSS_SEA] {
        for bits in 0..8 {
            let [x_first, x_falls, y_falls] = [1, 2, 4].map(|bit| bits & bit != 0);
            let order = Order { x_first, x_falls, y_falls, has_axes: true };
            let field = read(|file| as_x_and_y(Model::new(cone, order).fill(file)));
            assert_true_and_quiet(&field, (cone.parallel, order));
        }
        let field = read(|file| as_x_and_y(Model::new(cone, Order::default()).fill(file)));
        assert_true_and_quiet(&field, cone.parallel);
    }
}

#[test]
fn without_coordinates_only_a_reversed_x_is_a_guess() {
    let stored = |order| read(|file| as_x_and_y(Model::new(PACIFIC, order).fill(file)));
    assert_true_and_quiet(&stored(Order { y_falls: true, ..Order::default() }), "north first");
    assert_true_and_quiet(&stored(Order { x_first: true, ..Order::default() }), "x first");
    let reversed = stored(Order { x_falls: true, ..Order::default() });
    assert!(worst_error(&reversed) < 0.005);
    assert_says(warnings(&reversed), &["guessed"]);
}

#[test]
fn a_y_axis_that_points_south_is_followed() {
    let model = Model::new(PACIFIC, Order { y_falls: true, ..Order::default() });
    let field = read(|file| {
        file.axis("x", "km", &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        file.axis("y", "km", &[0.0, 1.0, 2.0, 3.0, 4.0]);
        model.add_positions(file);
        model.add(file, "u10", "m/s", |at| EAST * at.angle.cos() + NORTH * at.angle.sin());
        model.add(file, "v10", "m/s", |at| EAST * at.angle.sin() - NORTH * at.angle.cos());
        as_x_and_y(file)
    });
    assert_true_and_quiet(&field, "left-handed");
}

#[test]
fn a_box_of_one_cell_is_turned_by_its_neighbours() {
    let Point { latitude, longitude, .. } = PACIFIC.at(5, 1);
    let region = [latitude - 0.01, latitude + 0.01, longitude - 0.01, longitude + 0.01];
    let field = read_with(boxed(&region.map(|edge| edge.to_string()).join(",")), |file| {
        as_x_and_y(Model::new(PACIFIC, Order::default()).fill(file))
    });
    assert_eq!(field.as_ref().unwrap().winds.len(), 1);
    assert_true_and_quiet(&field, "box");
}

#[test]
fn flags_and_words_say_whether_to_turn() {
    let model = Model::new(PACIFIC, Order::default());
    let cases: [(&str, AttributeValue, bool); 12] = [
        ("GRIB_uvRelativeToGrid", 1i32.into(), true),
        ("GRIB_uvRelativeToGrid", "1".into(), true),
        ("GRIB_uvRelativeToGrid", 0i32.into(), false),
        ("GRIB_resolutionAndComponentFlags", 56i32.into(), true),
        ("GRIB_resolutionAndComponentFlags", 48i32.into(), false),
        ("GRIB_VectorComponentFlag", "gridRelative".into(), true),
        ("GRIB_VectorComponentFlag", "easterlyNortherlyRelative".into(), false),
        ("long_name", "wind relative to the model grid".into(), true),
        ("long_name", "wind, earth-relative and not grid-relative".into(), false),
        ("comment", "Grid-relative".into(), true),
        ("comment", "computed from the grid-relative wind".into(), false),
        ("standard_name", "grid_eastward_wind".into(), true),
    ];
    for (attribute, value, follows_grid) in cases {
        let case = format!("{attribute} = {value:?}");
        let field = read(|file| {
            model.fill(file).set("u10", "standard_name", "eastward_wind");
            file.set("u10", attribute, value)
        });
        // Left as stored, a wind of 5 m/s on this grid is about 1.7 m/s off.
        assert_eq!(worst_error(&field) < 0.005, follows_grid, "{case}");
        assert!(!warnings(&field).contains("relative to the grid"), "{case}");
    }
    let on_mapping = read(|file| {
        model.fill(file).set("u10 v10", "grid_mapping", "cone").add::<i32>("cone", &[], &[], &[]);
        file.set("cone", "grid_mapping_name", "lambert_conformal_conic");
        file.set("cone", "GRIB_param_Winds", "Relative")
    });
    assert_true_and_quiet(&on_mapping, "netCDF-Java");
}

#[test]
fn a_wind_from_grib_with_no_flag_may_follow_a_turned_grid_whatever_its_standard_name() {
    fn as_true(file: &mut Maker) -> &mut Maker {
        file.set("u10", "standard_name", "eastward_wind");
        file.set("v10", "standard_name", "northward_wind")
    }
    let model = Model::new(PACIFIC, Order::default());
    let is_doubted = |mark: &dyn Fn(&mut Maker)| {
        let field = read(|file| {
            mark(as_true(model.fill(file)));
            file
        });
        assert!(worst_error(&field) > 1.0, "a doubt must turn nothing");
        warnings(&field).contains("may be relative to the grid")
    };
    let by_cfgrib = |file: &mut Maker| _ = file.set("u10 v10", "GRIB_gridType", "lambert");
    assert!(is_doubted(&by_cfgrib));
    assert!(is_doubted(&|file| _ = file.set("u10 v10", "param", "2.2.0")));
    assert!(is_doubted(&|file| _ = file.0.add_attribute("History", "created by wgrib2").unwrap()));
    assert!(!is_doubted(&|_| {}));
    for (attribute, value) in [("GRIB_uvRelativeToGrid", "0"), ("long_name", "earth-relative")] {
        assert!(!is_doubted(&|file| by_cfgrib(file.set("u10 v10", attribute, value))));
    }
    let upright =
        read(|file| as_true(file.grid().wind(&GRID, &U)).set("u10", "GRIB_gridType", "regular_ll"));
    assert!(!warnings(&upright).contains("relative to the grid"));
}

#[test]
fn wrf_and_roms_are_known_by_what_they_store() {
    let model = Model::new(PACIFIC, Order { x_first: true, y_falls: true, ..Order::default() });
    let without_positions = |add_angle: &dyn Fn(&mut Maker)| {
        read(|file| {
            model.add_dimensions(file);
            model.add_wind(file);
            add_angle(file);
            file
        })
    };
    let wrf = without_positions(&|file| {
        model.add(file, "SINALPHA", "", |at| at.angle.sin());
        model.add(file, "COSALPHA", "", |at| at.angle.cos());
    });
    assert_true_and_quiet(&wrf, "SINALPHA");
    for (units, size) in [("radians", 1.0), ("degrees", 1f64.to_degrees())] {
        let roms = without_positions(&|file| {
            model.add(file, "angle", units, |at| at.angle * size);
            file.set("angle", "long_name", XI_FROM_EAST);
        });
        assert_true_and_quiet(&roms, units);
    }
    let gappy = read(|file| {
        let east_only = |at: &Point| if at.longitude > 0.0 { at.angle } else { f64::NAN };
        model.add(model.fill(file), "angle", "radians", east_only);
        file.set("angle", "long_name", XI_FROM_EAST)
    });
    assert_true_and_quiet(&gappy, "gaps");
    let projected = |description: &str| {
        read(|file| {
            file.0.add_attribute("MAP_PROJ", 1i32).unwrap();
            model.fill(file).set("u10 v10", "description", description)
        })
    };
    assert_true_and_quiet(&projected("wind at 10 M"), "MAP_PROJ");
    assert!(worst_error(&projected("10m earth rotated wind")) > 1.0);
}

#[test]
fn a_direction_is_turned_only_if_it_says_so() {
    let model = Model::new(PACIFIC, Order::default());
    let from_true_north = Wind::from_components(EAST, NORTH).from_direction.0;
    for (north, share) in [("grid north", 1.0), ("true north", 0.0), ("north", 0.0)] {
        let field = read(|file| {
            model.add_dimensions(file);
            model.add_positions(file);
            model.add(file, "wspd", "m/s", |_| 5.0);
            model
                .add(file, "wdir", "degrees", |at| from_true_north + share * at.angle.to_degrees());
            file.set("wdir", "standard_name", "wind_from_direction");
            file.set("wdir", "long_name", format!("direction from {north}"))
        });
        assert_true_and_quiet(&field, north);
    }
}

#[test]
fn a_rotated_pole_turns_the_wind() {
    let field = read(|file| {
        file.axis("rlat", "degrees", &[0.0]).axis("rlon", "degrees", &[-90.0, 0.0, 90.0]);
        file.add("u10", &["rlat", "rlon"], &[], &[5.0; 3]);
        file.add("v10", &["rlat", "rlon"], &[], &[0.0; 3]);
        file.set("u10 v10", "grid_mapping", "pole").add::<i32>("pole", &[], &[], &[]);
        file.set("pole", "grid_mapping_name", "rotated_latitude_longitude");
        file.set("pole", "grid_north_pole_latitude", 40.0);
        as_x_and_y(file.set("pole", "grid_north_pole_longitude", -170.0))
    });
    // The grid's equator is inclined by 50°: it climbs through the true one, peaks, and descends.
    let winds = field.unwrap().winds;
    for (wind, from) in winds.iter().zip([220.0, 270.0, 320.0]) {
        assert_near(wind.unwrap().from_direction.0, from, 1e-9);
    }
}

#[test]
fn only_what_cannot_be_known_gets_a_warning() {
    let model = Model::new(PACIFIC, Order::default());
    let unmarked = read(|file| {
        model.add(model.fill(file), "angle", "degrees", |at| at.angle.to_degrees());
        file.set("angle", "long_name", "incidence angle")
    });
    assert!(worst_error(&unmarked) > 1.0);
    assert_says(warnings(&unmarked), &["may be relative to the grid"]);
    let unplaced = read(|file| {
        model.add_dimensions(file);
        model.add_wind(file);
        as_x_and_y(file)
    });
    assert_says(warnings(&unplaced), &["unknown in 35 cells"]);
    let upright = read(|file| {
        file.dimensions(&[("y", 2), ("x", 3)]).wind(&PLANE, &U);
        file.add("lat", &PLANE, &[], &[[41.0; 3], [40.0; 3]].concat());
        file.add("lon", &PLANE, &[], &[[1.0, 2.0, 3.0]; 2].concat())
    });
    let regular = read(|file| as_x_and_y(file.grid().wind(&GRID, &U)));
    for field in [upright, regular] {
        assert!(!warnings(&field).contains("grid"), "{}", warnings(&field));
        assert_eq!(eastward(field), U);
    }
}
