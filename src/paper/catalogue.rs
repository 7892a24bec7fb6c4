//! The list of exhibits: name, file, the function that makes each, and its caption.

use super::{
    Content, Paper, diagrams, parameters, results, selections, simulation, verdicts, wind_maps,
};
use crate::error::Result;

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) file: &'static str,
    pub(super) function: &'static str,
    pub(super) make: fn(&Paper) -> Result<Content>,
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
    "table1", "table1_mechanisms.csv", Table parameters::mechanisms,
        "Table 1. The paper's comparison of the three mechanisms, in our words.";
    "fig2", "fig02_design_flow.svg", Figure diagrams::design_flow,
        "Fig. 2. The seven design steps. Step 4 repeats steps 5 to 7 and the simulation for each \
         bandwidth.";
    "prf_timing", "extra_prf_timing.svg", Figure parameters::prf_timing,
        "Timing of xband. A PRF is clear where no transmission or nadir return crosses an echo.";
    "fig3", "fig03_simulation_flow.svg", Figure diagrams::simulation_flow,
        "Fig. 3. The simulation. Noise enters the echo, and σ⁰ is estimated from it. Only the \
         direct path uses the sea surface, which does not change the statistics.";
    "fig4", "fig04_sea_surfaces.png", Figure simulation::sea_surfaces,
        "Fig. 4. Pierson–Moskowitz seas. The wind is at 19.5 m, and its angle runs anticlockwise \
         from the line of sight. Hs is that of the patch shown.";
    "fig5", "fig05_sigma0_speed.svg", Figure simulation::sigma0_against_speed,
        "Fig. 5. VV backscatter against wind speed at xband's two incidences, each model over its \
         own speeds. The xmod2 coefficients are unverified; xmod2-dlr is extrapolated beyond 45°.";
    "fig6", "fig06_sigma0_direction.svg", Figure simulation::sigma0_against_direction,
        "Fig. 6. VV backscatter against wind direction, anticlockwise from the line of sight with 0° \
         upwind. The xmod2 coefficients are unverified.";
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
        "Fig. 7. The first of the 50 random scenes at each speed. Arrows point downwind.";
    "fig8", "fig08_real_winds.png", Figure wind_maps::real_inputs,
        "Fig. 8. The real scenes, from an ECMWF forecast in the TIGGE archive. They stand in for \
         the paper's, whose date and place it does not give.";
    "table2", "table2_requirements.csv", Table parameters::requirements,
        "Table 2. Inputs of the two designs. The paper's table was unavailable to us. BYU is Brigham \
         Young University's Scatterometer Climate Record Pathfinder.";
    "table3", "table3_design.csv", Table parameters::designs,
        "Table 3. The designs. The paper's table was unavailable to us; its text gives the bandwidth.";
    "table4", "table4_hy2.csv", Table parameters::hy2,
        "Table 4. HY-2A. The paper's table was unavailable to us. BYU is Brigham Young University's \
         Scatterometer Climate Record Pathfinder.";
    "table5", "table5_quikscat.csv", Table parameters::quikscat,
        "Table 5. QuikSCAT. The paper's table was unavailable to us. BYU is as in Table 4.";
    "fig9", "fig09_bandwidth.svg", Figure results::bandwidth_figure,
        "Fig. 9. RMS errors against bandwidth on the real scenes, with xband redesigned at each. \
         Under corrected, no power reaches the required Kp below 0.5 MHz.";
    "bandwidth", "extra_bandwidth.csv", Table results::bandwidth_table,
        "The score of eq. 13 behind Fig. 9, where lower is better, and the peak power that it takes.";
    "fig10", "fig10_random_retrievals.png", Figure wind_maps::random_retrievals,
        "Fig. 10. Retrievals of the scenes of Fig. 7 under printed, nudged, and their errors with the \
         RMS of speed and direction. Dots mark directions more than 45° off.";
    "fig11", "fig11_real_retrievals.png", Figure wind_maps::real_retrievals,
        "Fig. 11. Retrievals of the scenes of Fig. 8 under printed, nudged, and their errors with the \
         RMS of speed and direction. Dots mark directions more than 45° off.";
    "table6", "table6_xband_errors.csv", Table results::xband_errors,
        "Table 6. RMS errors of the two designs; for random scenes, mean ± sd over 50 runs. The paper \
         used its own scenes and mentions no background, so median is its selection. A blank was \
         unavailable to us, or has no counterpart in the paper.";
    "table7", "table7_hy2_errors.csv", Table results::hy2_errors,
        "Table 7. RMS errors of HY-2A, as in Table 6. A blank was unavailable to us.";
    "table8", "table8_quikscat_errors.csv", Table results::quikscat_errors,
        "Table 8. RMS errors of QuikSCAT, as in Table 6. The paper's table was unavailable to us.";
    "cross_track", "extra_cross_track.svg", Figure results::cross_track,
        "RMS errors across the swath, over 10 random scenes of 10 m/s under corrected, nudged.";
    "selections", "extra_selections.csv", Table selections::on_real_scenes,
        "RMS errors of each selection on the real scenes under corrected, beside the background \
         alone. Closest uses the truth, and is only a diagnostic.";
    "sharp_features", "extra_sharp_features.png", Figure selections::sharp_figure,
        "A front and a cyclone seen by xband under corrected, with the background misplaced by five \
         cells. Dots mark directions more than 45° off.";
    "sharp_errors", "extra_sharp_errors.csv", Table selections::sharp_table,
        "RMS errors on the front and the cyclone. Near is within three cells of the front, or six \
         of the eye.";
    "errata", "extra_errata.csv", Table verdicts::errata,
        "Each correction switched alone, for xband. Kp and bias are measured on 4,000 outer-beam \
         echoes at the reference σ⁰; the score is eq. 13 on the real scenes.";
    "verdicts", "extra_verdicts.csv", Table verdicts::verdicts,
        "The verdicts. The tests are ours. A claim holds if it passes every part of its test, and \
         holds with conditions if it passes some.";
    "sensitivity", "extra_sensitivity.csv", Table verdicts::sensitivity,
        "The verdicts with one assumption changed, and the figures under printed / corrected. Another \
         model replaces xband's only. Noise figure and loss also change for the other instruments.";
    "headline", "extra_headline.csv", Table results::headline,
        "RMS errors on the medium real scene, nudged. The paper's are on its own scene.";
};
