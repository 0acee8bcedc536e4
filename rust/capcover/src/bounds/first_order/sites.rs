//! The rows that make the LP pay for its sites. As [in the tree](crate::bounds::tree), a *link* says
//!
//! ```text
//! Σ copies(i, g)·x(g) over the groups at s ≤ need(i)·y(s)     for each item type i in reach of s
//! ```
//!
//! where y(s), from 0 to 1, is the site's opening. Its dual is what the item pays towards the site,
//! and a group there gets that much less for it.

use crate::lists::Lists;
use crate::task::{Pattern, Rule, Task};

/// Which links there are. Sites are numbered as facilities are.
pub(super) struct Links {
    /// For each site, the rows of the item types that it reaches, ascending.
    reached: Lists<u32>,
    /// The master's row of the first link.
    first: usize,
}

impl Links {
    pub fn new(task: &Task) -> Self {
        let (rule, types, sites) = (task.rule, task.item_types(), task.fleet.facilities.len());
        let mut pairs = Vec::new();
        for row in 0..if task.fleet.has_sites() { types.len() } else { 0 } {
            let item = types.first(row);
            let locations =
                (0..rule.location_count(item)).map(|it| rule.neighbours(item, it).hull.location);
            pairs.extend(locations.filter_map(|it| Some((task.fleet.site_at(it)?, row as u32))));
        }
        pairs.sort_unstable();
        pairs.dedup();
        Self { reached: Lists::bucketed(sites, pairs.into_iter()), first: types.len() + sites }
    }

    /// Each link's item type, in the order of their rows.
    pub fn item_rows(&self) -> impl Iterator<Item = usize> {
        self.reached.flat().iter().map(|&row| row as usize)
    }

    /// A site's links, as (item type's row, link's row).
    pub fn of(&self, site: usize) -> impl Iterator<Item = (usize, usize)> {
        let rows = self.reached[site].iter().map(|&row| row as usize);
        rows.zip(self.first + self.reached.range(site).start..)
    }

    /// The row of the link between a site and an item type that it reaches.
    pub fn between(&self, site: usize, row: usize) -> usize {
        let place = self.reached[site].partition_point(|&other| (other as usize) < row);
        self.first + self.reached.range(site).start + place
    }

    /// A pattern's entries in the links of its site.
    pub fn entries(&self, site: Option<usize>, pattern: &Pattern) -> Pattern {
        let entry =
            |site, &(row, copies): &(u32, u32)| (self.between(site, row as usize) as u32, copies);
        site.map_or(Vec::new(), |site| pattern.iter().map(|it| entry(site, it)).collect())
    }
}

/// The LP's variable y(s).
#[derive(Clone)]
pub(crate) struct Opening {
    pub site: usize,
    pub cost: u64,
    pub amount: f64,
    /// Whether a dive has fixed it at 1.
    pub is_fixed: bool,
}
