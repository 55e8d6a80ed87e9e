: An electrode that rings, by Euler's method.
NEURON { POINT_PROCESS Ring ELECTRODE_CURRENT i }
ASSIGNED { v i area }
STATE { p q }
BREAKPOINT { SOLVE swing METHOD euler  i = q / area }
DERIVATIVE swing {
  p' = v - q - p
  q' = p - q
}
