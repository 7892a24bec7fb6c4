//! The speed targets of `docs/performance.md`. Most are ratios, so rivals are timed in turn within
//! one run, which a harness that times each alone cannot do.

mod baseline;
mod commands;
mod overpass;

use std::fmt::Write;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use ndarray::Array2;
use pencilbeam::echo::{Complex64, Draws, Echo};
use pencilbeam::prelude::*;
use pencilbeam::retrieval::{Inverter, Look, brute_force};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

use self::baseline::Baseline;
use self::commands::{peak_megabytes, pencilbeam};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const KP: f64 = 0.1;

/// The median seconds of each rival over `rounds` turns.
fn race<const N: usize>(rounds: usize, mut rivals: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (rival, times) in rivals.iter_mut().zip(&mut times) {
            let start = Instant::now();
            rival();
            times.push(start.elapsed().as_secs_f64());
        }
    }
    times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[rounds / 2]
    })
}

fn report(what: &str, measured: String, target: &str, met: bool) {
    println!("{what:34}{measured:36}{target:10}{}", if met { "" } else { "MISSED" });
}

/// QuikSCAT-like cells all across the swath, with winds of 3 to 20 m/s. No two looks share an
/// incidence, as in real data.
fn ku_cells(gmf: &Gmf, count: usize) -> Vec<[Look; 4]> {
    let (radar, mut rng) = (Instrument::quikscat(), Xoshiro256PlusPlus::seed_from_u64(1));
    let cell = |_| {
        let wind = Wind::new(rng.random_range(3.0..20.0), Degrees(rng.random_range(0.0..360.0)));
        let azimuths = radar.azimuths(rng.random_range(-690.0..690.0));
        std::array::from_fn(|i| {
            let beam = radar.beams()[i / 2];
            let incidence = beam.incidence_deg + Degrees(rng.random_range(-0.3..0.3));
            let mut look = Look::new(0.0, incidence, azimuths[i / 2][i % 2], beam.polarization, KP);
            look.sigma0 =
                look.expected(gmf, wind) * (1.0 + KP * rng.sample::<f64, _>(StandardNormal));
            look
        })
    };
    (0..count).map(cell).collect()
}

fn inversion(folder: &Path) -> Result {
    const CELLS: usize = 100_000;
    const SLOW_CELLS: usize = 4000;
    let gmf = Gmf::named("nscat4ds")?;
    let (cells, baseline) = (ku_cells(&gmf, CELLS), Baseline::new(&gmf));
    let mut csv = String::from("cell,sigma0,incidence_deg,azimuth_deg,polarization,kp\n");
    for (cell, look) in cells.as_flattened().iter().enumerate().map(|(i, look)| (i / 4, look)) {
        let Look { sigma0, incidence, azimuth, polarization, .. } = look;
        writeln!(
            csv,
            "{cell},{sigma0:.5e},{:.2},{:.2},{polarization},{KP}",
            incidence.0, azimuth.0
        )?;
    }
    std::fs::write(folder.join("looks.csv"), csv)?;
    let mut inverter = Inverter::new(&gmf, Method::Corrected);
    let [slow, fast, whole] = race(
        7,
        [
            &mut || {
                cells[..SLOW_CELLS]
                    .iter()
                    .for_each(|looks| drop(black_box(baseline.invert(looks, KP as f32))))
            },
            &mut || cells.iter().for_each(|looks| drop(black_box(inverter.invert(looks)))),
            &mut || _ = pencilbeam(1, folder, "invert looks.csv --gmf nscat4ds --out winds.csv"),
        ],
    );
    let base = SLOW_CELLS as f64 / slow;
    report("Baseline, one core", format!("{base:.0} cells/s"), "", true);
    for (what, seconds, target) in
        [("Inversion, one core", fast, 100.0), ("invert, CSV to CSV, one core", whole, 15.0)]
    {
        let rate = CELLS as f64 / seconds;
        report(
            what,
            format!("{rate:.0} cells/s, {:.1}×", rate / base),
            &format!("≥ {target}×"),
            rate / base >= target,
        );
    }

    let sample = &cells[..SLOW_CELLS];
    let exact: Vec<Wind> = sample
        .par_iter()
        .map(|looks| brute_force(looks, &gmf, Method::Corrected)[0].wind)
        .collect();
    let share = |speed_m_s: f64, angle: f64, found: &mut dyn FnMut(&[Look]) -> Wind| {
        let same = sample.iter().zip(&exact).filter(|(looks, exact)| {
            let wind = found(*looks);
            (wind.speed_m_s - exact.speed_m_s).abs() <= speed_m_s
                && (wind.from_direction - exact.from_direction).wrapped().0.abs() <= angle
        });
        100.0 * same.count() as f64 / SLOW_CELLS as f64
    };
    let ours =
        share(0.1, 1.0, &mut |looks| inverter.invert(looks).expect("the looks are valid")[0].wind);
    report(
        "Same minimum as brute force",
        format!("{ours:.2}% within 0.1 m/s and 1°"),
        "≥ 99.5%",
        ours >= 99.5,
    );
    // The baseline has a coarser grid and no ln var term, but must be doing the same job.
    let theirs = share(0.5, 5.0, &mut |looks| {
        let (speed, direction, _) = baseline.invert(looks, KP as f32)[0];
        Wind::new(speed.into(), Degrees(direction.into()))
    });
    report("  the baseline", format!("{theirs:.2}% within 0.5 m/s and 5°"), "", true);
    Ok(())
}

