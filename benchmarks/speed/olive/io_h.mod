: The h-current of the inferior olive cell (de Gruijl et al. 2012).
NEURON {
    SUFFIX io_h
    NONSPECIFIC_CURRENT i
    RANGE gbar, e
}
PARAMETER { gbar = 0 (S/cm2) e = -43 (mV) }
ASSIGNED { v i qinf qtau }
STATE { q }
INITIAL {
    rates(v)
    q = qinf
}
BREAKPOINT {
    SOLVE gates METHOD cnexp
    i = gbar * q * (v - e)
}
DERIVATIVE gates {
    rates(v)
    q' = (qinf - q) / qtau
}
PROCEDURE rates(v) {
    TABLE qinf, qtau FROM -120 TO 80 WITH 2000
    qinf = 1 / (1 + exp((v + 80) / 4))
    qtau = 1 / (exp(-0.086 * v - 14.6) + exp(0.07 * v - 1.87))
}
