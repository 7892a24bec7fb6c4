//! The list of exhibits: name, file, the function that makes each, and its caption.

use super::{Content, Paper, appendix, conclusion, design, results, simulation};
use crate::error::Result;

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) name: &'static str,
    pub(super) file: &'static str,
    pub(super) function: &'static str,
    pub(super) make: fn(&Paper) -> Result<Content>,
    /// It starts with the number and a short title, and has placeholders that a study fills in.
    pub(super) caption: &'static str,
}

impl Entry {
    pub(super) fn is_table(&self) -> bool {
        self.file.ends_with(".csv")
    }

    /// The name of a table's page in Markdown.
    pub(super) fn page(&self) -> Option<String> {
        Some(format!("{}.md", self.file.strip_suffix(".csv")?))
    }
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
    // Notebook 2
    "fig1", "fig01_scan_geometries.svg", Figure design::diagrams::scan_geometries,
        "Fig. 1. Three ways to scan the sea. They are seen from above, and are not to scale. The \
         satellite flies up the page, and grey is its swath.";
    "table1", "table1_mechanisms.csv", Table design::mechanisms::table,
        "Table 1. The three ways to scan, compared. The paper's ranking, in our words, stands \
         beside our numbers for the narrow variant's orbit, swath, cell, pulses and peak power, \
         with the corrected equations. Fans start at 30° incidence. The SNR is that of one pulse \
         at the swath's edge, and the samples are those of one cell in a pass.";
    "fig2", "fig02_design_flow.svg", Figure design::diagrams::design_flow,
        "Fig. 2. The seven design steps. Step 4 repeats steps 5 to 7 and the simulation for each \
         bandwidth, which lets the power change with it. Our verdict on the bandwidth does not use \
         this loop: it compares bandwidths at the same power.";
    "table2", "table2_requirements.csv", Table design::parameters::requirements,
        "Table 2. The requirements of the paper's radar. {table2} BYU is \
         Brigham Young University's Scatterometer Climate Record Pathfinder.";
    "prf_timing", "extra_prf_timing.svg", Figure design::timing::figure,
        "Fig. E1. When the echoes of the paper's radar arrive. A pulse repetition frequency (PRF) \
         can be used where no transmission and no return from nadir crosses an echo.";
    "table3", "table3_design.csv", Table design::parameters::designs,
        "Table 3. The design of the paper's radar. {table3} The achieved Kp also counts the beam's \
         shape and the pulse's ends.{clashes}";
    "table4", "table4_hy2.csv", Table design::missions::hy2,
        "Table 4. HY-2A, and what the seven steps would design for its mission. The steps get its \
         height, frequency, swaths, pulse and bandwidth, the Kp and reference σ⁰ of this study, \
         and 25 km cells. The last column has the corrected equations, and cells as large as the \
         real footprint. {table4}";
    "table5", "table5_quikscat.csv", Table design::missions::quikscat,
        "Table 5. QuikSCAT, and what the seven steps would design for its mission. The columns \
         are those of Table 4. {table5}";

    // Notebook 3
    "fig3", "fig03_simulation_flow.svg", Figure simulation::flow::figure,
        "Fig. 3. The simulation. Noise enters the echo, and σ⁰ is estimated from the noisy echo. \
         The waves of the sea surface do not change the echo's statistics, so the experiments \
         leave them out.";
    "fig4", "fig04_sea_surfaces.png", Figure simulation::stages::sea_surfaces,
        "Fig. 4. Sea surfaces with the Pierson–Moskowitz spectrum. The wind is at 19.5 m, and its \
         angle runs anticlockwise from the line of sight. Hs is the significant wave height of \
         the patch shown.";
    "fig5", "fig05_sigma0_speed.svg", Figure simulation::stages::sigma0_against_speed,
        "Fig. 5. Backscatter against wind speed, in three X-band models. The polarization is VV, \
         and each model is drawn over the speeds that it covers. The incidences are those of the \
         narrow variant, since XMOD2 ends at 47°. DLR's XMOD2 is extrapolated beyond 45°. \
         These are not the paper's curves, since we lack its coefficients.";
    "fig6", "fig06_sigma0_direction.svg", Figure simulation::stages::sigma0_against_direction,
        "Fig. 6. Backscatter against wind direction, in the same models. The direction runs \
         anticlockwise from the line of sight, and the radar looks upwind at 0°. These are not \
         the paper's curves either.";
    "model", "extra_model.svg", Figure simulation::model::figure,
        "Fig. E2. The model function behind every verdict. It is {radar's model}, at the \
         incidences of the paper's radar, with either polarization in the inner beam.";
    "chirp", "extra_chirp.svg", Figure simulation::stages::chirp,
        "Fig. E3. The chirp of the paper's radar, and its echo. Panel (a) is the middle of the \
         transmitted pulse. Panel (b) is the spectrum of the outer beam's echo after dechirping, \
         without noise.";
    "kp", "extra_kp.svg", Figure simulation::stages::measured_kp,
        "Fig. E4. The scatter of measured backscatter, Kp, against the signal-to-noise ratio. \
         Each dot is measured on 4,000 echoes of the outer beam of the paper's radar, with the \
         noise subtracted.";
    "cost_surface", "extra_cost_surface.png", Figure simulation::stages::cost_surface,
        "Fig. E5. How badly each possible wind fits the four looks of one cell. The cell is in \
         the medium scene, and is seen by the paper's radar with the corrected equations. The \
         numbers rank the minima, which are the ambiguities.";
    "median_filter", "extra_median_filter.png", Figure simulation::stages::median_filter,
        "Fig. E6. The median filter at work. The paper's radar sees the medium scene, with the \
         corrected equations and no background wind. Dots mark directions that are more than 45° \
         off.";

