//! The rows of a [`Model`](super::Model), as the caller gives them.

/// A capacity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amount {
    /// Kept exact.
    Whole(u64),
    /// Put on a decimal grid, as [`Demands`](crate::Demands) describes.
    Real(f64),
}

impl From<u64> for Amount {
    fn from(amount: u64) -> Self {
        Self::Whole(amount)
    }
}

impl From<f64> for Amount {
    fn from(amount: f64) -> Self {
        Self::Real(amount)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Amounts {
    Whole(Vec<u64>),
    Real(Vec<f64>),
}

/// What is to be grouped. Each method adds a column, with one value for each *row*.
///
/// A row is one *piece*, unless it has a [quantity](Self::quantity). Pieces are numbered in row
/// order, and plans are by piece. Errors and the other columns are by row.
#[derive(Clone, Debug)]
pub struct Items {
    pub(super) rows: usize,
    pub(super) resources: Vec<Amounts>,
    pub(super) quantity: Option<Vec<usize>>,
    pub(super) together: Option<Vec<Option<usize>>>,
    pub(super) category: Option<Vec<Option<usize>>>,
    pub(super) apart: Vec<(usize, usize)>,
    pub(super) separate: Vec<Vec<Option<usize>>>,
    pub(super) allowed: Option<Vec<Option<Vec<usize>>>>,
    pub(super) penalty: Option<Vec<f64>>,
}

impl Items {
    /// So many rows, which demand nothing.
    pub fn new(rows: usize) -> Self {
        let (resources, quantity, together, category, apart, allowed, penalty) = Default::default();
        Self {
            rows,
            resources,
            quantity,
            together,
            category,
            apart,
            separate: Vec::new(),
            allowed,
            penalty,
        }
    }

    /// One more resource, with each piece's whole demand. Resources are numbered from 0.
    pub fn whole(mut self, demand: impl Into<Vec<u64>>) -> Self {
        self.resources.push(Amounts::Whole(demand.into()));
        self
    }

    /// One more resource, with each piece's finite demand of zero or more.
    pub fn real(mut self, demand: impl Into<Vec<f64>>) -> Self {
        self.resources.push(Amounts::Real(demand.into()));
        self
    }

    /// How many equal pieces each row is. They may go in different groups.
    pub fn quantity(self, quantity: impl Into<Vec<usize>>) -> Self {
        Self { quantity: Some(quantity.into()), ..self }
    }

    /// All pieces with the same label share a group, or are left out together. Not for antennas,
    /// or for loads with positions.
    pub fn together(self, label: impl Into<Vec<Option<usize>>>) -> Self {
        Self { together: Some(label.into()), ..self }
    }

    /// No group holds a piece of each category of a pair in `apart`.
    pub fn categories(
        self,
        category: impl Into<Vec<Option<usize>>>,
        apart: impl Into<Vec<(usize, usize)>>,
    ) -> Self {
        Self { category: Some(category.into()), apart: apart.into(), ..self }
    }

    /// Rows with different labels never share a group, and one without a label may join any. Each call adds
    /// a column of labels, such as a material or a destination.
    pub fn separate(mut self, label: impl Into<Vec<Option<usize>>>) -> Self {
        self.separate.push(label.into());
        self
    }

    /// The types that may take each row; `None` is any.
    pub fn allowed(self, types: impl Into<Vec<Option<Vec<usize>>>>) -> Self {
        Self { allowed: Some(types.into()), ..self }
    }

    /// The cost of leaving a piece out; infinity if it must be served.
    pub fn penalty(self, penalty: impl Into<Vec<f64>>) -> Self {
        Self { penalty: Some(penalty.into()), ..self }
    }
}
