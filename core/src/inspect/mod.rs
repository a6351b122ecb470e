//! Read-only views of a machine, as plain data.

pub mod data;
