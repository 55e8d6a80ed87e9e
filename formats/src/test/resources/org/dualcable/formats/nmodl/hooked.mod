: A table, a loop that a parameter bounds, blocks around the usual ones, and a reversal potential.
NEURON { SUFFIX hooked USEION k READ ek, ko WRITE ek, ik }
PARAMETER { g = 0.001 (S/cm2)  terms = 3 }
ASSIGNED { v ek ko ik open }
STATE { n seen }
FUNCTION_TABLE steady(v (mV))
BEFORE INITIAL { open = 0.5 }
INITIAL {
  VERBATIM
  ko = _ion_ko;
  ENDVERBATIM
  n = open * steady(v)
}
AFTER INITIAL { ek = -90 + 4 * ko * n }
BEFORE BREAKPOINT {
  open = 0
  FROM j = 1 TO terms { open = open + n^j }
}
BREAKPOINT { SOLVE gate METHOD cnexp  ik = g * open * (v - ek) }
DERIVATIVE gate { n' = (steady(v) - n) / 2 }
AFTER SOLVE { ek = -90 + 4 * ko * n }
BEFORE STEP { seen = n + ek }
