//! One line for the DAG search: its items by class, and how many groups each suffix needs if
//! demand could be split. O(n).

use super::classes::Classes;
use crate::task::Runs;

/// Items are numbered by their place on this line.
pub(super) struct OpenedRing<'a> {
    pub classes: &'a Classes<'a>,
    /// The last item of the window that starts at each item.
    pub reach: Vec<usize>,
    /// The items of each class in order, the small ones last.
    pub members: Vec<Vec<usize>>,
    /// The cost of the first 0, 1, 2, ... small items.
    pub small_costs: Vec<u64>,
    /// For each item and for the end, what is needed from there on.
    pub suffixes: Vec<Suffix>,
}

/// The result of filling groups from the far end backwards, splitting items freely.
#[derive(Clone, Copy, Default)]
pub(super) struct Suffix {
    pub cost: u64,
    pub groups: usize,
    /// Left in the group that was filled last.
    pub room: u64,
}

impl<'a> OpenedRing<'a> {
    /// `order` lists ascending unrolled indices of `runs`, one for each item.
    pub fn new(runs: &Runs, classes: &'a Classes, order: &[usize], from_ring: bool) -> Self {
        let n = order.len();
        let mut members = vec![Vec::new(); classes.small() + 1];
        let (mut reach, mut costs, mut last) = (Vec::with_capacity(n), Vec::with_capacity(n), 0);
        for (item, &index) in order.iter().enumerate() {
            let furthest = runs.reach(index);
            last += order[last + 1..].iter().take_while(|&&next| next <= furthest).count();
            reach.push(last);
            costs.push(classes.cost(index % n));
            members[classes.class[index % n] as usize].push(item);
        }
        let small = &members[classes.small()];
        // Cutting a ring can split one small item between the two ends. Leaving its cost out is
        // safe: as the last of the line, it is the small item that its group does not count.
        if let Some(&split) = small.last().filter(|_| from_ring) {
            costs[split] = 0;
        }
        let mut small_costs = vec![0];
        for (before, &item) in small.iter().enumerate() {
            small_costs.push(small_costs[before] + costs[item]);
        }
        let suffixes = suffixes(&reach, &costs, classes.load);
        Self { classes, reach, members, small_costs, suffixes }
    }

    pub fn small_items(&self) -> &[usize] {
        &self.members[self.classes.small()]
    }
}

fn suffixes(reach: &[usize], costs: &[u64], load: u64) -> Vec<Suffix> {
    let mut suffixes = vec![Suffix::default(); reach.len() + 1];
    let mut group_end = usize::MAX;
    for item in (0..reach.len()).rev() {
        let Suffix { cost, mut groups, mut room } = suffixes[item + 1];
        let in_reach = reach[item] >= group_end;
        if !in_reach || room < costs[item] {
            room = load - costs[item] + if in_reach { room } else { 0 };
            (groups, group_end) = (groups + 1, item);
        } else {
            room -= costs[item];
        }
        suffixes[item] = Suffix { cost: cost + costs[item], groups, room };
    }
    suffixes
}
