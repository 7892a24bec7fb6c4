//! Designs a radar, simulates its echoes and retrieves the wind, with the physics alone:
//!
//! ```sh
//! cargo run --release --no-default-features --example core
//! ```

use pencilbeam::prelude::*;
use pencilbeam::retrieval::Inverter;

fn main() -> pencilbeam::Result<()> {
    let mut asked = Requirements::xband();
    asked.kp = 0.12;
    let design = Design::new(&asked, Method::Corrected)?;
    println!("A Kp of {} takes {:.0} W.\n", asked.kp, design.peak_power_w);

    let mut experiment = Experiment::new(design.instrument, Method::Corrected)?;
    experiment.selection = Selection::Analysis;
    let outcome = experiment.run(&WindField::embedded("medium")?)?;
    println!("{}\n", outcome.report());

    // The same retrieval serves looks from anywhere.
    let cell = (30, 45);
    let mut inverter = Inverter::new(&experiment.gmf, Method::Corrected);
    for ambiguity in inverter.invert(&outcome.looks(cell))?.iter() {
        let Wind { speed_m_s, from_direction } = ambiguity.wind;
        let probability = ambiguity.probability;
        println!("{speed_m_s:5.1} m/s from {from_direction:3.0}, probability {probability:.2}");
    }
    Ok(())
}
