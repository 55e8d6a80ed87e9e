COMMENT
A calcium pool with a saturating pump, solved implicitly. The concentration follows a state.
ENDCOMMENT
NEURON { SUFFIX pool USEION ca READ ica, cai WRITE cai RANGE depth }
UNITS { FARADAY = (faraday) (kilocoulombs) }
PARAMETER { depth = 0.1 (um)  pump = 1e-3 (mM/ms)  half = 5e-4 (mM)  free0 = 1e-4 (mM) }
ASSIGNED { ica (mA/cm2) cai (mM) influx }
STATE { free (mM) }
INITIAL { cai = free }
BREAKPOINT { SOLVE change METHOD derivimplicit }
DERIVATIVE change {
  influx = -10 * ica / (2 * FARADAY * depth)
  if (influx <= 0) { influx = 0 }
  free' = influx - pump * free / (free + half) + (free0 - free) / 20
  cai = free
}
