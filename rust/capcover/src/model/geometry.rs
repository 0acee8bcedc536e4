//! A [`Sharing`] on the grid, by row, and where a group of rows can stand.

use super::Place;
use super::costs::Costs;
use super::line::Line;
use super::rows::Rows;
use super::sets::Sets;
use super::sharing::{Beam, Shape, Sharing, Sight};
use super::timetable::{Timetable, between, checked_departures};
use super::types::GridType;
use crate::Error;
use crate::error::{MAX_ITEMS, MAX_MEMBERSHIPS, check_each, check_length, check_size};
use crate::lists::Lists;
use crate::numbers::grid::{FULL_CIRCLE, degrees, direction, opening, without_slack};
use crate::task::{Bearing, Hull, Stretch, bearing_at};

/// Where an antenna stands and points. Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub struct Sector {
    /// The site's index; 0 in an [`AntennaProblem`](crate::AntennaProblem).
    pub site: usize,
    /// The centre of the shortest arc around its customers.
    pub azimuth: f64,
    /// The length of that arc: the narrowest beam that serves them.
    pub span: f64,
    /// The widest beam that reaches them all; infinite if all are on the tower.
    pub widest: f64,
}

/// When a shipment can leave, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Departure {
    /// The latest ready time among its orders.
    pub earliest: i64,
    /// Their earliest deadline.
    pub latest: i64,
    /// Where a limit applies to each departure, which one this is, counting from the earliest. The
    /// two times then lie within it.
    pub index: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) enum Geometry {
    Any,
    /// A window without a departure is empty.
    Windows(Vec<Stretch>, Timetable),
    Sets(Sets),
    Sectors(Antennas),
    Line(Line),
}

#[derive(Clone, Debug)]
pub(super) struct Antennas {
    pub sites: usize,
    /// For each beam: each row's bearings in reach, by site.
    pub bearings: Vec<Lists<Bearing>>,
    /// For each beam, the widths that it comes in, ascending.
    pub widths: Vec<Vec<f64>>,
    /// Each row's sites, ascending, and how far they are. Empty for a tower.
    pub distances: Lists<(usize, u64)>,
    pub max_per_site: Option<usize>,
    /// Empty if all are free.
    pub site_costs: Vec<u64>,
}

impl Geometry {
    pub fn new(
        sharing: Sharing,
        checked: &Rows,
        types: &[GridType],
        costs: &Costs,
    ) -> Result<Self, Error> {
        let rows = checked.len;
        let Sharing {
            shape,
            departures,
            set_costs,
            cover,
            max_per_site,
            site_costs,
            max_per_departure,
        } = sharing;
        let has_timetable =
            max_per_departure.is_some() || types.iter().any(|it| it.per_departure.is_some());
        let is_antennas = matches!(shape, Shape::Tower { .. } | Shape::Network { .. });
        if departures.is_some() && !matches!(shape, Shape::Windows { .. }) {
            return Err(Error::Unsupported("departures are for shipments"));
        } else if (set_costs.is_some() || cover.is_some()) && !matches!(shape, Shape::Sets(_)) {
            return Err(Error::Unsupported("set costs and a cover are for sets"));
        } else if max_per_site.is_some() && !is_antennas {
            return Err(Error::Unsupported("max_per_site is for antennas"));
        } else if site_costs.is_some() && !is_antennas {
            return Err(Error::Unsupported("site costs are for antennas"));
        } else if has_timetable && departures.is_none() {
            return Err(Error::Unsupported("a limit for each departure needs departures"));
        } else if max_per_departure == Some(0) {
            return Err(Error::invalid("max_per_departure", None, 0, "1 or more"));
        } else if max_per_site == Some(0) {
            return Err(Error::invalid("max_per_site", None, 0, "1 or more"));
        }
        let antennas = |antennas: Antennas| {
            site_costs
                .iter()
                .try_for_each(|it| check_length("site_cost", it.len(), antennas.sites))?;
            let site_costs = site_costs.iter().flatten().map(|&cost| costs.on_grid(cost)).collect();
            Ok::<_, Error>(Self::Sectors(Antennas { max_per_site, site_costs, ..antennas }))
        };
        Ok(match shape {
            Shape::Any => Self::Any,
            Shape::Line { mut position, period, coverage } => {
                check_length("position", position.len(), rows)?;
                // A row without pieces needs no position.
                (0..rows)
                    .filter(|&row| checked.pieces(row).is_empty())
                    .for_each(|row| position[row] = 0.0);
                Self::Line(Line::new(&position, period, &coverage)?)
            }
            Shape::Windows { ready, deadline } => {
                let mut windows = checked_windows(&ready, &deadline, rows)?;
                let departures = departures.map(checked_departures).transpose()?;
                if let Some(departures) = &departures {
                    windows.iter_mut().for_each(|window| *window = between(departures, *window));
                }
                let departures = departures.filter(|_| has_timetable).unwrap_or_default();
                Self::Windows(windows, Timetable { departures, max_groups: max_per_departure })
            }
            Shape::Sets(sets) => {
                let mut sets = Sets::new(sets, rows)?;
                set_costs.iter().try_for_each(|it| check_length("cost", it.len(), sets.len()))?;
                cover.into_iter().try_for_each(|cover| sets.set_cover(cover))?;
                sets.costs = set_costs.iter().flatten().map(|&cost| costs.on_grid(cost)).collect();
                Self::Sets(sets)
            }
            Shape::Tower { azimuth, beams } => {
                check_length("azimuth", azimuth.len(), rows)?;
                check_each("azimuth", &azimuth, "a finite number", f64::is_finite)?;
                let in_reach = |(&azimuth, &width): (&f64, &f64)| {
                    (width >= 0.0).then(|| bearing(0, azimuth, width))
                };
                let seen = |beam: &Beam| azimuth.iter().zip(&beam.widest).map(in_reach).collect();
                antennas(Antennas::checked(1, &beams, rows, seen, Lists::new())?)?
            }
            Shape::Network { sites, sights, beams } => {
                let distances = checked_sights(&sights, sites, rows)?;
                let seen = |beam: &Beam| {
                    let in_reach = sights.iter().zip(&beam.widest).filter(|sight| *sight.1 >= 0.0);
                    let seen =
                        in_reach.map(|(s, &width)| (s.row, bearing(s.site, s.azimuth, width)));
                    let mut bearings = Lists::bucketed(rows, seen);
                    bearings.sort_each();
                    bearings
                };
                antennas(Antennas::checked(sites, &beams, sights.len(), seen, distances)?)?
            }
        })
    }

