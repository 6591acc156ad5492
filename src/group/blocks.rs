//! Orbits and blocks.
