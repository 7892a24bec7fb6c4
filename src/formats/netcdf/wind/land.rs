//! Finding land, from a mask, a flag or where a sea temperature is missing.

use ndarray::Array2;

use super::Region;
use super::layer::Layer;
use super::options::When;
use super::source::Entry;
use super::values::Value;
use super::variable::{Variable, is_among, mentions};
use crate::error::{Result, bail};
use crate::formats::plain_name;
use crate::hint::Hint;

const SEA_SHARES: &str = "sea_binary_mask sea_area_fraction seamask oceanmask frocean sftof \
    ocnfrac seafraction oceanfraction seaareafraction";
const LAND_SHARES: &str = "land_binary_mask land_area_fraction lsm landmask land landsfc lsmask \
    landseamask landfrac frland sftlf landfraction landareafraction landsurface landflag island";
const SEA: &str = "sea ocean water lake";
/// Words that keep a flag which speaks of land from meaning it.
const NOT_LAND: &str = "no not non free without near distance missing invalid unknown unusable \
    correction corrected absent far away off";

/// How a variable shows land, from the surest to the least sure.
enum Sign {
    /// By a value nearer `land` than `sea`; they are a hundred times more in percent.
    Share {
        land: f64,
        sea: f64,
    },
    /// By any of these tests of its bits.
    Flags(Vec<Flag>),
    Missing,
}

/// CF's test: the bits under `mask` equal `value`, or without one, any of them is set.
struct Flag {
    mask: i64,
    value: Option<i64>,
}

/// The values for land and sea in words such as `0 sea, 1 land, 2 ice` or `land=0, sea=1`.
fn legend(description: &str) -> Option<Sign> {
    let words = description.split(|c: char| !c.is_alphanumeric() && c != '.');
    let words: Vec<&str> =
        words.map(|w| w.trim_end_matches('.')).filter(|w| !w.is_empty()).collect();
    let value = |word: &&str| word.parse().ok().filter(|n| (0..10).any(|i| f64::from(i) == *n));
    let is_value = |word: &&str| value(word).is_some();
    let is_kind = |word: &&&str| **word == "land" || is_among(word, SEA);
    let read = |value_first: bool| {
        // A value is named by a kind within three words of it, short of the next value.
        let gaps = words.split(is_value).skip(usize::from(value_first));
        let kinds = gaps.map(|gap| match value_first {
            true => gap.iter().take(3).find(is_kind),
            false => gap.iter().rev().take(3).find(is_kind),
        });
        let named: Vec<_> = kinds.zip(words.iter().filter_map(value)).collect();
        let of = |kinds| named.iter().find(|n| n.0.is_some_and(|kind| is_among(kind, kinds)));
        let (land, sea) = (of("land")?.1, of(SEA)?.1);
        (land != sea).then_some(Sign::Share { land, sea })
    };
    // Where values come first, the last one has its name after it.
    words.last().filter(|word| !is_value(word)).and_then(|_| read(true)).or_else(|| read(false))
}

/// The flags or enum members that mean land. In a land mask, so does any but a kind of water.
fn flags(variable: &Variable, is_mask: bool) -> Result<Vec<Flag>> {
    let members = variable.members();
    let meanings = variable.text("flag_meanings").replace(',', " ");
    let mut meanings: Vec<&str> = meanings.split_whitespace().collect();
    let is_enum = !members.is_empty();
    if is_enum {
        meanings = members.iter().map(|member| member.0.as_str()).collect();
    }
    let says = |meaning: &str, words| mentions(meaning, words) && !mentions(meaning, NOT_LAND);
    let by_water = is_mask
        && !meanings.iter().any(|meaning| says(meaning, "land"))
        && meanings.iter().any(|meaning| says(meaning, SEA));
    let is_land = |&i: &usize| says(meanings[i], "land") || by_water && !says(meanings[i], SEA);
    let land: Vec<usize> = (0..meanings.len()).filter(is_land).collect();
    if land.is_empty() {
        return Ok(Vec::new());
    }
    let (masks, values) = match is_enum {
        true => (Vec::new(), members.iter().map(|member| member.1).collect()),
        false => (variable.numbers("flag_masks")?, variable.numbers("flag_values")?),
    };
    let lens = [masks.len(), values.len()];
    if lens == [0, 0] || lens.iter().any(|&len| len != 0 && len != meanings.len()) {
        bail!("its flag_meanings do not match its flag_masks or flag_values");
    }
    // Signed and unsigned numbers have the same bits, as far as the type goes.
    let all = (u64::MAX >> (64 - 8 * variable.kind.size().clamp(1, 8))) as i64;
    let bits = |numbers: &[f64], i: usize| numbers.get(i).map(|&number| number as i64 & all);
    let flag = |i| Flag { mask: bits(&masks, i).unwrap_or(all), value: bits(&values, i) };
    Ok(land.into_iter().map(flag).collect())
}

/// Whether `text` says no more than that this is the fraction of a cell under one of `kinds`.
fn is_fraction_of(text: &str, kinds: &str) -> bool {
    let (text, shares) = (plain_name(text), "fraction fractional frac proportion percentage");
    let rest = "a the of in each grid cell box gridcell gridbox area cover covered by";
    let is_expected = |word| [kinds, shares, rest].iter().any(|words| is_among(word, words));
    mentions(&text, kinds) && mentions(&text, shares) && text.split('_').all(is_expected)
}