    // Notebook 4
    "fig7", "fig07_random_winds.png", Figure results::wind_maps::random_inputs,
        "Fig. 7. The random scenes. This is the first of the {random} at each mean speed, with \
         the mean and standard deviation of its speeds. Arrows point downwind.";
    "fig8", "fig08_real_winds.png", Figure results::wind_maps::real_inputs,
        "Fig. 8. The real scenes. {scenes}.";
    "fig9", "fig09_bandwidth.svg", Figure results::bandwidth::figure,
        "Fig. 9. RMS wind errors of the paper's radar against its bandwidth. Each point is one \
         run of echoes on a real scene, with {radar's model}. Solid lines keep the radar's peak \
         power. Dashed lines keep the Kp that it has at {bandwidth} MHz and redo steps 5 to 7, \
         wherever a power can reach that Kp.";
    "bandwidth", "extra_bandwidth.csv", Table results::bandwidth::table,
        "Table E1. The score of each bandwidth in Fig. 9. The score is the paper's eq. 13, and \
         lower is better. It is the mean ± standard deviation over {seeds} seeds at the radar's \
         own power, and over {few} for a redesign. Each pulse's power is drawn from the \
         distribution that echoes have. A blank has no design.";
    "fig10", "fig10_random_retrievals.png", Figure results::wind_maps::random_retrievals,
        "Fig. 10. Winds retrieved from the random scenes of Fig. 7, with the equations as \
         printed. Each map of winds has its error in speed to its right, under the RMS errors of \
         speed and direction. Dots mark directions that are more than 45° off.";
    "fig11", "fig11_real_retrievals.png", Figure results::wind_maps::real_retrievals,
        "Fig. 11. Winds retrieved from the real scenes of Fig. 8, with the equations as printed. \
         The panels are as in Fig. 10.";
    "table6", "table6_xband_errors.csv", Table results::errors::xband_errors,
        "Table 6. RMS wind errors of the paper's radar. Ours are the mean ± standard deviation \
         over {random} random scenes, or {seeds} seeds on a real one, and a background wind helps \
         to choose among the ambiguities. The paper mentions no background, so the last column \
         has the median filter alone. {table6} The whole table \
         adds the two variants, over {fewer} random scenes.";
    "table7", "table7_hy2_errors.csv", Table results::errors::hy2_errors,
        "Table 7. RMS wind errors of HY-2A. The columns are those of Table 6.";
    "table8", "table8_quikscat_errors.csv", Table results::errors::quikscat_errors,
        "Table 8. RMS wind errors of QuikSCAT. The columns are those of Table 6. {table8}";
    "replication_figure", "extra_replication.svg", Figure results::replication::figure,
        "Fig. E7. Our errors against the paper's. Each dot is one value of its Tables 6 to 8 that \
         we have. The scenes are of the same kind, but they are not the same scenes.";
    "replication", "extra_replication.csv", Table results::replication::table,
        "Table E2. Each RMS wind error that the paper publishes, beside ours. These are the \
         values of Fig. E7. Ours are the mean ± standard deviation over runs, with \
         a background wind.";
    "off_track", "extra_off_track.csv", Table results::off_track::table,
        "Table E3. The errors of Table 6, near the track and away from it. Near is within \
         {off track} km. Ours are the mean ± standard deviation over the same runs. {table6}";
    "headline", "extra_headline.csv", Table results::errors::headline,
        "Table E4. The three radars on the medium real scene. These are RMS errors, as mean ± \
         standard deviation over {seeds} seeds. The last row is the error of the background wind \
         that helps them. The paper's values are for its own scene.";
    "cross_track", "extra_cross_track.svg", Figure results::errors::cross_track,
        "Fig. E8. RMS wind errors across the swath. They are pooled over {random} random scenes \
         of 10 m/s, with the corrected equations.";

