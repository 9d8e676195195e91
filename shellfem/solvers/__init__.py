"""The corrector, the steps along a path and in time, and eigenvalues."""
