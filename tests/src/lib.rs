//! Conformance, property and end-to-end tests.
