//! UDUNITS' grammar, for the lengths, times, pressures and angles of a wind file. Text is in lower
//! case, since real files write `M/S`.

/// The powers of length, time, pressure and angle.
type Powers = [i32; 4];

const LENGTH: Powers = [1, 0, 0, 0];
const TIME: Powers = [0, 1, 0, 0];
const SPEED: Powers = [1, -1, 0, 0];
const PRESSURE: Powers = [0, 0, 1, 0];
const ANGLE: Powers = [0, 0, 0, 1];

/// UDUNITS' year, in seconds. Its month is a twelfth of this.
pub(super) const YEAR: f64 = 31_556_925.974_7;

/// Names without their underscores, and sizes in metres, seconds, pascals and degrees.
const UNITS: [(&str, f64, Powers); 32] = [
    ("m meter metre", 1.0, LENGTH),
    ("in inch inches internationalinch", 0.0254, LENGTH),
    ("ft foot feet internationalfoot internationalfeet", 0.3048, LENGTH),
    ("yd yard internationalyard", 0.9144, LENGTH),
    ("fathom", 1.828_803_658, LENGTH),
    ("furlong", 201.168_402_3, LENGTH),
    ("mi mile internationalmile statutemile", 1609.344, LENGTH),
    ("nmi nmile nauticalmile", 1852.0, LENGTH),
    ("s sec second", 1.0, TIME),
    ("min minute", 60.0, TIME),
    ("h hr hour", 3600.0, TIME),
    ("d day", 86_400.0, TIME),
    ("week", 7.0 * 86_400.0, TIME),
    ("fortnight", 14.0 * 86_400.0, TIME),
    ("month", YEAR / 12.0, TIME),
    ("yr year", YEAR, TIME),
    ("commonyear", 365.0 * 86_400.0, TIME),
    ("julianyear", 365.25 * 86_400.0, TIME),
    ("kt kn knot knotinternational internationalknot", 1852.0 / 3600.0, SPEED),
    ("mph", 1609.344 / 3600.0, SPEED),
    ("kph kmh", 1.0 / 3.6, SPEED),
    ("pa pascal", 1.0, PRESSURE),
    ("bar", 1e5, PRESSURE),
    ("mb", 100.0, PRESSURE),
    ("atm atmosphere", 101_325.0, PRESSURE),
    ("torr mmhg", 101_325.0 / 760.0, PRESSURE),
    ("n newton", 1.0, [2, 0, 1, 0]),
    ("hz hertz", 1.0, [0, -1, 0, 0]),
    ("arcmin arcminute", 1.0 / 60.0, ANGLE),
    ("arcsec arcsecond", 1.0 / 3600.0, ANGLE),
    ("° deg degree arcdeg arcdegree angulardegree", 1.0, ANGLE),
    ("rad radian", 180.0 / std::f64::consts::PI, ANGLE),
];

const PREFIXES: [(&str, f64); 10] = [
    ("mega", 1e6),
    ("k kilo", 1e3),
    ("h hecto", 1e2),
    ("da deka deca", 10.0),
    ("d deci", 0.1),
    ("c centi", 1e-2),
    ("m milli", 1e-3),
    ("u µ μ micro", 1e-6),
    ("n nano", 1e-9),
    ("p pico", 1e-12),
];

#[derive(Clone, Copy)]
struct Unit(f64, Powers);

impl Unit {
    const ONE: Self = Self(1.0, [0; 4]);

    fn named(name: &str) -> Option<Self> {
        let name = name.replace('_', "");
        let plain = |name: &str| {
            // A symbol of one letter has no plural: `ms` is not metres.
            let is = |known: &str| {
                name == known || known.len() > 1 && name.strip_suffix('s') == Some(known)
            };
            UNITS.iter().find(|unit| unit.0.split(' ').any(is)).map(|unit| Self(unit.1, unit.2))
        };
        plain(&name).or_else(|| {
            PREFIXES.iter().find_map(|(prefixes, scale)| {
                let unit = prefixes.split(' ').find_map(|p| plain(name.strip_prefix(p)?))?;
                Some(Self(scale * unit.0, unit.1))
            })
        })
    }

