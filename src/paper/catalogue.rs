//! The list of exhibits: name, file, the function that makes each, and its caption.

use super::{
    Content, Paper, bandwidth, budget, diagrams, errata, flights, inferred, mechanisms, overall,
    parameters, plausible, plausible_charts, results, revisit, selections, simulation, timing,
    trade, uncertainty, verdicts, wind_maps,
};
use crate::error::Result;

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) file: &'static str,
    pub(super) function: &'static str,
    pub(super) make: fn(&Paper) -> Result<Content>,
    /// With placeholders for [`Study::caption`](super::Study::caption).
    pub(super) caption: &'static str,
}

macro_rules! catalogue {
    ($($name:literal, $file:literal, $kind:ident $function:path, $caption:literal;)*) => {
        &[$(Entry {
            name: $name,
            file: $file,
            function: stringify!($function),
            make: |paper| $function(paper).map(Content::$kind),
            caption: $caption,
        }),*]
    };
}

pub(super) const CATALOGUE: &[Entry] = catalogue! {
    "fig1", "fig01_scan_geometries.svg", Figure diagrams::scan_geometries,
        "Fig. 1. Three ways to scan, seen from above and not to scale. The satellite flies up the \
         page; grey is the swath.";
    "table1", "table1_mechanisms.csv", Table mechanisms::table,
        "Table 1. The paper's comparison of three mechanisms, in our words, beside our numbers for \
         xband's orbit, swath, cell, pulses and peak power under corrected. Fans start at 30° \
         incidence. SNR is that of one pulse at the swath's edge, and samples are a cell's in a pass.";
    "fig2", "fig02_design_flow.svg", Figure diagrams::design_flow,
        "Fig. 2. The seven design steps. Step 4 repeats steps 5 to 7 and the simulation for each \
         bandwidth.";
    "prf_timing", "extra_prf_timing.svg", Figure timing::figure,
        "Timing of xband. A PRF is clear where no transmission or nadir return crosses an echo.";
    "fig3", "fig03_simulation_flow.svg", Figure diagrams::simulation_flow,
        "Fig. 3. The simulation. Noise enters the echo, and σ⁰ is estimated from it. Only the \
         direct path uses the sea surface, which does not change the statistics.";
    "fig4", "fig04_sea_surfaces.png", Figure simulation::sea_surfaces,
        "Fig. 4. Pierson–Moskowitz seas. The wind is at 19.5 m, and its angle runs anticlockwise \
         from the line of sight. Hs is that of the patch shown.";
    "fig5", "fig05_sigma0_speed.svg", Figure simulation::sigma0_against_speed,
        "Fig. 5. VV backscatter against wind speed at xband's two incidences, each model over its \
         own speeds. The built-in xmod2 is unverified; xmod2-dlr is extrapolated beyond 45°.";
    "fig6", "fig06_sigma0_direction.svg", Figure simulation::sigma0_against_direction,
        "Fig. 6. VV backscatter against wind direction, anticlockwise from the line of sight with \
         0° upwind. The built-in xmod2 is unverified.";
    "chirp", "extra_chirp.svg", Figure simulation::chirp,
        "The middle of xband's chirp, and the spectrum of its outer beam's dechirped echo without noise.";
    "kp", "extra_kp.svg", Figure simulation::measured_kp,
        "Kp measured on 4,000 echoes at each level, for xband's outer beam under corrected.";
    "cost_surface", "extra_cost_surface.png", Figure simulation::cost_surface,
        "The likelihood cost of one cell of the medium scene, seen by hy2 under corrected. Numbers \
         rank the ambiguities.";
    "median_filter", "extra_median_filter.png", Figure selections::median_filter,
        "The medium scene seen by hy2 under corrected, before and after the median filter. Dots \
         mark directions more than 45° off.";
    "fig7", "fig07_random_winds.png", Figure wind_maps::random_inputs,
        "Fig. 7. The first of the {random} random scenes at each speed. Arrows point downwind.";
    "fig8", "fig08_real_winds.png", Figure wind_maps::real_inputs,
        "Fig. 8. The real scenes, which stand in for the paper's: {scenes}.";
    "table2", "table2_requirements.csv", Table parameters::requirements,
        "Table 2. Inputs of the two designs. The paper's table was unavailable to us. BYU is Brigham \
         Young University's Scatterometer Climate Record Pathfinder.";
    "table3", "table3_design.csv", Table parameters::designs,
        "Table 3. The designs. The paper's table was unavailable to us; its text gives the bandwidth.";
    "table4", "table4_hy2.csv", Table parameters::hy2,
        "Table 4. HY-2A. The paper's table was unavailable to us. BYU is as in Table 2, and \
         footprints are two-way, at −3 dB.";
    "table5", "table5_quikscat.csv", Table parameters::quikscat,
        "Table 5. QuikSCAT, as in Table 4. The paper's table was unavailable to us.";
    "fig9", "fig09_bandwidth.svg", Figure bandwidth::figure,
        "Fig. 9. RMS errors of xband with {gmf} against bandwidth, in one run of echoes on the \
         real scenes: redesigned at each bandwidth that has a design, and with the power held at \
         that of the {bandwidth} MHz design.";
    "best_bandwidth", "extra_best_bandwidth.svg", Figure plausible_charts::best_bandwidth,
        "The bandwidth with the best score against the peak power, in each of {draws} plausible \
         studies that has a design, and in our own with {gmf}. The power is held at the design's, \
         and each pulse's power is drawn from the echoes' distribution.";
    "bandwidth", "extra_bandwidth.csv", Table bandwidth::table,
        "The score of eq. 13 for the searches of Fig. 9, where lower is better, as mean ± sd over \
         {few} seeds for a redesign and {seeds} at fixed power; and the peak power of each \
         redesign. Each pulse's power is drawn from the echoes' distribution. A blank has no \
         design.";
    "fig10", "fig10_random_retrievals.png", Figure wind_maps::random_retrievals,
        "Fig. 10. Retrievals of the scenes of Fig. 7 under printed, nudged, each beside its \
         speed errors less their mean. Above those stand that bias, and the RMS errors of speed \
         and direction, bias included. Dots mark directions more than 45° off.";
    "fig11", "fig11_real_retrievals.png", Figure wind_maps::real_retrievals,
        "Fig. 11. Retrievals of the scenes of Fig. 8 under printed, nudged, each beside its \
         speed errors less their mean. Above those stand that bias, and the RMS errors of speed \
         and direction, bias included. Dots mark directions more than 45° off.";
    "table6", "table6_xband_errors.csv", Table results::xband_errors,
        "Table 6. RMS errors of the two designs, as mean ± sd over {random} random scenes, or {seeds} \
         seeds on a real one. xband also stands under each other model that can serve it, with {fewer} \
         random scenes; the built-in xmod2 is unverified. The paper used its own scenes and \
         mentions no background, so median is its selection. A blank was unavailable to us, or \
         has no counterpart in the paper.";
    "table7", "table7_hy2_errors.csv", Table results::hy2_errors,
        "Table 7. RMS errors of HY-2A, as in Table 6. A blank was unavailable to us.";
    "table8", "table8_quikscat_errors.csv", Table results::quikscat_errors,
        "Table 8. RMS errors of QuikSCAT, as in Table 6. The paper's table was unavailable to us.";
    "cross_track", "extra_cross_track.svg", Figure results::cross_track,
        "RMS errors across the swath, over {random} random scenes of 10 m/s under corrected, nudged.";
    "selections", "extra_selections.csv", Table selections::on_rough_scenes,
        "RMS errors of the selections on the real scenes with fine structure added, under \
         corrected, as mean ± sd over {seeds} seeds. The rivals are the background, and a plain \
         mean of nudged's u and v. All pools the three scenes. Closest uses the truth, and is \
         only a diagnostic.";
    "sharp_features", "extra_sharp_features.png", Figure selections::sharp_figure,
        "A front and a cyclone seen by xband under corrected, with the background misplaced by five \
         cells. Dots mark directions more than 45° off.";
    "sharp_errors", "extra_sharp_errors.csv", Table selections::sharp_table,
        "RMS errors on the front and the cyclone, as mean ± sd over {seeds} seeds. Near is within \
         three cells of the front, or six of the eye.";
    "errata", "extra_errata.csv", Table errata::table,
        "Each departure switched alone, for xband with {gmf}, as mean ± sd over {seeds} seeds. \
         Bias and Kp are those of one outer-beam pulse at the reference σ⁰; the score is eq. 13 \
         on the real scenes. A blank has no design.";
    "answer", "extra_answer.csv", Table overall::answer,
        "Does the paper hold? The share of {draws} plausible studies in which each claim passes, \
         among those that have a design. It holds at 90% or more, and fails at 10% or less. \
         Otherwise it depends, and the share within the best interval of one input follows. The \
         shares rest on ranges that are ours: {ranges}.";
    "verdicts", "extra_verdicts.csv", Table verdicts::verdicts,
        "The verdicts, on tests that are ours. From verdict to note, the study's own inputs are \
         judged: low and high bound the 95% interval of the mean over {seeds} seeds, for xband \
         under {models}, and a claim holds if all of it passes. The columns from overall on, and \
         flips_with, are over {draws} plausible studies: the share that passes with its 95% \
         interval, and percentiles of the measure. The score is eq. 13 on the real scenes, nudged. \
         Each pulse's power is drawn from the echoes' distribution for bandwidth, and in the \
         plausible studies for every claim but echoes.";
    "sensitivity", "extra_sensitivity.csv", Table overall::sensitivity,
        "What decides each claim over {draws} plausible studies: the input, or the peak power, \
         with the interval that holds the largest share of the passing draws less that of the \
         failing ones. Together is bandwidth, accuracy and swath at once. Beyond chance is \
         Kuiper's test at 1%; where it says no, the input named may play no part.";
    "deciding", "extra_deciding.svg", Figure plausible_charts::deciding,
        "Each claim's measure in {draws} plausible studies, against the input that decides it, or \
         the peak power if it holds or fails throughout. Our own study is the mean over {models}. \
         The measures are those of the verdicts, and the table of sensitivity says which inputs \
         may be named by chance.";
    "plausible", "extra_plausible.csv", Table plausible::table,
        "The {draws} plausible studies, under each method that has a design, with each claim's \
         measure. They draw {ranges}; one of {models}; a seed; and each scene that the study does \
         not give. But for echoes, each pulse's power is drawn from the echoes' distribution.";
    "candidates", "extra_candidates.csv", Table inferred::candidates,
        "Inferred from the paper's results, and no default: the plausible studies that pass \
         bandwidth, accuracy and swath together and come nearest to its Table 6. The distance is \
         the RMS log ratio of the six errors on real scenes. The first that has designs under both \
         methods is saved as inferred.toml.";
    "inferred", "extra_inferred.csv", Table inferred::table,
        "Inferred from the paper's results, and no default: RMS errors of xband in inferred.toml, \
         under the method in which it passed. As drawn is the one run for which it was chosen. The \
         rerun, and our own study, use echoes on whole scenes, as mean ± sd over {seeds} seeds. \
         The table is empty if no draw passes.";
    "headline", "extra_headline.csv", Table results::headline,
        "RMS errors on the medium real scene, nudged, as mean ± sd over {seeds} seeds. The \
         paper's are on its own scene.";
    "flight_scan", "extra_flight_scan.svg", Figure flights::scan,
        "Where xband's pulses land: in one turn of the antenna, and in a whole pass over some \
         cells beside the track. The grid of the second panel is that of the cells.";
    "flight_swath", "extra_flight_swath.svg", Figure flights::swath,
        "Pulses and RMS errors across the swath, in cells with a wind, over the flights of the \
         next table.";
    "flight_instruments", "extra_flight_instruments.csv", Table flights::instruments,
        "The four instruments in orbit over the built-in global wind, under corrected, analysis. \
         Errors are RMS, as mean ± sd over {few} flights of {orbits}, each with its own node and seed. \
         Each pulse's power is drawn from the echoes' distribution. The sea that is seen is that \
         within the outer swath. Ice and rain are left out.";
    "flight_day", "extra_flight_day.png", Figure flights::day,
        "{hours} hours of xband over NOAA's GFS wind of 1 June 2023, with an echo for each pulse. Grey \
         sea was not seen, and arrows point downwind. Ice and rain are left out.";
    "flight_prf", "extra_flight_prf.csv", Table flights::prf,
        "What more pulses, or more power, buy xband, on the same flights as the four instruments. \
         A blank has no design.";
    "budget", "extra_budget.csv", Table budget::table,
        "RMS errors in flight, under corrected, analysis, as mean ± sd over {few} orbits. The radar's \
         noise, gusts of 0.5 m/s and a buoy's own 1.2 m/s are added in turn, beside the figures that \
         the paper quotes. Each other row adds to the noise and gusts: another model that makes σ⁰, \
         calibrated at 7 m/s, or rain over every cell. Each pulse's power is drawn from the echoes' \
         distribution.";
    "budget_figure", "extra_budget.svg", Figure budget::figure,
        "The error budget. On orbit is as the paper quotes. Model is the noise and gusts, with σ⁰ \
         made by the other X-band model. Rain falls on every cell, and the retrieval knows nothing \
         of it.";
    "uncertainty", "extra_uncertainty.csv", Table uncertainty::table,
        "The error bars of analysis, on the flights of the four instruments. The cells are sorted by \
         their stated standard deviation into fifths, and each ratio is a fifth's RMS error over its \
         RMS bar. The rival gives every cell the flights' true RMS error. Shares are mean ± sd over \
         {few} orbits.";
    "uncertainty_figure", "extra_uncertainty.svg", Figure uncertainty::figure,
        "Real against stated error, in each fifth of the cells of those flights. A constant bar \
         states the same for all five.";
    "trade", "extra_trade.csv", Table trade::table,
        "Designs around xband with {gmf}, under corrected, nudged. RMS errors pool the real scenes, \
         as mean ± sd over {few} seeds. The goal is 2 m/s and 20°. A blank has no design.";
    "trade_figure", "extra_trade.svg", Figure trade::figure,
        "Those designs' errors against their mean transmitted power. The front is that of the vector \
         error.";
    "frugal", "extra_frugal.csv", Table trade::check,
        "The design of that trade with the least mean power whose vector error is at most 1.1 times \
         xband's. RMS errors are mean ± sd over {seeds} seeds on the real scenes, nudged, and over \
         {few} orbits in flight, with analysis and each pulse's power drawn from the echoes' \
         distribution. Ratios are paired.";
    "revisit", "extra_revisit.csv", Table revisit::table,
        "The share of the sea, by area, that has been within the outer swath of a radar in its wind \
         mode. Satellites are evenly spaced in one orbit, and each pass finds the wind mode by \
         chance, with the probability given. Ice counts as sea.";
    "revisit_figure", "extra_revisit.svg", Figure revisit::figure,
        "Sea covered by one to three xband satellites that share their time between modes, beside \
         one HY-2A.";
    "fleets", "extra_fleets.csv", Table revisit::fleets,
        "The fewest satellites in one orbit that see as much of the sea in a day as one HY-2A. A \
         blank needs more than 12, whose coverage is given.";
};
