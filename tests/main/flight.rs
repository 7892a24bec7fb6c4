use std::collections::HashMap;
use std::ops::Range;

use ndarray::Array2;
use pencilbeam::experiment::Errors;
use pencilbeam::flight::{Flight, Length};
use pencilbeam::prelude::*;
use pencilbeam::retrieval::MeasuredCells;
use pencilbeam::wind::{Coordinates, Position, ReadOptions};

use crate::netcdf::make;
use crate::support::*;

const RADIUS_KM: f64 = 6371.0;

fn flight(name: &str, orbits: f64) -> Flight {
    let mut flight = Flight::new(Experiment::built_in(name, Method::Corrected).unwrap());
    flight.length = Length::Orbits(orbits);
    flight
}

fn global() -> WindField {
    WindField::embedded("global").unwrap()
}

#[test]
fn the_ground_track_follows_spherical_trigonometry() {
    let orbit = flight("quikscat", 1.0).orbit().unwrap();
    for share in [0.0, 0.1, 0.25, 0.6, 3.9] {
        let (turned, tilt) = (Degrees(360.0 * share), orbit.inclination_deg);
        let seconds = share * 60.0 * orbit.period_min;
        let nadir = orbit.nadir(seconds);
        assert_near(nadir.latitude.sin(), tilt.sin() * turned.sin(), 1e-9);
        let east = Degrees::from_radians((tilt.cos() * turned.sin()).atan2(turned.cos()))
            - Degrees(seconds / 240.0);
        assert_near((nadir.longitude - east).wrapped().0, 0.0, 1e-6);
    }
}

#[test]
fn footprints_lie_at_the_beams_incidence_and_look_away_from_nadir() {
    for name in INSTRUMENTS {
        let flight = flight(name, 1.0);
        let (radar, scan) = (&flight.experiment.instrument, flight.scan().unwrap());
        for pulse in (-5000..1_000_000).step_by(997) {
            let (footprint, nadir) =
                (scan.footprint(pulse), flight.orbit().unwrap().nadir(pulse as f64 / radar.prf_hz));
            let (at, orbit_radius) = (footprint.position(), RADIUS_KM + radar.height_km);
            let arc = at.distance_km(nadir) / RADIUS_KM;
            let incidence = (orbit_radius * arc.sin()).atan2(orbit_radius * arc.cos() - RADIUS_KM);
            assert_near(
                incidence.to_degrees(),
                radar.beams()[footprint.beam].incidence_deg.0,
                1e-5,
            );
            // The navigator's formula for the course from the footprint back to nadir.
            let (gap, from, to) = (nadir.longitude - at.longitude, at.latitude, nadir.latitude);
            let back = (gap.sin() * to.cos())
                .atan2(from.cos() * to.sin() - from.sin() * to.cos() * gap.cos());
            assert_near(
                (footprint.azimuth() - Degrees::from_radians(back)).bearing().0,
                180.0,
                1e-5,
            );
        }
    }
}

/// The air turns as a solid about an axis through 30°N 40°E, at 14 m/s on its equator.
fn turning(at: Position) -> Wind {
    let (axis, east) = (Degrees(30.0), at.longitude - Degrees(40.0));
    let u = at.latitude.cos() * axis.sin() - at.latitude.sin() * axis.cos() * east.cos();
    Wind::from_components(14.0 * u, 14.0 * axis.cos() * east.sin())
}

#[test]
fn no_wind_is_retrieved_in_the_sahara() {
    let sandbox = Sandbox::new();
    let winds_there = |land: &str| {
        sandbox.run(&format!("$P fly --orbits 0.12 --node-longitude 10 {land} --out f.nc"));
        let field = WindField::read(&[sandbox.path("f.nc")], &ReadOptions::default()).unwrap();
        let cells = field.winds.indexed_iter().filter(|(at, wind)| {
            let Position { latitude, longitude } =
                field.coordinates.as_ref().unwrap().position(*at);
            wind.is_some()
                && (18.0..28.0).contains(&latitude.0)
                && (-5.0..25.0).contains(&longitude.0)
        });
        cells.count()
    };
    assert_eq!(winds_there(""), 0);
    assert!(winds_there("--land none") > 1000);
}

