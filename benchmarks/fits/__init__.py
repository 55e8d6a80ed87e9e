"""The share of seeds in which a fit succeeds, and its CPU time. See docs/fitting.md."""
