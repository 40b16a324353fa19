"""The one-vehicle problem in three general-purpose solvers."""
