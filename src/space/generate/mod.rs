//! Seeded generators of grids and graphs.
