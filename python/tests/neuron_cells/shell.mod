: A calcium pool that starts where the ion does, and a conductance that uses a table.
NEURON { SUFFIX shell USEION ca READ ica, eca WRITE cai, ica RANGE g GLOBAL tau }
PARAMETER { g = 1e-4 (S/cm2)  tau = 20 (ms) }
ASSIGNED { v ica eca }
STATE { cai m }
FUNCTION_TABLE steady(v (mV))
INITIAL { m = steady(v)  cai = 2 * cai }
BREAKPOINT { SOLVE change METHOD cnexp  ica = g * m * (v - eca) }
DERIVATIVE change {
  m' = (steady(v) - m) / 2
  cai' = -0.1 * ica + (1e-4 - cai) / tau
}
