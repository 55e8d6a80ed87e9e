: The delayed rectifier of the inferior olive cell (de Gruijl et al. 2012).
NEURON {
    SUFFIX io_kdr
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
    TABLE ninf, ntau FROM -120 TO 80 WITH 2000
    ninf = 1 / (1 + exp(-(v + 3) / 10))
    ntau = 5 + 47 * exp((v + 50) / 900)
}
