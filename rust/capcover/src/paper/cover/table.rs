//! The fewest antennas by the paper's table (section 3, theorem 1), extended to the full circle.
//! O(n⁴) time and O(n²) space.

use std::ops::Range;

use super::circle::{Circle, CoverSector};
use crate::work::{FIT, SORT, TEST};
use crate::{Budget, Stopped};

/// The most customers that the table is meant for. Its worst shapes then take some tens of seconds.
pub(crate) const TABLE_LIMIT: usize = 1_000;

/// Marks a pair that no antenna holds. Above every real cost, and safe to add to one.
const INCOMPATIBLE: u32 = u32::MAX / 2;

/// Each customer's antenna in a least cover. `azimuth` must be ascending.
pub(crate) fn table(
    azimuth: &[i64],
    width: &[i64],
    budget: &mut Budget,
) -> Result<Vec<u32>, Stopped> {
    let circle = Circle::new(azimuth, width);
    let table = Table::fill(&circle, budget)?;
    let mut outermost: Option<Path> = None;
    for start in 0..circle.lap() {
        let path = table.shortest_path(circle.lap_from(start), i64::MAX, budget)?;
        if outermost.as_ref().is_none_or(|best| path.cost < best.cost) {
            outermost = Some(path);
        }
    }
    let mut cover = outermost.map_or_else(Vec::new, |path| path.sectors);
    let mut expanded = 0;
    while let Some(&sector) = cover.get(expanded) {
        cover.extend(table.path_under(sector, budget)?.sectors);
        expanded += 1;
    }
    Ok(circle.assign(&cover, azimuth))
}

/// Sectors side by side, and their number with all that is nested in them.
struct Path {
    cost: u32,
    sectors: Vec<CoverSector>,
}

struct Table<'a> {
    circle: &'a Circle,
    /// The paper's `1 + C[i, j]`, at `[i mod n][j - i]`.
    cost: Vec<Vec<u32>>,
}

impl<'a> Table<'a> {
    fn fill(circle: &'a Circle, budget: &mut Budget) -> Result<Self, Stopped> {
        let lap = circle.lap();
        let mut table = Self { circle, cost: vec![Vec::new(); lap] };
        for length in 0..lap {
            budget.spend(TEST * lap)?;
            for first in 0..lap {
                let last = first + length;
                let span = circle.span(first, last);
                if span > circle.width[first] {
                    continue;
                }
                let cost = if span > circle.width[last] {
                    INCOMPATIBLE
                } else {
                    1 + table.path_under(CoverSector { first, last }, budget)?.cost
                };
                table.cost[first].push(cost);
            }
        }
        Ok(table)
    }

    /// A least cover of the paper's `S[i, j]`: those whom the sector passes over.
    fn path_under(&self, sector: CoverSector, budget: &mut Budget) -> Result<Path, Stopped> {
        let span = self.circle.span(sector.first, sector.last);
        self.shortest_path(sector.first + 1..sector.last, span, budget)
    }

    /// The shortest path in the paper's graph on the customers in `range` narrower than `level`.
    fn shortest_path(
        &self,
        range: Range<usize>,
        level: i64,
        budget: &mut Budget,
    ) -> Result<Path, Stopped> {
        budget.spend(SORT + range.len())?;
        let nodes: Vec<usize> = range.filter(|&i| self.circle.width[i] < level).collect();
        // For each node, the cost from there to the end and the node that its first edge leads to.
        let mut onward = vec![(0, 0); nodes.len() + 1];
        for (from, &first) in nodes.iter().enumerate().rev() {
            let row = &self.cost[first % self.cost.len()];
            budget.spend(FIT + TEST * row.len().min(nodes.len() - from))?;
            onward[from] = (from + 1..=nodes.len())
                .map_while(|to| Some((row.get(nodes[to - 1] - first)? + onward[to].0, to)))
                .min()
                .expect("a customer alone is a sector");
        }
        let mut sectors = Vec::new();
        let mut from = 0;
        while from < nodes.len() {
            let to = onward[from].1;
            sectors.push(CoverSector { first: nodes[from], last: nodes[to - 1] });
            from = to;
        }
        Ok(Path { cost: onward[0].0, sectors })
    }
}
