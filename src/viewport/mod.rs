//! Entities and panes.
