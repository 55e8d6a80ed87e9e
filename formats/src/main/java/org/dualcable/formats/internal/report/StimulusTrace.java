package org.dualcable.formats.internal.report;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.run.ClampCommand;
import org.dualcable.tuning.fit.Target;

/** What a sweep's electrodes do: their summed current in nA, or a clamp's command in mV. */
final class StimulusTrace {
  private static final Set<String> CURRENTS = Set.of("step", "ramp", "sine", "waveform", "current");
  private static final int POINTS = 2000;

  /** Of a cylinder 10 µm long and wide, S/cm²: 1 µS in all, so that 1 nA gives 1 mV. */
  private static final double LEAK = 1e-6 / (Math.PI * 1e-6);

  final double[] times;
  final double[] values;
  final boolean isClamp;

  private StimulusTrace(double[] times, double[] values, boolean isClamp) {
    this.times = times;
    this.values = values;
    this.isClamp = isClamp;
  }

  /** Plays the electrodes into a resistor, so that their own equations give the trace. */
  static Optional<StimulusTrace> of(Model model, double duration) {
    List<ClampCommand> clamps = ClampCommand.of(model);
    if (!clamps.isEmpty()) {
      return Optional.of(ofClamp(clamps.get(0), duration));
    }
    List<Setup> played = electrodes(model, CURRENTS);
    // An amplitude that depends on the electrode's place means nothing on the resistor.
    boolean isLocal =
        played.stream()
            .flatMap(setup -> setup.values().values().stream())
            .anyMatch(value -> value.names().contains(Quantity.DISTANCE));
    if (played.isEmpty() || isLocal) {
      return Optional.empty();
    }
    Cell resistor =
        Cell.of(Section.of("soma", 10, 10))
            .withCm(Quantity.of(1e-9))
            .paint(Cell.ALL, Setup.of("pas").with("g", LEAK).with("e", 0));
    Model.Builder rig = Model.builder().cell(resistor).probe("v", "soma(0.5).v");
    Set<String> names = new HashSet<>();
    for (int i = 0; i < played.size(); i++) {
      played.get(i).values().values().forEach(value -> names.addAll(value.names()));
      rig.place("soma(0.5)", played.get(i).named("electrode" + i));
    }
    names.forEach(name -> rig.constant(name, model.value(name)));
    RunSettings settings = RunSettings.of(duration, duration / POINTS).withBackend(Backend.DUAL);
    Traces run = Simulator.run(rig.build(), settings);
    double[] values = Arrays.stream(run.values("v")).map(v -> Math.rint(1e7 * v) / 1e7).toArray();
    values[0] = values[1];
    return Optional.of(new StimulusTrace(run.times(), values, false));
  }

  static StimulusTrace ofClamp(ClampCommand clamp, double duration) {
    // Both sides of each jump are drawn, so that no pulse is too brief to show.
    double[] times =
        DoubleStream.concat(
                IntStream.rangeClosed(0, 5 * POINTS).mapToDouble(i -> duration * i / (5 * POINTS)),
                Arrays.stream(clamp.jumps()).flatMap(jump -> DoubleStream.of(jump, jump + 1e-6)))
            .filter(time -> time >= 0 && time <= duration)
            .sorted()
            .toArray();
    return new StimulusTrace(times, Arrays.stream(times).map(clamp::at).toArray(), true);
  }

  /** The first time that the current is over halfway from its starting level to its highest. */
  Optional<Target.Step> firstStep() {
    double half = (values[0] + StatUtils.max(values)) / 2;
    int from = 0;
    while (from < values.length && values[from] <= half + 1e-6) {
      from++;
    }
    int to = from;
    while (to < values.length && values[to] > half) {
      to++;
    }
    if (isClamp || to == from) {
      return Optional.empty();
    }
    double amplitude = StatUtils.percentile(Arrays.copyOfRange(values, from, to), 50) - values[0];
    return Optional.of(
        new Target.Step(times[from - 1], times[to - 1] - times[from - 1], amplitude));
  }

  private static List<Setup> electrodes(Model model, Set<String> kinds) {
    return model.placements().stream()
        .map(Model.Placement::setup)
        .filter(setup -> kinds.contains(setup.mechanism().name()))
        .toList();
  }
}
