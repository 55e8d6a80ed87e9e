"""Fits a cortical cell to a recording of current steps, and plots the model over the data.

Every other sweep is held out, so half of the plot is prediction.
"""

import argparse
from pathlib import Path

import dualcable

CORTICAL = Path(__file__).parents[2] / "examples" / "cortical.toml"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", type=Path, help="a file that stores its stimuli")
    parser.add_argument("--model", type=Path, default=CORTICAL, help="with one [[recording]]")
    parser.add_argument("--out", type=Path, default=Path("out"))
    parser.add_argument("--max-seconds", type=float)
    arguments = parser.parse_args()

    duration = max(sweep.t[-1] for sweep in dualcable.read_recording(arguments.recording))
    model = dualcable.load(
        arguments.model, {"run.duration": duration}, recording=arguments.recording
    )
    fit = model.fit(max_seconds=arguments.max_seconds)

    for name, value in fit.values.items():
        print(f"{name:>16} {value:10.4g} +- {fit.std_errors[name]:.2g}")
    print(*fit.findings, sep="\n")
    print(f"RMS error {fit.rms_error:.2f} mV; held out {fit.held_out_rms_error:.2f} mV")
    fit.save(arguments.out)
    fit.plot().savefig(arguments.out / "fit.png", dpi=120)


if __name__ == "__main__":
    main()
