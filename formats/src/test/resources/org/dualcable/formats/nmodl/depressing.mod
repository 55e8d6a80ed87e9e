: A synapse whose resources and time of last use belong to the connection.
NEURON { POINT_PROCESS Depressing RANGE tau, e, recovery NONSPECIFIC_CURRENT i }
PARAMETER { tau = 3 (ms)  e = 0 (mV)  recovery = 40 (ms)  use = 0.4 }
ASSIGNED { v (mV) i (nA) }
STATE { g (umho) }
BREAKPOINT { SOLVE decay METHOD cnexp  i = g * (v - e) }
DERIVATIVE decay { g' = -g / tau }
NET_RECEIVE(weight (uS), left, last (ms)) {
  INITIAL { left = 1  last = t }
  if (flag == 0) {
    left = 1 - (1 - left) * exp(-(t - last) / recovery)
    state_discontinuity(g, g + weight * use * left)
    left = left * (1 - use)
    last = t
  }
}