    /// The product with `other` raised to `power`.
    fn times(self, other: Self, power: i32) -> Self {
        let powers = |i: usize| self.1[i].saturating_add(other.1[i].saturating_mul(power));
        Self(self.0 * other.0.powi(power), std::array::from_fn(powers))
    }
}

/// What is left to read.
struct Parser<'t>(&'t str);

impl<'t> Parser<'t> {
    fn eat(&mut self, tokens: &[&str]) -> bool {
        let rest = tokens.iter().find_map(|token| self.0.trim_start().strip_prefix(token));
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }

    fn take(&mut self, len: usize) -> &'t str {
        let (taken, rest) = self.0.split_at(len);
        self.0 = rest;
        taken
    }

    fn run(&self, from: usize, wanted: impl Fn(char) -> bool) -> usize {
        self.0[from..].find(|c| !wanted(c)).map_or(self.0.len(), |len| from + len)
    }

    /// Terms that are multiplied and divided from left to right.
    fn product(&mut self) -> Option<Unit> {
        let mut unit = self.power()?;
        while !self.0.trim_start().is_empty() && !self.0.trim_start().starts_with(')') {
            let divides = self.eat(&["/", "per "]);
            if !divides {
                self.eat(&["*", ".", "·", "-"]);
            }
            unit = unit.times(self.power()?, if divides { -1 } else { 1 });
        }
        Some(unit)
    }

    fn power(&mut self) -> Option<Unit> {
        let base = self.base()?;
        let raised = self.eat(&["^", "**"]);
        let bracketed = raised && self.eat(&["(", "{"]);
        let end = self.run(usize::from(self.0.starts_with(['+', '-'])), |c| c.is_ascii_digit());
        let Ok(power) = self.0[..end].parse() else { return (!raised).then_some(base) };
        self.take(end);
        (!bracketed || self.eat(&[")", "}"])).then(|| Unit::ONE.times(base, power))
    }

    fn base(&mut self) -> Option<Unit> {
        if self.eat(&["("]) {
            return self.product().filter(|_| self.eat(&[")"]));
        }
        self.0 = self.0.trim_start();
        match self.run(0, |c| c.is_alphabetic() || "_°".contains(c)) {
            0 => {
                let longest = self.run(0, |c| c.is_ascii_digit() || ".e+-".contains(c));
                let len = (1..=longest).rfind(|&len| self.0[..len].parse::<f64>().is_ok())?;
                Some(Unit(self.take(len).parse().ok()?, [0; 4]))
            }
            len => Unit::named(self.take(len)),
        }
    }
}

fn with_plain_exponents(text: &str) -> String {
    let plain = |c| "⁻−⁺¹²³".chars().zip("--+123".chars()).find(|pair| pair.0 == c);
    text.chars().map(|c| plain(c).map_or(c, |pair| pair.1)).collect()
}

/// The size of the unit, if it has these powers.
fn size(text: &str, powers: Powers) -> Option<f64> {
    // The limit on length is one on the depth of brackets too.
    let text = with_plain_exponents(Some(text).filter(|text| text.len() < 200)?);
    let mut parser = Parser(&text);
    let unit = parser.product().filter(|_| parser.0.trim().is_empty())?;
    (unit.1 == powers && unit.0.is_normal() && unit.0 > 0.0).then_some(unit.0)
}

/// The size of a unit that has no dimension, such as `1`, `1e-2` or `m2 m-2`.
pub(super) fn ratio(unit: &str) -> Option<f64> {
    size(unit, Unit::ONE.1)
}

pub(super) fn metres(unit: &str) -> Option<f64> {
    size(unit, LENGTH)
}

pub(super) fn seconds(unit: &str) -> Option<f64> {
    size(unit, TIME)
}

pub(super) fn pascals(unit: &str) -> Option<f64> {
    size(unit, PRESSURE)
}

