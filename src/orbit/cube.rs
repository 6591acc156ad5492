//! Cube Schreier trees.
