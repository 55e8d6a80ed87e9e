package org.dualcable.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.dualcable.solver.Quantity.named;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.Dual;
import org.dualcable.mechanisms.Parameter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The catalogue's cells with a threshold and a reset. */
class IntegrateAndFireTest {
  private static final double START = 5;

  /** The parameters are drive, cm, and those of the mechanism whose default is not 0. */
  private static Model cell(String mechanism, double area, double rest, double drive) {
    Model.Builder model = Model.builder().parameter("drive", drive).parameter("cm", 1);
    Setup setup = Setup.of(mechanism);
    for (Parameter parameter : setup.mechanism().parameters()) {
      if (parameter.defaultValue() != 0) {
        model.parameter(parameter.name(), parameter.defaultValue());
        setup = setup.with(parameter.name(), named(parameter.name()));
      }
    }
    double side = Math.sqrt(area / Math.PI);
    Cell cell =
        Cell.of(Section.of("soma", side, side))
            .withCm(named("cm"))
            .withInitialVoltage(Quantity.of(rest))
            .paint(Cell.ALL, setup);
    return model.cell(cell).place("soma(0.5)", Stimuli.step(START, 1e4, named("drive"))).build();
  }

  private static RunSettings settings(double duration) {
    return RunSettings.adaptive(duration).withSampleInterval(duration);
  }

  private static double[] times(Model model, RunSettings settings) {
    return Simulator.run(model, settings.withoutSensitivities()).spikes().stream()
        .mapToDouble(Spike::time)
        .toArray();
  }

  /** The time in ms that v takes from one voltage to another, on its way to a steady one. */
  private static Dual rise(Dual tau, Dual steady, Dual from, Dual to) {
    return tau.mul(steady.sub(from).div(steady.sub(to)).log());
  }

  @Test
  void theLeakyCellMatchesItsClosedForm() {
    Model model = cell("lif", 10_000, -65, 0.2);
    assertThat(model.parameters().keySet())
        .containsExactly("drive", "cm", "gl", "el", "threshold", "reset", "refractory");
    List<Dual> p =
        Dual.variables(model.parameters().values().stream().mapToDouble(x -> x).toArray());
    Dual tau = p.get(1).mul(0.1).div(p.get(2));
    Dual steady = p.get(3).add(p.get(0).div(p.get(2)));
    Dual atStart = p.get(3).add(p.get(3).subFrom(-65).mul(tau.divInto(-START).exp()));
    Dual expected = rise(tau, steady, atStart, p.get(4)).add(START);

    List<Spike> spikes = Simulator.run(model, settings(100).withTolerance(1e-7)).spikes();
    assertThat(spikes).hasSize(6);
    for (Spike spike : spikes) {
      assertThat(spike.time()).isCloseTo(expected.value(), within(1e-3));
      for (int i = 0; i < p.size(); i++) {
        double slope = expected.partial(i);
        assertThat(spike.sensitivities()[i])
            .isCloseTo(slope, within(1e-3 * Math.abs(slope) + 1e-6));
      }
      expected = expected.add(p.get(6)).add(rise(tau, steady, p.get(5), p.get(4)));
    }
  }

  @ParameterizedTest
  @CsvSource({"adex, 28100, -70.6, 1, 20, 0.025", "izhikevich, 100000, -70, 10, 30, 0.25"})
  void anUpstrokeThatOutrunsAFixedStepStillReachesItsPeak(
      String mechanism, double area, double rest, double drive, double peak, double dt) {
    Model model = cell(mechanism, area, rest, drive).withValues(Map.of("peak", peak));
    double[] expected = times(model, settings(200));
    assertThat(expected).hasSizeGreaterThan(4);
    double[] found = times(model, RunSettings.of(200, dt));
    assertThat(found).hasSameSizeAs(expected);
    // A first-order step lags each upstroke by a few steps.
    for (int k = 1; k < found.length; k++) {
      assertThat(found[k] - found[k - 1]).isCloseTo(expected[k] - expected[k - 1], within(8 * dt));
    }
  }

  /** The times are SciPy's: DOP853 at a tolerance of 1e-12, restarted at each threshold. */
  @ParameterizedTest
  @CsvSource({"adex, 28100, -70.6, 1, 8, 172.5937", "izhikevich, 100000, -70, 10, 5, 160.1169"})
  void spikeTimesMatchAnotherIntegratorAndTheirSlopesMatchChangesOfOnePercent(
      String mechanism, double area, double rest, double drive, int count, double last) {
    Model model = cell(mechanism, area, rest, drive);
    double[] byDefault = times(model, settings(200));
    assertThat(byDefault).hasSize(count);
    assertThat(byDefault[count - 1]).isCloseTo(last, within(0.003 * last));

    List<Spike> spikes = Simulator.run(model, settings(200).withTolerance(1e-5)).spikes();
    RunSettings converged = settings(260).withTolerance(1e-7);
    List<String> names = List.copyOf(model.parameters().keySet());
    for (int p = 0; p < names.size(); p++) {
      double value = model.value(names.get(p));
      double[] above = times(model.withValues(Map.of(names.get(p), 1.005 * value)), converged);
      double[] below = times(model.withValues(Map.of(names.get(p), 0.995 * value)), converged);
      double[] expected = new double[count];
      Arrays.setAll(expected, k -> (above[k] - below[k]) / (0.01 * value));
      int column = p;
      double size = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
      assertThat(spikes.stream().mapToDouble(spike -> spike.sensitivities()[column]).toArray())
          .as(names.get(p))
          .containsExactly(expected, within(0.01 * size));
    }
  }
}