    // Notebook 5
    "claims", "extra_claims.csv", Table conclusion::claims::table,
        "Table E5. Does the paper hold? Its four claims, tested on its own radar. The verdicts on \
         bandwidth and accuracy are taken over the guesses of Table E6, one at a time and without \
         rain. A ratio is marginal if its 95% interval spans its threshold. The thresholds are \
         ours.";
    "guesses_figure", "extra_guesses.svg", Figure conclusion::guess_exhibits::figure,
        "Fig. E9. The claims on bandwidth and accuracy, with each of our guesses changed in turn. \
         Dots are means, and lines are 95% intervals. Panels (c) and (d) have the larger of the \
         ratios in speed and in direction. Only the corrected radars are flown in orbit. Table E6 \
         gives the method.";
    "guesses", "extra_guesses.csv", Table conclusion::guess_exhibits::table,
        "Table E6. Bandwidth and accuracy of the paper's radar under each of our guesses. These \
         are the values of Fig. E9, by the inner beam's polarization. The score at \
         {paper's bandwidth} MHz is divided by that of the best bandwidth at the same power, over \
         {few} seeds on the real scenes, thinned to every second row and column. The RMS errors \
         from 3 m/s up are divided by the mean of HY-2A's and QuikSCAT's, over {seeds} seeds on \
         the whole scenes. Those two are simulated too, with the same cells, selection and \
         scenes. In orbit, all three make {few} flights of {orbits}. Each pulse's power is drawn \
         from the distribution that echoes have.";
    "power_figure", "extra_power.svg", Figure conclusion::power::figure,
        "Fig. E10. The paper's radar against its peak power. On the left is \
         the best bandwidth, from {few} seeds on the three real scenes, thinned to every second \
         row and column. The other panels give the RMS errors at {bandwidth} MHz in winds from 3 \
         m/s up, over {seeds} seeds on the whole scenes, beside HY-2A's and QuikSCAT's at their \
         own powers. Each pulse's power is drawn from the distribution that echoes have.";
    "power", "extra_power.csv", Table conclusion::power::table,
        "Table E7. Bandwidth and accuracy against the peak power. These are the values of Fig. \
         E10. One ratio divides the score at {paper's bandwidth} MHz \
         by that of the best bandwidth, and the other divides the radar's own by the mean of \
         HY-2A's and QuikSCAT's. The errors are RMS, from 3 m/s up.";
    "errata", "extra_errata.csv", Table conclusion::errata::table,
        "Table E8. Our six changes to the equations, and what each does alone. A reading settles \
         what the paper leaves open. The power is the one that steps 6 and 7 would ask \
         for, to reach the Kp of this study. The other columns are those of the paper's radar, \
         over {seeds} seeds: the bias and scatter of one outer-beam pulse at the reference σ⁰, \
         and the score of eq. 13.";
    "design_power", "extra_design_power.csv", Table conclusion::realistic::powers,
        "Table E9. The peak power that the seven steps ask for in two real missions. It follows \
         from the Kp that is asked, and from the reference σ⁰ at which it is asked, which heads \
         each column. The missions are those of Tables 4 and 5. A blank has no design, as where no \
         power reaches that Kp.";
    "counterexamples", "extra_counterexamples.csv", Table conclusion::counterexamples::table,
        "Table E10. The accuracy of the paper's radar beyond our guesses. The equations are the \
         corrected ones, the ratios are worked as in Table E6, and up to 1.25 passes. HY-2A and \
         QuikSCAT get the same rain and the same selection.";
    "summary_figure", "extra_summary.svg", Figure conclusion::summary::figure,
        "Fig. E11. The paper's radar against HY-2A and QuikSCAT, with the equations corrected. All \
         are simulated, and winds count from 3 m/s up. Panel (a) pools {seeds} seeds on the three \
         real scenes. Panel (b) is Fig. E9 (d): each dot is the larger of the ratios in speed and \
         in direction, and its line is the 95% interval.";