fn echo() -> Result {
    const PULSES: usize = 20_000;
    const DIRECT_PULSES: usize = 100;
    let [_, link] =
        pencilbeam::design::instrument("xband", Method::Corrected)?.links(Method::Corrected)?;
    let (mut fast_echo, mut direct_echo) = (Echo::new(&link), Echo::new(&link));
    let [mut a, mut b, mut c] = [1, 2, 3].map(Draws::new);
    // Under `corrected` the bins fill the transform, and each sample takes two noise draws.
    let (bins, samples) = (link.range_bins(), fast_echo.signal(0.01, &mut a).len());
    let fft = rustfft::FftPlanner::new().plan_fft_forward(bins);
    let (mut buffer, mut scratch) = (
        vec![Complex64::ZERO; bins + 2 * samples],
        vec![Complex64::ZERO; fft.get_inplace_scratch_len()],
    );
    let [fast, direct, floor] = race(
        7,
        [
            &mut || (0..PULSES).for_each(|_| _ = black_box(fast_echo.measure(0.01, &mut a))),
            &mut || {
                (0..DIRECT_PULSES)
                    .for_each(|_| _ = black_box(direct_echo.measure_direct(0.01, None, &mut b)))
            },
            &mut || {
                for _ in 0..PULSES {
                    c.fill(&mut buffer);
                    fft.process_with_scratch(black_box(&mut buffer[..bins]), &mut scratch);
                }
            },
        ],
    );
    let ratio = direct / DIRECT_PULSES as f64 / (fast / PULSES as f64);
    let measured = format!(
        "{:.2} µs, {ratio:.0}×; {:.2}× its floor",
        fast / PULSES as f64 * 1e6,
        fast / floor
    );
    report("Fast echo against the direct sum", measured, "≥ 50×", ratio >= 50.0);
    Ok(())
}

/// Trade winds, westerlies and waves in them, from calm to about 20 m/s.
fn globe(rows: usize, columns: usize) -> WindField {
    WindField::new(Array2::from_shape_fn((rows, columns), |(row, column)| {
        let (y, x) = (
            Degrees(180.0 * row as f64 / rows as f64),
            Degrees(360.0 * column as f64 / columns as f64),
        );
        let wave = |k: f64, l: f64| Degrees(k * x.0 + l * y.0).sin();
        Some(Wind::from_components(
            11.0 * wave(0.0, 5.0) + 5.0 * wave(6.0, 3.0),
            8.0 * wave(7.0, -4.0),
        ))
    }))
}

fn scaling() -> Result {
    let mut experiment = Experiment::built_in("xband", Method::Corrected)?;
    let [one, two] =
        [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
    let (one, two, tenth, whole) = (one?, two?, globe(228, 455), globe(721, 1440));
    let run = |field| drop(black_box(experiment.run(field).expect("the field is valid").report()));
    let [single, double] =
        race(7, [&mut || one.install(|| run(&tenth)), &mut || two.install(|| run(&tenth))]);
    report(
        "Two threads against one",
        format!("{:.2}×", single / double),
        "≥ 1.8×",
        single / double >= 1.8,
    );
    let [small, large] =
        race(3, [&mut || two.install(|| run(&tenth)), &mut || two.install(|| run(&whole))]);
    report("Global 0.25° field, two cores", format!("{large:.1} s"), "≤ 30 s", large <= 30.0);
    report(
        "  against a tenth of the cells",
        format!("{:.1}×", large / small),
        "≤ 12×",
        large / small <= 12.0,
    );
    experiment.selection = Selection::Analysis;
    let [analysed] = race(1, [&mut || drop(black_box(two.install(|| experiment.run(&whole))))]);
    report("  with analysis", format!("{analysed:.1} s"), "", true);
    if let Some(megabytes) = peak_megabytes("self") {
        report(
            "  peak memory of either",
            format!("{megabytes:.0} MB"),
            "≤ 1 GB",
            megabytes <= 1000.0,
        );
    }
    Ok(())
}

fn main() -> Result {
    let folder = tempfile::tempdir()?;
    type Group = (&'static str, fn(&Path) -> Result);
    let groups: [Group; 10] = [
        ("scaling", |_| scaling()),
        ("inversion", inversion),
        ("echo", |_| echo()),
        ("selections", commands::selections),
        ("overpass", overpass::overpass),
        ("flights", commands::flights),
        ("plausible", commands::plausible),
        ("trades", commands::trades),
        ("defaults", commands::defaults),
        ("reproduction", commands::reproduction),
    ];
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted =
        |(name, _): &&Group| wanted.is_empty() || wanted.iter().any(|word| word == name);
    groups.iter().filter(is_wanted).try_for_each(|(_, run)| run(folder.path()))
}
