//! Departures with a limit on their groups, as locations of one rule.
//!
//! Orders that share a window may leave on any day of it, until the days' trucks run out. So each
//! group has to choose its departure. A location is then a largest set of one lane's orders that
//! can leave together at one departure, and all the locations of a departure share its facilities.

use std::cmp::Reverse;
use std::ops::Range;

use super::lanes::Lanes;
use super::lots::Lots;
use super::{Departure, Model};
use crate::Error;
use crate::error::{MAX_MEMBERSHIPS, check_size};
use crate::lists::Lists;
use crate::solver::Covering;
use crate::task::{Entry, Listed, Stretch, Strip};

/// Empty unless some limit applies to each departure.
#[derive(Clone, Debug, Default)]
pub(super) struct Timetable {
    /// Ascending, and apart.
    pub departures: Vec<Stretch>,
    pub max_groups: Option<usize>,
}

/// In ascending order, with those that overlap as one.
pub(super) fn checked_departures(mut given: Vec<(i64, i64)>) -> Result<Vec<Stretch>, Error> {
    if let Some((first, last)) = given.iter().find(|(first, last)| first > last) {
        let shown = format!("({first}, {last})");
        return Err(Error::invalid("departures", None, shown, "a first time and a later last"));
    }
    given.sort_unstable();
    given.dedup_by(|later, earlier| {
        let overlaps = later.0 <= earlier.1;
        earlier.1 = if overlaps { earlier.1.max(later.1) } else { earlier.1 };
        overlaps
    });
    Ok(given.into_iter().map(|(first, last)| Stretch { first, last }).collect())
}

/// The departures that have a moment in a window, which is not empty.
pub(super) fn during(departures: &[Stretch], window: Stretch) -> Range<usize> {
    departures.partition_point(|times| times.last < window.first)
        ..departures.partition_point(|times| times.first <= window.last)
}

/// The window cut down to its first and last departure. Windows that overlap then do so in one.
pub(super) fn between(departures: &[Stretch], window: Stretch) -> Stretch {
    match &departures[during(departures, window)] {
        [] => Stretch { first: 1, last: 0 },
        [only] => window.meet(*only),
        [first, .., last] => window.meet(Stretch { first: first.first, last: last.last }),
    }
}

impl Timetable {
    /// When orders with this window in common leave: at the given departure, or else the first.
    pub fn departure(&self, common: Stretch, given: Option<usize>) -> Option<Departure> {
        let index = (!self.departures.is_empty())
            .then(|| given.unwrap_or_else(|| during(&self.departures, common).start));
        let times = index.map_or(Some(&Stretch::ALL), |index| self.departures.get(index))?;
        let Stretch { first, last } = common.meet(*times).non_empty()?;
        Some(Departure { earliest: first, latest: last, index })
    }

    /// Given each lot's window. Also returns the departure that each of the rule's locations is.
    pub fn covering(
        &self,
        model: &Model,
        lots: &Lots,
        windows: &[Stretch],
    ) -> Result<(Covering, Vec<usize>), Error> {
        let (departure_of, members) = self.sets(model, lots, windows)?;
        let location = model.locations(lots);
        let locations = departure_of.iter().map(|&departure| location(0, departure)).collect();
        let terms = lots.terms(model, Lists::from_iter([model.live_types()]), locations)?;

        // The most urgent items come first, as a construction opens groups in this order.
        let (sets, sizes) = (members.transposed(lots.len()), terms.sizes());
        let lot_of = Vec::from_iter(lots.of_items());
        let mut order = Vec::from_iter(0..lot_of.len());
        order.sort_by_key(|&item| {
            let own = &sets[lot_of[item]];
            let [first, last] =
                [own.first(), own.last()].map(|set| set.map(|&set| departure_of[set]));
            (last, Reverse(first), Reverse(sizes[item]), own)
        });
        check_size(PAIRS, lot_of.iter().map(|&lot| sets[lot].len()).sum(), MAX_MEMBERSHIPS)?;
        let of_item: Lists = order.iter().map(|&item| sets[lot_of[item]].iter().copied()).collect();
        let rule = Listed::of(of_item.transposed(members.len()), order.len());
        Ok((Covering::new(rule, order, terms), departure_of))
    }

    /// The sets of lots, each after its departure, which ascend.
    fn sets(
        &self,
        model: &Model,
        lots: &Lots,
        windows: &[Stretch],
    ) -> Result<(Vec<usize>, Lists), Error> {
        let lane_of = Lanes::new(model).of_lots(model, lots).0;
        let choices = |lot: usize| during(&self.departures, windows[lot]);
        check_size(PAIRS, (0..lots.len()).map(|lot| choices(lot).len()).sum(), MAX_MEMBERSHIPS)?;
        let mut pairs = Vec::new();
        for lot in 0..lots.len() {
            pairs.extend(choices(lot).map(|departure| ((departure, lane_of.get(lot)), lot)));
        }
        pairs.sort_unstable();
        let (mut departure_of, mut memberships) = (Vec::new(), Vec::new());
        for alike in pairs.chunk_by(|a, b| a.0 == b.0) {
            let ((departure, _), _) = alike[0];
            let times = self.departures[departure];
            let entry =
                |&(_, lot): &(_, usize)| Entry { item: lot, stretch: windows[lot].meet(times) };
            let strip = Strip { entries: alike.iter().map(entry).collect(), ..Strip::default() };
            let (peaks, first_set) = (strip.peaks(), departure_of.len());
            let size = memberships.len() + peaks.iter().map(|peak| peak.0).sum::<usize>();
            check_size(PAIRS, size, MAX_MEMBERSHIPS)?;
            for Entry { item, stretch } in strip.entries {
                let holding = peaks.partition_point(|peak| peak.1 < stretch.first)
                    ..peaks.partition_point(|peak| peak.1 <= stretch.last);
                memberships.extend(holding.map(|peak| (first_set + peak, item)));
            }
            departure_of.resize(first_set + peaks.len(), departure);
        }
        let members = Lists::bucketed(departure_of.len(), memberships.into_iter());
        Ok((departure_of, members))
    }
}

const PAIRS: &str = "pairs of an order and a time at which it can leave";
