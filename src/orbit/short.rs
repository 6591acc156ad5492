//! Short Schreier trees.
