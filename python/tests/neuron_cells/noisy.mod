: Refused, for its random numbers.
NEURON { SUFFIX noisy NONSPECIFIC_CURRENT i }
ASSIGNED { i }
BREAKPOINT { i = 1e-3 + 0 * normrand(0, 1) }
