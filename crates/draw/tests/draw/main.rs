//! The pictures, read back with an XML parser and measured.

mod chart;
mod communities;
mod document;
mod flow;
mod network;
mod paper;
mod properties;
mod signed;
mod tables;
