: cnexp in the order of its statements, Euler's method, an ion of its own and an electrode.
NEURON { SUFFIX methods USEION x READ ex, xi, xo WRITE ix VALENCE -1 ELECTRODE_CURRENT i }
PARAMETER { g = 0.001 (S/cm2) }
ASSIGNED { v ex xi xo ix i area }
STATE { a b c d }
BREAKPOINT {
  SOLVE chain METHOD cnexp
  SOLVE ring METHOD euler
  ix = g * (b + c) * (v - ex)
  i = d / area
}
DERIVATIVE chain {
  LOCAL target
  target = tanh(v / 50)^2
  a' = (target - a) / 0.05
  b' = 10 * a - 20 * b * b - b
}
DERIVATIVE ring {
  c' = a - d - c
  d' = c - d
}
