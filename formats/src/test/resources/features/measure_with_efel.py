"""Reads traces from a binary file, and writes one line of eFEL's values for each feature of each.

A trace is stored as big-endian doubles: its length, the stimulus's start, end and amplitude, the
spike threshold, the times, the voltages.
"""

import sys
import warnings

import efel
import numpy as np

source, result, *names = sys.argv[1:]
warnings.simplefilter("ignore")
numbers = np.fromfile(source, ">f8")
with open(result, "w") as out:
    while numbers.size:
        size, start, end, current, threshold = numbers[:5]
        times, voltages, numbers = np.split(numbers[5:], [int(size), 2 * int(size)])
        efel.set_setting("Threshold", float(threshold))
        trace = {"T": times, "V": voltages, "stim_start": [start], "stim_end": [end]}
        trace["stimulus_current"] = [current]
        found = efel.get_feature_values([trace], names, raise_warnings=False)[0]
        for name in names:
            values = [] if found[name] is None else found[name]
            print(*(float(value) for value in values if np.isfinite(value)), file=out)
