"""The parts that measure dualcable against itself."""

from itertools import chain

from speed.model import Model
from speed.model_files import COMPARTMENTS_PER_BRANCH, SPEED_TREE_BRANCHES
from speed.report import Report
from speed.runner import PACKAGE, BenchmarkError, Runner

BRANCHES_FOR_100_000 = 9091
SMALLEST_OBJECT_BYTES = 16


def backends(runner: Runner, report: Report) -> None:
    report.heading("Back ends on speed-tree, 16 sensitivities, warm")
    brief = runner.model("speed-tree", 2, smoke=1)
    compiled, checking = (
        list(chain.from_iterable(runner.ours("derivatives", brief, backend)["jacobian"]))
        for backend in ("COMPILED", "DERIVATIVE_STRUCTURE")
    )
    report.agree("The Jacobian of derivative-structure", compiled, checking, 1e-9, about_mean=False)
    report.columns("back end", "µs per step", "bytes allocated per step")
    model = runner.reference / "speed-tree" / "model.toml"
    steps = []
    for backend in ("COMPILED", "DERIVATIVE_STRUCTURE"):
        step = runner.jmh("ModelBenchmark.step", model=model, backend=backend)
        report.row(backend.lower().replace("_", "-"), 1e6 * step.seconds, step.bytes_allocated)
        steps.append(step)
    ratio = steps[1].seconds / steps[0].seconds
    report.at_least("compiled: as fast as derivative-structure", 50, ratio)
    # JMH's own garbage and a reported spike now and then are spread over the steps.
    allocated = steps[0].bytes_allocated
    met = allocated < SMALLEST_OBJECT_BYTES
    report.target("compiled: allocation per step", "no object", f"{allocated:.1f} bytes", met)


def olive(runner: Runner, report: Report) -> None:
    report.heading("olive-c4a, warm")
    model = runner.model("olive-c4a", smoke=10)
    report.columns("sensitivities", "seconds")
    plain = runner.jmh("ModelBenchmark.trace", model=model, sensitivities="false").seconds
    report.row(0, plain)
    full = runner.jmh("ModelBenchmark.trace", model=model).seconds
    report.row(17, full)
    report.at_most("olive-c4a, 17 sensitivities: against our plain run", 4, full / plain)


def cold(runner: Runner, report: Report) -> None:
    report.heading("A cold run, in seconds")
    java, *_, class_path = runner.java
    bare = runner.fastest([java, "-cp", class_path, f"{PACKAGE}.BareJvm"], 5).seconds
    report.columns("model", "cold", "bare JVM", "warm", "overhead")
    for name in ("axon", "olive-c4a"):
        model = runner.model(name, smoke=3)
        whole = runner.fastest(runner.run_command(model), 4).seconds
        warm = runner.jmh("ModelBenchmark.trace", model=model).seconds
        report.row(name, whole, bare, warm, whole - bare - warm)
        report.at_most(f"a cold run of {name}: overhead", 1, whole - bare - warm, "s")


def scaling(runner: Runner, report: Report) -> None:
    report.heading("Scaling, warm")
    report.columns("ten times the", "compartments", "parameters", "ms", "seconds")
    times = {}
    for name, branches, parameters, duration in [
        ("", SPEED_TREE_BRANCHES, 16, 50),
        ("compartments", 10 * SPEED_TREE_BRANCHES, 16, 50),
        ("parameters", SPEED_TREE_BRANCHES, 160, 50),
        ("duration", SPEED_TREE_BRANCHES, 16, 500),
    ]:
        model = runner.tree(branches, parameters, duration)
        times[name] = runner.jmh("ModelBenchmark.trace", model=model).seconds
        compartments = COMPARTMENTS_PER_BRANCH * branches
        report.row(name, compartments, parameters, Model(model).duration, times[name])
        if name:
            report.at_most(f"ten times the {name}: time", 12, times[name] / times[""])
    report.columns("ms", "live heap at the end, MB")
    heaps = []
    for duration in (200, 2000):
        model = runner.tree(SPEED_TREE_BRANCHES, 16, duration)
        heaps.append(runner.ours("heap", model)["bytes"])
        report.row(Model(model).duration, heaps[-1] / 1e6)
    report.at_most("ten times the duration: live heap", 1.1, heaps[1] / heaps[0])


def memory(runner: Runner, report: Report) -> None:
    report.heading("100,001 compartments with 16 sensitivities, in a heap of 512 MB")
    command = runner.run_command(runner.tree(BRANCHES_FOR_100_000, 16, 10))
    try:
        run = runner.process(command, DUALCABLE_JAVA_OPTS="-Xmx512m")
        met, outcome = True, f"runs, in {run.seconds:.1f} s"
    except BenchmarkError as error:
        if "out of memory" not in str(error):
            raise
        met, outcome = False, "runs out of memory"
    print(f"\nIt {outcome}.", flush=True)
    report.target("100,000 compartments, 16 sensitivities, 512 MB", "runs", outcome, met)


def threads(runner: Runner, report: Report) -> None:
    report.heading("Two threads on 1,023 compartments, whole process")
    report.columns("job", "threads", "seconds", "CPU seconds")
    for job, model in {
        "160 parameters in blocks": runner.tree(SPEED_TREE_BRANCHES, 160, 7500),
        "4 sweeps with 16 parameters": runner.sweeps(4, 5000),
    }.items():
        # In turns, so that a slow minute of the machine does not fall on one side alone.
        runs = [runner.process(runner.run_command(model, threads=n)) for n in (1, 2, 1, 2)]
        seconds = []
        for count in (1, 2):
            run = min(runs[count - 1 :: 2], key=lambda each: each.seconds)
            report.row(job, count, run.seconds, run.cpu_seconds)
            seconds.append(run.seconds)
        if runner.traces(1) != runner.traces(2):
            raise BenchmarkError("two threads wrote other traces than one did")
        report.at_least(f"two threads, {job}: as fast as one", 1.7, seconds[0] / seconds[1])
    print("\nBoth wrote the same traces, byte for byte.", flush=True)
