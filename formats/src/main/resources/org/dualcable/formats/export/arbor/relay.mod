: Hands another node's voltage to the mechanisms here, as a vanishing current of an ion.

NEURON {
    JUNCTION_PROCESS relay
    USEION signal WRITE isignal
    RANGE scale
}

PARAMETER {
    scale = 0
}

BREAKPOINT {
    isignal = scale * v_peer
}
