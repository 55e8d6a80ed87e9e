: The calcium-activated potassium current of the inferior olive cell (de Gruijl et al. 2012).
NEURON {
    SUFFIX io_kca
    USEION k READ ek WRITE ik
    USEION ca READ cai
    RANGE gbar
}
PARAMETER { gbar = 0 (S/cm2) }
ASSIGNED { v ek ik cai alpha }
STATE { z }
INITIAL {
    rates()
    z = alpha / (alpha + 0.015)
}
BREAKPOINT {
    SOLVE gates METHOD cnexp
    ik = gbar * z * (v - ek)
}
DERIVATIVE gates {
    rates()
    z' = alpha * (1 - z) - 0.015 * z
}
PROCEDURE rates() {
    alpha = 2e-5 * cai
    if (alpha > 0.01) {
        alpha = 0.01
    }
}