#[test]
fn invert_finds_the_same_ambiguities_in_a_flights_looks() {
    let sandbox = Sandbox::new();
    // The file has the instrument's variance alone.
    sandbox.run("$P fly --orbits 0.1 --node-longitude -150 --model-error 0 --looks l.csv");
    let mut options = pencilbeam::retrieval::InvertOptions::default();
    options.model_error = 0.0;
    let gmf = Gmf::named("masuko").unwrap();
    let read =
        MeasuredCells::read(sandbox.path("l.csv")).unwrap().invert_with(&gmf, &options).unwrap();
    let mut flight = flight("xband", 0.1);
    (flight.node_longitude, flight.model_error) = (Degrees(-150.0), 0.0);
    let mut flown = Vec::new();
    let collect = |stretch: &pencilbeam::flight::Stretch| {
        flown.extend(stretch.outcome.ambiguities.iter().filter(|cell| !cell.is_empty()).copied());
        Ok(())
    };
    flight.run_with(&global(), collect).unwrap();
    assert!(flown.len() > 5000 && flown.len() == read.ambiguities.len());
    for (ours, theirs) in flown.iter().zip(&read.ambiguities) {
        assert_eq!((ours.len(), ours.is_poor_fit()), (theirs.len(), theirs.is_poor_fit()));
        for (a, b) in ours.iter().zip(theirs.iter()) {
            assert_near(a.wind.speed_m_s, b.wind.speed_m_s, 0.01);
            assert_near((a.wind.from_direction - b.wind.from_direction).wrapped().0, 0.0, 0.1);
        }
    }
}

#[test]
fn the_manuals_recipe_gives_a_flights_winds_back() {
    let page = std::fs::read_to_string(in_repository("docs/method.md")).unwrap();
    let mut blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let recipe = blocks.find(|block| block.contains("--looks")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.run(&format!("set -e\n{}", recipe.replace("pencilbeam ", "$P ")));
    let [flown, inverted] = ["flight.nc", "winds.nc"].map(|name| {
        let file = netcdf::open(sandbox.path(name)).unwrap();
        let values = |name| file.variable(name).unwrap().get_values::<f64, _>(..).unwrap();
        let winds = values("retrieved_u").into_iter().zip(values("retrieved_v"));
        winds.filter(|(u, _)| u.is_finite()).collect::<Vec<_>>()
    });
    assert!(flown.len() > 40_000 && flown.len() == inverted.len());
    let share_over = |gap_m_s: f64| {
        let gaps = flown.iter().zip(&inverted).map(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1));
        gaps.filter(|&gap| gap > gap_m_s).count() as f64 / flown.len() as f64
    };
    assert!(share_over(0.1) < 0.01 && share_over(1.0) < 0.001);
}

#[test]
fn a_larger_model_error_widens_a_flights_error_bars() {
    let sandbox = Sandbox::new();
    let fly = "$P fly --orbits 0.1 --node-longitude -150 --out f.nc";
    let mean_error_bar = |flag: &str| {
        sandbox.run(&format!("{fly} {flag}"));
        let file = netcdf::open(sandbox.path("f.nc")).unwrap();
        let variable = file.variable("retrieved_speed_sd").unwrap();
        let mut bars = variable.get_values::<f64, _>(..).unwrap();
        bars.retain(|bar| bar.is_finite());
        bars.iter().sum::<f64>() / bars.len() as f64
    };
    let usual = mean_error_bar("");
    let larger = mean_error_bar("--model-error 0.2");
    assert!(larger > 1.2 * usual, "{larger} against {usual} m/s");
    sandbox.refuses(&format!("{fly} --model-error 3"), &["fraction"]);
}

#[test]
fn neither_threads_nor_a_longer_flight_change_what_is_measured() {
    let sandbox = Sandbox::new();
    let fly = |threads, orbits| {
        let json = sandbox
            .json(&format!("RAYON_NUM_THREADS={threads} $P fly --orbits {orbits} --looks l.csv"));
        (json, std::fs::read_to_string(sandbox.path("l.csv")).unwrap())
    };
    let (one, longer) = (fly(1, 1.0), fly(2, 1.2));
    assert!(fly(5, 1.0) == one && longer.1.len() > one.1.len() && longer.1.starts_with(&one.1));
    let keys = "orbit/inclination_deg orbit/period_min rows columns pulses four_view_share sea_coverage \
                input/valid_cells retrieved_cells speed/rms_m_s vector_rms_m_s background/vector_rms_m_s";
    assert!(
        keys.split_whitespace().all(|key| one.0.pointer(&format!("/{key}")).unwrap().is_number())
    );
    assert_eq!(one.0["selection"], "analysis");
}