    /// Whether the row has a place of its own in this type.
    pub fn reaches(&self, group_type: &GridType, row: usize) -> bool {
        match self {
            Self::Any => true,
            Self::Line(line) => line.reaches(row),
            Self::Windows(windows, _) => !windows[row].is_empty(),
            Self::Sets(sets) => !sets.of_row[row].is_empty(),
            Self::Sectors(antennas) if group_type.aim.is_none() && group_type.site.is_none() => {
                !antennas.bearings[group_type.beam][row].is_empty()
            }
            Self::Sectors(_) => self.place(group_type, &[row], None).is_some(),
        }
    }

    /// Where some rows can stand in this type: at the given site, set or departure; or else in the
    /// cheapest set, at the first departure, or at the site that leaves the most margin.
    pub fn place(
        &self,
        group_type: &GridType,
        rows: &[usize],
        location: Option<usize>,
    ) -> Option<Place> {
        match self {
            Self::Any => Some(Place::Anywhere),
            Self::Line(line) => line.span(rows).map(Place::Span),
            Self::Windows(windows, timetable) => {
                let common = Stretch::common(rows.iter().map(|&row| windows[row])).non_empty()?;
                timetable.departure(common, location).map(Place::Departure)
            }
            Self::Sets(sets) => sets.holding(rows, location).map(Place::Set),
            Self::Sectors(antennas) => {
                antennas.sector(group_type, rows, location).map(Place::Sector)
            }
        }
    }

    /// What a place adds to a group's cost.
    pub fn cost(&self, place: &Place) -> u64 {
        match (self, place) {
            (Self::Sets(sets), &Place::Set(set)) => sets.costs.get(set).copied().unwrap_or(0),
            _ => 0,
        }
    }

    /// Whether any set or site costs something.
    pub fn has_costs(&self) -> bool {
        match self {
            Self::Sets(sets) => !sets.costs.is_empty(),
            _ => self.site_costs().iter().any(|&cost| cost > 0),
        }
    }

    pub fn site_costs(&self) -> &[u64] {
        if let Self::Sectors(antennas) = self { &antennas.site_costs } else { &[] }
    }

    /// How many sites or departures have facilities of their own, and the most groups at each.
    pub fn places(&self) -> (usize, Option<usize>) {
        match self {
            Self::Sectors(antennas) => (antennas.sites, antennas.max_per_site),
            Self::Windows(_, timetable) => (timetable.departures.len(), timetable.max_groups),
            _ => (0, None),
        }
    }
}

impl Antennas {
    fn checked(
        sites: usize,
        beams: &[Beam],
        length: usize,
        seen: impl Fn(&Beam) -> Lists<Bearing>,
        distances: Lists<(usize, u64)>,
    ) -> Result<Self, Error> {
        if beams.is_empty() {
            return Err(Error::invalid("beams", None, "an empty list", "one beam or more"));
        }
        check_size("customer-site pairs in reach", length * beams.len(), MAX_MEMBERSHIPS)?;
        let mut widths = Vec::new();
        for beam in beams {
            check_length("width", beam.widest.len(), length)?;
            check_each("width", &beam.widest, "a number", |width| !width.is_nan())?;
            check_each("widths", &beam.widths, "a finite number", f64::is_finite)?;
            widths.push(beam.widths.clone());
        }
        widths.iter_mut().for_each(|widths| widths.sort_by(f64::total_cmp));
        let bearings = beams.iter().map(seen).collect();
        Ok(Self { sites, bearings, widths, distances, max_per_site: None, site_costs: Vec::new() })
    }

