//! The knuth construction.
