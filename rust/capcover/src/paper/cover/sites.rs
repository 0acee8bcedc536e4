//! Antenna covers: exact at one site (section 3 of the paper); at several (its closing remark),
//! the greedy cover over sectors picks each customer's site, and each site is then covered exactly.

use super::{greedy, reach, table};
use crate::lists::Lists;
use crate::task::{Bearing, Partition, Rule, Sectors, Sighting};
use crate::{Budget, Method, Stopped};

/// Adds the fewest antennas for one site's customers.
pub(crate) fn at_site(
    mut customers: Vec<Sighting>,
    method: Method,
    cover: &mut Partition,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let first = cover.count;
    let on_tower = customers.extract_if(.., |customer| customer.width == Bearing::ON_TOWER);
    cover.add(on_tower.map(|customer| customer.item));
    customers.sort_unstable_by_key(|customer| customer.azimuth);
    let (azimuth, width): (Vec<i64>, Vec<i64>) =
        customers.iter().map(|c| (c.azimuth, c.width)).unzip();
    let antennas = match method {
        Method::Table => table(&azimuth, &width, budget)?,
        _ => reach(&azimuth, &width, budget)?,
    };
    for (customer, antenna) in customers.iter().zip(antennas) {
        cover.group_of[customer.item] = first + antenna as usize;
        cover.count = cover.count.max(first + antenna as usize + 1);
    }
    Ok(())
}

pub(crate) fn at_sites(
    rule: &Sectors,
    method: Method,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let mut site_of: Vec<usize> = (0..rule.len()).map(|item| rule.first_site(item)).collect();
    if rule.has_choice_of_site() {
        for sector in greedy(rule, budget)?.groups().iter() {
            if let Some(arc) = rule.hull(sector) {
                sector.iter().for_each(|&item| site_of[item] = arc.location);
            }
        }
    }
    let mut cover = Partition::unplaced(rule.len());
    for (site, items) in Lists::by_label(&site_of).iter().enumerate() {
        let seen = |&item: &usize| rule.bearing(item, site).map(|it| it.of(item));
        at_site(items.iter().filter_map(seen).collect(), method, &mut cover, budget)?;
    }
    Ok(cover)
}
