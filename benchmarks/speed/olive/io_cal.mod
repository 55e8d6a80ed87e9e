: The low-threshold calcium current of the inferior olive cell (de Gruijl et al. 2012).
NEURON {
    SUFFIX io_cal
    USEION ca READ eca WRITE ica
    RANGE gbar
}
PARAMETER { gbar = 0 (S/cm2) }
ASSIGNED { v eca ica kinf ktau linf ltau }
STATE { k l }
INITIAL {
    rates(v)
    k = kinf
    l = linf
}
BREAKPOINT {
    SOLVE gates METHOD cnexp
    ica = gbar * k * k * k * l * (v - eca)
}
DERIVATIVE gates {
    rates(v)
    k' = (kinf - k) / ktau
    l' = (linf - l) / ltau
}
PROCEDURE rates(v) {
    TABLE kinf, ktau, linf, ltau FROM -120 TO 80 WITH 2000
    kinf = 1 / (1 + exp(-(v + 61) / 4.2))
    ktau = 1
    linf = 1 / (1 + exp((v + 85) / 8.5))
    ltau = 20 * exp((v + 160) / 30) / (1 + exp((v + 84) / 7.3)) + 35
}
