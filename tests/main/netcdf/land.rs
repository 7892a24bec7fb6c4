//! Which cells are land.

use netcdf::types::{EnumType, NcVariableType};
use pencilbeam::wind::Land;

use super::*;

const NAN: f32 = f32::NAN;

fn land(field: pencilbeam::Result<WindField>) -> Vec<usize> {
    field.unwrap().land.iter().enumerate().filter(|(_, land)| **land).map(|(i, _)| i).collect()
}

#[test]
fn flags_show_land_in_each_of_their_forms() {
    let flagged = |meanings: &str, masks: &[i8], values: &[i8]| {
        read(|file| {
            let mut attributes = vec![("flag_meanings", meanings.into())];
            for (key, numbers) in [("flag_masks", masks), ("flag_values", values)] {
                attributes.extend((!numbers.is_empty()).then(|| (key, numbers.to_vec().into())));
            }
            file.grid().wind(&GRID, &U).add("quality", &GRID, &attributes, &[0i8, 1, 2, 3, 5, -128])
        })
    };
    assert_eq!(land(flagged("sea \t Land\nland_ice", &[], &[0, 1, 2])), [1, 2]);
    assert_eq!(land(flagged("no_land some_portion_is_land", &[1, 2], &[])), [2, 3]);
    assert_eq!(land(flagged("inland_water land", &[1, -128], &[])), [5]);
    assert_eq!(land(flagged("sea land rain", &[3, 3, 4], &[0, 1, 4])), [1, 4]);
    assert_eq!(land(flagged("land_absent land_present far_from_land", &[], &[0, 1, 2])), [1]);
    assert_says(warnings(&flagged("sea ice land", &[], &[0, 1])), &["`quality`", "do not match"]);
}

#[repr(transparent)]
struct Surface(i16);

// SAFETY: the type has the layout of the enum's base type.
unsafe impl NcTypeDescriptor for Surface {
    fn type_descriptor() -> NcVariableType {
        NcVariableType::Enum(EnumType {
            name: "surface_t".into(),
            fieldnames: vec!["land".into(), "sea".into()],
            fieldvalues: vec![3i16, 7].into(),
        })
    }
}

#[test]
fn an_enum_shows_land() {
    let sandbox = Sandbox::new();
    let path = make(&sandbox, "enum.nc4", |file| {
        file.0.add_type::<Surface>().unwrap();
        file.grid().wind(&GRID, &U).add("surface", &GRID, &[], &[7, 3, 7, 7, 3, 7].map(Surface))
    });
    assert_eq!(land(read_path(&path)), [1, 4]);
}

#[test]
fn fractions_show_land_either_way_round() {
    let share = |name, (key, value): (&str, &str), values: [f32; 6]| {
        land(read(|file| {
            file.grid().wind(&GRID, &U).add(name, &GRID, &[(key, value.into())], &values)
        }))
    };
    let sea = ("standard_name", "sea_area_fraction");
    assert_eq!(share("a", sea, [1.0, NAN, 0.2, 0.8, 1.0, 1.0]), [1, 2]);
    assert_eq!(share("sftlf", ("units", "%"), [0.0, 100.0, 60.0, 40.0, 1.0, NAN]), [1, 2]);
    let prose = ("comment", "From 0 to 1. Above 0.5 is land, and below 0.5 is water.");
    assert_eq!(share("lsm", prose, [0.0, 1.0, 0.6, 0.4, 0.0, 0.0]), [1, 2]);
    let legend = ("long_name", "land mask (0 for land, 1 for water)");
    assert_eq!(share("landmask", legend, [1.0, 0.0, 0.0, 1.0, 1.0, 1.0]), [1, 2]);
}

