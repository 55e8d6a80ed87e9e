TITLE Hodgkin and Huxley's equations, with three common ways to guard a rate

NEURON {
  SUFFIX squid
  USEION na READ ena WRITE ina
  USEION k READ ek WRITE ik
  NONSPECIFIC_CURRENT il
  RANGE gnabar, gkbar, gl, el
  GLOBAL minf, hinf, mtau, htau
}

UNITS { (mV) = (millivolt) }

PARAMETER {
  gnabar = .12 (mho/cm2) <0,1e9>
  gkbar = .036 (S/cm2)
  gl = 3e-4 (S/cm2)
  el = -54.3 (mV)
  celsius = 37 (degC)
}

STATE { m FROM 0 TO 1  h  n <1e-3> }
ASSIGNED { v (mV) ena ek ina ik il minf hinf mtau (ms) htau (ms) an bn q }

INITIAL {
  q = 3^((celsius - 6.3 (degC)) / 10 (degC))
  rates(v)
  potassium()
  m = minf  h = hinf  n = an / (an + bn)
}

BREAKPOINT {
  SOLVE gates METHOD cnexp
  ina = gnabar * m^3 * h * (v - ena)
  ik = gkbar * n * n * n * n * (v - ek)
  il = gl * (v - el)
}

DERIVATIVE gates {
  rates(v)
  potassium()
  m' = (minf - m) / mtau
  h' = -(h - hinf) / htau
  n' = q * (an * (1 - n) - bn * n)
}

UNITSOFF
PROCEDURE rates(v (mV)) { LOCAL a, b
  TABLE minf, hinf, mtau, htau DEPEND celsius FROM -100 TO 100 WITH 200
  a = .1 * linoid(-(v + 40), 10)
  b = 4 * exp(-(v + 65) / 18)
  minf = a / (a + b)  mtau = 1 / (a + b) / q
  a = .07 * exp(-(v + 65) / 20)
  b = 1 / (exp(-(v + 35) / 10) + 1)
  hinf = a / (a + b)  htau = 1 / (q * (a + b))
}

PROCEDURE potassium() {
  v = v + 65  : from rest, as in the paper
  if (fabs(10 - v) > 1e-6) { an = 0.01 * (10 - v) / (exp(1 - v / 10) - 1) } else { an = 0.1 }
  bn = .125 * exp(-v / 80)
  v = v - 65
}

FUNCTION linoid(x, y) {
  if (fabs(x / y) < 1e-6) { linoid = y * (1 + x / y / 2) } else { linoid = x / (exp(x / y) - 1) }
}