/// Also takes degrees with any remark, as in `degrees_true` or `deg from north`.
pub(super) fn degrees(unit: &str) -> Option<f64> {
    let remark = unit.split_once("deg").or(unit.split_once('°')).map(|parts| parts.1);
    let is_heat = |remark: &str| {
        let scale = remark.trim_start_matches("ree").trim_start_matches(['s', '_', ' ']);
        ["c", "k", "f", "celsius", "kelvin", "fahrenheit"].contains(&scale)
    };
    let first_word = || size(unit.split([' ', '_']).next()?, ANGLE);
    size(unit, ANGLE).or_else(|| remark.map_or_else(first_word, |r| (!is_heat(r)).then_some(1.0)))
}

/// Also takes a length and a time run together, as in `ms-1`, `mps` or `meters_per_second`, which
/// UDUNITS reads otherwise or not at all.
pub(super) fn metres_per_second(unit: &str) -> Option<f64> {
    let run_together = || {
        let text = with_plain_exponents(unit).replace(|c| " _*^.·(){}[]".contains(c), "");
        text.char_indices().take(40).find_map(|(at, _)| {
            let (length, rest) = text.split_at(at);
            let divided = ["per", "/", "p"].iter().find_map(|per| rest.strip_prefix(per));
            let [length, time] = [length, divided.or(rest.strip_suffix("-1"))?].map(Unit::named);
            let speed = length?.times(time?, -1);
            (speed.1 == SPEED).then_some(speed.0)
        })
    };
    // No wind is in nanometres an hour, though `nm/h` says so.
    size(unit, SPEED).or_else(run_together).filter(|&size| size > 1e-9)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;

    // The sizes are those that udunits2 prints.
    const LENGTHS: &[(&str, f64)] = &[
        ("m", 1.0),
        ("metres", 1.0),
        ("cm", 0.01),
        ("kilometers", 1e3),
        ("millimeter", 1e-3),
        ("mi", 1609.344),
        ("nautical_miles", 1852.0),
        ("feet", 0.3048),
        ("inches", 0.0254),
    ];
    const TIMES: &[(&str, f64)] =
        &[("s", 1.0), ("seconds", 1.0), ("msec", 1e-3), ("min", 60.0), ("hr", 3600.0)];
    const FORMS: &[&str] = &[
        "L/T",
        "L / T",
        "L per T",
        "L T-1",
        "L.T-1",
        "L*T^-1",
        "L T**-1",
        "L·T⁻¹",
        "L-T-1",
        "(T/L)-1",
        "L2/(L T)",
        "L/T2 T",
        "L T^(-1)",
    ];

    #[test]
    fn liberties_are_taken_only_where_the_meaning_is_plain() {
        for unit in ["ms-1", "ms^{-1}", "mps", "meters_per_second", "m s -1", "m_s-1", "[m/s]"] {
            assert_eq!(metres_per_second(unit), Some(1.0), "{unit}");
        }
        for unit in ["m", "ms", "m s-2", "m2 s-1", "m/s/s", "n m-2", "nm/h", "m/(s s", "0 m/s", ""]
        {
            assert_eq!(metres_per_second(unit), None, "{unit}");
        }
        assert_eq!(["degrees_true", "deg c", "m"].map(degrees), [Some(1.0), None, None]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_length_over_any_time_is_a_speed(
            length in select(LENGTHS),
            time in select(TIMES),
            form in select(FORMS),
            scale in select(&[("", 1.0), ("0.1 ", 0.1), ("1e-2*", 0.01), ("10^2 ", 100.0)][..]),
        ) {
            let unit = scale.0.to_owned() + &form.replace('L', length.0).replace('T', time.0);
            let ratio = metres_per_second(&unit).map(|size| size * time.1 / length.1 / scale.1);
            assert!(ratio.is_some_and(|ratio| (ratio - 1.0).abs() < 1e-12), "{unit}: {ratio:?}");
            assert_eq!((metres(&unit), seconds(&unit)), (None, None));
        }

        #[test]
        fn any_text_is_one_kind_of_unit_at_most(unit in "(m|s|k|h|per|99999|[-0-9 ./*^()e°µ⁻¹]){0,8}") {
            let sizes = [metres(&unit), seconds(&unit), pascals(&unit), metres_per_second(&unit)];
            assert!(sizes.iter().flatten().count() <= 1, "{unit}");
            assert!(sizes.iter().flatten().all(|size| size.is_finite() && *size > 0.0));
        }
    }
}
