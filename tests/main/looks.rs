use pencilbeam::prelude::*;
use pencilbeam::retrieval::{InvertOptions, InvertedCells, MeasuredCells};

use crate::support::*;

/// The example without its comments, so that the header is line 1.
fn clean() -> String {
    example("looks.csv").lines().skip(2).map(|line| format!("{line}\n")).collect()
}

fn invert(bytes: impl AsRef<[u8]>) -> pencilbeam::Result<InvertedCells> {
    let sandbox = Sandbox::new();
    MeasuredCells::read(sandbox.write("looks.csv", bytes))?.invert(&Gmf::named("nscat4ds")?)
}

fn csv(bytes: impl AsRef<[u8]>) -> String {
    String::from_utf8(invert(bytes).unwrap().to_csv()).unwrap()
}

/// The clean file with one column's numbers changed.
fn with_column(column: usize, change: impl Fn(f64) -> f64) -> String {
    let line = |line: &str| {
        let mut fields: Vec<String> = line.split(',').map(String::from).collect();
        fields[column] = fields[column]
            .parse()
            .map_or(fields[column].clone(), |value| change(value).to_string());
        fields.join(",") + "\n"
    };
    clean().lines().map(line).collect()
}

#[test]
fn the_example_gives_the_winds_that_made_it() {
    let (sandbox, looks, background) = (
        Sandbox::new(),
        in_repository("examples/looks.csv"),
        in_repository("examples/background.csv"),
    );
    let command = format!("$P invert {looks:?} --gmf nscat4ds");
    sandbox.run(&format!("{command} --background {background:?} --out winds.csv"));
    let winds = std::fs::read_to_string(sandbox.path("winds.csv")).unwrap();
    assert_eq!(
        winds.lines().next().unwrap(),
        "cell,rank,speed_m_s,from_direction_deg,cost,probability,selected,quality,\
         selected_speed_m_s,selected_from_direction_deg,selected_speed_sd_m_s,\
         selected_from_direction_sd_deg,row,column"
    );
    let selected: Vec<Vec<&str>> = winds
        .lines()
        .filter(|line| line.contains(",true,ok,"))
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(selected.len(), 4);
    for (i, row) in (0..).map(f64::from).zip(selected) {
        assert_near(row[2].parse().unwrap(), 8.0 + i, 0.1);
        assert_near(row[3].parse().unwrap(), 220.0 + 5.0 * i, 1.0);
    }
    // Its own output serves as a background, and a reversed one turns the choice.
    assert_eq!(sandbox.run(&format!("{command} --background winds.csv")).0, winds);
    let command = command + " --model-error 0.2";
    let winds = sandbox.run(&format!("{command} --background winds.csv")).0;
    sandbox.write("reversed.csv", "cell,from_direction_deg\nA1,40\nA2,40\nB1,40\nB2,40\n");
    assert_ne!(sandbox.run(&format!("{command} --background reversed.csv")).0, winds);
    sandbox.write("other.csv", "cell,from_direction_deg\nZ9,40\n");
    sandbox
        .refuses(&format!("{command} --background other.csv"), &["other.csv", "same cell names"]);
}

