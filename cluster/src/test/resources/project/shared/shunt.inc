PARAMETER { g = 1e-5 (S/cm2) e = -70 (mV) }
