: A current of an ion of its own, gated by whatever a POINTER reads. Its parameters have awkward names.
NEURON { SUFFIX follower USEION z READ ez WRITE iz VALENCE -1 POINTER gate RANGE weight, share }
PARAMETER { weight = 1e-4  share[2] }
ASSIGNED { v ez iz gate }
INCLUDE "follower.inc"
