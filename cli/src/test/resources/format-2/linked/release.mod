: Transmitter that rises with calcium, and with the time from 100 ms on.
NEURON { SUFFIX release USEION ca READ cai RANGE T }
ASSIGNED { cai (mM) T (mM) }
BREAKPOINT { T = cai + 0.02 * fmax(0, t - 100) }
