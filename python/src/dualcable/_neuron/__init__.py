"""Takes a cell or a circuit from a live NEURON. Start at `importer.from_neuron`.

`circuit` finds the cells. `snapshot` reads them into plain data, with `tree`, `mechanisms`,
`values`, `inputs`, `links`, `plays` and `starts`, while `own_run` lets NEURON run. `regions`,
`paint`, `point_keys` and `document` turn that into a model file's keys, with the `parameters` that
the user names. `comparison` checks the result, and `write_back` returns fitted values to NEURON.
"""
