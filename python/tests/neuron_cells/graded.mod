: A synapse that follows whatever its POINTER reads, or with `gap` half of a gap junction.
NEURON { POINT_PROCESS Graded POINTER pre NONSPECIFIC_CURRENT i RANGE g, gap, half, width }
PARAMETER { g = 0 (uS)  gap = 0 (uS)  half = 0  width = 5  e = -80 (mV) }
ASSIGNED { v (mV) i (nA) pre }
STATE { s }
BREAKPOINT { SOLVE open METHOD cnexp  i = g * s * (v - e) + gap * (v - pre) }
DERIVATIVE open { s' = (1 / (1 + exp((half - pre) / width)) - s) / 2 }