    // Appendix A
    "flight_scan", "extra_flight_scan.svg", Figure appendix::flight::flights::scan,
        "Fig. A1. Where the pulses of the paper's radar land. Panel (a) is one turn of the \
         antenna. Panel (b) is a whole pass over some cells beside the track, whose edges are the \
         grid.";
    "flight_swath", "extra_flight_swath.svg", Figure appendix::flight::flights::swath,
        "Fig. A2. Pulses and RMS wind errors across the swath. They are those of the flights of \
         Table A1, in the cells that have a wind.";
    "flight_instruments", "extra_flight_instruments.csv",
        Table appendix::flight::flights::instruments,
        "Table A1. The five radars in orbit over a global wind. The equations are the corrected \
         ones, and the selection is the analysis. Errors are RMS, as mean ± standard deviation \
         over {few} flights of {orbits}. Each pulse's power is drawn from the distribution that \
         echoes have. The sea that is seen is that within the outer swath.";
    "flight_day", "extra_flight_day.png", Figure appendix::flight::flights::day,
        "Fig. A3. The narrow variant's winds over {hours} hours. The truth is NOAA's GFS analysis \
         of 1 June 2023, and the pulses' powers are drawn as in Table A1. Grey sea was not seen, \
         and arrows point downwind. Ice and rain are left out.";
    "flight_prf", "extra_flight_prf.csv", Table appendix::flight::flights::prf,
        "Table A2. What more pulses, or more power, buy the narrow variant. The flights are those \
         of Table A1.";
    "uncertainty_figure", "extra_uncertainty.svg", Figure appendix::flight::uncertainty::figure,
        "Fig. A4. Real against stated error, on the flights of Table A1. The cells are sorted by \
         their error bars into five equal groups, each of which is a dot. One constant bar would \
         state the same error for all five.";
    "uncertainty", "extra_uncertainty.csv", Table appendix::flight::uncertainty::table,
        "Table A3. Whether the error bars can be believed. Each ratio is the real RMS error over \
         the stated one, in a group of Fig. A4. The constant bar is the flights' true RMS error. \
         Shares are mean ± standard deviation over {few} flights.";
    "budget_figure", "extra_budget.svg", Figure appendix::flight::budget::figure,
        "Fig. A5. What adds to the radar's noise at sea. In (a) and (b), gusts and then a buoy's \
         own error are added, and the dashed lines are the differences from buoys and models that \
         the paper quotes. In (c) and (d), rain falls on every cell of the first flight of Table \
         A1, and the retrieval knows nothing of it.";
    "budget", "extra_budget.csv", Table appendix::flight::budget::table,
        "Table A4. The error budget in flight. Errors are RMS, as mean ± standard deviation over \
         the flights of Table A1. The radar's noise, gusts of 0.5 m/s and a buoy's own 1.2 m/s \
         are added in turn. Each other row adds one thing to the noise and gusts: rain over every \
         cell, or another model that makes σ⁰ and is calibrated at 7 m/s. The whole table adds \
         rain of 1 and 10 mm/h, on the first flight alone.";

    // Appendix B
    "trade_figure", "extra_trade.svg", Figure appendix::mission::trade::figure,
        "Fig. B1. Wind errors against mean radiated power, for designs around the narrow variant. \
         The Pareto front is that of the vector error. Table B1 gives the method.";
    "trade", "extra_trade.csv", Table appendix::mission::trade::table,
        "Table B1. The designs of Fig. B1 that are on the Pareto front, or cheapest. They use \
         {model} and the corrected equations. RMS errors pool {traded} seeds on the real scenes \
         from 3 m/s up, ± the standard deviation of one seed. The goal is 2 m/s and 20°, and a \
         design is marginal if other seeds could change the answer. The whole table has every \
         design.";
    "frugal", "extra_frugal.csv", Table appendix::mission::trade::check,
        "Table B2. The narrow variant beside a frugal design. That is the design of Fig. B1 with \
         the least mean power whose vector error is at most a tenth larger. RMS errors count all \
         winds, calms too. They are mean ± standard deviation over {seeds} seeds on the real \
         scenes, and over the flights of Table A1.";
    "revisit_figure", "extra_revisit.svg", Figure appendix::mission::revisit::figure,
        "Fig. B2. How soon one to three satellites with the paper's radar have seen the sea. The \
         paper proposes the case of panel (a). In the others, each pass finds the radar in its \
         wind mode only by chance.";
    "revisit", "extra_revisit.csv", Table appendix::mission::revisit::table,
        "Table B3. The sea that one to three satellites have seen. Each value of Fig. B2 is the share of the sea, by area, that has been \
         within the outer swath of a radar in its wind mode. The satellites are evenly spaced in \
         one orbit, and ice counts as sea.";
    "fleets", "extra_fleets.csv", Table appendix::mission::revisit::fleets,
        "Table B4. The fewest satellites that see as much of the sea in a day as one HY-2A. No \
         more than 12 are tried.";

