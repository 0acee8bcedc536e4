//! MinAntVar: the fewest antennas at one site.

use super::{Problem, Wrapper};
use crate::error::{check_each, check_length};
use crate::{Beam, Demands, Error, Model, Sector, Sharing};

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
pub struct AntennaProblem(Model);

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
        Model::plain(demands, Sharing::tower(azimuth, [Beam::new(width)])).map(Self)
    }
}

impl Problem for AntennaProblem {
    type Place = Sector;
}

impl Wrapper for AntennaProblem {
    fn model(&self) -> &Model {
        &self.0
    }
}
