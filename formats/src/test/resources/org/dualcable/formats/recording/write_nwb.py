"""Writes NWB files with pynwb and NeuroConv for WrittenNwbTest: write_nwb.py FOLDER ABF_FOLDER.

Sweep k of a pynwb file has 1000 samples at 10 kHz. Its stimulus is 50 (k + 1) pA from 20 to 70 ms,
and its response is -70 mV plus 100 MOhm times that.
"""

import sys
import warnings
from datetime import UTC, datetime
from pathlib import Path

import h5py
import numpy as np
from neuroconv.datainterfaces import AbfInterface, AxonIntracellularInterface
from pynwb import NWBHDF5IO, H5DataIO, NWBFile
from pynwb.icephys import CurrentClampSeries, CurrentClampStimulusSeries, IZeroClampSeries

warnings.simplefilter("ignore")
OUT, ABFS = map(Path, sys.argv[1:])
START = datetime(2020, 1, 1, tzinfo=UTC)


def picoamperes(k):
    return np.repeat([0.0, 50.0 * (k + 1), 0.0], [200, 500, 300])


def millivolts(k):
    return -70 + picoamperes(k) / 10


class Session:
    def __init__(self, name, **hdf5):
        self.path, self.hdf5 = OUT / f"{name}.nwb", hdf5
        self.file = NWBFile("test", name, START)
        self.device = self.file.create_device(name="amplifier")
        self.cell = self.electrode("first")

    def __enter__(self):
        return self

    def __exit__(self, *fault):
        with h5py.File(self.path, "w", **self.hdf5) as file, NWBHDF5IO(file=file, mode="w") as io:
            io.write(self.file)

    def electrode(self, name):
        return self.file.create_icephys_electrode(name=name, description="", device=self.device)

    def series(self, kind, name, data, conversion, **more):
        clock = {} if "timestamps" in more else {"rate": 1e4, "starting_time": 0.0}
        usual = {"electrode": self.cell, "gain": 1.0, "conversion": conversion}
        return kind(name=name, data=data, **(usual | clock | more))

    def response(self, name, data, **more):
        return self.series(CurrentClampSeries, name, data, 1e-3, **more)

    def stimulus(self, name, data, **more):
        return self.series(CurrentClampStimulusSeries, name, data, 1e-12, **more)

    def row(self, **columns):
        self.file.add_intracellular_recording(electrode=self.cell, **columns)

    def cut(self, response, stimulus, sweeps=3, count=1000):
        for k in range(sweeps):
            self.row(
                response=response,
                response_start_index=k * count,
                response_index_count=count,
                stimulus=stimulus,
                stimulus_start_index=k * count,
                stimulus_index_count=count,
            )


def joined(signal):
    return np.concatenate([signal(k) for k in range(3)])


for libver in "v108", "v112", "latest":
    with Session(f"libver-{libver}", libver=libver) as s:
        s.cut(s.response("v", joined(millivolts)), s.stimulus("i", joined(picoamperes)))

with Session("chunked-big-endian-timestamps") as s:
    packed = H5DataIO(joined(millivolts).astype(">f4"), chunks=(768,), compression="gzip")
    times = np.concatenate([1000 + 7 * k + np.arange(1000) / 1e4 for k in range(3)])
    v = s.response("v", packed, timestamps=times)
    s.cut(v, s.stimulus("i", joined(picoamperes).astype(">i2"), timestamps=v))

with Session("unsigned-with-offset") as s:
    counts = ((joined(millivolts) + 100) * 1000).astype(np.uint16)
    v = s.series(CurrentClampSeries, "v", counts, 1e-6, offset=-0.1)
    s.cut(v, s.stimulus("i", joined(picoamperes) + 10, offset=-1e-11))

with Session("in-a-processing-module") as s:
    v = s.response("v", joined(millivolts))
    s.cut(v, s.stimulus("i", joined(picoamperes)))
    s.file.acquisition.pop("v")
    v.reset_parent()
    s.file.create_processing_module("icephys", "").add(v)

with Session("template-column") as s:
    for k in range(3):
        template = s.stimulus(f"shape{2 - k}", picoamperes(k))
        s.file.add_stimulus_template(template)
        s.row(
            response=s.response(f"v{k}", millivolts(k), starting_time=0.01),
            stimulus_template=template,
        )

with Session("one-long-stimulus") as s:
    i = s.stimulus("i", joined(picoamperes))
    for k in range(3):
        s.row(response=s.response(f"v{k}", millivolts(k), starting_time=k / 10), stimulus=i)

with Session("bias-and-a-row-with-no-response") as s:
    s.row(stimulus=s.stimulus("test-pulse", picoamperes(9)))
    for k in range(3):
        v = s.response(f"v{k}", millivolts(k), bias_current=-2e-11)
        s.row(response=v, stimulus=s.stimulus(f"i{k}", picoamperes(k) + 20))

with Session("padded") as s:
    for k, padding in enumerate([0.0, np.nan, 0.0]):
        v = s.response(f"v{k}", np.append(millivolts(k), [padding] * 500))
        s.row(response=v, stimulus=s.stimulus(f"i{k}", np.append(picoamperes(k), [0] * 500)))
    s.row(response=s.response("v00", np.full(1000, np.nan)))

with Session("pair") as s:
    other = s.electrode("second")
    s.file.add_acquisition(s.response("a", millivolts(0), sweep_number=np.uint32(4)))
    s.file.add_acquisition(
        s.response("b", millivolts(-1), sweep_number=np.uint32(4), electrode=other)
    )
    s.file.add_stimulus(s.stimulus("i", picoamperes(0), sweep_number=np.uint32(4)))
    s.file.add_acquisition(s.series(IZeroClampSeries, "c", millivolts(-1), 1e-3))

with Session("latest-compressed", libver="latest") as s:
    packed = H5DataIO(joined(millivolts), chunks=(768,), compression="gzip")
    s.cut(s.response("v", packed), s.stimulus("i", joined(picoamperes)))

with Session("large") as s:
    # 200 MB: 100 sweeps of 250,000 samples.
    v, i = (
        np.tile(np.repeat(signal(0), 250).astype("f4"), 100) for signal in (millivolts, picoamperes)
    )
    s.cut(s.response("v", v, rate=1e6), s.stimulus("i", i, rate=1e6), 100, 250_000)


def convert(interface, name):
    metadata = interface.get_metadata()
    metadata["NWBFile"]["session_start_time"] = START
    interface.run_conversion(nwbfile_path=OUT / f"{name}.nwb", metadata=metadata, overwrite=True)


for stem in "File_axon_5", "171116sh_0018":
    abf = ABFS / f"{stem}.abf"
    interface = AxonIntracellularInterface(
        abf,
        response_channel_name=AxonIntracellularInterface.get_channel_names(abf)[0],
        stimulus_command=AxonIntracellularInterface.get_command_names(abf)[0],
        mode="current_clamp",
    )
    convert(interface, stem)

older = AbfInterface(file_paths=[ABFS / "File_axon_5.abf"])
metadata = older.get_metadata()
metadata["NWBFile"]["session_start_time"] = START
metadata["Icephys"]["Sessions"][0]["icephys_experiment_type"] = "current_clamp"
older.run_conversion(
    nwbfile_path=OUT / "File_axon_5.series.nwb",
    metadata=metadata,
    icephys_experiment_type="current_clamp",
)
