//! Labelled branchings.
