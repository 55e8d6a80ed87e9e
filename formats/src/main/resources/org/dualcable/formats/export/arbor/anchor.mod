: Does nothing. Arbor keeps an ion only where a point or density mechanism uses it.

NEURON {
    POINT_PROCESS anchor
    USEION carrier READ icarrier
}

BREAKPOINT {}

NET_RECEIVE(weight) {}
