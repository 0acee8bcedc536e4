//! MinAntVar: the fewest antennas at one site.

use super::{Problem, Solvable, known};
use crate::error::{check_each, check_length, check_size};
use crate::lists::Lists;
use crate::numbers::grid::{direction, opening};
use crate::paper::{TABLE_LIMIT, at_site};
use crate::solver::{Covering, Finish, Session, guarantee};
use crate::task::{Bearing, Hull, Partition, Sectors, Terms};
use crate::{Demands, Error, Method, Stopped};

/// Customers around one tower, to be served by the fewest sector antennas.
///
/// ```
/// use capcover::{AntennaProblem, Demands, Options, solve};
///
/// let demands = Demands::whole(&[25, 50, 100], Some(150))?;
/// let problem = AntennaProblem::new(&[350.0, 10.0, 95.0], &[90.0, 30.0, 90.0], demands)?;
/// let plan = solve(&problem, &Options::default())?;
/// assert_eq!(plan.objective, 2);
/// assert_eq!(plan.groups[0].place.azimuth, 0.0);
/// # Ok::<(), capcover::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AntennaProblem {
    bearings: Vec<Bearing>,
    demands: Demands,
}

/// Where an antenna stands and points. Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub struct Sector {
    /// The site's index; 0 in an [`AntennaProblem`].
    pub site: usize,
    /// The centre of the shortest arc around its customers.
    pub azimuth: f64,
    /// The length of that arc: the narrowest beam that serves them.
    pub span: f64,
    /// The widest beam that reaches them all; infinite if all are on the tower.
    pub widest: f64,
}

impl AntennaProblem {
    /// `azimuth` is in degrees, any finite number. `width` is the widest beam, in degrees, that
    /// still reaches each customer, so any beam model applies; infinity marks a customer on the
    /// tower itself, whom every antenna serves. Both are kept to 1e-9 degrees, and a beam spans
    /// 1e-9 more, so that rounding never parts customers who may share.
    pub fn new(azimuth: &[f64], width: &[f64], demands: Demands) -> Result<Self, Error> {
        check_length("azimuth", azimuth.len(), demands.len())?;
        check_length("width", width.len(), demands.len())?;
        check_each("azimuth", azimuth, "a finite number", f64::is_finite)?;
        check_each("width", width, "a number of 0 or more", |width| width >= 0.0)?;
        demands.check_each_fits()?;
        let bearings = azimuth.iter().zip(width).map(|(&a, &w)| bearing(0, a, w)).collect();
        Ok(Self { bearings, demands })
    }

    fn lists(&self) -> Lists<Bearing> {
        self.bearings.iter().map(|&bearing| [bearing]).collect()
    }
}

pub(crate) fn bearing(site: usize, azimuth: f64, width: f64) -> Bearing {
    if width.is_infinite() {
        return Bearing { site, azimuth: 0, width: Bearing::ON_TOWER };
    }
    Bearing { site, azimuth: direction(azimuth), width: opening(width) }
}

pub(crate) fn covering(
    bearings: &Lists<Bearing>,
    sites: usize,
    terms: Terms,
    _: Method,
) -> Covering {
    let (rule, order) = Sectors::new(bearings, sites, &terms.sizes());
    Covering::new(rule, order, terms)
}

/// Solves a tower whose limits cannot bind, if this is one. The exact cover alone needs none of the
/// rule's indexes, which would double its time.
pub(crate) fn cover_alone(
    bearings: &[Bearing],
    terms: &Terms,
    method: Method,
    session: &Session,
) -> Option<Finish> {
    (terms.is_uniform() && terms.needs.is_weightless()).then_some(())?;
    let customers = bearings.iter().zip(0..).map(|(b, item)| (b.azimuth, b.width, item)).collect();
    let mut plan = Partition::unplaced(bearings.len());
    at_site(customers, method, &mut plan, &mut session.budget()).ok()?;
    session.board().prove(plan.count as u64);
    session.board().offer(plan.count as u64, plan);
    let guarantee = guarantee(1.0, terms.is_limited, method, false);
    Some(Finish { order: None, guarantee: Some(guarantee) })
}

pub(crate) fn check_table_sizes<'a>(
    sites: usize,
    bearings: impl IntoIterator<Item = &'a Bearing>,
) -> Result<(), Error> {
    let mut customers = vec![0; sites];
    bearings.into_iter().for_each(|bearing| customers[bearing.site] += 1);
    let most = customers.into_iter().max().unwrap_or(0);
    check_size("customers of one site for the table method", most, TABLE_LIMIT)
}

impl Problem for AntennaProblem {
    type Place = Sector;

    fn demands(&self) -> &Demands {
        &self.demands
    }

    fn place(&self, members: &[usize]) -> Option<Sector> {
        let bearings = known(members, &self.demands)?.iter().map(|&item| Some(self.bearings[item]));
        Hull::around(0, bearings).map(Hull::sector)
    }
}

impl Solvable for AntennaProblem {
    fn run(&self, method: Method, session: &Session) -> Finish {
        let terms = Terms::of(&self.demands);
        cover_alone(&self.bearings, &terms, method, session)
            .unwrap_or_else(|| covering(&self.lists(), 1, terms, method).run(method, session))
    }

    fn each_bound(&self) -> Result<Vec<(&'static str, u64)>, Stopped> {
        covering(&self.lists(), 1, Terms::of(&self.demands), Method::Auto).lower_bounds()
    }

    fn supports_table(&self) -> Result<(), Error> {
        check_table_sizes(1, &self.bearings)
    }
}
