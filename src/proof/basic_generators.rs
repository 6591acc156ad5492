//! The strong generating test.