#[test]
fn a_swath_file_holds_every_stretch() {
    let sandbox = Sandbox::new();
    let flown = sandbox.json("$P fly --orbits 0.7 --out f.nc --plot map.svg");
    assert_eq!(
        sandbox.json("$P simulate --wind f.nc")["input"]["valid_cells"],
        flown["retrieved_cells"]
    );
    assert!(std::fs::metadata(sandbox.path("map.svg")).unwrap().len() < 2_000_000);
    let file = netcdf::open(sandbox.path("f.nc")).unwrap();
    let values = |name| file.variable(name).unwrap().get_values::<f64, _>(..).unwrap();
    let (times, pulses, speeds) = (values("time"), values("pulses"), values("retrieved_speed"));
    // A row lasts 25 km / (n Re).
    assert!(
        times.len() == 1120
            && times.windows(2).all(|pair| (pair[1] - pair[0] - 3.563).abs() < 1e-3)
    );
    assert!(values("latitude").iter().all(|north| north.abs() <= 90.0));
    for (looks, speed) in pulses.chunks(4).zip(speeds) {
        assert_eq!(looks.iter().filter(|&&count| count > 0.0).count() >= 2, speed.is_finite());
    }
}

#[test]
fn a_region_that_is_missed_names_a_node_that_finds_it() {
    let sandbox = Sandbox::new();
    make(&sandbox, "w.nc", |file| {
        let file = file.axis("lat", "", &[-28.0, -32.0]).axis("lon", "", &[-122.0, -118.0]);
        file.wind(&["lat", "lon"], &[8.0; 4])
    });
    sandbox.refuses("$P fly --wind w.nc --out f.nc --looks l.csv", &["w.nc", "never crosses"]);
    assert_eq!(sandbox.files("."), ["w.nc"]);
    let hint = "$($P fly --wind w.nc 2>&1 | grep -o -e '--node-longitude [-0-9.]*')";
    let json = sandbox.json(&format!("$P fly --wind w.nc {hint}"));
    assert!(json["retrieved_cells"].as_u64().unwrap() > 500);
    assert_near(json["speed"]["bias_m_s"].as_f64().unwrap(), 0.0, 0.3);
}

#[test]
fn a_node_is_named_even_if_only_the_edge_of_a_region_can_be_reached() {
    let sandbox = Sandbox::new();
    make(&sandbox, "w.nc", |file| {
        let file = file.axis("lat", "", &[90.0, 88.0, 85.0]).axis("lon", "", &[100.0, 130.0]);
        file.wind(&["lat", "lon"], &[8.0; 6])
    });
    let fly = "$P fly --orbits 0.3 --wind w.nc";
    sandbox.run(&format!("{fly} $({fly} 2>&1 | grep -o -e '--node-longitude [-0-9.]*')"));
    sandbox.refuses("$P fly --orbits 0.1 --wind w.nc", &["latitude", "fly longer"]);
}

#[test]
fn what_cannot_be_flown_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.refuses("$P fly --wind random:8", &["no latitude and longitude"]);
    sandbox.refuses("$P fly --orbits 1001", &["1000 orbits"]);
    sandbox.refuses("$P fly --hours 0", &["one row"]);
    sandbox.refuses("$P fly --gustiness -1", &["gustiness"]);
    sandbox.refuses("$P fly --out same.png --plot same.png", &["overwrite"]);
    sandbox.refuses("ulimit -f 2000; $P fly --orbits 0.7 --out f.nc", &["f.nc", "ulimit -f"]);
    sandbox.write(
        "high.toml",
        example("instrument.toml").replace("height_km = 700", "height_km = 7000"),
    );
    sandbox.refuses("$P fly --instrument high.toml", &["high.toml"]);
    sandbox.write(
        "high.toml",
        Instrument::hy2().to_toml().unwrap().replace("prf_hz = 150", "prf_hz = 5000"),
    );
    sandbox.refuses("$P fly --instrument high.toml", &["high.toml", "overlap"]);
    assert_eq!(sandbox.files("."), ["high.toml"]);
}

#[test]
fn simulate_warns_of_a_squeezed_scene_and_takes_a_land_mask() {
    let sandbox = Sandbox::new();
    assert_says(sandbox.run("$P simulate --wind global").1, &["squeezed", "pencilbeam fly"]);
    assert!(!sandbox.run("$P simulate --wind low").1.contains("squeezed"));
    let cells = |land| {
        sandbox.json(&format!("$P simulate --wind global --land {land}"))["retrieved_cells"].clone()
    };
    assert!(cells("none") == 181 * 360 && cells("builtin").as_u64().unwrap() < 45_000);
}

