//! Reduces a page to the colours that an indexed PNG can hold.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use ndarray::Array2;
use plotters::prelude::RGBColor;

use super::picture::{Picture, Pixel};

const MOST_COLOURS: usize = 256;

/// One colour of the page, and what stands for it so far.
struct Shade {
    colour: Pixel,
    /// The root of its number of pixels, so that broad areas come first but do not starve edges.
    weight: u64,
    /// The nearest colour in the palette, and the squared distance to it.
    nearest: u8,
    error: u64,
}

fn squared_distance(a: Pixel, b: Pixel) -> u64 {
    a.into_iter().zip(b).map(|(a, b)| u64::from(a.abs_diff(b)).pow(2)).sum()
}

fn shades(page: &[Pixel]) -> Vec<Shade> {
    let mut counts = BTreeMap::<Pixel, u64>::new();
    for run in page.chunk_by(|a, b| a == b) {
        *counts.entry(run[0]).or_default() += run.len() as u64;
    }
    let beyond_any = squared_distance([0; 3], [u8::MAX; 3]) + 1;
    counts
        .into_iter()
        .map(|(colour, count)| Shade {
            colour,
            weight: count.isqrt(),
            nearest: 0,
            error: beyond_any,
        })
        .collect()
}

/// Adds the worst served shade to the palette, until it is full or every shade is in it.
fn choose_palette(shades: &mut [Shade]) -> Vec<RGBColor> {
    let mut palette = Vec::new();
    while palette.len() < MOST_COLOURS {
        let wanting = shades.iter().filter(|shade| shade.error > 0);
        let Some(worst) = wanting.min_by_key(|shade| Reverse(shade.weight * shade.error)) else {
            break;
        };
        let chosen = worst.colour;
        for shade in shades.iter_mut() {
            let error = squared_distance(shade.colour, chosen);
            if error < shade.error {
                shade.nearest = palette.len() as u8;
                shade.error = error;
            }
        }
        let [red, green, blue] = chosen;
        palette.push(RGBColor(red, green, blue));
    }
    palette
}

/// The `page`, in rows of `width` pixels, in at most 256 of its own colours. All arithmetic is on
/// integers, so every machine picks the same.
pub(super) fn reduced(page: &[Pixel], width: usize) -> Picture {
    let mut shades = shades(page);
    let palette = choose_palette(&mut shades);
    let nearest: HashMap<Pixel, u8> =
        shades.iter().map(|shade| (shade.colour, shade.nearest)).collect();
    let mut indices = Vec::with_capacity(page.len());
    for run in page.chunk_by(|a, b| a == b) {
        indices.resize(indices.len() + run.len(), nearest[&run[0]]);
    }
    let pixels = Array2::from_shape_vec((page.len() / width, width), indices)
        .expect("a page has whole rows");
    Picture { pixels, palette }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn round_trip(page: &[Pixel]) -> Vec<Pixel> {
        let picture = reduced(page, page.len());
        let colours = picture.pixels.iter().map(|&index| picture.palette[usize::from(index)]);
        colours.map(|RGBColor(red, green, blue)| [red, green, blue]).collect()
    }

    #[test]
    fn a_page_of_256_colours_is_kept_exactly() {
        let page: Vec<Pixel> = (0..=u8::MAX).map(|level| [level, 7, 255 - level]).collect();
        assert_eq!(round_trip(&page), page);
    }

    #[test]
    fn a_richer_page_keeps_its_background_and_stays_close() {
        let white = [u8::MAX; 3];
        let mut page = vec![white; 10_000];
        for level in 0..=u8::MAX {
            page.extend([[level; 3], [level, 0, 0], [0, level, 0], [0, 0, level]]);
        }
        let shown = round_trip(&page);
        assert_eq!(shown[0], white);
        let worst = page.iter().zip(&shown).map(|(&a, &b)| squared_distance(a, b)).max();
        // Four ramps share the palette, so their levels are at most 8 apart.
        assert!(worst <= Some(3 * 4 * 4), "{worst:?}");
    }
}
