//! Dual-feasible functions (Fekete and Schepers): maps of demands under which every group that fit
//! still fits. Any bound on the mapped demands is a bound on the real ones.

const MAX_PARTS: u64 = 10;
const THRESHOLDS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) enum DualFeasible {
    /// Rounds down to multiples of 1/(k+1), and counts each of them as 1/k.
    Parts(u64),
    /// Demands below the threshold vanish, and those that leave less room than it fill a group.
    Threshold(u64),
}

impl DualFeasible {
    /// The functions worth trying on these demands.
    pub fn family(demand: &[u64], capacity: u64) -> Vec<Self> {
        let largest = demand.iter().copied().max().unwrap_or(0);
        // Parts that are much finer or coarser than the largest demand gain nothing.
        let coarsest = (capacity / largest.max(1)).max(1);
        let mut family: Vec<Self> = (coarsest..coarsest + MAX_PARTS).map(Self::Parts).collect();
        family.retain(|_| coarsest <= 1 << 20);
        if largest > capacity / 2 {
            let large = demand.iter().filter(|&&demand| demand > capacity / 2);
            let mut rooms: Vec<u64> = large.map(|demand| capacity - demand + 1).collect();
            rooms.retain(|&room| room <= capacity / 2);
            rooms.sort_unstable();
            rooms.dedup();
            let tried = THRESHOLDS.max(200_000 / demand.len());
            let step = rooms.len().div_ceil(tried).max(1);
            family.extend(rooms.into_iter().step_by(step).map(Self::Threshold));
        }
        family
    }

    /// The mapped demands and capacity.
    pub fn apply(self, demand: &[u64], capacity: u64) -> (Vec<u64>, u64) {
        let map = |f: &dyn Fn(u64) -> u64| demand.iter().map(|&demand| f(demand)).collect();
        match self {
            Self::Parts(k) => {
                let reach = |whole: u64| u128::from(whole) * u128::from(capacity);
                let parts = |demand: u64| {
                    let scaled = u128::from(demand) * u128::from(k + 1);
                    let whole = u64::try_from(scaled)
                        .map_or_else(|_| (scaled / reach(1)) as u64, |scaled| scaled / capacity);
                    whole * if reach(whole) == scaled { k } else { k + 1 }
                };
                (map(&parts), k * (k + 1))
            }
            Self::Threshold(least) => {
                let stretched = |demand: u64| match demand {
                    _ if demand > capacity - least => capacity,
                    _ if demand < least => 0,
                    _ => demand,
                };
                (map(&stretched), capacity)
            }
        }
    }
}