#[test]
fn a_design_for_half_the_cell_gets_as_many_pulses_in_it() {
    let flown = |resolution_km: f64, cell_km: f64| {
        let mut asked = Requirements::xband();
        asked.range_resolution_km = resolution_km;
        asked.azimuth_resolution_km = resolution_km;
        let radar = Design::new(&asked, Method::Corrected).unwrap().instrument;
        let mut flight = Flight::new(Experiment::new(radar, Method::Corrected).unwrap());
        flight.length = Length::Orbits(0.03);
        flight.node_longitude = Degrees(-140.0);
        flight.cell_km = cell_km;
        let mut pulses = 0;
        let report = flight.run_with(&global(), |stretch| {
            let cells = ndarray::indices(stretch.outcome.retrieved.dim()).into_iter();
            pulses += cells.flat_map(|at| stretch.pulses(at)).sum::<u32>();
            Ok(())
        });
        let report = report.unwrap();
        (f64::from(pulses) / (report.rows * report.columns) as f64, report)
    };
    let warns = |report: &pencilbeam::flight::FlightReport| {
        report.winds.warnings.iter().any(|warning| warning.contains("footprint"))
    };
    let (usual_pulses, usual) = flown(25.0, 25.0);
    let (fine_pulses, fine) = flown(12.5, 12.5);
    assert_near(fine_pulses / usual_pulses, 1.0, 0.1);
    assert_eq!((fine.rows, fine.columns), (2 * usual.rows, 2 * usual.columns));
    assert_near(fine.sea_coverage / usual.sea_coverage, 1.0, 0.05);
    assert!(!warns(&usual) && !warns(&fine));
    assert!(warns(&flown(12.5, 25.0).1) && warns(&flown(25.0, 12.5).1));
}

#[test]
fn the_cell_size_is_named_and_checked() {
    let sandbox = Sandbox::new();
    for radar in ["multimode", "hy2", "quikscat"] {
        let (text, warnings) = sandbox.run(&format!("$P fly --orbits 0.005 --instrument {radar}"));
        assert!(text.contains("cells of 25 km") && !warnings.contains("footprint"), "{radar}");
    }
    let json = sandbox.json("$P fly --orbits 0.02 --cell-km 100");
    assert!(json["cell_km"] == 100.0 && json["columns"] == 10 && json["rows"] == 8);
    for size in ["4.9", "101", "0", "-25", "nan", "inf"] {
        sandbox.refuses(&format!("$P fly --cell-km {size}"), &["--cell-km", "from 5 to 100"]);
    }
}

#[test]
fn the_plot_shows_each_columns_error_over_the_whole_flight() {
    let field = global();
    let mut flight = flight("xband", 0.1);
    flight.cell_km = 100.0;
    let mut map = pencilbeam::paper::FlightMap::over(&field);
    let mut first_column = Vec::new();
    let report = flight.run_with(&field, |stretch| {
        let outcome = &stretch.outcome;
        let truth = outcome.truth.winds.column(0);
        first_column.push(Errors::between(&truth, &outcome.retrieved.column(0)));
        map.add(stretch);
        Ok(())
    });
    let digest = map.figure_with_swath(&report.unwrap()).digest();
    let speeds = digest.split_once("retrieved, x: ").unwrap().1.split_once("y: ").unwrap().1;
    let drawn = speeds.split_whitespace().next().unwrap().parse().unwrap();
    assert_near(Errors::pooled(first_column).speed.rms_m_s, drawn, 0.005);
}

mod slow {
    use super::*;

