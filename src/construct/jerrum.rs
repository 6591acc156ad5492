//! The jerrum construction.
