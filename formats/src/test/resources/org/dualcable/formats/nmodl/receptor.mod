: A receptor for a transmitter that another mechanism holds.
NEURON { POINT_PROCESS Receptor POINTER transmitter RANGE gmax NONSPECIFIC_CURRENT i }
INCLUDE "receptor.inc"
ASSIGNED { v i transmitter (mM) }
STATE { shut open }
BREAKPOINT { SOLVE binding METHOD sparse  i = gmax * open * v }
KINETIC binding {
  ~ shut <-> open (on * transmitter, off)
  CONSERVE open + shut = 1
}
