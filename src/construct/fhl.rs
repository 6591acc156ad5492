//! The table closure of Furst, Hopcroft and Luks (1980). Its chain is always complete.

use super::table::{Footprint, Images, Renumbered, Table, product};
use crate::chain::Chain;
use crate::perm::Element;
use crate::{Control, Result};

/// Each entry is kept with its inverse.
pub(crate) const FOOTPRINT: Footprint = Footprint {
    name: "fhl",
    stored: |entries, _| 2 * entries,
};

/// The chain of the group of `generators`, with a base that starts with `prefix`.
pub(crate) fn build(
    degree: usize,
    generators: &[Element],
    prefix: &[u32],
    control: &Control,
) -> Result<Chain> {
    let group = Renumbered::new(&FOOTPRINT, degree, generators, prefix, control)?;
    let (table, _) = close(group.len(), &group.generators, control)?;
    group.chain(table.entries(), control)
}

/// Sifts the generators and every product of two entries. Also gives the number of sifts.
fn close(points: usize, generators: &[Images], control: &Control) -> Result<(Table, usize)> {
    let mut table = Table::new(points);
    let mut sifts = 0;
    let mut sift = |table: &mut Table, mut element: Images| -> Result<()> {
        sifts += 1;
        if sifts % 64 == 0 {
            control.check()?;
        }
        if let Some(row) = table.strip(&mut element, 0) {
            table.enter(element, row, control)?;
        }
        Ok(())
    };
    for generator in generators {
        sift(&mut table, generator.clone())?;
    }
    let mut newest = 0;
    while newest < table.len() {
        control.report("table closure", newest as u64, table.len() as u64);
        let pairs = (0..newest).flat_map(|older| [(older, newest), (newest, older)]);
        for (left, right) in pairs.chain([(newest, newest)]) {
            let element = product(table.entry(left), table.entry(right));
            sift(&mut table, element)?;
        }
        newest += 1;
    }
    Ok((table, sifts))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_projective_plane_of_order_2_takes_198_sifts() {
        let generators = [vec![1, 3, 5, 4, 6, 0, 2], vec![0, 3, 4, 1, 2, 5, 6]];
        let (table, sifts) = close(7, &generators, &Control::new()).unwrap();
        let rows: Vec<usize> = (0..7).map(|row| 1 + table.row(row).count()).collect();
        assert_eq!(rows, [7, 6, 1, 4, 1, 1, 1]);
        assert_eq!(sifts, 198);
    }
}
