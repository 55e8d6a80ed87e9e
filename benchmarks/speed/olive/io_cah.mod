: The high-threshold calcium current of the inferior olive cell (de Gruijl et al. 2012).
NEURON {
    SUFFIX io_cah
    USEION ca READ eca WRITE ica
    RANGE gbar
}
PARAMETER { gbar = 0 (S/cm2) }
ASSIGNED { v eca ica uinf utau }
STATE { u }
INITIAL {
    rates(v)
    u = uinf
}
BREAKPOINT {
    SOLVE gates METHOD cnexp
    ica = gbar * u * u * (v - eca)
}
DERIVATIVE gates {
    rates(v)
    u' = (uinf - u) / utau
}
PROCEDURE rates(v) {
    LOCAL alpha, beta
    TABLE uinf, utau FROM -120 TO 80 WITH 2000
    alpha = 1.7 / (1 + exp(-(v - 5) / 13.9))
    beta = 0.1 * ratio((v + 8.5) / 5)
    uinf = alpha / (alpha + beta)
    utau = 5 / (alpha + beta)
}
FUNCTION ratio(y) {
    if (fabs(y) < 1e-6) {
        ratio = 1 - y / 2
    } else {
        ratio = y / (exp(y) - 1)
    }
}
