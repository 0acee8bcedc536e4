//! Whether groups are within the stock, and types and sites under which they would be.

use super::geometry::{Antennas, Geometry};
use super::matching::match_pairs;
use super::{Choice, Model, Place, Placement, Violation};
use crate::Group;

impl Model {
    /// The stocks that a group draws on, and their size: a type's index, or a site's after those.
    pub(super) fn stocks(
        &self,
        placement: &Placement,
    ) -> impl Iterator<Item = (usize, usize)> + use<> {
        let of_type = self.types[placement.group_type].available.map(|n| (placement.group_type, n));
        let of_site = match placement.at {
            Place::Sector(sector) => {
                Some(self.types.len() + sector.site).zip(self.geometry.max_per_site())
            }
            _ => None,
        };
        of_type.into_iter().chain(of_site)
    }

    pub(super) fn overdrawn(&self, groups: &[Group<Placement>]) -> Vec<Violation> {
        let draws = |it: &Group<Placement>| self.stocks(&it.place).zip(std::iter::repeat(it.times));
        let mut drawn = Vec::from_iter(groups.iter().flat_map(draws));
        drawn.sort_unstable();
        let excess = |same: &[((usize, usize), usize)]| {
            let ((stock, size), used) = (same[0].0, same.iter().map(|draw| draw.1).sum());
            (used > size).then(|| match stock.checked_sub(self.types.len()) {
                Some(site) => Violation::SiteFull { site, used },
                None => Violation::OutOfStock { group_type: stock, used },
            })
        };
        drawn.chunk_by(|a, b| a.0 == b.0).filter_map(excess).collect()
    }

    /// Moves groups to other types and sites, so that no stock is overdrawn, if that can be done.
    pub(super) fn fit_to_stock(&self, groups: &mut [Group<Placement>]) {
        let (sites, per_site) = match &self.geometry {
            Geometry::Sectors(Antennas { sites, max_per_site: Some(most), .. }) => (*sites, *most),
            _ => (1, usize::MAX),
        };
        let pair = |option: &Placement| match option.at {
            Place::Sector(sector) if sites > 1 => {
                [option.group_type, self.types.len() + sector.site]
            }
            _ => [option.group_type, self.types.len()],
        };
        let options = groups.iter().map(|group| self.options(&self.rows_of(&group.members)));
        let options = Vec::from_iter(options);
        let pairs =
            Vec::from_iter(options.iter().map(|options| options.iter().map(pair).collect()));
        let of_types =
            self.types.iter().map(|group_type| group_type.available.unwrap_or(usize::MAX));
        let sizes = Vec::from_iter(of_types.chain(std::iter::repeat_n(per_site, sites)));
        for ((group, options), chosen) in
            groups.iter_mut().zip(options).zip(match_pairs(&pairs, &sizes))
        {
            group.place = options.get(chosen).copied().unwrap_or(group.place);
        }
    }

    /// Where these pieces, given by row, could be one group; cheapest first.
    pub(super) fn options(&self, rows: &[usize]) -> Vec<Placement> {
        let mut options = Vec::new();
        for (index, group_type) in self.types.iter().enumerate() {
            let sites: Vec<Option<usize>> = match &self.geometry {
                Geometry::Sectors(antennas) if antennas.max_per_site.is_some() => antennas.bearings
                    [group_type.beam][rows[0]]
                    .iter()
                    .map(|b| Some(b.site))
                    .collect(),
                _ => vec![None],
            };
            options.extend(
                sites.into_iter().filter_map(|site| self.placement(rows, Choice::new(index, site))),
            );
        }
        options.sort_by_key(|option| option.cost);
        options
    }
}
