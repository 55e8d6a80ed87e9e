"""Samples the posterior of a passive cell with PINTS' No-U-Turn sampler, on exact gradients.

The data are the cell's own response with noise. So near a linear model, the posterior should have
the width of the fit's standard errors, and the last lines compare the two.
"""

import argparse

import numpy as np
import pints

import dualcable
from dualcable.pints import ForwardModel

NOISE_MV = 0.3
CELL = {
    "parameters": {
        "g": {"value": 1e-4, "min": 1e-5, "max": 1e-3},
        "cm": {"value": 1.0, "min": 0.3, "max": 3.0},
    },
    "cell": [
        {
            "sections": [{"name": "soma", "length": 50, "diameter": 50}],
            "cm": "cm",
            "v_init": -70,
            "paint": [{"region": "all", "mechanism": "pas", "g": "g", "e": -70}],
        }
    ],
    "stimulus": [{"kind": "step", "at": "soma(0.5)", "start": 5, "duration": 40, "amplitude": 0.1}],
    "probes": {"v": "soma(0.5).v"},
    "run": {"duration": 80, "dt": 0.1, "sample_interval": 0.5},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    np.random.seed(arguments.seed)  # PINTS draws from NumPy's global generator.

    model = dualcable.load(CELL)
    truth = model.run()
    data = truth.traces["v"] + np.random.normal(0, NOISE_MV, len(truth.t))
    fit = model.with_targets({"probe": "v", "t": truth.t, "values": data}).fit()

    problem = pints.SingleOutputProblem(ForwardModel(model, "v"), truth.t, data)
    likelihood = pints.GaussianKnownSigmaLogLikelihood(problem, NOISE_MV)
    prior = pints.UniformLogPrior(*zip(*model.bounds.values(), strict=True))
    sampler = pints.MCMCController(
        pints.LogPosterior(likelihood, prior),
        chains=1,
        x0=[list(fit.values.values())],
        method=pints.NoUTurnMCMC,
        # The sampler works in units of the standard errors.
        transformation=pints.ScalingTransformation(1 / np.array(list(fit.std_errors.values()))),
    )
    warm_up = 200
    sampler.samplers()[0].set_number_adaption_steps(warm_up)
    sampler.set_max_iterations(warm_up + arguments.samples)
    sampler.set_log_to_screen(False)
    chain = sampler.run()[0, warm_up:]

    print("parameter posterior_mean posterior_sd fitted std_error")
    for name, column in zip(model.parameters, chain.T, strict=True):
        numbers = column.mean(), column.std(), fit.values[name], fit.std_errors[name]
        print(name, *(f"{each:.5g}" for each in numbers))


if __name__ == "__main__":
    main()
