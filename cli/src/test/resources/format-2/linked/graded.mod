: A synapse that follows whatever its POINTER reads.
NEURON { POINT_PROCESS graded POINTER pre NONSPECIFIC_CURRENT i }
PARAMETER { g = 0.002 (uS)  half = 0  width = 5 }
ASSIGNED { v (mV) i (nA) pre }
STATE { s }
BREAKPOINT { SOLVE open METHOD cnexp  i = g * s * v }
DERIVATIVE open { s' = (1 / (1 + exp((half - pre) / width)) - s) / 2 }
