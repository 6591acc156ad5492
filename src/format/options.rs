//! What the content of a file may leave open.

/// What the content of a file may leave open. Start from `ReadOptions::default()`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How points are numbered; by default, as the format or the points themselves show.
    pub origin: Option<Origin>,
    /// What line breaks among bare cycles mean; by default, as the layout shows.
    pub line_breaks: Option<LineBreaks>,
    /// What a run of numbers means; by default, a cycle in round brackets and images otherwise.
    pub notation: Option<Notation>,
}

/// The number that a text gives to the first point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// As in nauty and SymPy.
    Zero = 0,
    /// As in GAP, Magma and the MeatAxe.
    One = 1,
}

/// What a line break between two cycles means where no bracket or assignment encloses them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineBreaks {
    /// Every line starts a new permutation.
    Separate,
    /// A line continues the permutation above it if it can: it shares no point with it and, unless
    /// commas part the permutations, its cycles go on in ascending order.
    Wrap,
}

/// What a row or bracket of numbers means where no syntax around it says so.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// A cycle, also in square brackets or in none. `(12)` is the one point 12.
    Cycles,
    /// The images of all points, also in round brackets.
    Images,
    /// A cycle, in which a lone number has a point for each digit: `(12)` is `(1,2)`.
    Compact,
}