    #[test]
    fn orbits_and_pulses_are_those_of_an_independent_model() {
        // Inclination, period, columns, pulses an orbit, pulses beside the track, and four-view share.
        let expected: [_; INSTRUMENTS.len()] = [
            (97.49, 95.09, 40, 402e3, 4.7, 0.87),
            (97.49, 95.09, 68, 682e3, 4.5, 0.97),
            (99.32, 104.35, 70, 939e3, 6.0, 1.0),
            (98.59, 100.79, 74, 1119e3, 7.1, 1.0),
            (97.49, 95.09, 68, 682e3, 4.5, 0.97),
        ];
        for (name, (inclination, period, columns, pulses, beside, share)) in
            INSTRUMENTS.into_iter().zip(expected)
        {
            let (mut cells, mut counted) = (0.0, 0.0);
            let report = flight(name, 1.0).run_with(&global(), |stretch| {
                for (at, wind) in stretch.outcome.retrieved.indexed_iter() {
                    if wind.is_some() && stretch.outcome.cross_track_km[at.1].abs() < 25.0 {
                        (cells, counted) = (
                            cells + 1.0,
                            counted + f64::from(stretch.pulses(at).iter().sum::<u32>()),
                        );
                    }
                }
                Ok(())
            });
            let report = report.unwrap();
            assert_near(report.orbit.inclination_deg.0, inclination, 0.02);
            assert_near(report.orbit.period_min, period, 0.02);
            assert_eq!((report.rows, report.columns), (1601, columns));
            assert_near(report.pulses as f64 / pulses, 1.0, 0.03);
            assert_near(counted / cells / beside, 1.0, 0.03);
            assert_near(report.four_view_share, share, 0.03);
        }
    }

    #[test]
    fn analysis_halves_the_backgrounds_error_and_loses_to_it_in_no_column() {
        for name in INSTRUMENTS {
            let mut flight = flight(name, 1.0);
            let mut retrieved = Vec::new();
            let mut background = Vec::new();
            for seed in 1..=3 {
                flight.experiment.seed = seed;
                let flown = flight.run_with(&global(), |stretch| {
                    let outcome = &stretch.outcome;
                    let columns = outcome.cross_track_km.len();
                    retrieved.resize(columns, Vec::new());
                    background.resize(columns, Vec::new());
                    for column in 0..columns {
                        let truth = outcome.truth.winds.column(column);
                        let errors =
                            |winds: &Array2<_>| Errors::between(&truth, &winds.column(column));
                        retrieved[column].push(errors(&outcome.retrieved));
                        background[column].push(errors(&outcome.background));
                    }
                    Ok(())
                });
                flown.unwrap();
            }
            let ratio = |columns: Range<usize>| {
                let error = |all: &[Vec<Errors>]| Errors::pooled(all[columns.clone()].concat());
                error(&retrieved).vector_rms_m_s / error(&background).vector_rms_m_s
            };
            let columns = retrieved.len();
            let whole = ratio(0..columns);
            // A column that no pulse reaches is NaN, which `max` passes over.
            let worst = (0..columns).map(|column| ratio(column..column + 1)).fold(0.0, f64::max);
            println!("{name}: {whole:.2} in all, and {worst:.2} in the worst column");
            assert!(whole <= 0.5 && worst <= 1.05, "{name}: {whole}, {worst}");
        }
    }

    #[test]
    fn a_wind_about_a_tilted_axis_has_no_direction_bias_at_any_latitude() {
        let latitudes: Vec<f64> = (0..181).map(|row| 90.0 - f64::from(row)).collect();
        let longitudes: Vec<f64> = (0..360).map(f64::from).collect();
        let winds = Array2::from_shape_fn((181, 360), |(i, j)| {
            Some(turning(Position::new(latitudes[i], longitudes[j])))
        });
        let mut field = WindField::new(winds);
        field.coordinates = Some(Coordinates::Regular { latitudes, longitudes });
        let (mut flight, mut bands) = (flight("xband-wide", 2.0), HashMap::<_, Vec<Errors>>::new());
        // The background must not be what gets the direction right, and its own error is no bias.
        flight.experiment.selection = Selection::Median;
        let report = flight.run_with(&field, |stretch| {
            for (at, wind) in stretch.outcome.retrieved.indexed_iter() {
                let position = stretch.outcome.truth.coordinates.as_ref().unwrap().position(at);
                let truth = turning(position);
                let is_ascending = !(400..1200).contains(&((stretch.rows.start + at.0) % 1601));
                let band = bands
                    .entry(((position.latitude.0 / 15.0).floor() as i32, is_ascending))
                    .or_default();
                if truth.speed_m_s > 6.0 {
                    band.push(Errors::between(&ndarray::arr0(Some(truth)), &ndarray::arr0(*wind)));
                }
            }
            Ok(())
        });
        assert!(report.unwrap().sea_coverage > 0.15);
        assert_eq!(bands.len(), 24);
        for (band, errors) in bands {
            let errors = Errors::pooled(errors);
            let bias = errors.direction.bias_deg.0;
            assert!(
                errors.cells() > 1000 && bias.abs() < 1.5,
                "{band:?}: {bias} in {}",
                errors.cells()
            );
        }
    }
}
