//! The rule of antennas, at one site or several: customers share when, at some site, the shortest
//! arc around them is no wider than the least of their widest beams.

use std::cmp::Reverse;

use super::skyline::Skyline;
use super::{AnyRule, Hull, Neighbours, Rule, Strip};
use crate::Sector;
use crate::lists::Lists;
use crate::numbers::grid::{FULL_CIRCLE, shortest_arc};
use crate::numbers::{degrees, without_slack};

/// How a customer looks from a site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bearing {
    pub site: usize,
    pub azimuth: i64,
    /// The widest beam that reaches it, or [`Self::ON_TOWER`].
    pub width: i64,
}

impl Bearing {
    /// The width of a customer at distance zero, whom every antenna of the site serves.
    pub const ON_TOWER: i64 = i64::MAX;

    pub fn is_on_tower(&self) -> bool {
        self.width == Self::ON_TOWER
    }

    pub fn of(self, item: usize) -> Sighting {
        Sighting { azimuth: self.azimuth, width: self.width, item }
    }
}

/// A customer in a site's list.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sighting {
    pub azimuth: i64,
    pub width: i64,
    pub item: usize,
}

/// The numbers of [`Neighbours`], in half the space.
#[derive(Clone, Copy, Default)]
struct Extent {
    position: u32,
    before: u32,
    after: u32,
}

/// A group's hull is the arc that it fills, clockwise from `first`. The arc is empty while `widest`
/// is [`Bearing::ON_TOWER`].
impl Hull {
    fn of(Bearing { site, azimuth, width }: Bearing) -> Self {
        Self { location: site, first: azimuth, last: azimuth, widest: width }
    }

    fn span(self) -> i64 {
        self.last - self.first
    }

    /// The arc in degrees.
    pub fn sector(self) -> Sector {
        let centre = (self.first + self.last) % (2 * FULL_CIRCLE);
        let widest = match self.widest {
            Bearing::ON_TOWER => f64::INFINITY,
            widest => degrees(without_slack(widest).max(self.span()) as f64),
        };
        let (azimuth, span) = (degrees(centre as f64 / 2.0), degrees(self.span() as f64));
        Sector { site: self.location, azimuth, span, widest }
    }

    /// The shortest arc around customers of one site, if one beam serves them all.
    pub fn around(
        site: usize,
        bearings: impl Iterator<Item = Option<Bearing>> + Clone,
    ) -> Option<Self> {
        let (mut least, mut most, mut widest) = (FULL_CIRCLE, 0, Bearing::ON_TOWER);
        let is_off_tower =
            |bearing: &Option<Bearing>| bearing.is_none_or(|bearing| !bearing.is_on_tower());
        for bearing in bearings.clone().filter(is_off_tower) {
            let Bearing { azimuth, width, .. } = bearing?;
            (least, most, widest) = (least.min(azimuth), most.max(azimuth), widest.min(width));
        }
        // Up to half a turn, no arc across north can be shorter.
        let (start, span) = if (0..=FULL_CIRCLE / 2).contains(&(most - least)) {
            (least, most - least)
        } else {
            let mut azimuths: Vec<i64> =
                bearings.filter(is_off_tower).flatten().map(|bearing| bearing.azimuth).collect();
            shortest_arc(&mut azimuths, FULL_CIRCLE).unwrap_or_default()
        };
        (span <= widest).then_some(Self {
            location: site,
            first: start,
            last: start + span,
            widest,
        })
    }

    /// The arc at the site that leaves the most margin, given each customer's bearings by site.
    pub fn at_best_site(bearings: &Lists<Bearing>, items: &[usize]) -> Option<Self> {
        let rarest = *items.iter().min_by_key(|&&item| bearings[item].len())?;
        let at =
            |site| Self::around(site, items.iter().map(|&item| bearing_at(&bearings[item], site)));
        let arcs = bearings[rarest].iter().filter_map(|bearing| at(bearing.site));
        arcs.min_by_key(|arc| Reverse(arc.widest - arc.span()))
    }
}

#[inline]
pub(crate) fn bearing_at(bearings: &[Bearing], site: usize) -> Option<Bearing> {
    if let [only] = bearings {
        return (only.site == site).then_some(*only);
    }
    bearings.binary_search_by_key(&site, |bearing| bearing.site).ok().map(|index| bearings[index])
}

/// The customers of one width that lie within that width of each other. Their strip holds the
/// groups in which one of them has the least width.
struct Anchors {
    site: usize,
    width: i64,
    first_position: usize,
    last_position: usize,
}

