//! Where the cells are.

use super::*;

const SWATH: [&str; 2] = ["row", "cell"];
const LATITUDES: [f64; 6] = [11.0, 11.1, 11.2, 10.0, 10.1, 10.2];
const LONGITUDES: [f64; 6] = [20.0, 21.0, 22.0, 20.1, 21.1, 22.1];

#[track_caller]
fn assert_placed(field: &pencilbeam::Result<WindField>, at: (usize, usize), place: [f64; 2]) {
    let position = field.as_ref().unwrap().coordinates.as_ref().unwrap().position(at);
    assert_near(position.latitude.0, place[0], 1e-4);
    assert_near(position.longitude.0, place[1], 1e-4);
}

#[test]
fn the_coordinates_attribute_decides_before_names_and_radians_are_converted() {
    let field = read(|file| {
        file.dimensions(&[("row", 2), ("cell", 3)]).wind(&SWATH, &U);
        file.add("lat", &SWATH, &[], &[0.0; 6]).add("lon", &SWATH, &[], &[0.0; 6]);
        for (name, standard, values) in
            [("p", "latitude", LATITUDES), ("q", "longitude", LONGITUDES)]
        {
            let attributes = [("standard_name", standard.into()), ("units", "radians".into())];
            file.add(name, &SWATH, &attributes, &values.map(f64::to_radians));
        }
        file.set("u10 v10", "coordinates", "q\n p")
    });
    assert_placed(&field, (1, 2), [10.2, 22.1]);
}

#[test]
fn a_rotated_pole_gives_true_positions() {
    let rotated = |north, east| {
        read(|file| {
            file.axis("lat", north, &[0.0, -23.375]).axis("lon", east, &[-28.375, -9.0, 0.0]);
            file.wind(&GRID, &U).set("u10 v10", "grid_mapping", "pole").add::<i32>(
                "pole",
                &[],
                &[],
                &[],
            );
            file.set("pole", "grid_mapping_name", "rotated_latitude_longitude");
            file.set("pole", "grid_north_pole_latitude", 39.25);
            file.set("pole", "grid_north_pole_longitude", -162.0)
        })
    };
    let mislabelled = rotated("degrees_north", "degrees_east");
    assert_placed(&mislabelled, (0, 2), [50.75, 18.0]);
    assert_says(warnings(&mislabelled), &["taken as rotated"]);
    let field = rotated("degrees", "degrees");
    // The origin lies a quarter turn from the pole. The corner is as PROJ's ob_tran gives it.
    assert_placed(&field, (0, 2), [50.75, 18.0]);
    assert_placed(&field, (1, 0), [21.987_83, -10.063_88]);
    assert_says(warnings(&field), &["relative to the grid"]);
}

#[test]
fn every_row_of_a_swath_along_time_is_read() {
    for row in ["time", "row"] {
        let grid = [row, "cell"];
        let field = read(|file| {
            file.dimensions(&[(row, 2), ("cell", 3)]).wind(&grid, &U);
            file.add("time", &[row], &[("units", "seconds since 2020-01-01".into())], &[0.0, 4.0]);
            file.add("wvc_lat", &grid, &[], &LATITUDES).add("wvc_lon", &grid, &[], &LONGITUDES);
            file.set("u10 v10", "coordinates", "time wvc_lat wvc_lon");
            file.set("u10", "standard_name", "eastward_wind");
            file.add("flags", &grid, &[("flag_masks", vec![1i8, 2].into())], &[0i8, 0, 0, 0, 0, 2]);
            file.set("flags", "flag_meanings", "missing_input land")
        });
        assert_placed(&field, (1, 0), [10.0, 20.1]);
        assert_eq!(warnings(&field), "");
        assert_eq!(eastward(field), U);
    }
}

