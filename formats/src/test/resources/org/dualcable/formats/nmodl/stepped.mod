: States that a PROCEDURE advances, and values that last from one block to the next.
INDEPENDENT { t FROM 0 TO 1 WITH 1 (ms) }
NEURON { SUFFIX stepped USEION ca READ cai, cao WRITE ica RANGE p, peak }
UNITS {
  F = (faraday) (coulombs)
  R = (k-mole) (joule/degC)
}
PARAMETER { p = 1e-4 (cm/s)  tau = 2 (ms)  dt (ms) }
ASSIGNED { v celsius cai cao ica drive share peak }
STATE { m START 0.25 }
VERBATIM
#include <math.h>
ENDVERBATIM
INITIAL { share = 1 - exp(-dt / tau)  drive = ghk(v)  peak = 0.4 }
BREAKPOINT {
  SOLVE advance
  if (m > peak) { peak = m }
  ica = p * m * drive / (1 + peak)
}
PROCEDURE advance() {
  drive = ghk(v)
  if (v < -90 || !(v < 30)) {
    VERBATIM
    return 0;
    ENDVERBATIM
  }
  m = m + share * (1 / (1 + exp(-(v + 30) / 6)) - m)
}
FUNCTION ghk(v) { LOCAL z
  z = 2e-3 * F * v / (R * (celsius + 273.15))
  if (fabs(1 - exp(-z)) < 1e-6) {
    ghk = 2e-3 * F * (cai - cao)
  } else {
    ghk = 2e-3 * F * z * (cai - cao * exp(-z)) / (1 - exp(-z))
  }
}
