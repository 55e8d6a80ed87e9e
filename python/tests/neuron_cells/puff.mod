: Transmitter for a while, for a POINTER to read.
NEURON { SUFFIX puff RANGE onset, T }
PARAMETER { onset = 5 (ms) }
ASSIGNED { T (mM) }
BREAKPOINT { T = exp(-(t - onset) * (t - onset)) }
