: The fast potassium current of the inferior olive cell (de Gruijl et al. 2012).
NEURON {
    SUFFIX io_k
    USEION k READ ek WRITE ik
    RANGE gbar
}
PARAMETER { gbar = 0 (S/cm2) }
ASSIGNED { v ek ik ninf ntau }
STATE { n }
INITIAL {
    rates(v)
    n = ninf
}
BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar * n * n * n * n * (v - ek)
}
DERIVATIVE gates {
    rates(v)
    n' = (ninf - n) / ntau
}
PROCEDURE rates(v) {
    LOCAL alpha, beta
    TABLE ninf, ntau FROM -120 TO 80 WITH 2000
    alpha = 1.3 * ratio(-(v + 25) / 10)
    beta = 1.69 * exp(-(v + 35) / 80)
    ninf = alpha / (alpha + beta)
    ntau = 1 / (alpha + beta)
}
FUNCTION ratio(y) {
    if (fabs(y) < 1e-6) {
        ratio = 1 - y / 2
    } else {
        ratio = y / (exp(y) - 1)
    }
}
