: A slow potassium current with invented kinetics.
NEURON {
  SUFFIX slow_k
  USEION k READ ek WRITE ik
  RANGE gbar
}
PARAMETER {
  gbar = 0.001 (S/cm2)
  tau = 30 (ms)
}
ASSIGNED { v (mV) ek (mV) ik (mA/cm2) }
STATE { n }
INITIAL { n = steady(v) }
BREAKPOINT {
  SOLVE states METHOD cnexp
  ik = gbar * n * (v - ek)
}
DERIVATIVE states { n' = (steady(v) - n) / tau }
FUNCTION steady(v (mV)) { steady = 1 / (1 + exp(-(v + 35) / 10)) }