#[test]
fn a_repeated_seam_column_counts_once() {
    const ROUND: [f64; 4] = [0.0, 120.0, 240.0, 360.0];
    const WINDS: [f32; 8] = [1.0, 2.0, 3.0, 1.0, 4.0, 5.0, 6.0, 4.0];
    fn regular(file: &mut Maker) -> &mut Maker {
        file.axis("lat", "", &[1.0, 0.0]).axis("lon", "", &ROUND).wind(&GRID, &WINDS)
    }
    let curvilinear = read(|file| {
        file.dimensions(&[("row", 2), ("cell", 4)]).wind(&SWATH, &WINDS);
        file.add("lat", &SWATH, &[], &[[1.0; 4], [0.0; 4]].concat());
        file.add("lon", &SWATH, &[], &[ROUND, ROUND].concat())
    });
    for field in [read(regular), curvilinear] {
        assert_says(warnings(&field), &["2 cells repeat"]);
        assert_eq!(eastward(field), U);
    }
    assert_eq!(eastward(read_with(boxed("-5,5,-130,10"), regular)), [3.0, 1.0, 6.0, 4.0]);
}

#[test]
fn a_box_of_a_swath_keeps_only_its_cells() {
    let field = read_with(boxed("10.15,11.15,20.5,30"), |file| {
        file.dimensions(&[("row", 2), ("cell", 3)]).wind(&SWATH, &U);
        file.add("lat", &SWATH, &[], &LATITUDES).add("lon", &SWATH, &[], &LONGITUDES)
    });
    assert_eq!(eastward(field), [2.0, 0.0, 0.0, 6.0]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_file_is_read_through_a_box_and_refused_where_memory_is_short() {
    let sandbox = Sandbox::new();
    let axis: Vec<f64> = (0..20_000).map(|i| f64::from(i) / 250.0).collect();
    make(&sandbox, "huge.nc", |file| {
        file.axis("lat", "", &axis).axis("lon", "", &axis);
        for name in ["u10", "v10"] {
            let mut variable = file.0.add_variable::<f32>(name, &GRID).unwrap();
            variable.set_chunking(&[100, 100]).unwrap();
            variable.put_values(&U, (250..252, 500..503)).unwrap();
        }
        file
    });
    let simulate = "ulimit -v 1000000; RAYON_NUM_THREADS=1 $P simulate --wind huge.nc --box";
    let input = &sandbox.json(&format!("{simulate} 0.9,1.1,1.9,2.1"))["input"];
    assert_eq!(input["valid_cells"], 6);
    assert_near(input["mean_u_m_s"].as_f64().unwrap(), 3.5, 1e-6);
    sandbox.refuses(&format!("{simulate} 0,20,0,20"), &["huge.nc", "memory", "--box"]);
    sandbox.refuses(&format!("{simulate} 0,30,0,30"), &["7501 × 7501", "30 million"]);
}

#[test]
fn degrees_west_count_westward() {
    let field = read(|file| {
        file.axis("lat", "degrees_north", &[11.0, 10.0])
            .axis("lon", "degrees_west", &[82.0, 81.0, 80.0])
            .wind(&GRID, &U)
    });
    assert_eq!(field.unwrap().coordinates.unwrap().position((0, 0)).longitude, Degrees(-82.0));
}

#[test]
fn positions_beyond_their_valid_range_lose_no_cell_without_a_word() {
    let swath = |longitudes: [f64; 6], attribute: &str, limits: Vec<f64>| {
        read_with(boxed("0,20,-30,30"), |file| {
            file.dimensions(&[("row", 2), ("cell", 3)]).wind(&SWATH, &U);
            file.add("lat", &SWATH, &[], &LATITUDES).add("lon", &SWATH, &[], &longitudes);
            file.set("lat lon", attribute, limits)
        })
    };
    let regular = read(|file| file.grid().wind(&GRID, &U).set("lon", "valid_max", 21.0));
    let across_greenwich = LONGITUDES.map(|east| east - 21.5);
    for (field, words) in [
        (swath(across_greenwich, "valid_min", vec![0.0]), ["`lon`", "valid_min"]),
        (swath(across_greenwich, "valid_range", vec![-5.0, 10.5]), ["`lat`", "valid_range"]),
        (regular, ["`lon`", "valid_max"]),
    ] {
        assert_says(warnings(&field), &words);
        assert_eq!(eastward(field), U);
    }
    // A turn beyond 20°E, but more likely a mark for a missing position.
    let marked = swath([20.0, 380.0, 22.0, 20.1, 21.1, 22.1], "valid_max", vec![360.0]);
    assert_says(warnings(&marked), &["`lon`", "valid_max", "missing"]);
    assert_eq!(eastward(marked), [1.0, 0.0, 3.0, 4.0, 5.0, 6.0]);
}
