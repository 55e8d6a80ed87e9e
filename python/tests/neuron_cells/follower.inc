BREAKPOINT { iz = weight * (share[0] + share[1] * gate) * (v - ez) }
