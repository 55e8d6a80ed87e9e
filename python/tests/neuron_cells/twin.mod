: One NetCon carries two weights, as for AMPA and NMDA receptors.
NEURON { POINT_PROCESS Twin NONSPECIFIC_CURRENT i }
ASSIGNED { v (mV) i (nA) }
STATE { fast (uS) slow (uS) }
BREAKPOINT { SOLVE decay METHOD cnexp  i = (fast + slow) * v }
DERIVATIVE decay { fast' = -fast / 2  slow' = -slow / 50 }
NET_RECEIVE(first (uS), second (uS)) {
  INITIAL { } : keeps NEURON from clearing the second
  fast = fast + first  slow = slow + second
}
