package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;

/** Compares sensitivities with what small changes of the parameters do to a converged model. */
final class Secants {
  private Secants() {}

  /** The RMS difference, relative to the expected column's RMS. */
  static double error(double[] actual, double[] expected) {
    assertThat(actual).hasSameSizeAs(expected);
    double difference = 0;
    double size = Double.MIN_NORMAL;
    for (int i = 0; i < actual.length; i++) {
      difference += Math.pow(actual[i] - expected[i], 2);
      size += Math.pow(expected[i], 2);
    }
    return Math.sqrt(difference / size);
  }

  /** The central difference of a result, over a share of a parameter. */
  static double[] of(
      Model model,
      RunSettings settings,
      String parameter,
      double share,
      Function<Traces, double[]> result) {
    double value = model.value(parameter);
    RunSettings plain = settings.withoutSensitivities();
    double[] up =
        result.apply(
            Simulator.run(model.withValues(Map.of(parameter, value * (1 + share))), plain));
    double[] down =
        result.apply(
            Simulator.run(model.withValues(Map.of(parameter, value * (1 - share))), plain));
    assertThat(up).as("a change of " + parameter).hasSameSizeAs(down);
    Arrays.setAll(up, i -> (up[i] - down[i]) / (2 * share * value));
    return up;
  }

  static RunSettings converged(RunSettings settings) {
    return settings.withAdaptiveSteps().withTolerance(1e-7);
  }

  /** Every trace's sensitivities are within a relative RMS error of the converged model's. */
  static void assertTraces(Model model, RunSettings settings, double limit) {
    Traces traces = Simulator.run(model, settings);
    for (String parameter : traces.parameters()) {
      int samples = traces.times().length;
      double[] all =
          of(
              model,
              converged(settings),
              parameter,
              1e-4,
              run ->
                  run.probes().stream()
                      .flatMapToDouble(probe -> Arrays.stream(run.values(probe)))
                      .toArray());
      assertThat(Models.largest(all)).as("an effect of " + parameter).isPositive();
      for (int i = 0; i < traces.probes().size(); i++) {
        String probe = traces.probes().get(i);
        double[] expected = Arrays.copyOfRange(all, i * samples, (i + 1) * samples);
        double resolved =
            1e-3 * Models.largest(traces.values(probe)) / Math.abs(model.value(parameter));
        double[] actual = traces.sensitivities(probe, parameter);
        if (Models.largest(expected) > resolved) {
          assertThat(error(actual, expected)).as("d(%s)/d(%s)", probe, parameter).isLessThan(limit);
        } else {
          assertThat(Models.largest(actual))
              .as("d(%s)/d(%s)", probe, parameter)
              .isLessThan(2 * resolved);
        }
      }
    }
  }

  /** The same for the times of the spikes, against a change of 1% in the reference's run. */
  static void assertSpikes(Model model, RunSettings settings, RunSettings reference, double limit) {
    Traces traces = Simulator.run(model, settings);
    assertThat(traces.spikes()).isNotEmpty();
    for (String parameter : traces.parameters()) {
      double[] expected = of(model, reference, parameter, 0.005, Secants::spikeTimes);
      assertThat(error(spikeSensitivities(traces, parameter), expected))
          .as("d(spikes)/d(%s)", parameter)
          .isLessThan(limit);
    }
  }

  static double[] spikeTimes(Traces traces) {
    return traces.spikes().stream().mapToDouble(Spike::time).toArray();
  }

  static double[] spikeSensitivities(Traces traces, String parameter) {
    int lane = traces.parameters().indexOf(parameter);
    return traces.spikes().stream().mapToDouble(spike -> spike.sensitivities()[lane]).toArray();
  }
}