pub(crate) struct Sectors {
    /// Each customer's bearings, by site.
    bearings: Lists<Bearing>,
    rows: Lists<Sighting>,
    /// For each bearing.
    positions: Vec<Extent>,
    on_tower: Lists,
    widths: Skyline,
    strips: Vec<Anchors>,
}

impl Sectors {
    /// The rule, and the input index of each of its items.
    pub fn new(bearings: &Lists<Bearing>, sites: usize, demand: &[u64]) -> (Self, Vec<usize>) {
        let mut keyed: Vec<(Bearing, usize)> = bearings.iter().map(|all| all[0]).zip(0..).collect();
        let rest = |item: usize| (&bearings[item], Reverse(demand[item]), item);
        keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| rest(a.1).cmp(&rest(b.1))));
        let order: Vec<usize> = keyed.into_iter().map(|(_, item)| item).collect();
        let bearings: Lists<Bearing> =
            order.iter().map(|&item| bearings[item].iter().copied()).collect();

        let links =
            || (0..order.len()).flat_map(|item| bearings[item].iter().map(move |b| (b, item)));
        let mut rows = Lists::bucketed(sites, links().map(|(b, item)| (b.site, b.of(item))));
        rows.sort_each();
        let on_tower = links().filter(|(b, _)| b.is_on_tower()).map(|(b, item)| (b.site, item));
        let on_tower = Lists::bucketed(sites, on_tower);
        let widths = rows
            .flat()
            .iter()
            .map(|position| if position.width == Bearing::ON_TOWER { -1 } else { position.width });
        let widths = Skyline::new(widths.collect());
        let strips = (0..sites).flat_map(|site| anchors(&rows, site)).collect();
        let mut rule = Self { bearings, rows, positions: Vec::new(), on_tower, widths, strips };
        rule.positions = rule.positions();
        (rule, order)
    }

    fn positions(&self) -> Vec<Extent> {
        let mut positions = vec![Extent::default(); self.position_count()];
        for site in 0..self.rows.len() {
            for position in self.rows.range(site) {
                let Sighting { azimuth, width, item } = self.rows.flat()[position];
                let width = width.min(FULL_CIRCLE / 2);
                let within = |turn: i64| {
                    self.positions_between(site, azimuth - width + turn, azimuth + width + turn)
                };
                let near = within(0);
                let before = position - near.start + within(FULL_CIRCLE).len();
                let after = near.end - 1 - position + within(-FULL_CIRCLE).len();
                let link = self.bearings.range(item).start
                    + self.bearings[item].partition_point(|b| b.site < site);
                let after = after.min(self.rows[site].len() - 1 - before) as u32;
                positions[link] =
                    Extent { position: position as u32, before: before as u32, after };
            }
        }
        positions
    }

    pub fn first_site(&self, item: usize) -> usize {
        self.bearings[item][0].site
    }

    pub fn has_choice_of_site(&self) -> bool {
        self.position_count() > self.len()
    }

    /// Each site's customers, by azimuth.
    pub fn rows(&self) -> &Lists<Sighting> {
        &self.rows
    }

    /// The most customers that one site reaches.
    pub fn busiest_site(&self) -> usize {
        self.rows.iter().map(<[_]>::len).max().unwrap_or(0)
    }

    #[inline]
    pub fn bearing(&self, item: usize, site: usize) -> Option<Bearing> {
        bearing_at(&self.bearings[item], site)
    }

    /// The positions of a site with azimuths in `from..=to`, which may lie outside one turn.
    fn positions_between(&self, site: usize, from: i64, to: i64) -> std::ops::Range<usize> {
        if to < 0 || from >= FULL_CIRCLE {
            return 0..0;
        }
        let (row, start) = (&self.rows[site], self.rows.range(site).start);
        start + row.partition_point(|position| position.azimuth < from)
            ..start + row.partition_point(|position| position.azimuth <= to)
    }
}

fn anchors(rows: &Lists<Sighting>, site: usize) -> Vec<Anchors> {
    let positions = rows.flat();
    let mut by_width: Vec<(i64, usize)> =
        rows.range(site).map(|position| (positions[position].width, position)).collect();
    by_width.sort_unstable();
    let mut all = Vec::<Anchors>::new();
    for (width, position) in by_width {
        match all.last_mut() {
            Some(open)
                if open.width == width
                    && positions[position].azimuth - positions[open.first_position].azimuth
                        <= width =>
            {
                open.last_position = position;
            }
            _ => {
                all.push(Anchors { site, width, first_position: position, last_position: position })
            }
        }
    }
    all
}

