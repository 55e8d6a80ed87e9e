package org.dualcable.formats.features;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.formats.model.ModelFile;
import org.dualcable.formats.model.ModelOptions;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Measurement;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.TraceRecorder;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a model, every value is the mean of eFEL's over the positions of its 0.1 ms grid. */
@Tag("peer")
class EfelModelsTest {
  private static final int PHASES = 20;
  private static final String MODEL =
      """
      format = 1
      [constants]
      amplitude = 0
      gk = 0.006
      length = 300
      [[cell]]
      sections = [{ name = "soma", length = 70, diameter = 70 }]
      reversal = { k = -90 }
      paint = [
        { region = "all", mechanism = "pas", g = 4e-5, e = -72 },
        { region = "all", mechanism = "cx_na", gbar = 0.056, vt = -56 },
        { region = "all", mechanism = "cx_kdr", gbar = "gk", vt = -56 },
        { region = "all", mechanism = "cx_km", gbar = 7.5e-5, tau_max = 600 },
        { region = "all", mechanism = "cx_h", gbar = 1e-4 },
      ]
      [[stimulus]]
      kind = "step"
      at = "soma(0.5)"
      start = 100
      duration = "length"
      amplitude = "amplitude"
      [probes]
      v = "soma(0.5).v"
      [run]
      duration = 500
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "sagging, -0.1, 0.006, 300",
    "silent, 0.02, 0.006, 300",
    "adapting, 0.5, 0.006, 300",
    "blocked, 3, 0.001, 300",
    "firing just after a pulse, 2, 0.006, 2"
  })
  void ofACellThatIs(String how, double amplitude, double gk, double length) throws Exception {
    Model model =
        ModelFile.parse(MODEL, folder, ModelOptions.defaults())
            .model()
            .withValues(Map.of("amplitude", amplitude, "gk", gk, "length", length));
    RunSettings settings = RunSettings.adaptive(500).withSampleInterval(0.1 / PHASES);
    Traces fine = Simulator.run(model, settings);
    List<Efel.Input> shifted = new ArrayList<>();
    for (int phase = 0; phase < PHASES; phase++) {
      double[] times = everyTenthOfAMillisecond(fine.times(), phase);
      double[] values = everyTenthOfAMillisecond(fine.values("v"), phase);
      shifted.add(new Efel.Input(how, times, values, 100, 100 + length, -20));
    }
    List<Map<String, double[]>> theirs = Efel.measure(shifted, folder);
    Response response = response(Simulation.start(model, settings), 100 + length);
    List<String> faults = new ArrayList<>();
    for (String name : Efel.NAMES) {
      Measurement ours = FeatureLibrary.named(name).measure(response);
      DoubleSummaryStatistics expected =
          theirs.stream()
              .mapToDouble(each -> Arrays.stream(each.get(name)).average().orElse(Double.NaN))
              .summaryStatistics();
      // What is tied to the stimulus has the grid's own phase, and a mean over spikes has all.
      double spread = expected.getMax() - expected.getMin();
      boolean isOfSpikes = ours.values().size() > 1;
      double centre = isOfSpikes ? expected.getAverage() : expected.getMin() + spread / 2;
      double allowed = (isOfSpikes ? 0.15 : 0.5) * spread + 3e-3 * Math.abs(centre);
      boolean agrees =
          ours.isPresent()
              ? Math.abs(ours.value() - centre) <= allowed
              : Double.isNaN(expected.getAverage());
      if (!agrees) {
        faults.add("%n%s is %s, not %s".formatted(name, ours.value(), expected));
      }
    }
    assertThat(faults).isEmpty();
  }

  private static double[] everyTenthOfAMillisecond(double[] fine, int phase) {
    return IntStream.range(0, fine.length / PHASES)
        .mapToDouble(i -> fine[i * PHASES + phase])
        .toArray();
  }

  private static Response response(Simulation simulation, double end) {
    TraceRecorder recorder = new TraceRecorder(simulation, simulation.probe("v"), Dual.zero(0));
    recorder.record();
    while (simulation.time() < 500) {
      simulation.step();
      recorder.record();
    }
    return new Response(recorder.trace(500), 100, end, -20, Efel.CURRENT);
  }
}