    // Appendix C
    "selections", "extra_selections.csv", Table appendix::retrieval::on_rough_scenes,
        "Table C1. RMS vector errors of each way to choose a wind, in m/s. They pool the three \
         real scenes with fine structure added, as mean ± standard deviation over {seeds} seeds, \
         with the corrected equations. The closest ambiguity uses the truth, and is only a \
         diagnostic. The whole table has each scene, and speed and direction.";
    "sharp_features", "extra_sharp_features.png", Figure appendix::retrieval::sharp_figure,
        "Fig. C1. A front and a cyclone that the background has five cells too far east. The \
         narrow variant sees them, with the corrected equations. Dots mark directions that are \
         more than 45° off.";
    "sharp_errors", "extra_sharp_errors.csv", Table appendix::retrieval::sharp_table,
        "Table C2. RMS vector errors near the front and the cyclone, in m/s. Near is within three \
         cells of the front, or six of the eye. They are mean ± standard deviation over {seeds} \
         seeds. The whole table adds the rest of each scene.";

    // Appendix D
    "answer", "extra_answer.csv", Table appendix::plausible::overall::answer,
        "Table D1. How the two variants fare in {draws} trials with other guesses at the inputs. \
         A test holds if it passes in at least 90% of the trials that have a design, and fails if \
         in at most 10%. The two columns count different trials, and the last row joins two \
         radars. The ranges are ours: {ranges}.";
    "deciding", "extra_deciding.svg", Figure appendix::plausible::charts::deciding,
        "Fig. D1. Each test's measure in the {draws} trials. It is drawn against the input that \
         best explains passing, or else against the peak power. Our own inputs are the mean over \
         {models}. Table D2 says which inputs may have been picked by chance.";
    "sensitivity", "extra_sensitivity.csv", Table appendix::plausible::overall::sensitivity,
        "Table D2. The input that best explains each test's result. Its interval holds the \
         largest share of the passing trials, less that of the failing ones. Some input always \
         wins, so Kuiper's test at 1% says whether it did so by more than chance.";
    "best_bandwidth", "extra_best_bandwidth.svg",
        Figure appendix::plausible::charts::best_bandwidth,
        "Fig. D2. The narrow variant's best bandwidth against its peak power. Each dot is a trial \
         that has a design, and some have powers that no one would build. Each pulse's power is \
         drawn from the distribution that echoes have.";
    "verdicts", "extra_verdicts.csv", Table appendix::plausible::verdicts::verdicts,
        "Table D3. The same tests of the two variants, on our own inputs. These are not the paper's \
         radar, whose verdicts are in Table E5. The 95% interval is that of the mean over \
         {seeds} seeds, and spans {models}. A test holds if the whole interval passes. The test \
         of Kp allows a quarter more than was asked, that of echoes shows only that the design \
         formulas are optimistic, and that of errors on orbit does not compare like with like. \
         The whole table adds the results of the {draws} trials.";
    "plausible", "extra_plausible.csv", Table appendix::plausible::trials::table,
        "Table D4. The first of the {draws} trials. Each draws {ranges}; one of {models}; a seed; \
         and each scene that the study does not keep. The whole table has every trial and every \
         measure. Except in the test of echoes, each pulse's power is drawn from the distribution \
         that echoes have.";
    "candidates", "extra_candidates.csv", Table appendix::plausible::inferred::candidates,
        "Table D5. The trials that come nearest to the paper's Table 6. They are inferred from \
         its results, and set no default. All pass the tests of bandwidth, accuracy and swath. \
         The distance is the RMS log ratio of the six errors on real scenes. The first with \
         designs under both methods is saved as inferred.toml.";
    "inferred", "extra_inferred.csv", Table appendix::plausible::inferred::table,
        "Table D6. RMS errors of the narrow variant with the inputs of inferred.toml. These are \
         inferred from the paper's results, and are no evidence for it. The last two columns use \
         echoes on whole scenes, as mean ± standard deviation over {seeds} seeds.";
};
