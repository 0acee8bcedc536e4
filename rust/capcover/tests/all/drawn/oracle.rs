//! The rules of a case and its optimum, sharing no code with the crate. A subset is a bit mask.

use std::collections::HashMap;

use super::case::{Case, Shape, Type};

/// A group's type and its site, set or departure, which is 0 where there are none.
pub type Post = (usize, usize);

/// What is left of each type, of the room at each spot, and of each type at each spot; `None` is no
/// limit. Then, for each site that has a cost, 1 until that is paid.
type Stock = Vec<Option<usize>>;

impl Case {
    pub fn spots(&self) -> usize {
        match &self.shape {
            Shape::Sets { sets, .. } => sets.len(),
            Shape::Antennas { sites, .. } => *sites,
            _ => self.timetable().len().max(1),
        }
    }

    /// The departures, ascending, if a limit applies to each.
    fn timetable(&self) -> Vec<(i64, i64)> {
        let of_types = self.types.iter().any(|kind| kind.per_departure.is_some());
        match &self.shape {
            Shape::Windows { departures: Some(all), .. }
                if of_types || self.max_per_departure.is_some() =>
            {
                all.iter().rev().copied().collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn load(&self, group: &[usize], resource: usize) -> u64 {
        group.iter().map(|&piece| self.rows[self.pieces[piece]].demand[resource]).sum()
    }

    /// The posts that can take these pieces, whatever the stock and the bundles.
    pub fn posts(&self, group: &[usize]) -> Vec<Post> {
        let rows = Vec::from_iter(group.iter().map(|&piece| self.pieces[piece]));
        let with = |c: usize| rows.iter().filter(|&&r| self.rows[r].category == Some(c)).count();
        if self.apart.iter().any(|&(a, b)| with(a) > 0 && with(b) > usize::from(a == b)) {
            return Vec::new();
        }
        let differ = |a: usize, b: usize| {
            let mut pairs = self.rows[a].labels.iter().zip(&self.rows[b].labels);
            pairs.any(|pair| matches!(pair, (Some(a), Some(b)) if a != b))
        };
        if rows.iter().any(|&a| rows.iter().any(|&b| differ(a, b))) {
            return Vec::new();
        }
        let holds = |&(index, kind): &(usize, &Type)| {
            let fits = |r: usize| kind.capacity[r].is_none_or(|most| self.load(group, r) <= most);
            let allows = |&r: &usize| self.rows[r].allowed.iter().all(|it| it.contains(&index));
            (0..kind.capacity.len()).all(fits)
                && kind.max_items.is_none_or(|most| group.len() <= most)
                && rows.iter().all(allows)
        };
        let types = self.types.iter().enumerate().filter(holds);
        let posts = types.flat_map(|(index, _)| (0..self.spots()).map(move |spot| (index, spot)));
        posts.filter(|&post| self.may_share(&rows, post)).collect()
    }

    fn may_share(&self, rows: &[usize], (kind, spot): Post) -> bool {
        match &self.shape {
            Shape::Any => true,
            Shape::Windows { windows, .. } => (windows[rows[0]].0..=windows[rows[0]].1)
                .any(|time| self.can_leave(rows, time, spot)),
            Shape::Sets { sets, .. } => rows.iter().all(|row| sets[spot].contains(row)),
            Shape::Line { position, width } => {
                rows.iter().all(|&a| rows.iter().all(|&b| position[a] - position[b] <= *width))
            }
            Shape::Antennas { .. } => self.bearings(rows, (kind, spot)).is_some_and(|seen| {
                let Some(aim) = self.types[kind].azimuth else {
                    return one_antenna_serves(seen.into_iter());
                };
                let widest = seen.iter().map(|seen| seen.1).fold(360.0, f64::min);
                beam_serves(aim, widest, &seen)
            }),
        }
    }

    pub fn can_leave(&self, rows: &[usize], time: i64, spot: usize) -> bool {
        let Shape::Windows { windows, departures } = &self.shape else { return false };
        let holds = |times: &(i64, i64)| (times.0..=times.1).contains(&time);
        rows.iter().all(|&row| holds(&windows[row]))
            && self.timetable().get(spot).is_none_or(holds)
            && departures.iter().all(|departures| departures.iter().any(holds))
    }

    /// Each row's azimuth and widest beam, if the post reaches them all.
    pub fn bearings(&self, rows: &[usize], (kind, site): Post) -> Option<Vec<(f64, f64)>> {
        let (Shape::Antennas { views, .. }, kind) = (&self.shape, &self.types[kind]) else {
            return None;
        };
        let seen = |&row: &usize| {
            let view = views.iter().find(|view| (view.row, view.site) == (row, site))?;
            Some((view.azimuth, view.widest[kind.beam])).filter(|seen| seen.1 >= 0.0)
        };
        kind.site.is_none_or(|only| only == site).then(|| rows.iter().map(seen).collect())?
    }

    /// What a group at a post adds to the objective.
    pub fn value(&self, group: &[usize], (kind, spot): Post) -> u64 {
        match &self.shape {
            _ if self.balances => self.load(group, 0),
            Shape::Sets { costs: Some(costs), .. } => self.types[kind].cost + costs[spot],
            _ => self.types[kind].cost,
        }
    }

    fn combined(&self, a: u64, b: u64) -> u64 {
        if self.balances { a.max(b) } else { a + b }
    }

    pub fn penalties(&self, left_out: &[usize]) -> Option<u64> {
        left_out.iter().map(|&piece| self.rows[self.pieces[piece]].penalty).sum()
    }

    /// The pieces, and the others of their bundles.
    pub fn bundled(&self, group: &[usize]) -> Vec<usize> {
        let bundle = |piece: usize| self.rows[self.pieces[piece]].bundle;
        let are_tied = |a, b| a == b || (bundle(a).is_some() && bundle(a) == bundle(b));
        (0..self.pieces.len()).filter(|&a| group.iter().any(|&b| are_tied(a, b))).collect()
    }

    pub fn stock(&self) -> Stock {
        let of_site = match self.shape {
            Shape::Antennas { max_per_site, .. } => max_per_site,
            _ => self.max_per_departure,
        };
        let local = self.types.iter().flat_map(|kind| vec![kind.per_departure; self.spots()]);
        let limits =
            self.types.iter().map(|kind| kind.available).chain(vec![of_site; self.spots()]);
        limits.chain(local).chain(self.site_costs.iter().map(|_| Some(1))).collect()
    }

    /// Where a post's three limits are in the [`Self::stock`].
    pub fn limits_of(&self, (kind, spot): Post) -> [usize; 3] {
        [kind, self.types.len() + spot, self.types.len() + (1 + kind) * self.spots() + spot]
    }

    /// The stock after one more group, and what its site then costs.
    fn drawn(&self, stock: &Stock, post: Post) -> Option<(Stock, u64)> {
        let mut rest = stock.clone();
        for index in self.limits_of(post) {
            if let Some(left) = &mut rest[index] {
                *left = left.checked_sub(1)?;
            }
        }
        let Some(cost) = self.site_costs.get(post.1) else { return Some((rest, 0)) };
        let is_due = rest[stock.len() - self.site_costs.len() + post.1].replace(0) == Some(1);
        Some((rest, cost * u64::from(is_due)))
    }

    /// The least objective of these groups, each at one of its posts, if that can be valid.
    pub fn objective(&self, groups: &[(Vec<usize>, Vec<Post>)]) -> Option<u64> {
        let is_served = |piece: &usize| groups.iter().any(|group| group.0.contains(piece));
        let left_out = Vec::from_iter((0..self.pieces.len()).filter(|piece| !is_served(piece)));
        let mut ways = HashMap::from([(self.stock(), self.penalties(&left_out)?)]);
        for (group, wanted) in groups {
            let posts = if self.bundled(group) == *group { self.posts(group) } else { Vec::new() };
            for (stock, value) in std::mem::take(&mut ways) {
                for &post in posts.iter().filter(|post| wanted.contains(post)) {
                    let Some((rest, of_site)) = self.drawn(&stock, post) else { continue };
                    let value = self.combined(value, self.value(group, post)) + of_site;
                    ways.entry(rest).and_modify(|v| *v = value.min(*v)).or_insert(value);
                }
            }
        }
        ways.into_values().min()
    }

    /// By trying every partition; `None` if there is no plan.
    pub fn optimum(&self) -> Option<u64> {
        let all = (1 << self.pieces.len()) - 1;
        let fates = |set: usize| {
            let group = Vec::from_iter(members(set));
            if group.is_empty() || self.bundled(&group) != group {
                return Vec::new();
            }
            let served = self.posts(&group).into_iter().map(|p| (Some(p), self.value(&group, p)));
            served.chain(self.penalties(&group).map(|penalties| (None, penalties))).collect()
        };
        let fates = Vec::from_iter((0..=all).map(fates));
        self.best(all, self.stock(), &fates, &mut HashMap::new())
    }

    /// `fates` has, for each subset, where it can go as one and for how much; `None` is out.
    fn best(
        &self,
        set: usize,
        stock: Stock,
        fates: &[Vec<(Option<Post>, u64)>],
        known: &mut HashMap<(usize, Stock), Option<u64>>,
    ) -> Option<u64> {
        let (Some(first), key) = (members(set).next(), (set, stock)) else { return Some(0) };
        if let Some(&best) = known.get(&key) {
            return best;
        }
        let mut values = Vec::new();
        for part in parts(set).filter(|part| part >> first & 1 == 1) {
            for &(post, value) in &fates[part] {
                let drawn = post.map_or(Some((key.1.clone(), 0)), |post| self.drawn(&key.1, post));
                let Some((stock, of_site)) = drawn else { continue };
                let rest = self.best(set ^ part, stock, fates, known);
                values.extend(rest.map(|rest| self.combined(value, rest) + of_site));
            }
        }
        *known.entry(key).or_insert(values.into_iter().min())
    }
}

/// Whether the beam of this centre and width serves these (azimuth, widest) pairs.
pub fn beam_serves(centre: f64, width: f64, bearings: &[(f64, f64)]) -> bool {
    let offset = |azimuth: f64| ((azimuth - centre + 180.0).rem_euclid(360.0) - 180.0).abs();
    let is_in = |&(at, widest): &(f64, f64)| 2.0 * offset(at) <= width && width <= widest;
    bearings.iter().all(|bearing| bearing.1.is_infinite() || is_in(bearing))
}

/// Whether one antenna serves these (azimuth, width) pairs, given in whole degrees.
pub fn one_antenna_serves(bearings: impl Iterator<Item = (f64, f64)>) -> bool {
    let away: Vec<_> = bearings.filter(|(_, width)| width.is_finite()).collect();
    let widest = away.iter().map(|&(_, width)| width).fold(360.0, f64::min);
    let holds_all =
        |start: f64| away.iter().all(|(at, _)| (at - start).rem_euclid(360.0) <= widest);
    away.is_empty() || away.iter().any(|&(start, _)| holds_all(start))
}

pub fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS as usize - set.leading_zeros() as usize).filter(move |i| set >> i & 1 == 1)
}

/// The subsets that are not empty.
pub fn parts(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |part| Some(part.checked_sub(1)? & set))
        .take_while(|&part| part > 0)
}
