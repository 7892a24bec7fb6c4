//! Tests on outside data, in the folder `REFERENCE_DATA`: `make test-reference`.

use std::collections::HashMap;
use std::path::PathBuf;

use ndarray::Array1;
use pencilbeam::experiment::Errors;
use pencilbeam::prelude::*;
use pencilbeam::retrieval::{InvertOptions, InvertedCells, MeasuredCells, Quality};
use pencilbeam::wind::ReadOptions;

use crate::support::*;

fn data(name: &str) -> PathBuf {
    let folder = std::env::var("REFERENCE_DATA").unwrap_or("../shared/data".into());
    let path = in_repository(&folder).join(name);
    assert!(path.exists(), "{} is missing; set REFERENCE_DATA", path.display());
    path
}

fn rows(name: &str) -> Vec<Row> {
    csv_rows(&std::fs::read(data(name)).unwrap())
}

fn knmi_tables() -> Gmf {
    Gmf::load(&["vv", "hh"].map(|p| data(&format!("gmf/nscat4ds_250_73_51_{p}.dat_little_endian"))))
        .unwrap()
}

#[test]
#[ignore = "needs outside data"]
fn models_match_every_check_value() {
    let (tables, rows) = (knmi_tables(), rows("gmf/check_values.csv"));
    assert!(rows.len() >= 50);
    for row in rows {
        let number = |key: &str| row[key].parse::<f64>().unwrap();
        let gmf = if row["gmf"] == "nscat4ds" {
            tables.clone()
        } else {
            Gmf::named(&row["gmf"]).unwrap()
        };
        let (incidence, direction) =
            (Degrees(number("incidence_deg")), Degrees(number("relative_direction_deg")));
        let sigma0 = gmf.sigma0(
            row["polarization"].parse().unwrap(),
            incidence,
            number("speed_m_s"),
            direction,
        );
        assert_near(sigma0 / number("sigma0"), 1.0, 1e-5);
    }
}

#[test]
#[ignore = "needs outside data"]
fn the_ku_fit_is_within_a_tenth_of_a_decibel_of_the_tables() {
    let (tables, fit) = (knmi_tables(), Gmf::named("nscat4ds").unwrap());
    for polarization in [Polarization::VV, Polarization::HH] {
        let misfit = ndarray::Array3::from_shape_fn((25, 73, 146), |(k, j, i)| {
            let at = |gmf: &Gmf| {
                gmf.sigma0(
                    polarization,
                    Degrees(36.0 + k as f64),
                    1.0 + 0.2 * i as f64,
                    Degrees(2.5 * j as f64),
                )
            };
            Decibels::from_ratio(at(&fit) / at(&tables)).0
        });
        let rms = misfit.pow2().mean().unwrap().sqrt();
        println!("{polarization}: {rms:.3} dB");
        assert!(rms < 0.1);
    }
}

#[test]
#[ignore = "needs outside data"]
fn every_instrument_meets_its_targets_on_era5() {
    for (name, scene) in
        INSTRUMENTS.into_iter().flat_map(|name| ["medium", "high"].map(|scene| (name, scene)))
    {
        let field =
            WindField::read(&[data(&format!("scenes/era5_{scene}.nc"))], &ReadOptions::default())
                .unwrap();
        let mut experiment = Experiment::built_in(name, Method::Corrected).unwrap();
        if name == "xband" {
            // The limits were set with this model; masuko's flatter ridge gives about 8°.
            experiment.gmf = Gmf::named("xmod2").unwrap();
        }
        let outcome = experiment.run(&field).unwrap();
        let [nudged, intervals] = [Selection::Nudged, Selection::Intervals].map(|selection| {
            let errors = outcome.errors_of(&outcome.selected(selection));
            (errors.speed.rms_m_s, errors.direction.rms_deg.0)
        });
        println!("{name} {scene}: nudged {nudged:.2?}, intervals {intervals:.2?}");
        assert!(nudged.0 < 1.3 && nudged.1 < 18.0);
        // The paper's radar has that flatter ridge too, at incidences that XMOD2 does not reach.
        let limit_deg = if name == "multimode" { 8.0 } else { 6.0 };
        assert!(intervals.0 <= nudged.0.min(0.6) && intervals.1 <= nudged.1.min(limit_deg));
    }
}

