: cnexp in the order of its statements, for an ion of its own.
NEURON { SUFFIX methods USEION x READ ex, xi, xo WRITE ix VALENCE -1 }
PARAMETER { g = 0.001 (S/cm2) }
ASSIGNED { v ex xi xo ix }
STATE { a b }
BREAKPOINT { SOLVE chain METHOD cnexp  ix = g * b * (v - ex) }
DERIVATIVE chain {
  LOCAL target
  target = tanh(v / 50)^2
  a' = (target - a) / 0.05
  b' = 10 * a - 20 * b
}
