//! The fhl construction.