#[test]
#[ignore = "needs outside data"]
fn real_wind_files_read_to_their_known_values() {
    // Cells, then mean speed, u and v, as another reader found them; and a word of a warning.
    let files = [
        ("era5_old_cds_packed.nc", 11937, [3.6140, 0.8388, -1.2473], ""),
        ("era5_new_cds.nc", 4453, [2.4333, 0.4290, 1.0687], "no land mask"),
        ("era5_expver_100m.nc", 81, [0.8406, -0.2314, -0.5895], "100 m"),
        ("era5_scalar_time.nc", 24885, [3.2078, 0.1693, 0.0077], ""),
        ("gfs_global.nc", 259920, [6.1877, 0.1389, 0.3599], ""),
        ("gfs_opendap.nc", 861, [4.9157, -3.5454, 1.4913], ""),
        ("merra_u10m.nc4 merra_v10m.nc4", 35, [2.8661, 1.9034, 1.4300], ""),
        ("coads_climatology.nc", 9736, [4.1419, -0.0583, -0.3217], ""),
        ("fnoc_string_scale.nc", 357, [8.7173, -1.7524, -0.7664], ""),
        ("wrf.nc", 80, [2.9988, 2.1762, 0.9634], ""),
        ("arome_projected.nc", 21291, [6.6334, -3.7514, 3.5798], ""),
        (
            "swath_speed_direction.nc --variables wind_speed,wind_dir",
            33855,
            [7.7627, 0.4608, -1.3918],
            "",
        ),
    ];
    let (sandbox, command) =
        (Sandbox::new(), format!("cd {:?}; $P simulate --wind", data("netcdf")));
    for (arguments, cells, means, warning) in files {
        let (json, warnings) = sandbox.run(&format!("{command} {arguments} --json"));
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert_eq!(json["input"]["valid_cells"], cells, "{arguments}");
        for (key, mean) in ["mean_speed_m_s", "mean_u_m_s", "mean_v_m_s"].into_iter().zip(means) {
            assert_near(json["input"][key].as_f64().unwrap(), mean, 1e-4);
        }
        assert!(!warnings.contains("relative to the grid"), "{warnings}");
        assert_says(warnings, &[warning]);
        let shows_land =
            ["era5_old", "coads", "wrf", "swath"].iter().any(|start| arguments.starts_with(start));
        assert_eq!(json["retrieved_cells"] != cells, shows_land, "{arguments}");
    }
    sandbox.refuses(
        &format!("{command} swath_speed_direction.nc"),
        &["model_speed", "wind_dir", "--variables"],
    );
    sandbox.refuses(&format!("{command} erainterim_pressure_levels.nc"), &["no surface wind"]);
}

/// The winds that a file gives the cells, in the columns that start with `prefix`.
fn winds_of(cells: &InvertedCells, file: &str, prefix: &str) -> Array1<Option<Wind>> {
    let wind = |row: &Row| {
        let number = |name| row[&format!("{prefix}{name}")].parse().unwrap();
        (row["cell"].clone(), Wind::new(number("speed_m_s"), Degrees(number("from_direction_deg"))))
    };
    let by_cell: HashMap<String, Wind> = rows(file).iter().map(wind).collect();
    cells.names.iter().map(|name| Some(by_cell[name])).collect()
}

/// The known winds of the cells, the index of the closest ambiguity in each, and its errors.
fn compare(winds: &InvertedCells, known: &str) -> (Array1<Option<Wind>>, Vec<usize>, Errors) {
    let known = winds_of(winds, known, "");
    let closest: Vec<usize> = winds
        .ambiguities
        .iter()
        .zip(&known)
        .map(|(cell, wind)| cell.nearest(wind.unwrap().from_direction).unwrap())
        .collect();
    let found: Array1<_> =
        winds.ambiguities.iter().zip(&closest).map(|(cell, &i)| Some(cell[i].wind)).collect();
    let errors = Errors::between(&known, &found);
    println!("closest: {:.3} m/s, {:.2}", errors.speed.rms_m_s, errors.direction.rms_deg);
    (known, closest, errors)
}

