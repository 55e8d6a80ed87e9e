NEURON { SUFFIX shunt NONSPECIFIC_CURRENT i RANGE g, e }
INCLUDE "../shared/shunt.inc"
ASSIGNED { v (mV) i (mA/cm2) }
BREAKPOINT { i = g * (v - e) }
