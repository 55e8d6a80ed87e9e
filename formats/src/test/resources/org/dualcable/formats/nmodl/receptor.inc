PARAMETER { gmax (uS)  on = 1.1 (/mM/ms)  off = 0.19 (/ms) }
