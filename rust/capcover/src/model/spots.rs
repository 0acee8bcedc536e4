//! Antenna types as spots of one rule.
//!
//! Each beam sees a site in its own way, so each gets a spot of its own there. An antenna that points
//! one way serves a fixed set of customers at each of its widths, and any of them may share it: its
//! spots are those sets, with everyone as if on the tower.

use std::borrow::Cow;

use super::Model;
use super::geometry::{Antennas, widths_that_serve};
use super::lots::Lots;
use crate::Error;
use crate::error::{MAX_MEMBERSHIPS, check_size};
use crate::lists::Lists;
use crate::task::{Bearing, Entry, Spot, Strip};

pub(super) struct Spots<'a> {
    /// Each item's bearings, by spot.
    pub bearings: Cow<'a, Lists<Bearing>>,
    pub site_of: Vec<usize>,
    pub spots: Vec<Spot>,
    pub offers: Lists,
}

impl<'a> Spots<'a> {
    pub fn new(model: &Model, antennas: &'a Antennas, lots: &Lots) -> Result<Self, Error> {
        let view = |&index: &usize| {
            let kind = &model.types[index];
            (kind.beam, kind.site, kind.aim)
        };
        let mut live = model.live_types();
        live.sort_by_key(view);
        let offers: Lists =
            live.chunk_by(|a, b| view(a) == view(b)).map(|o| o.iter().copied()).collect();
        let (mut site_of, mut spots, mut seats) = (Vec::new(), Vec::new(), Vec::new());
        let mut add_spot = |site: usize, offer: usize| {
            site_of.push(site);
            spots.push(Spot {
                offer,
                cost: 0,
                facility: antennas.max_per_site.map(|_| model.types.len() + site),
            });
            spots.len() - 1
        };
        if let (1, Some((beam, None, None))) = (offers.len(), live.first().map(view)) {
            (0..antennas.sites).for_each(|site| _ = add_spot(site, 0));
            let by_row = &antennas.bearings[beam];
            let by_item = || lots.of_items().map(|lot| by_row[lots.leaders[lot]].iter().copied());
            let bearings =
                if lots.are_rows { Cow::Borrowed(by_row) } else { Cow::Owned(by_item().collect()) };
            return Ok(Self { bearings, site_of, spots, offers });
        }
        let item_rows: Vec<usize> = lots.of_items().map(|lot| lots.leaders[lot]).collect();
        // What each site sees with one beam. Offers come in order of their beams.
        let (mut last_beam, mut by_site) = (None, Lists::new());
        for (offer, kinds) in offers.iter().enumerate() {
            let (beam, only_site, aim) = view(&kinds[0]);
            if last_beam.replace(beam) != Some(beam) {
                let seen = item_rows.iter().enumerate().flat_map(|(item, &row)| {
                    antennas.bearings[beam][row].iter().map(move |&b| (b.site, (item, b)))
                });
                by_site = Lists::bucketed(antennas.sites, seen);
            }
            let is_taken = |&(item, _): &(usize, Bearing)| {
                kinds.iter().any(|&k| model.rows.fit((k, &model.types[k]), &[item_rows[item]]))
            };
            let seen = only_site.map_or(by_site.flat(), |site| &by_site[site]);
            let seen = Vec::from_iter(seen.iter().copied().filter(is_taken));
            for at_site in seen.chunk_by(|a, b| a.1.site == b.1.site) {
                let Some(aim) = aim else {
                    let site = add_spot(at_site[0].1.site, offer);
                    seats.extend(
                        at_site.iter().map(|&(item, bearing)| (item, Bearing { site, ..bearing })),
                    );
                    continue;
                };
                let entries = at_site
                    .iter()
                    .map(|&(item, b)| Entry { item, stretch: widths_that_serve(aim, b) });
                let entries = entries.filter(|entry| !entry.stretch.is_empty()).collect();
                let strip = Strip { entries, ..Strip::default() };
                for (size, width) in strip.peaks() {
                    check_size(
                        "customer-antenna pairs in reach",
                        seats.len() + size,
                        MAX_MEMBERSHIPS,
                    )?;
                    let site = add_spot(at_site[0].1.site, offer);
                    let bearing = Bearing { site, azimuth: 0, width: Bearing::ON_TOWER };
                    seats.extend(strip.items_at(width).map(|item| (item, bearing)));
                }
            }
            check_size("customer-antenna pairs in reach", seats.len(), MAX_MEMBERSHIPS)?;
        }
        let bearings = Cow::Owned(Lists::bucketed(item_rows.len(), seats.into_iter()));
        // A type that reaches no one has no spot, and must not count as on offer.
        let mut is_used = vec![false; offers.len()];
        spots.iter().for_each(|spot| is_used[spot.offer] = true);
        let offers = offers
            .iter()
            .zip(is_used)
            .map(|(o, is_used)| o.iter().copied().filter(move |_| is_used))
            .collect();
        Ok(Self { bearings, site_of, spots, offers })
    }
}
