"""Runs dualcable beside NEURON, Arbor and Jaxley. See docs/performance.md."""
