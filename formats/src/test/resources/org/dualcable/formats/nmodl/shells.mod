: Calcium in three shells, with a buffer and an electrogenic pump.
DEFINE N 3
NEURON { SUFFIX shells USEION ca READ cai, ica WRITE cai, ica RANGE total }
UNITS {
  FARADAY = (faraday) (10000 coulomb)
  PI = (pi) (1)
}
PARAMETER { D = 0.3 (um2/ms) on = 100 (/mM-ms) off = 0.1 (/ms) total = 0.01 (mM) sites = 1e-3 }
ASSIGNED { diam (um) cai ica pumped volume[N] }
STATE { ca[N] (mM) buffer[N] bound[N] idle busy }
INITIAL {
  FROM i = 0 TO N - 1 {
    volume[i] = PI * diam * 0.1 * (i + 1)
    ca[i] = cai
    bound[i] = total * cai / (cai + off / on)
    buffer[i] = total - bound[i]
  }
  idle = sites
  pumped = 0
}
BREAKPOINT { SOLVE exchange METHOD sparse  ica = pumped }
KINETIC exchange {
  COMPARTMENT i, volume[i] { ca buffer bound }
  COMPARTMENT PI * diam { idle busy }
  ~ ca[0] << (-(ica - pumped) * PI * diam / (2 * FARADAY))
  FROM i = 0 TO N - 2 { ~ ca[i] <-> ca[i + 1] (D * diam, D * diam) }
  FROM i = 0 TO N - 1 { ~ ca[i] + buffer[i] <-> bound[i] (on * volume[i], off * volume[i]) }
  ~ ca[0] + idle <-> busy (1000, 1)
  ~ busy <-> idle (5, 0)
  pumped = 2 * FARADAY * (f_flux - b_flux) / (PI * diam)
  CONSERVE idle + busy = sites * PI * diam
  cai = ca[0]
}
