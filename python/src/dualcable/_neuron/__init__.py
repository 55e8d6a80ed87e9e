"""Takes a cell from a live NEURON. Start at `importer.from_neuron`.

`tree`, `mechanisms`, `values` and `inputs` read NEURON into plain data. `regions`, `paint` and
`document` turn that into a model file's keys, with the `parameters` that the user names.
`comparison` checks the result against NEURON, and `write_back` returns fitted values to it.
"""
