: A synapse whose transmitter is there for a while after each spike.
NEURON { POINT_PROCESS Pulsed NONSPECIFIC_CURRENT i RANGE length }
PARAMETER { length = 0.7 (ms) }
ASSIGNED { v (mV) i (nA) drive (uS/ms) }
STATE { g (uS) }
INITIAL { drive = 0 }
BREAKPOINT { SOLVE bind METHOD cnexp  i = g * v }
DERIVATIVE bind { g' = drive - g / 2 }
NET_RECEIVE(weight, count) {
  if (flag == 0) { count = count + 1  drive = weight  net_send(length, count) }
  if (flag == count) { drive = 0 }
}