#[test]
fn every_way_of_saving_gives_the_same_winds() {
    let (clean, expected) = (clean(), csv(clean()));
    let lines: Vec<&str> = clean.lines().collect();
    let shuffled: Vec<&str> =
        [0].into_iter().chain((0..16).map(|i| 1 + i % 4 * 4 + i / 4)).map(|i| lines[i]).collect();
    let saved: [Vec<u8>; 14] = [
        format!("\u{feff}{clean}").into(),
        format!("\u{feff}{}", clean.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        clean.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        format!("sep=;\n{}", clean.replace(',', ";").replace('.', ",")).into(),
        clean
            .replace("incidence_deg", " Incidence (deg) ")
            .replace("cell", "CELL")
            .replace("HH", "hh")
            .into(),
        format!("Looks for each cell, 2021\n\n{}", clean.replace("\nB1", "\n\n,,,,,,,\nB1")).into(),
        clean.replace('\n', ",note\n").into(),
        [b"46\xb0 incidence\n", clean.as_bytes()].concat(),
        format!("\"{}\"", clean.trim().replace(',', "\", \"").replace('\n', "\"\n\"")).into(),
        clean.replace("\nB1,1,0", "\nB1,1.0,0.0").into(),
        clean.replacen("\nB1", &format!("\n{}\nB1", lines[0]), 1).into(),
        shuffled.join("\n").into(),
    ];
    for (i, bytes) in saved.into_iter().enumerate() {
        assert_eq!(csv(bytes), expected, "variant {i}");
    }
    assert_eq!(
        csv(with_column(3, |linear| 10.0 * linear.log10()).replace("sigma0", "sigma0_db")),
        expected
    );
}

#[test]
fn wrong_units_get_a_message_and_not_a_wind() {
    assert_refused(
        invert(with_column(3, |linear| 10.0 * linear.log10())),
        &["looks.csv", "line 2", "sigma0_db"],
    );
    assert_refused(invert(clean().replace("sigma0", "sigma0_db")), &["looks linear"]);
    assert_refused(invert(with_column(7, |kp| 100.0 * kp)), &["line 2", "percent"]);
    assert_refused(invert(with_column(4, f64::to_radians)), &["line 2", "radians"]);
    assert_refused(invert(with_column(5, f64::to_radians)), &["azimuth_deg", "radians"]);
}

#[test]
fn one_bad_look_is_named_by_its_line_and_never_costs_the_file() {
    let faults: [(&str, &[&str]); 8] = [
        ("\n\nC1,2,0,high,46,40,HH,0.1\n", &["line 20", "sigma0 `high`"]),
        ("C1,2,0,0,01,46,40,HH,0,1\n", &["line 18", "more fields"]),
        ("C1,2,0,0.01,4", &["line 18", "5 fields"]),
        ("A1,0,0,0.01,46,40,,0.1", &["line 18", "lack a value"]),
        ("A1,0,0,0.01,46,40,HV,0.1", &["line 18", "`HV`"]),
        ("A1,0,0,-9999,46,40,HH,0.1", &["line 18", "-9999"]),
        ("A1,0,0,0.01,46,40,HH,0", &["line 18", "kp"]),
        ("A1,7,0,0.01,46,40,HH,0.1", &["line 18", "another row"]),
    ];
    for (row, words) in faults {
        assert_says(invert(clean() + row).unwrap().warnings.join("\n"), words);
        assert_eq!(csv(clean() + row), csv(clean()));
    }
}

#[test]
fn what_is_wrong_with_a_whole_file_is_refused() {
    assert_refused(invert(clean().replace(",kp", ",k")), &["no column `kp`"]);
    assert_refused(invert(clean().replace("A2,0,1", "A2,0,0")), &["`A1` and `A2`", "same row"]);
    assert_refused(
        invert(clean().replace("A1", "é").chars().map(|c| c as u8).collect::<Vec<u8>>()),
        &["UTF-8"],
    );
    assert_refused(invert(""), &["no header"]);
}

#[test]
fn a_bad_cell_is_reported_and_the_rest_go_on() {
    let extra = "lone,2,0,0.01,46,40,HH,0.1\nlone,2,0,,46,140,HH,0.1\ncalm,2,1,-0.0001,46,40,HH,0.1\ncalm,2,1,0,54,140,VV,0.1\n";
    let winds = invert(clean() + extra).unwrap();
    assert_says(winds.warnings.join("\n"), &["line 19", "cell `lone` was not inverted"]);
    assert!(
        winds.ambiguities[4].is_empty()
            && !winds.ambiguities[5].is_empty()
            && !winds.ambiguities[0].is_empty()
    );
    assert_refused(
        invert("cell,sigma0,incidence_deg,azimuth_deg,polarization,kp\na,0.01,46,40,HH,0.1\n"),
        &["no cell gave a wind"],
    );
}

#[test]
fn neighbours_cannot_impose_a_wind_that_the_looks_rule_out() {
    let choice = |kp| {
        let (sandbox, gmf) = (Sandbox::new(), Gmf::named("nscat4ds").unwrap());
        let mut cells =
            MeasuredCells::read(sandbox.write("l.csv", with_column(7, |_| kp))).unwrap();
        cells
            .read_background(
                sandbox.write("b.csv", "cell,from_direction_deg\nA1,40\nA2,40\nB1,40\nB2,40\n"),
            )
            .unwrap();
        let mut options = InvertOptions::default();
        options.model_error = 0.0;
        cells.invert_with(&gmf, &options).unwrap().selected.unwrap()[0]
    };
    assert!(choice(0.1) != Some(0) && choice(0.005) == Some(0));
}

#[test]
fn names_come_back_but_never_as_formulas() {
    let renamed = clean()
        .replace("A1", "=1+1")
        .replace("A2", "007")
        .replace("B1", "\"Île \"\"x\"\", 2\"")
        .replace("B2", "-5");
    assert_says(csv(renamed), &["\n'=1+1,1,", "\n007,1,", "\n\"Île \"\"x\"\", 2\",1,", "\n-5,1,"]);
}

/// The cells of a C-band file, each with three looks of these decibels.
fn three_looks(cells: &[(&str, [&str; 3])]) -> InvertedCells {
    let mut text = String::from("cell,sigma0_db,incidence_deg,azimuth_deg,polarization,kp\n");
    for (name, levels) in cells {
        for (level, angles) in levels.iter().zip(["50,20", "40,65", "50,110"]) {
            text += &format!("{name},{level},{angles},VV,0.04\n");
        }
    }
    let cells = MeasuredCells::read(Sandbox::new().write("looks.csv", text)).unwrap();
    cells.invert(&Gmf::named("cmod5n").unwrap()).unwrap()
}

#[test]
fn a_ship_and_ice_are_poor_fits_and_no_backscatter_is_a_calm() {
    let gmf = Gmf::named("cmod5n").unwrap();
    let sea = [(50.0, 20.0), (40.0, 65.0), (50.0, 110.0)].map(|(incidence, azimuth)| {
        let sigma0 = gmf.sigma0(Polarization::VV, Degrees(incidence), 8.0, Degrees(10.0 - azimuth));
        Decibels::from_ratio(sigma0).0.to_string()
    });
    let sea = ("sea", sea.each_ref().map(String::as_str));
    // Ice looks alike from every side, and fades by about 0.2 dB a degree.
    let (ship, ice) = (("ship", ["2", "3", "2"]), ("ice", ["-17", "-15", "-17"]));
    let winds = three_looks(&[sea, ("calm", ["-inf", "-Inf", "-inf"]), ship, ice]);
    let poor: Vec<bool> = winds.ambiguities.iter().map(|cell| cell.is_poor_fit()).collect();
    assert_eq!(poor, [false, false, true, true]);
    assert_near(winds.winds[0].unwrap().speed_m_s, 8.0, 0.3);
    assert!(winds.winds[1].unwrap().speed_m_s < 0.5);
    assert_says(
        String::from_utf8(winds.to_csv()).unwrap(),
        &[",quality\nsea,1,", ",poor_fit\nice,1,"],
    );
    assert_says(winds.warnings.join("\n"), &["2 of 4 cells fit no wind", "ship"]);
    assert_says(
        three_looks(&[sea, ship, ice]).warnings.join("\n"),
        &["units", "azimuth_deg", "gmf"],
    );
}

#[test]
fn three_coefficients_may_take_the_place_of_kp() {
    let with = |coefficients| {
        clean().replace(",kp", ",kp_alpha,kp_beta,kp_gamma").replace(",0.1\n", coefficients)
    };
    assert_eq!(csv(with(",0.01,0,0\n")), csv(clean()));
    assert_ne!(csv(with(",0.01,1e-4,1e-7\n")), csv(clean()));
    assert_refused(invert(with(",0.01,-1,0\n")), &["line 2", "negative"]);
    assert_refused(invert(with(",0.01,0,0\n").replace("kp_beta", "b")), &["no column `kp_beta`"]);
    assert_refused(invert(with(",100,0,0\n")), &["percent"]);

    assert_refused(invert(with(",1.01,1e-5,-81.2\n")), &["kp_gamma", "decibels", "subtract 1"]);
    let misspelt = clean().replace(",kp", ",kp,kp_alpha,kp_beta,kp_gama");
    let misspelt = invert(misspelt.replace(",0.1\n", ",0.1,0.01,0,0\n")).unwrap();
    assert_says(misspelt.warnings.join("\n"), &["`kp` is read", "`kp_gama`", "`kp_gamma`"]);

    let seawinds = invert(with(",1.01,1e-5,1e-8\n")).unwrap_err().to_string();
    assert!(seawinds.contains("subtract 1") && !seawinds.contains("percent"), "{seawinds}");
    let joined = with(",0.01,0,0\n").replacen(",0.01,0,0\n", ",1.01,0,0\n", 4);
    assert_says(invert(joined).unwrap().warnings.join("\n"), &["4 looks", "subtract 1"]);
}

#[test]
fn a_selection_says_what_it_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("grid.csv", clean());
    sandbox.write("loose.csv", clean().replace("row,column", "a,b"));
    sandbox.write("whole.csv", example("background.csv"));
    sandbox.write("turns.csv", "cell,from_direction_deg\nA1,220\nA2,220\nB1,220\nB2,220\n");
    let command = |rest: &str| format!("$P invert {rest} --gmf nscat4ds");
    sandbox.refuses(&command("loose.csv --selection median"), &["`row` and `column`"]);
    sandbox.refuses(&command("grid.csv --selection intervals"), &["--background"]);
    sandbox.refuses(
        &command("grid.csv --selection analysis --background turns.csv"),
        &["background_speed_m_s"],
    );
    sandbox.refuses(&command("grid.csv --selection closest"), &["truth"]);
    sandbox.refuses(&command("grid.csv --model-error 3"), &["fraction"]);
    for rest in
        ["loose.csv --background turns.csv", "grid.csv --selection analysis --background whole.csv"]
    {
        assert_eq!(sandbox.run(&command(rest)).0.matches(",true,").count(), 4);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn far_apart_cells_cost_no_memory() {
    let (sandbox, clean) = (Sandbox::new(), clean());
    let mut text = clean.lines().next().unwrap().to_owned() + "\n";
    let mut background = String::from("cell,speed_m_s,from_direction_deg\n");
    for cell in 0..20_000i64 {
        let place = format!("{cell},{},{}", cell * 1_000_003, -cell * 999_983);
        clean
            .lines()
            .skip(1)
            .take(4)
            .for_each(|look| text += &(look.replace("A1,0,0", &place) + "\n"));
        background += &format!("{cell},8,220\n");
    }
    sandbox.write("looks.csv", text);
    sandbox.write("b.csv", background);
    let line = "$P invert looks.csv --gmf nscat4ds --background b.csv --selection analysis";
    let winds = sandbox.run(&format!("ulimit -v 1000000; RAYON_NUM_THREADS=2 {line}")).0;
    assert_eq!(winds.matches(",true,").count(), 20_000);
}

/// The wind around a northern cyclone at a row and column: a Rankine vortex with some inflow.
fn cyclone(eye: (f64, f64), (row, column): (f64, f64)) -> Wind {
    let (east, north) = (column - eye.1, eye.0 - row);
    let radius = east.hypot(north) / 4.0;
    let bearing = Degrees::from_radians(east.atan2(north));
    Wind::new(22.0 * radius.min(radius.powf(-0.6)), bearing + Degrees(70.0))
}

/// The warnings for a cyclone in 20 × 20 cells, with the azimuths and the background as `written`.
fn cyclone_warnings(
    written: fn(f64) -> f64,
    background: impl Fn((f64, f64), Wind) -> Wind,
) -> String {
    use pencilbeam::retrieval::Look;

    let gmf = Gmf::named("nscat4ds").unwrap();
    let mut looks = String::from("cell,sigma0,incidence_deg,azimuth_deg,polarization,kp\n");
    let mut winds = String::from("cell,speed_m_s,from_direction_deg\n");
    for cell in 0..400 {
        let at = (f64::from(cell / 20), f64::from(cell % 20));
        let wind = cyclone((9.5, 9.5), at);
        for (incidence, azimuth, polarization) in
            [(46.0, 40.0, "HH"), (46.0, 140.0, "HH"), (54.0, 30.0, "VV"), (54.0, 150.0, "VV")]
        {
            let kind = polarization.parse().unwrap();
            let look = Look::new(0.0, Degrees(incidence), Degrees(azimuth), kind, 0.05);
            let sigma0 = look.expected(&gmf, wind);
            looks +=
                &format!("{cell},{sigma0},{incidence},{},{polarization},0.05\n", written(azimuth));
        }
        let forecast = background(at, wind);
        winds += &format!("{cell},{},{}\n", forecast.speed_m_s, forecast.from_direction.0);
    }
    let sandbox = Sandbox::new();
    let mut cells = MeasuredCells::read(sandbox.write("looks.csv", looks)).unwrap();
    cells.read_background(sandbox.write("background.csv", winds)).unwrap();
    cells.invert(&gmf).unwrap().warnings.join("\n")
}

#[test]
fn another_convention_for_directions_is_named() {
    let azimuths = |written| cyclone_warnings(written, |_, wind| wind);
    let background = |written: fn(Wind) -> Wind| cyclone_warnings(|a| a, |_, wind| written(wind));
    let mathematical = |wind: Wind| {
        let (u, v) = wind.components();
        Wind::new(wind.speed_m_s, Degrees::from_radians(v.atan2(u)))
    };
    let blowing_to = |wind: Wind| Wind::new(wind.speed_m_s, wind.from_direction + Degrees(180.0));
    for (warnings, ending) in [
        (azimuths(|a| 360.0 - a), "Perhaps azimuth_deg or the background runs anticlockwise"),
        (azimuths(|a| 90.0 - a), "runs anticlockwise from east"),
        (azimuths(|a| a - 90.0), "measured from east, or the background from west"),
        (azimuths(|a| a + 180.0), "from the cell to the radar"),
        (background(blowing_to), "from the cell to the radar"),
        (background(mathematical), "where the wind blows to, anticlockwise from east"),
    ] {
        assert!(warnings.ends_with(ending) && !warnings.contains("; or"), "{warnings}");
    }
    // Two passes, whose azimuths are each measured from their own track.
    let by_pass = |(row, _), wind: Wind| {
        let heading = Degrees(if row < 10.0 { 70.0 } else { -70.0 });
        Wind::new(wind.speed_m_s, wind.from_direction + heading)
    };
    assert_says(cyclone_warnings(|a| a, by_pass), &["at odds", "track", "radians"]);
    let knots = background(|wind| Wind::new(wind.speed_m_s * 3600.0 / 1852.0, wind.from_direction));
    assert_says(knots, &["knots"]);
}

#[test]
fn a_misplaced_storm_is_no_convention() {
    for (down, across) in [(0.0, 0.0), (2.0, 1.0), (0.0, 4.0), (-5.0, 5.0), (8.0, 0.0)] {
        let moved = |at, _| cyclone((9.5 + down, 9.5 + across), at);
        assert_eq!(cyclone_warnings(|a| a, moved), "", "moved by {down}, {across}");
    }
}
