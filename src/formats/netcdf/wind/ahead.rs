//! Reading time steps before they are asked for.
//!
//! A file may compress several steps together, as ERA5's do. The netCDF library unpacks them all
//! for each one that is read, so those that will be needed are read in one go.

use std::cell::{Cell, RefCell};
use std::ops::Range;

/// The most values that are read ahead for one variable: 64 MB.
const MOST_VALUES: usize = 8 << 20;

type Block = Vec<Range<usize>>;

/// The steps of one variable, along its first dimension.
#[derive(Default)]
pub(super) struct ReadAhead {
    /// How many steps will be read after the next, without a break.
    pub(super) steps_to_come: Cell<usize>,
    /// Each is kept until it is asked for.
    kept: RefCell<Vec<(Block, Vec<f64>)>>,
}

impl ReadAhead {
    /// The values in a `block` of a variable that has these chunks, or none, by way of `read`.
    pub(super) fn values<E>(
        &self,
        block: &[Range<usize>],
        chunk: &[usize],
        read: impl Fn(&[Range<usize>]) -> Result<Vec<f64>, E>,
    ) -> Result<Vec<f64>, E> {
        let mut kept = self.kept.borrow_mut();
        if let Some(index) = kept.iter().position(|(own, _)| own == block) {
            return Ok(kept.swap_remove(index).1);
        }
        let ([step, rest @ ..], [steps_a_chunk, ..]) = (block, chunk) else { return read(block) };
        let size: usize = block.iter().map(Range::len).product();
        let left_in_chunk = step.end.next_multiple_of(*steps_a_chunk) - step.end;
        let more = self.steps_to_come.get().min(left_in_chunk).min(MOST_VALUES / size.max(1));
        if more == 0 || step.len() != 1 {
            return read(block);
        }
        let at = |steps| -> Block { std::iter::once(steps).chain(rest.iter().cloned()).collect() };
        let mut values = read(&at(step.start..step.end + more))?;
        for ahead in (1..=more).rev() {
            kept.push((at(step.start + ahead..step.end + ahead), values.split_off(ahead * size)));
        }
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_chunk_is_read_once_and_nothing_is_left() {
        let ahead = ReadAhead::default();
        let reads = RefCell::new(Vec::new());
        let read = |block: &[Range<usize>]| -> Result<Vec<f64>, ()> {
            reads.borrow_mut().push(block[0].clone());
            Ok(block[0].clone().flat_map(|step| [step as f64; 2]).collect())
        };
        for step in 5..10 {
            ahead.steps_to_come.set(9 - step);
            let values = ahead.values(&[step..step + 1, 0..2], &[8, 2], read);
            assert_eq!(values, Ok(vec![step as f64; 2]));
        }
        assert_eq!(reads.into_inner(), [5..8, 8..10]);
        assert!(ahead.kept.borrow().is_empty());
    }
}
