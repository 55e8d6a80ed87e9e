: LINEAR with its equations in no helpful order, and a scheme with a source and a sink.
NEURON { SUFFIX balance NONSPECIFIC_CURRENT i RANGE g }
PARAMETER { g = 0.001 (S/cm2)  k = 0.3 (/ms) }
ASSIGNED { v i a }
STATE { x u z w }
INITIAL { rate()  SOLVE rest }
BREAKPOINT { SOLVE flow METHOD sparse  i = g * (u + w) * (v + 20) }
LINEAR rest {
  ~ 0 * x + k * u = 2 * z
  ~ x + u + z = 1
  ~ a * x - k * u = 0
}
KINETIC flow {
  rate()
  ~ x <-> u (a, k)
  ~ u <-> z (k, 2)
  ~ w << (0.1 * z)
  ~ w -> (0.05)
}
PROCEDURE rate() { a = exp(v / 30) }
