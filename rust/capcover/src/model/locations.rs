//! Antenna types as locations of one rule.
//!
//! Each beam sees a site in its own way, so each gets a location of its own there. An antenna that
//! points one way serves a fixed set of customers at each of its widths, and any of them may share
//! it: its locations are those sets, with everyone as if on the tower.

use std::borrow::Cow;

use super::Model;
use super::geometry::{Antennas, widths_that_serve};
use super::lots::Lots;
use crate::Error;
use crate::error::{MAX_MEMBERSHIPS, check_size};
use crate::lists::Lists;
use crate::task::{Bearing, Entry, Location, Strip};

pub(super) struct Locations<'a> {
    /// Each item's bearings, by location.
    pub bearings: Cow<'a, Lists<Bearing>>,
    pub site_of: Vec<usize>,
    pub locations: Vec<Location>,
    pub offers: Lists,
}

impl<'a> Locations<'a> {
    pub fn new(model: &Model, antennas: &'a Antennas, lots: &Lots) -> Result<Self, Error> {
        let view = |&index: &usize| {
            let group_type = &model.types[index];
            (group_type.beam, group_type.site, group_type.aim)
        };
        let mut live = model.live_types();
        live.sort_by_key(view);
        let offers: Lists =
            live.chunk_by(|a, b| view(a) == view(b)).map(|o| o.iter().copied()).collect();
        let (mut site_of, mut locations, mut positions) = (Vec::new(), Vec::new(), Vec::new());
        let location = model.locations(lots);
        let mut add_location = |site: usize, offer: usize| {
            site_of.push(site);
            locations.push(location(offer, site));
            locations.len() - 1
        };
        if let (1, Some((beam, None, None))) = (offers.len(), live.first().map(view)) {
            (0..antennas.sites).for_each(|site| _ = add_location(site, 0));
            let by_row = &antennas.bearings[beam];
            let by_item = || lots.of_items().map(|lot| by_row[lots.leaders[lot]].iter().copied());
            let bearings =
                if lots.are_rows { Cow::Borrowed(by_row) } else { Cow::Owned(by_item().collect()) };
            return Ok(Self { bearings, site_of, locations, offers });
        }
        let item_rows: Vec<usize> = lots.of_items().map(|lot| lots.leaders[lot]).collect();
        // What each site sees with one beam. Offers come in order of their beams.
        let (mut last_beam, mut by_site) = (None, Lists::new());
        for (offer, types) in offers.iter().enumerate() {
            let (beam, only_site, aim) = view(&types[0]);
            if last_beam.replace(beam) != Some(beam) {
                let seen = item_rows.iter().enumerate().flat_map(|(item, &row)| {
                    antennas.bearings[beam][row].iter().map(move |&b| (b.site, (item, b)))
                });
                by_site = Lists::bucketed(antennas.sites, seen);
            }
            let is_taken = |&(item, _): &(usize, Bearing)| {
                types.iter().any(|&k| model.rows.fit((k, &model.types[k]), &[item_rows[item]]))
            };
            let seen = only_site.map_or(by_site.flat(), |site| &by_site[site]);
            let seen = Vec::from_iter(seen.iter().copied().filter(is_taken));
            for at_site in seen.chunk_by(|a, b| a.1.site == b.1.site) {
                let Some(aim) = aim else {
                    let site = add_location(at_site[0].1.site, offer);
                    positions.extend(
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
                        positions.len() + size,
                        MAX_MEMBERSHIPS,
                    )?;
                    let site = add_location(at_site[0].1.site, offer);
                    let bearing = Bearing { site, azimuth: 0, width: Bearing::ON_TOWER };
                    positions.extend(strip.items_at(width).map(|item| (item, bearing)));
                }
            }
            check_size("customer-antenna pairs in reach", positions.len(), MAX_MEMBERSHIPS)?;
        }
        let bearings = Cow::Owned(Lists::bucketed(item_rows.len(), positions.into_iter()));
        // A type that reaches no one has no location, and must not count as on offer.
        let mut is_used = vec![false; offers.len()];
        locations.iter().for_each(|location| is_used[location.offer] = true);
        let offers = offers
            .iter()
            .zip(is_used)
            .map(|(o, is_used)| o.iter().copied().filter(move |_| is_used))
            .collect();
        Ok(Self { bearings, site_of, locations, offers })
    }
}