    fn sector(&self, group_type: &GridType, rows: &[usize], site: Option<usize>) -> Option<Sector> {
        let bearings = &self.bearings[group_type.beam];
        if site.is_none() && group_type.site.is_none() && group_type.aim.is_none() {
            // One bearing for each row needs no lookup, which is most of a large plan's check.
            if self.sites == 1 && bearings.flat().len() == bearings.len() {
                let seen = rows.iter().map(|&row| Some(bearings.flat()[row]));
                return Hull::around(0, seen).map(Hull::sector);
            }
            return Hull::at_best_site(bearings, rows).map(Hull::sector);
        }
        let at = |site: usize| {
            let seen = rows.iter().map(|&row| bearing_at(&bearings[row], site));
            match group_type.aim {
                Some(aim) => aimed(site, aim, seen),
                None => Hull::around(site, seen).map(Hull::sector),
            }
        };
        let sites = bearings[*rows.first()?].iter().map(|bearing| bearing.site);
        let wanted =
            sites.filter(|at| [site, group_type.site].iter().flatten().all(|given| given == at));
        wanted.filter_map(at).min_by(|a, b| (b.widest - b.span).total_cmp(&(a.widest - a.span)))
    }
}

/// The beam widths with which an antenna that points at `aim` serves a customer.
pub(super) fn widths_that_serve(aim: i64, bearing: Bearing) -> Stretch {
    let offset = (bearing.azimuth - aim).rem_euclid(FULL_CIRCLE);
    // Rounding can put the two directions a unit further apart, which counts twice. The width has
    // one unit of slack already.
    let first = if bearing.is_on_tower() { 0 } else { 2 * offset.min(FULL_CIRCLE - offset) - 1 };
    Stretch { first: first.max(0), last: bearing.width }
}

fn aimed(site: usize, aim: i64, seen: impl Iterator<Item = Option<Bearing>>) -> Option<Sector> {
    let widths: Option<Vec<Stretch>> = seen.map(|b| Some(widths_that_serve(aim, b?))).collect();
    let Stretch { first, last } = Stretch::common(widths?).non_empty()?;
    let widest =
        if last == Bearing::ON_TOWER { f64::INFINITY } else { degrees(without_slack(last) as f64) };
    let span = degrees((first + i64::from(first > 0)) as f64).min(widest);
    Some(Sector { site, azimuth: degrees(aim as f64), span, widest })
}

/// Each row's sites with the bits of their distance.
fn checked_sights(
    sights: &[Sight],
    sites: usize,
    rows: usize,
) -> Result<Lists<(usize, u64)>, Error> {
    check_size("sites", sites, MAX_ITEMS)?;
    for &Sight { row, site, azimuth, distance } in sights {
        if row >= rows {
            return Err(Error::invalid("row", None, row, "a row's index"));
        } else if site >= sites {
            return Err(Error::invalid("site", Some(row), site, "a site's index"));
        } else if !azimuth.is_finite() {
            return Err(Error::invalid("azimuth", Some(row), azimuth, "a finite number"));
        } else if !(distance >= 0.0 && distance.is_finite()) {
            let wanted = "a finite number of 0 or more";
            return Err(Error::invalid("distance", Some(row), distance, wanted));
        }
    }
    let mut seen =
        Lists::bucketed(rows, sights.iter().map(|s| (s.row, (s.site, s.distance.to_bits()))));
    seen.sort_each();
    for (row, sites) in seen.iter().enumerate() {
        if let Some(pair) = sites.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::invalid("site", Some(row), pair[0].0, "linked only once"));
        }
    }
    Ok(seen)
}

fn bearing(site: usize, azimuth: f64, width: f64) -> Bearing {
    if width.is_infinite() {
        return Bearing { site, azimuth: 0, width: Bearing::ON_TOWER };
    }
    Bearing { site, azimuth: direction(azimuth), width: opening(width) }
}

fn checked_windows(ready: &[i64], deadline: &[i64], items: usize) -> Result<Vec<Stretch>, Error> {
    check_length("ready", ready.len(), items)?;
    check_length("deadline", deadline.len(), items)?;
    let windows: Vec<_> =
        ready.iter().zip(deadline).map(|(&first, &last)| Stretch { first, last }).collect();
    if let Some(item) = windows.iter().position(|window| window.is_empty()) {
        let wanted = format!("at or after the ready time, {}", ready[item]);
        return Err(Error::invalid("deadline", Some(item), deadline[item], &wanted));
    }
    Ok(windows)
}
