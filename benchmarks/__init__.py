"""symred against other ways to the same coefficients. Run `make benchmarks`."""
