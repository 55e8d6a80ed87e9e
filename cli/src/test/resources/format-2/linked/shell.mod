: A calcium current, and the shell that it fills.
NEURON { SUFFIX shell USEION ca READ ica WRITE ica, cai }
PARAMETER { g = 1e-4 (S/cm2) }
ASSIGNED { v (mV) ica (mA/cm2) diam (um) }
STATE { cai (mM) }
BREAKPOINT { SOLVE fill METHOD cnexp  ica = g * (v - 120) / (1 + exp(-v / 8)) }
DERIVATIVE fill { cai' = -2000 * ica / diam - cai / 5 }
