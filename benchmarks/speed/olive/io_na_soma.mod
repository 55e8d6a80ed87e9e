: The somatic sodium current of the inferior olive cell (de Gruijl et al. 2012).
NEURON {
    SUFFIX io_na_soma
    USEION na READ ena WRITE ina
    RANGE gbar
}
PARAMETER { gbar = 0 (S/cm2) }
ASSIGNED { v ena ina minf hinf htau }
STATE { h }
INITIAL {
    rates(v)
    h = hinf
}
BREAKPOINT {
    SOLVE gates METHOD cnexp
    rates(v)
    ina = gbar * minf * minf * minf * h * (v - ena)
}
DERIVATIVE gates {
    rates(v)
    h' = (hinf - h) / htau
}
PROCEDURE rates(v) {
    TABLE minf, hinf, htau FROM -120 TO 80 WITH 2000
    minf = 1 / (1 + exp(-(v + 30) / 5.5))
    hinf = 1 / (1 + exp((v + 70) / 5.8))
    htau = 3 * exp(-(v + 40) / 33)
}
