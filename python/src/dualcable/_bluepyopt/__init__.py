"""Takes a fitting problem from BluePyOpt. Start at `importer.from_bluepyopt`.

The cell comes through `_neuron`. `parameters` finds what the evaluator's parameters do to it, as
`formula`s, `protocols` makes sweeps, and `objectives` gives those their targets.
"""
