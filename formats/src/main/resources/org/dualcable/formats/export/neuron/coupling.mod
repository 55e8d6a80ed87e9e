: An outward current that is linear in this node's voltage and in another's. uS, mV and nA.

NEURON {
    POINT_PROCESS coupling
    NONSPECIFIC_CURRENT i
    POINTER v_peer
    RANGE own, other
}

PARAMETER {
    own = 0
    other = 0
}

ASSIGNED {
    v i v_peer
}

BREAKPOINT {
    i = own * v + other * v_peer
}
