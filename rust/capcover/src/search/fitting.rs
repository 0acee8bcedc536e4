//! From a choice of sets to a plan. Each item goes where most of its demand [flows](Flow), and the
//! exchange search removes the overload that this leaves.

use super::LocalSearch;
use crate::task::{Flow, Partition, Setup, Share, Task};
use crate::work::{ALLOCATE, FIT};
use crate::{Budget, Stopped};

/// For each item, the work that the search may do without progress.
const PATIENCE: u64 = 10_000;

/// So many groups at a setup, which may hold any of these items.
pub(crate) struct Host {
    pub setup: Setup,
    pub groups: usize,
    pub items: Vec<usize>,
}

/// Items that no host has are not in it.
pub(super) fn flow(
    task: &Task,
    hosts: &[Host],
    resource: usize,
    budget: &mut Budget,
) -> Result<Flow, Stopped> {
    let scale = task.fleet.largest(resource) as f64;
    let (mut demands, mut shares) = (vec![0.0; task.len()], Vec::new());
    for (index, host) in hosts.iter().enumerate() {
        for &item in &host.items {
            demands[item] = task.needs.demand[resource][item] as f64 / scale;
            shares.push(Share::new(item, index, demands[item]));
        }
    }
    let room = |it: &Host| {
        task.fleet.types[it.setup.group_type].capacity[resource] as f64 / scale * it.groups as f64
    };
    Flow::new(demands, &Vec::from_iter(hosts.iter().map(room)), shares, budget)
}

/// A plan of at most the hosts' groups, which leaves out the items that none of them has.
pub(crate) fn fit(
    task: &Task,
    hosts: &[Host],
    search: &mut LocalSearch,
    budget: &mut Budget,
) -> Result<Option<Partition>, Stopped> {
    budget.spend((ALLOCATE + FIT) * task.len())?;
    let mut shares = flow(task, hosts, 0, budget)?.shares;
    shares.sort_by(|a, b| a.item.cmp(&b.item).then(b.amount.total_cmp(&a.amount)));
    shares.dedup_by_key(|share| share.item);
    let demand = &task.needs.demand[0];
    shares.sort_by_key(|share| !demand[share.item]);
    // For each host's groups, the load and the items.
    let mut groups =
        Vec::from_iter(hosts.iter().map(|it| vec![(0, Vec::new()); it.groups.min(it.items.len())]));
    let mut pool = Vec::new();
    for Share { item, host, .. } in shares {
        let welcoming = groups[host]
            .iter_mut()
            .filter(|it| !task.needs.conflicts_with(item, it.1.iter().copied()));
        match welcoming.min_by_key(|it| it.0) {
            Some((load, items)) => {
                *load += u128::from(demand[item]);
                items.push(item);
            }
            None => pool.push(item),
        }
    }
    let mut plan = Partition::unplaced(task.len());
    for (host, groups) in hosts.iter().zip(groups) {
        groups.into_iter().for_each(|(_, items)| plan.add_at(host.setup, items));
    }
    search.unload(&plan, &pool, PATIENCE * task.len() as u64, budget)
}
