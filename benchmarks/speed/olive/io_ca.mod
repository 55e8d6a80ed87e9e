: The calcium pool of the inferior olive cell (de Gruijl et al. 2012), in the model's own unit.
NEURON {
    SUFFIX io_ca
    USEION ca READ ica WRITE cai
    RANGE influx, decay
}
PARAMETER { influx = 3000 decay = 0.075 (/ms) }
ASSIGNED { ica }
STATE { cai }
INITIAL { cai = 3.715 }
BREAKPOINT { SOLVE pool METHOD cnexp }
DERIVATIVE pool { cai' = -influx * ica - decay * cai }