impl Rule for Sectors {
    fn len(&self) -> usize {
        self.bearings.len()
    }

    fn hull(&self, items: &[usize]) -> Option<Hull> {
        Hull::at_best_site(&self.bearings, items)
    }

    fn hull_at(&self, site: usize, items: &[usize]) -> Option<Hull> {
        Hull::around(site, items.iter().map(|&item| self.bearing(item, site)))
    }

    #[inline]
    fn extend(&self, mut arc: Hull, item: usize) -> Option<Hull> {
        let bearing = self.bearing(item, arc.location)?;
        if bearing.is_on_tower() {
            return Some(arc);
        }
        if arc.widest == Bearing::ON_TOWER {
            return Some(Hull::of(bearing));
        }
        let mut clockwise = bearing.azimuth - arc.first;
        if clockwise < 0 {
            clockwise += FULL_CIRCLE;
        }
        let anticlockwise = FULL_CIRCLE - clockwise + arc.span();
        if anticlockwise < clockwise {
            (arc.first, arc.last) = (bearing.azimuth, bearing.azimuth + anticlockwise);
        } else {
            arc.last = arc.last.max(arc.first + clockwise);
        }
        arc.widest = arc.widest.min(bearing.width);
        (arc.span() <= arc.widest).then_some(arc)
    }

    fn restart(&self, arc: Hull, item: usize) -> Option<Hull> {
        self.bearing(item, arc.location).map(Hull::of)
    }

    fn location_count(&self, item: usize) -> usize {
        self.bearings[item].len()
    }

    #[inline]
    fn neighbours(&self, item: usize, index: usize) -> Neighbours {
        let bearing = self.bearings[item][index];
        let Extent { position, before, after } =
            self.positions[self.bearings.range(item).start + index];
        let [position, before, after] = [position, before, after].map(|n| n as usize);
        Neighbours {
            hull: Hull::of(bearing),
            row: self.rows.range(bearing.site),
            position,
            before,
            after,
        }
    }

    fn largest_set(&self, neighbours: &Neighbours) -> usize {
        (neighbours.before + neighbours.after + 1 + self.on_tower[neighbours.hull.location].len())
            .min(neighbours.row.len())
    }

    fn position_count(&self) -> usize {
        self.rows.flat().len()
    }

    fn item_at(&self, position: usize) -> usize {
        self.rows.flat()[position].item
    }

    fn interchangeable(&self, a: usize, b: usize) -> bool {
        self.bearings[a] == self.bearings[b]
    }

    fn picked(&self, items: &[usize]) -> (AnyRule, Vec<usize>) {
        let bearings = items.iter().map(|&item| self.bearings[item].iter().copied()).collect();
        let (rule, order) = Self::new(&bearings, self.rows.len(), &vec![0; items.len()]);
        (rule.into(), order)
    }

    fn strip_count(&self) -> usize {
        self.strips.len()
    }

    fn strip_location(&self, index: usize) -> usize {
        self.strips[index].site
    }

    fn anchor(&self, index: usize) -> Option<usize> {
        let Anchors { first_position, last_position, .. } = self.strips[index];
        (first_position == last_position).then(|| self.item_at(first_position))
    }

    /// The intervals are those of the azimuth at which the beam starts.
    fn strip(&self, index: usize, live: impl Fn(usize) -> bool, strip: &mut Strip) {
        let Anchors { site, width, first_position, last_position } = self.strips[index];
        let positions = self.rows.flat();
        strip.reset(site, self.anchor(index));
        if strip.anchor.is_some_and(|anchor| !live(anchor)) {
            return;
        }
        let mut starts = (0, 0);
        if width >= FULL_CIRCLE {
            self.widths.at_least(self.rows.range(site), width, |position| {
                if live(positions[position].item) {
                    strip.push(positions[position].item, 0, 0);
                }
            });
        } else {
            starts = (positions[first_position].azimuth - width, positions[last_position].azimuth);
            for turn in [-FULL_CIRCLE, 0, FULL_CIRCLE] {
                let range = self.positions_between(site, starts.0 - turn, starts.1 + width - turn);
                self.widths.at_least(range, width, |position| {
                    let (azimuth, item) =
                        (positions[position].azimuth + turn, positions[position].item);
                    if live(item) {
                        strip.push(item, starts.0.max(azimuth - width), starts.1.min(azimuth));
                    }
                });
            }
        }
        for &item in self.on_tower[site].iter().filter(|&&item| live(item)) {
            strip.push(item, starts.0, starts.1);
        }
    }
}