#[test]
fn an_empty_or_misfitting_mask_is_named_and_not_used() {
    fn finer(file: &mut Maker) -> &mut Maker {
        file.grid().wind(&GRID, &U).axis("fine", "degrees_east", &[20.0, 20.5, 21.0]);
        file.add("lsm", &["lat", "fine"], &[], &[1f32; 6])
    }
    let empty = read(|file| file.grid().wind(&GRID, &U).add("sst", &GRID, &[], &[NAN; 6]));
    for (field, words) in [(empty, ["`sst`", "empty"]), (read(finer), ["`lsm`", "grid"])] {
        assert_says(warnings(&field), &words);
        assert!(land(field).is_empty());
    }
    assert_refused(read_with(|options| options.land = Some(Land::File), finer), &["`lsm`", "grid"]);
    let ashore = read_with(boxed("0,20,19,20"), |file| {
        file.grid().wind(&GRID, &U).add("sst", &GRID, &[], &[NAN, 9.0, 9.0, NAN, 9.0, 9.0])
    });
    assert_refused(ashore, &["every cell with a wind is on land"]);
}

#[test]
fn only_what_surely_shows_land_is_believed() {
    let options = [("option_0", "land".into()), ("option_1", "water".into())];
    let values = [1f32, 0.0, 1.0, 1.0, 1.0, 1.0];
    assert_eq!(
        land(read(|file| file.grid().wind(&GRID, &U).add("mask_rho", &GRID, &options, &values))),
        [1]
    );
    let delays = [1.0, NAN, 1.0, 1.0, 1.0, 1.0];
    assert!(
        land(read(|file| file.grid().wind(&GRID, &U).add("sst_dtime", &GRID, &[], &delays)))
            .is_empty()
    );
    let sandbox = Sandbox::new();
    let wide = make(&sandbox, "wide.nc4", |file| {
        let attributes = [("flag_masks", 1u64.into()), ("flag_meanings", "land".into())];
        file.grid().wind(&GRID, &U).add("quality", &GRID, &attributes, &[1u64 << 63; 6])
    });
    assert_says(warnings(&read_path(&wide)), &["`quality`", "53 bits"]);
}

#[test]
fn a_legend_is_followed_whatever_its_order_and_other_classes() {
    for (legend, [sea, ground]) in [
        ("sea-land-ice mask (0-sea, 1-land, 2-ice)", [0f32, 1.0]),
        ("land/sea mask: ice=0 sea=1 land=2", [1.0, 2.0]),
        ("Land cover (0 = sea, 1 = land) @ Ground or water surface", [0.0, 1.0]),
        ("mask (land=0, sea=1) at the surface", [1.0, 0.0]),
        ("LAND MASK (1 FOR LAND, 2 FOR WATER)", [2.0, 1.0]),
        ("mask: 0.0 over land, 1.0 over open water.", [1.0, 0.0]),
    ] {
        let (named, values) =
            ([("long_name", legend.into())], [sea, ground, sea, sea, ground, sea]);
        let field = read(|file| file.grid().wind(&GRID, &U).add("a", &GRID, &named, &values));
        assert_eq!(land(field), [1, 4], "{legend}");
    }
}

#[test]
fn a_fraction_is_known_by_its_words_or_its_area_type() {
    let values = [0f32, 0.9, 0.1, 0.0, 0.6, 0.0];
    for (kind, expected) in [("land", &[1, 4][..]), ("sea", &[0, 2, 3, 5]), ("sea_ice", &[])] {
        let words = [("long_name", format!("Fraction of {kind} in the grid cell").into())];
        let worded = read(|file| file.grid().wind(&GRID, &U).add("a", &GRID, &words, &values));
        assert_eq!(land(worded), expected, "{kind}");
        let sandbox = Sandbox::new();
        let typed = make(&sandbox, "typed.nc4", |file| {
            file.0.add_string_variable("type", &[]).unwrap().put_string(kind, ..).unwrap();
            file.set("type", "standard_name", "area_type").grid().wind(&GRID, &U);
            file.add("a", &GRID, &[("standard_name", "area_fraction".into())], &values);
            file.set("a", "coordinates", "type")
        });
        assert_eq!(land(read_path(&typed)), expected, "{kind}");
    }
}
