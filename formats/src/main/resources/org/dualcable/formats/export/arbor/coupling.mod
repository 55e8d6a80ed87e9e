: An outward current that is linear in this node's voltage and in another's. uS, mV and nA.

NEURON {
    JUNCTION_PROCESS coupling
    NONSPECIFIC_CURRENT i
    RANGE own, other
}

PARAMETER {
    own = 0
    other = 0
}

BREAKPOINT {
    i = own * v + other * v_peer
}
