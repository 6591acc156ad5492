//! The bcfs construction.
