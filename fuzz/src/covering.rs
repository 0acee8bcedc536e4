//! Valid instances of the four problems that count groups.

use capcover::{
    AntennaProblem, Demands, Link, NetworkProblem, Problem, SetCoverProblem, ShipmentProblem,
};

use crate::draw::{Draw, FEW};
use crate::oracle::{Limits, Oracle, members, one_antenna_serves};

/// What is known of a drawn problem.
pub struct Facts {
    pub oracle: Oracle,
    pub limits: Limits,
    /// The size of the cover that the reduction starts from, unless that is a greedy one.
    pub cover: Option<u128>,
}

/// A test for any of the problems. It is a trait because closures cannot be generic.
pub trait Check {
    fn check<P: Problem>(problem: &P, facts: &Facts);
}

/// Draws one of the problems and runs the test on it.
pub fn check_one<C: Check>(draw: &mut Draw) {
    let n = draw.within(0..=FEW);
    let capacity = draw.one_of(&[12, 100, 1000, 1_000_003, i64::MAX as u64]);
    let limits = Limits {
        capacity: (!draw.once_in(16)).then_some(capacity),
        max_items: draw.once_in(4).then(|| draw.within(1..=4)),
    };
    let demand = draw.list(n, |draw| draw.demand(capacity));
    let items = Items { demand, limits };
    draw.one_of(&[antennas::<C>, network::<C>, shipments::<C>, sets::<C>])(draw, &items);
}

struct Items {
    demand: Vec<u64>,
    limits: Limits,
}

impl Items {
    fn demands(&self) -> Demands {
        let demands = Demands::whole(&self.demand, self.limits.capacity).unwrap();
        match self.limits.max_items {
            Some(most) => demands.with_max_items(most).unwrap(),
            None => demands,
        }
    }

    /// The facts of a problem whose reduction starts from a least cover.
    fn facts(&self, may_share: impl Fn(&[usize]) -> bool) -> Facts {
        let oracle = Oracle::new(self.demand.clone(), may_share);
        Facts { cover: Some(oracle.fewest_groups(Limits::default())), oracle, limits: self.limits }
    }
}

fn antennas<C: Check>(draw: &mut Draw, items: &Items) {
    let bearings = draw.list(items.demand.len(), |draw| draw.bearing(15));
    let (azimuth, width): (Vec<_>, Vec<_>) = bearings.iter().copied().unzip();
    let facts = items.facts(|group| one_antenna_serves(group.iter().map(|&i| bearings[i])));
    C::check(&AntennaProblem::new(&azimuth, &width, items.demands()).unwrap(), &facts);
}

fn network<C: Check>(draw: &mut Draw, items: &Items) {
    let sites = draw.within(1..=3);
    let mut links = Vec::new();
    for customer in 0..items.demand.len() {
        for site in members(draw.within(1..=(1 << sites) - 1)) {
            let (azimuth, width) = draw.bearing(15);
            links.push(Link { customer, site, azimuth, width });
        }
    }
    let facts = items.facts(|group| {
        (0..sites).any(|site| {
            let seen = links.iter().filter(|l| l.site == site && group.contains(&l.customer));
            seen.clone().count() == group.len()
                && one_antenna_serves(seen.map(|link| (link.azimuth, link.width)))
        })
    });
    let problem = NetworkProblem::new(sites, &links, items.demands()).unwrap();
    C::check(&problem, &Facts { cover: None, ..facts });
}

fn shipments<C: Check>(draw: &mut Draw, items: &Items) {
    let ready = draw.list(items.demand.len(), |draw| draw.within(-4..=4));
    let deadline: Vec<i64> = ready.iter().map(|ready| ready + draw.within(0..=8)).collect();
    let facts = items.facts(|group| {
        group.iter().map(|&i| ready[i]).max() <= group.iter().map(|&i| deadline[i]).min()
    });
    C::check(&ShipmentProblem::new(&ready, &deadline, items.demands()).unwrap(), &facts);
}

fn sets<C: Check>(draw: &mut Draw, items: &Items) {
    let mut sets = vec![Vec::new(); draw.within(1..=8)];
    for item in 0..items.demand.len() {
        members(draw.within(1..=(1 << sets.len()) - 1)).for_each(|set| sets[set].push(item));
    }
    let facts = items.facts(|group| sets.iter().any(|set| group.iter().all(|i| set.contains(i))));
    let problem = SetCoverProblem::new(&sets, items.demands()).unwrap();
    if draw.once_in(2) {
        let problem = problem.with_cover(&(0..sets.len()).collect::<Vec<_>>()).unwrap();
        C::check(&problem, &Facts { cover: Some(sets.len() as u128), ..facts });
    } else {
        C::check(&problem, &Facts { cover: None, ..facts });
    }
}