#[test]
#[ignore = "needs outside data"]
fn ascat_winds_agree_with_knmis_processor() {
    // A brute-force search's closest ambiguity is 4.8° off in the first set, and 7.3° in the second.
    for (set, angle) in [("ascat", 6.0), ("ascat_2014", 8.0)] {
        let theirs = format!("looks/{set}_operational.csv");
        let mut cells = MeasuredCells::read(data(&format!("looks/{set}_looks.csv"))).unwrap();
        cells.read_background(data(&theirs)).unwrap();
        for (selection, share) in [(Selection::Nudged, 0.98), (Selection::Analysis, 0.96)] {
            let mut options = InvertOptions::default();
            options.selection = Some(selection);
            let winds =
                cells.clone().invert_with(&Gmf::named("cmod5n").unwrap(), &options).unwrap();
            assert!(!winds.warnings.concat().contains("background"), "{:?}", winds.warnings);
            let (known, _, closest) = compare(&winds, &theirs);
            assert!(closest.speed.rms_m_s <= 0.25 && closest.direction.rms_deg.0 <= angle);
            let turns = winds
                .winds
                .iter()
                .zip(&known)
                .map(|(a, b)| a.unwrap().from_direction - b.unwrap().from_direction);
            let agreeing = turns.filter(|turn| turn.wrapped().0.abs() <= 45.0).count();
            let [ours, background] =
                [Array1::from(winds.winds.clone()), winds_of(&winds, &theirs, "background_")]
                    .map(|winds| Errors::between(&known, &winds).vector_rms_m_s);
            println!(
                "{set} {selection}: {agreeing} within 45°; vector {ours:.2}, background {background:.2}"
            );
            assert!(agreeing as f64 >= share * 336.0 && ours < background);
        }
    }
}

#[test]
#[ignore = "needs outside data"]
fn sea_ice_fits_no_wind_and_the_open_sea_does() {
    let cells = MeasuredCells::read(data("looks/ascat_orbit.csv")).unwrap();
    let winds = cells.invert(&Gmf::named("cmod5n").unwrap()).unwrap();
    let latitudes: HashMap<String, f64> = rows("looks/ascat_orbit.csv")
        .iter()
        .map(|row| (row["cell"].clone(), row["latitude"].parse().unwrap()))
        .collect();
    let share = |is_inside: fn(f64) -> bool| {
        let inside = winds
            .names
            .iter()
            .zip(&winds.ambiguities)
            .filter(|(name, _)| is_inside(latitudes[*name]));
        inside
            .map(|(_, cell)| f64::from(cell.is_poor_fit()))
            .collect::<Array1<f64>>()
            .mean()
            .unwrap()
    };
    let (polar, open) =
        (share(|north| !(-65.0..=80.0).contains(&north)), share(|north| north.abs() <= 55.0));
    println!("poor fits: polar {polar:.3}, open sea {open:.3}");
    assert!(polar >= 0.65 && open <= 0.05);
    // By EUMETSAT's own fraction, no cell of this orbit has any land.
    let is_ashore = |quality| matches!(quality, Quality::Land | Quality::Coast);
    let ashore = winds.ambiguities.iter().filter(|cell| is_ashore(cell.quality())).count();
    println!("land or coast: {ashore} of {}", winds.names.len());
    assert!(ashore <= winds.names.len() / 1000);
    assert_says(winds.warnings.join("\n"), &["not checked for ice"]);
}

#[test]
#[ignore = "needs outside data"]
fn analysis_beats_its_rivals_on_rough_era5_scenes_too() {
    let read =
        |name| WindField::read(&[data(&format!("scenes/era5_{name}.nc"))], &ReadOptions::default());
    crate::selections::assert_analysis_beats_its_rivals(
        ["low", "medium", "high"].map(|name| read(name).unwrap()),
    );
}

#[test]
#[ignore = "needs outside data"]
fn error_bars_hold_on_a_field_that_set_none_of_their_constants() {
    let field = WindField::read(&[data("netcdf/gfs_global.nc")], &ReadOptions::default());
    crate::uncertainty::assert_error_bars_hold(&field.unwrap());
}

#[test]
#[ignore = "needs outside data"]
fn ku_winds_come_back_from_synthetic_looks() {
    let winds = MeasuredCells::read(data("looks/ku_looks.csv"))
        .unwrap()
        .invert(&Gmf::named("nscat4ds").unwrap())
        .unwrap();
    let (_, closest, errors) = compare(&winds, "looks/ku_truth.csv");
    let first = closest.iter().filter(|&&rank| rank == 0).count() as f64 / 2000.0;
    println!("rank 1: {first}");
    assert!(errors.speed.rms_m_s <= 0.65 && errors.direction.rms_deg.0 <= 12.0 && first >= 0.76);
}

#[test]
#[ignore = "needs outside data"]
fn knmis_tables_invert_as_in_a_separate_search() {
    let winds =
        MeasuredCells::read(data("looks/ku_looks.csv")).unwrap().invert(&knmi_tables()).unwrap();
    // A separate search of the tables, every 1° and 0.05 m/s, keeping four minima.
    assert_near(compare(&winds, "looks/ku_truth.csv").2.speed.rms_m_s, 0.661, 0.01);
}
