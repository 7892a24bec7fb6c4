//! All integration tests, in one program so that they link once.

mod cli;
mod design;
mod echo;
mod experiment;
mod faults;
mod flight;
mod gmf;
mod looks;
mod mission;
mod netcdf;
mod paper;
mod plausible;
mod properties;
mod prose;
mod reference;
mod retrieval;
mod sea_errors;
mod selections;
mod speeds;
mod stored;
mod study;
mod support;
mod text;
mod trade;
mod uncertainty;
mod writing;
