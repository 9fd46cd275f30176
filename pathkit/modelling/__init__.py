"""The model, which checks arguments and asks its solvers, and what is built straight on it."""
