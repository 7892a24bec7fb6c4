//! Columns that a looks file may lack. One that is misnamed must not be lost in silence.

use super::sheet::Sheet;

/// How an optional column is known. Each list is of words with spaces between them.
pub(super) struct Optional {
    /// What it may be called, less underscores. Those that come first are preferred.
    pub(super) names: &'static str,
    /// Words that may stand beside the name, such as its unit.
    pub(super) qualifiers: &'static str,
    /// Words which suggest that a column of another name is meant as this one.
    pub(super) signs: &'static str,
    /// The name to advise.
    pub(super) proper: &'static str,
}

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

impl Optional {
    /// The column's position. `warnings` tell of a second such column, or of one that may be meant.
    pub(super) fn find(&self, sheet: &Sheet, warnings: &mut Vec<String>) -> Option<usize> {
        let proper = self.proper;
        let names = sheet.names();
        let found = self.matches(sheet);
        let shown = |column: usize| format!("`{}` (column {})", names[column], column + 1);
        match found[..] {
            [] => warnings.extend(names.iter().find(|name| self.may_be_meant(name)).map(|name| {
                format!("the column `{name}` is not read; if it is the cells' {proper}, name it `{proper}`")
            })),
            [_] => {}
            [used, other, ..] => warnings.push(format!(
                "both {} and {} give the {proper}, and only the first of these is read; keep one",
                shown(used),
                shown(other)
            )),
        }
        found.first().copied()
    }

    /// The positions of the columns whose names fit, the best first.
    pub(super) fn matches(&self, sheet: &Sheet) -> Vec<usize> {
        let names = sheet.names();
        let mut found: Vec<usize> =
            (0..names.len()).filter(|&column| self.rank(&names[column]).is_some()).collect();
        found.sort_by_key(|&column| self.rank(&names[column]));
        found
    }

    /// How well a column's name fits, if it does; the least is the best.
    fn rank(&self, name: &str) -> Option<(usize, usize)> {
        let stem: String = name.split('_').filter(|word| !has(self.qualifiers, word)).collect();
        let whole = name.replace('_', "");
        let is_named = |known: &str| {
            [&stem, &whole].iter().any(|name| *name == known)
                || whole.strip_prefix(known).is_some_and(|rest| has(self.qualifiers, rest))
        };
        Some((self.names.split(' ').position(is_named)?, name.len()))
    }

    fn may_be_meant(&self, name: &str) -> bool {
        // One slip is allowed for every four letters.
        strsim::osa_distance(name, self.proper) <= self.proper.len() / 4
            || name.split('_').any(|word| has(self.signs, word))
    }
}
