//! One knapsack for several resources: a weighted sum of the parts of each room that an item takes.
//! Any weights give a ceiling, and the best are those under which the fractional optimum just fits.

use crate::task::{Needs, Piece, fractional};

/// The room on a blended scale. Weights are rounded down, and err by far less than 1.
pub(super) const ROOM: u64 = (1 << 40) + 1;
const STEPS: usize = 4;
/// The first step multiplies a weight by this power of its resource's use.
const PACE: f64 = 4.0;
const LEAST_WEIGHT: f64 = 0.003;
/// A fractional optimum this far over a room moves the weights on.
const OVERFLOW: f64 = 1.02;

#[derive(Clone, Default)]
pub(super) struct Blend {
    /// They add up to 1, and carry over from one knapsack to the next.
    weights: Vec<f64>,
    /// What a unit of each resource weighs.
    per_unit: Vec<f64>,
}

impl Blend {
    #[inline]
    pub fn weight(&self, needs: &Needs, item: usize) -> u64 {
        let parts = needs.demand.iter().zip(&self.per_unit);
        parts.map(|(demand, per_unit)| demand[item] as i64 as f64 * per_unit).sum::<f64>() as i64
            as u64
    }

    pub fn set_rooms(&mut self, rooms: &[u64]) {
        self.weights.resize(rooms.len(), 1.0 / rooms.len() as f64);
        let per_unit =
            |(weight, &room): (&f64, &u64)| (ROOM - 1) as f64 * weight / room.max(1) as f64;
        self.per_unit.clear();
        self.per_unit.extend(self.weights.iter().zip(rooms).map(per_unit));
    }

    /// Puts the pieces, whose tags are items, on a scale that suits them, by falling density. Returns
    /// a ceiling on their knapsack and the work. It stops at a ceiling of `floor`.
    pub fn fit(
        &mut self,
        needs: &Needs,
        rooms: &[u64],
        pieces: &mut [Piece],
        floor: f64,
    ) -> (f64, usize) {
        let (mut ceiling, mut work) = (f64::INFINITY, 0);
        for step in 1..=STEPS {
            self.set_rooms(rooms);
            pieces.iter_mut().for_each(|piece| piece.weight = self.weight(needs, piece.tag));
            pieces.sort_by_cached_key(Piece::density_rank);
            let (relaxed, looked_at) = fractional(pieces, ROOM);
            (ceiling, work) =
                (ceiling.min(relaxed), work + 100 + (35 + 3 * rooms.len()) * pieces.len());
            let taken = &pieces[..looked_at];
            let over = taken.iter().map(|piece| piece.weight).sum::<u64>().saturating_sub(ROOM);
            let used = |(demand, &room): (&Vec<u64>, &u64)| {
                let unused = taken.last().map_or(0.0, |last| {
                    demand[last.tag] as f64 * over as f64 / last.weight.max(1) as f64
                });
                (taken.iter().map(|piece| demand[piece.tag] as f64).sum::<f64>() - unused)
                    / room.max(1) as f64
            };
            let used: Vec<f64> = needs.demand.iter().zip(rooms).map(used).collect();
            if ceiling <= floor || step == STEPS || used.iter().all(|&used| used <= OVERFLOW) {
                break;
            }
            let pace = PACE / step as f64;
            for (weight, used) in self.weights.iter_mut().zip(used) {
                *weight = (*weight * used.powf(pace)).max(LEAST_WEIGHT);
            }
            let total: f64 = self.weights.iter().sum();
            self.weights.iter_mut().for_each(|weight| *weight /= total);
        }
        (ceiling, work)
    }
}
