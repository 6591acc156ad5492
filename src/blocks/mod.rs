//! Blocks and primitivity.
