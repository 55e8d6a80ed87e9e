: exp(x) - 1, without cancellation near 0.
FUNCTION exp_less_one(x) {
    LOCAL half
    if (fabs(x) < 0.5) {
        half = tanh(0.5 * x)
        exp_less_one = 2 * half / (1 - half)
    } else {
        exp_less_one = exp(x) - 1
    }
}

: x / (exp(x) - 1), which is 1 at 0.
FUNCTION over_exp_less_one(x) {
    LOCAL half
    if (fabs(x) < 1e-9) {
        over_exp_less_one = 1 - 0.5 * x
    } else {
        half = 0.5 * x
        if (x < 1) {
            over_exp_less_one = half / tanh(half) - half
        } else {
            over_exp_less_one = x * exp(-x) / (1 - exp(-x))
        }
    }
}

: 1 / (1 + exp(-x)), without overflow.
FUNCTION logistic(x) {
    if (x > 0) {
        logistic = 1 / (1 + exp(-x))
    } else {
        logistic = exp(x) / (1 + exp(x))
    }
}

: atan2(y, x), which Arbor lacks. From the nearest axis, each turn cubes the error.
FUNCTION angle(y, x) {
    LOCAL a
    a = 0
    if (fabs(y) > fabs(x)) {
        a = 1.5707963267948966
    } else {
        if (x < 0) {
            a = 3.141592653589793
        }
    }
    if (y < 0) {
        a = -a
    }
    if (fabs(x) + fabs(y) > 0) {
        a = a + (y * cos(a) - x * sin(a)) / (x * cos(a) + y * sin(a))
        a = a + (y * cos(a) - x * sin(a)) / (x * cos(a) + y * sin(a))
        a = a + (y * cos(a) - x * sin(a)) / (x * cos(a) + y * sin(a))
        a = a + (y * cos(a) - x * sin(a)) / (x * cos(a) + y * sin(a))
    }
    angle = a
}

: floor(x), which Arbor lacks. A sum as large as this has no fraction.
FUNCTION round_down(x) {
    LOCAL whole
    whole = x + 6755399441055744.0
    whole = whole - 6755399441055744.0
    if (whole > x) {
        round_down = whole - 1
    } else {
        round_down = whole
    }
}

: A product in which a zero beats an infinite slope.
FUNCTION chained(a, b) {
    if (a == 0 || b == 0) {
        chained = 0
    } else {
        chained = a * b
    }
}

: a^b. Arbor takes that as exp(b log a), which fails unless a is positive.
FUNCTION raised(a, b) {
    if (b == 0) {
        raised = 1
    } else {
        if (a < 0 && fabs(sin(3.141592653589793 * b)) < 1e-12) {
            raised = cos(3.141592653589793 * b) * (-a)^b
        } else {
            raised = a^b
        }
    }
}