/// CF's `area_fraction` with the one area type that its coordinate names, in words.
fn typed_fraction(entry: Entry) -> Option<String> {
    let standard = Some(entry.variable.text("standard_name")).filter(|s| s == "area_fraction")?;
    let is_type = |v: &Variable| v.text("standard_name") == "area_type" && entry.has_coordinate(v);
    let [kind] = &entry.near(is_type).first()?.strings()?[..] else { return None };
    Some(format!("{kind} {standard}"))
}

impl Sign {
    fn of(entry: Entry) -> Result<Option<Self>> {
        let variable = entry.variable;
        let name = plain_name(variable.name()).replace('_', "");
        let (standard, description) = (variable.text("standard_name"), variable.description());
        let long_name = plain_name(&description).replace('_', "");
        let phrases = [variable.name(), &description, &typed_fraction(entry).unwrap_or_default()];
        let [is_sea, is_land] =
            [(SEA_SHARES, "sea ocean water"), (LAND_SHARES, "land")].map(|(names, kinds)| {
                [&standard, &name, &long_name].iter().any(|name| is_among(name, names))
                    || phrases.iter().any(|phrase| is_fraction_of(phrase, kinds))
            });
        let is_mask = is_sea || is_land;
        let flags = flags(variable, is_mask)?;
        let options = format!("0 {} 1 {}", variable.text("option_0"), variable.text("option_1"));
        let legend =
            [description, variable.text("comment"), options].iter().find_map(|text| legend(text));
        let label = format!("{} {name}", variable.label());
        Ok(if !flags.is_empty() {
            Some(Self::Flags(flags))
        } else if legend.is_some() && (is_mask || mentions(&label, "mask land")) {
            legend
        } else if is_among(&standard, SEA_SHARES) || is_sea && !is_land {
            Some(Self::Share { land: 0.0, sea: 1.0 })
        } else if is_mask {
            Some(Self::Share { land: 1.0, sea: 0.0 })
        } else {
            let is_about_it =
                mentions(variable.name(), "dtime time error uncertainty quality flag");
            let is_sst = mentions(&label, "sea_surface_temperature seasurfacetemperature sst tos");
            (is_sst && !is_about_it).then_some(Self::Missing)
        })
    }

    fn land(&self, variable: &Variable, cells: &Array2<Value>) -> Result<Array2<bool>> {
        let greatest = cells.iter().flatten().fold(0.0, |a: f64, &b| a.max(b.abs()));
        if matches!(self, Self::Flags(_)) && greatest >= 2f64.powi(53) {
            bail!("its flags go beyond the 53 bits that can be read; use {}", Hint::BuiltinLand);
        }
        let is_percent =
            is_among(&variable.text("units"), "% percent") || greatest > 10.0 && greatest <= 100.0;
        Ok(cells.mapv(|cell| match (self, cell) {
            (Self::Share { land, sea }, Ok(value)) => {
                let value = if is_percent { value / 100.0 } else { value };
                (value - land).abs() < (value - sea).abs()
            }
            // A share of sea is left out over land, and a share of land over the sea.
            (Self::Share { land, .. }, Err(_)) => *land == 0.0,
            (Self::Flags(flags), Ok(value)) => flags.iter().any(|flag| {
                let bits = value as i64 & flag.mask;
                flag.value.map_or(bits != 0, |value| bits == value)
            }),
            (Self::Flags(_), Err(_)) => false,
            (Self::Missing, cell) => cell.is_err(),
        }))
    }
}

/// The mask at the wind's time, or else at its own first: a mask often has just one.
fn layer(mask: Entry, wind: &Layer, region: Option<&Region>) -> Result<Layer> {
    let when = wind.time.clone().map_or(When::Index(wind.step), When::Starting);
    let timed = Layer::read(mask, Some(&when), region).ok().filter(|layer| !layer.is_empty());
    let layer = timed.map_or_else(|| Layer::read(mask, None, region), Ok)?;
    if !layer.shares_grid_with(wind) {
        bail!("it is not on the wind's grid; regrid it, or use {}", Hint::BuiltinLand);
    }
    // A box may lie wholly on land, where a sea temperature has no values.
    let is_empty_everywhere = || Layer::read(mask, None, None).map_or(true, |all| all.is_empty());
    if layer.is_empty() && (region.is_none() || is_empty_everywhere()) {
        bail!("it is empty");
    }
    Ok(layer)
}

/// Land, from the surest sign that fits the wind. `faults` gains what is wrong with the surer ones.
pub(super) fn read(
    entries: &[Entry],
    (wind, wind_layer): (Entry, &Layer),
    region: Option<&Region>,
    faults: &mut Vec<String>,
) -> Option<Array2<bool>> {
    let mut signs: Vec<(Entry, Result<Sign>)> = entries
        .iter()
        .copied()
        .filter(|entry| !entry.variable.dimensions.is_empty() && !entry.variable.is_axis())
        .filter_map(|entry| Some((entry, Sign::of(entry).transpose()?)))
        .collect();
    signs.sort_by_key(|(entry, sign)| {
        let sureness = match sign {
            Ok(Sign::Share { .. }) | Err(_) => 0,
            Ok(Sign::Flags(_)) => 1,
            Ok(Sign::Missing) => 2,
        };
        let is_foreign = entry.variable.dimensions.iter().any(|d| !wind.variable.spans(d));
        (sureness, wind.distance(entry.variable), is_foreign)
    });
    signs.into_iter().find_map(|(mask, sign)| {
        let land =
            sign.and_then(|sign| sign.land(mask.variable, &layer(mask, wind_layer, region)?.cells));
        let fault = |error| format!("`{}` is not used as a land mask: {error}", mask.variable.path);
        land.map_err(|error| faults.push(fault(error))).ok()
    })
}
