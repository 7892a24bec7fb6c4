//! When the wind is.

use super::*;

fn at(time: &str) -> impl FnOnce(&mut ReadOptions) {
    move |options| options.time = Some(time.parse().unwrap())
}

/// Winds whose eastward component is the number of their step.
fn numbered<const STEPS: usize>() -> Vec<f32> {
    (0..STEPS * 6).map(|i| (i / 6) as f32).collect()
}

#[test]
fn any_way_of_writing_a_time_gives_its_date() {
    for (units, values) in [
        ("hours since 2020-02-01 00:00:00 GMT", [0.0, 6.0]),
        ("milliseconds since 20200201T000000Z", [0.0, 21.6e6]),
        ("days after 2020-2", [0.0, 0.25]),
        ("3 hours @ 2020-01-31 18:00 -6:00", [0.0, 2.0]),
        ("months since 2019-12-01 06:00", [0.0, 2.0]),
        ("day as %Y%m%d.%f", [20_200_201.0, 20_200_201.25]),
        ("", [2_020_020_100.0, 2_020_020_106.0]),
    ] {
        let field = read_with(at("2020-02-01T06:00"), |file| {
            file.grid().axis("date", units, &values).wind(&["date", "lat", "lon"], &numbered::<2>())
        });
        assert_eq!(field.as_ref().unwrap().time.as_deref(), Some("2020-02-01 06:00:00"), "{units}");
        assert_eq!(eastward(field), [1.0; 6], "{units}");
    }
    let undated = read_with(at("2020-02-01"), |file| {
        file.grid().axis("time", "hours since launch", &[0.0]).wind(&["time", "lat", "lon"], &U)
    });
    assert_refused(undated, &["`hours since launch`", "leave `ReadOptions::time` out"]);
}

#[test]
fn a_forecast_is_chosen_by_when_it_is_valid() {
    let forecast = |time| {
        read_with(at(time), |file| {
            file.grid().axis("run", "days since 2024-01-01", &[0.0, 1.0]);
            file.axis("lead", "hours", &[6.0, 12.0, 30.0]);
            file.wind(&["run", "lead", "lat", "lon"], &numbered::<6>())
        })
    };
    // The first run's last step is valid at 06:00 on the 2nd too, but is the longer forecast.
    for (time, step) in [("2024-01-01T12", 1.0), ("2024-01-02", 3.0), ("20240103", 5.0), ("4", 4.0)]
    {
        assert_eq!(eastward(forecast(time)), [step; 6], "{time}");
    }
    assert_refused(forecast("2024-01-02T00:00"), &["2024-01-01 06:00:00 to 2024-01-03 06:00:00"]);
    let sides = "either side are 2024-01-01 12:00:00 and 2024-01-02 06:00:00";
    assert_refused(forecast("2024-01-02T00:00"), &[sides]);
    let scalars = read(|file| {
        file.grid().wind(&GRID, &U).set("u10 v10", "coordinates", "time step");
        file.add("time", &[], &[("units", "days since 2024-01-01".into())], &[1.0]);
        file.add("step", &[], &[("units", "min".into())], &[90.0]);
        file.set("time", "standard_name", "forecast_reference_time")
    });
    assert_eq!(scalars.unwrap().time.unwrap(), "2024-01-02 01:30:00");
}

#[test]
fn empty_first_steps_are_passed_over_unless_one_is_asked_for() {
    fn late(file: &mut Maker) -> &mut Maker {
        file.grid().axis("time", "days since 2024-01-01", &[0.0, 1.0, 2.0]);
        file.wind(&["time", "lat", "lon"], &[[f32::NAN; 6], U, V].concat())
    }
    let field = read(late);
    assert_says(warnings(&field), &["step 1 (2024-01-02 00:00:00) is read"]);
    assert_eq!(eastward(field), U);
    assert_refused(read_with(at("0"), late), &["hold no wind", "`ReadOptions::time`"]);
}

#[test]
fn lead_times_count_from_a_start_that_the_wind_does_not_list() {
    let field = read_with(at("2024-01-01T12:00"), |file| {
        file.grid()
            .axis("step", "hours", &[6.0, 12.0])
            .wind(&["step", "lat", "lon"], &numbered::<2>());
        file.add("time", &[], &[("units", "days since 2024-01-01".into())], &[0.0])
    });
    assert_eq!(eastward(field), [1.0; 6]);
}

#[test]
fn hours_survive_days_in_single_precision() {
    let field = read_with(at("2020-01-02T05:00"), |file| {
        let days = [4.0, 5.0].map(|hour| 43_830f32 + hour / 24.0);
        file.grid().dimensions(&[("time", 2)]).add(
            "time",
            &["time"],
            &[("units", "days since 1900-01-01".into())],
            &days,
        );
        file.wind(&["time", "lat", "lon"], &numbered::<2>())
    });
    assert_eq!(eastward(field), [1.0; 6]);
}

#[test]
fn a_result_keeps_its_winds_time_as_a_coordinate() {
    let sandbox = Sandbox::new();
    for (calendar, date) in
        [("standard", "2000-02-29 06:00:00"), ("360_day", "2000-02-30 06:00:00")]
    {
        make(&sandbox, "wind.nc", |file| {
            file.axis("time", &format!("hours since {date}"), &[0.0])
                .set("time", "calendar", calendar);
            file.grid().wind(&["time", "lat", "lon"], &U)
        });
        sandbox.run("$P simulate --wind wind.nc --out result.nc");
        assert_eq!(read_path(&sandbox.path("result.nc")).unwrap().time.as_deref(), Some(date));
        let file = netcdf::open(sandbox.path("result.nc")).unwrap();
        let listed = file.variable("retrieved_u").unwrap().attribute_value("coordinates");
        assert_eq!(listed.unwrap().unwrap(), "time".into());
    }
}
