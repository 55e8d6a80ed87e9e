package org.dualcable.formats.features;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.formats.SharedData;
import org.dualcable.formats.recording.RecordingFiles;
import org.dualcable.formats.recording.RecordingOptions;
import org.dualcable.formats.recording.Sweep;
import org.dualcable.tuning.fit.internal.features.FeatureLibrary;
import org.dualcable.tuning.fit.internal.features.Response;
import org.dualcable.tuning.fit.internal.features.Setting;
import org.dualcable.tuning.fit.internal.features.VoltageTrace;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On a recording, every value is eFEL's, and a feature is missing where eFEL's is. */
@Tag("peer")
class EfelRecordingsTest {
  @TempDir Path folder;

  private static List<Efel.Input> sweeps(String file, double start, double end, double threshold) {
    Path path = SharedData.path("data/recordings/" + file);
    List<Efel.Input> all = new ArrayList<>();
    for (Sweep sweep : RecordingFiles.read(path, RecordingOptions.defaults()).sweeps()) {
      String name = "%s %s [%s, %s]".formatted(file, sweep.name(), start, end);
      all.add(new Efel.Input(name, sweep.times(), sweep.values(), start, end, threshold));
    }
    return all;
  }

  @Test
  void onRealCells() throws Exception {
    List<Efel.Input> traces = new ArrayList<>();
    traces.addAll(sweeps("File_axon_5.abf", 215.6, 715.6, -20));
    traces.addAll(sweeps("171116sh_0018.abf", 146.85, 646.85, -20));
    traces.addAll(sweeps("190619B_0003.abf", 1047.8, 2047.8, -10));
    traces.addAll(sweeps("PYR2.abf", 81.2, 1081.2, -10));
    traces.addAll(sweeps("18711001.abf", 146.85, 646.85, -20));
    for (String number : List.of("353", "355", "358", "362")) {
      traces.addAll(sweeps("C060114A7/X_IDrest_ch1_" + number + ".ibw", 700, 2700, -20));
    }
    traces.addAll(sweeps("C060114A7/X_IV_ch1_274.ibw", 20, 1020, -20));
    assertThat(assertAgree(traces)).containsExactlyInAnyOrderElementsOf(Efel.NAMES);
  }

  @Test
  void whereTheTraceOrTheStimulusEndsInASpike() throws Exception {
    Efel.Input whole = sweeps("C060114A7/X_IDrest_ch1_358.ibw", 700, 2700, -20).get(0);
    double[] values = whole.values();
    int rise =
        IntStream.range(6000, values.length).filter(i -> values[i] > 0).findFirst().orElse(0);
    double time = whole.times()[rise];
    List<Efel.Input> traces = new ArrayList<>();
    for (int after : new int[] {-2, 1, 8, 14, 30, 200}) {
      double[] times = Arrays.copyOf(whole.times(), rise + after);
      double[] cut = Arrays.copyOf(values, rise + after);
      traces.add(new Efel.Input("cut at " + after, times, cut, 700, time - 20, -20));
      double end = time + after / 4.0;
      traces.add(new Efel.Input("until " + end, whole.times(), values, 700, end, -20));
    }
    traces.add(new Efel.Input("from 0", whole.times(), values, 0, 2700, -20));
    traces.add(new Efel.Input("too high", whole.times(), values, 700, 2700, 60));
    traces.add(new Efel.Input("too early", whole.times(), values, 100, 600, -20));
    traces.add(new Efel.Input("spikes before", whole.times(), values, time + 30, 2700, -20));
    assertThat(assertAgree(traces)).isNotEmpty();
  }

  @Test
  void underOtherSettings() throws Exception {
    List<Efel.Input> traces = new ArrayList<>();
    // Each stimulus has spikes before and after it.
    List<Efel.Input> cells =
        List.of(
            sweeps("C060114A7/X_IDrest_ch1_358.ibw", 900, 2000, -20).get(0),
            sweeps("171116sh_0018.abf", 200, 1700, -20).get(14),
            sweeps("18711001.abf", 146.85, 646.85, -20).get(12));
    List<Map<String, Double>> settings =
        List.of(
            Map.of("strict_stiminterval", 1.0),
            Map.of("strict_stiminterval", 1.0, "interp_step", 0.025, "ignore_first_ISI", 0.0),
            Map.of(
                "DerivativeThreshold",
                20.0,
                "DownDerivativeThreshold",
                -5.0,
                "DerivativeWindow",
                2.0,
                "rise_start_perc",
                0.2,
                "rise_end_perc",
                0.8),
            Map.of(
                "spike_skipf",
                0.3,
                "max_spike_skip",
                4.0,
                "burst_factor",
                1.05,
                "strict_burst_factor",
                1.1,
                "sahp_start",
                12.0),
            Map.of(
                "voltage_base_start_perc",
                0.3,
                "voltage_base_end_perc",
                0.6,
                "initial_perc",
                0.4,
                "depol_block_min_duration",
                2.0));
    cells.forEach(cell -> settings.forEach(each -> traces.add(cell.with(each))));
    assertThat(settings.stream().flatMap(each -> each.keySet().stream()))
        .containsAll(Setting.keys());
    assertThat(assertAgree(traces)).isNotEmpty();
  }

  /** Returns the features that some trace had. */
  private Set<String> assertAgree(List<Efel.Input> traces) throws Exception {
    List<Map<String, double[]>> theirs = Efel.measure(traces, folder);
    List<String> faults = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < traces.size(); i++) {
      Efel.Input in = traces.get(i);
      VoltageTrace trace = VoltageTrace.of(in.times(), in.values());
      Response response =
          new Response(
              trace,
              trace.zero().constant(in.start()),
              trace.zero().constant(in.end()),
              in.threshold(),
              trace.zero().constant(Efel.CURRENT),
              in.settings());
      for (String name : Efel.NAMES) {
        double[] expected = theirs.get(i).get(name);
        double[] ours =
            FeatureLibrary.named(name).measure(response).values().stream()
                .mapToDouble(Dual::value)
                .toArray();
        if (!isSame(ours, expected) && !isMeaningless(name, theirs.get(i), in)) {
          faults.add(
              "%n%s, %s: %s, not %s"
                  .formatted(name, in.name(), Arrays.toString(ours), Arrays.toString(expected)));
        } else if (ours.length > 0) {
          seen.add(name);
        }
      }
    }
    assertThat(faults).isEmpty();
    return seen;
  }

  /** The cases in which eFEL gives a number that means nothing, which docs/features.md lists. */
  private static boolean isMeaningless(String name, Map<String, double[]> theirs, Efel.Input in) {
    double[] peaks = theirs.get("peak_time");
    return switch (name) {
      case "ISI_semilog_slope" -> peaks.length == 3;
      case "AP_rise_time", "AP_rise_rate" ->
          Arrays.stream(theirs.get("AP_rise_time")).anyMatch(time -> time < 0);
      case "spike_half_width", "AP1_width" -> peaks.length > 0 && peaks[0] < in.start();
      default -> false;
    };
  }

  private static boolean isSame(double[] ours, double[] theirs) {
    return ours.length == theirs.length
        && IntStream.range(0, ours.length)
            .allMatch(i -> Math.abs(ours[i] - theirs[i]) < 1e-6 * (1 + Math.abs(theirs[i])));
  }
}
