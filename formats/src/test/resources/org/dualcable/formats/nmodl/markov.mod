: A calcium-gated scheme that starts at its steady state.
NEURON { SUFFIX markov USEION k READ ek WRITE ik USEION ca READ cai RANGE gbar }
PARAMETER { gbar = 0.01 (S/cm2)  bind = 500 (/ms mM)  slope = 25 (mV) }
ASSIGNED { v ek ik cai }
STATE { C B O I }
INITIAL { SOLVE scheme STEADYSTATE sparse }
BREAKPOINT { SOLVE scheme METHOD sparse  ik = gbar * O * (v - ek) }
KINETIC scheme {
  ~ C + cai <-> B (bind, 0.2)
  ~ B <-> O (2 * exp(v / slope), 0.5 * exp(-v / slope))
  ~ O <-> I (0.1, 0.02)
  CONSERVE C + B + O + I = 1
}
