"""Reads traces from a binary file, and writes one line of eFEL's values for each feature of each.

A trace is stored as big-endian doubles: its length, the stimulus's start, end and amplitude, the
spike threshold, the settings, the times, the voltages.
"""

import sys
import warnings

import efel
import numpy as np

source, result, keys, *names = sys.argv[1:]
settings = keys.split(",")
warnings.simplefilter("ignore")
numbers = np.fromfile(source, ">f8")
with open(result, "w") as out:
    while numbers.size:
        size, start, end, current, threshold = numbers[:5]
        given, numbers = np.split(numbers[5:], [len(settings)])
        times, voltages, numbers = np.split(numbers, [int(size), 2 * int(size)])
        for key, value in zip(settings, given, strict=True):
            efel.set_setting(key, type(getattr(efel.Settings(), key))(value))
        efel.set_setting("Threshold", float(threshold))
        trace = {"T": times, "V": voltages, "stim_start": [start], "stim_end": [end]}
        trace["stimulus_current"] = [current]
        # On so short a step eFEL's time_constant reads outside its arrays.
        safe = [name for name in names if name != "time_constant" or end - start > 5]
        found = efel.get_feature_values([trace], safe, raise_warnings=False)[0]
        for name in names:
            values = [] if found.get(name) is None else found[name]
            print(*(float(value) for value in values if np.isfinite(value)), file=out)
