NEURON { SUFFIX slow USEION k READ ek WRITE ik POINTER gate }
PARAMETER { gbar = 0.001 (S/cm2) }
ASSIGNED { v ek ik gate }
STATE { n }
BREAKPOINT { SOLVE states METHOD cnexp  ik = gbar * n * (v - ek) }
DERIVATIVE states { n' = (gate - n) / 30 }
