//! Capacitated set cover over listed sets (section 4 of the paper).

use super::{Problem, Wrapper};
use crate::model::Geometry;
use crate::{Demands, Error, Model, Sharing};

/// Items and listed sets. A group is part of one set, and a set may be used many times.
/// A group's place is the index of the first set that holds it.
///
/// ```
/// use capcover::{Demands, Options, SetCoverProblem, solve};
///
/// let demands = Demands::whole(&[4, 4, 6, 6], Some(10))?;
/// let problem = SetCoverProblem::new([vec![0, 1, 2], vec![1, 3]], demands)?;
/// assert_eq!(solve(&problem, &Options::default())?.assignment, [0, 1, 0, 1]);
/// # Ok::<(), capcover::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SetCoverProblem(Model);

impl SetCoverProblem {
    /// Each set lists item indices, in any order.
    pub fn new<S: AsRef<[usize]>>(
        sets: impl IntoIterator<Item = S>,
        demands: Demands,
    ) -> Result<Self, Error> {
        Model::plain(demands, Sharing::sets(sets.into_iter().map(|set| set.as_ref().to_vec())))
            .map(Self)
    }

    /// Starts the paper's reduction from these sets in place of the greedy cover. Each item goes
    /// to the first of them that holds it.
    pub fn with_cover(mut self, cover: &[usize]) -> Result<Self, Error> {
        if let Geometry::Sets(sets) = &mut self.0.geometry {
            sets.set_cover(cover.to_vec())?;
        }
        Ok(self)
    }
}

impl Problem for SetCoverProblem {
    type Place = usize;
}

impl Wrapper for SetCoverProblem {
    fn model(&self) -> &Model {
        &self.0
    }
}
