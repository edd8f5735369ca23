"""What the tests and the benchmarks share: reference files, peers, simulations and a browser."""
