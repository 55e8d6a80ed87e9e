package org.dualcable.tuning.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Model;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Spike;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Traces;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits of integrate-and-fire cells, whose voltage never reaches the spike threshold. */
class EventFitTest {
  private static final RunSettings ADAPTIVE = RunSettings.adaptive(200).withSampleInterval(0.2);
  private static final Map<String, Double> WRONG =
      Map.of("gl", 0.02, "level", -46.0, "reset", -66.0);

  private static Model cell(String mechanism) {
    Setup setup =
        Setup.of(mechanism)
            .with("gl", named("gl"))
            .with(mechanism.equals("lif") ? "threshold" : "vt", named("level"))
            .with("reset", named("reset"))
            .with("refractory", Quantity.of(mechanism.equals("lif") ? 2 : 0));
    return Model.builder()
        .parameter("gl", 0.012)
        .parameter("level", -50)
        .parameter("reset", -60)
        .cell(Cell.of(Section.of("soma", 70, 70)).paint(Cell.ALL, setup))
        .place("soma(0.5)", Stimuli.step(20, 150, Quantity.of(mechanism.equals("lif") ? 0.3 : 0.6)))
        .probe("v", "soma(0.5).v")
        .build();
  }

  /** The cell's own voltage, with spikes of 1 ms put in as a real cell would have them. */
  private static Target recording(Model truth) {
    Traces run = Simulator.run(truth, ADAPTIVE);
    double[] times = run.times();
    double[] values = run.values("v").clone();
    for (Spike spike : run.spikes()) {
      for (int i = 0; i < times.length; i++) {
        values[i] = Math.max(values[i], 40 - 200 * Math.abs(times[i] - spike.time()));
      }
    }
    return Target.of("v", times, values);
  }

  private static FitProblem problem(Model model, RunSettings settings, Target target) {
    return FitProblem.of(model, settings, List.of(FitSweep.of("step", target)));
  }

  private static void assertRecovered(FitResult result, double percent) {
    cell("lif")
        .parameters()
        .forEach(
            (name, value) ->
                assertThat(result.values().get(name))
                    .as(name)
                    .isCloseTo(value, withinPercentage(percent)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.025, 0.5})
  void featuresSeeTheEventsButNoShape(double dt) {
    Model model = cell("adex");
    RunSettings settings = dt == 0 ? ADAPTIVE : RunSettings.of(200, dt);
    Target target = Target.ofFeatures("v");
    for (String name : List.of("spike_count", "time_to_last_spike", "AP_height")) {
      target = target.withFeature(name, 1, 1);
    }
    FitProblem problem = problem(model, settings, target);
    Comparison run = Objective.of(problem).compare(problem.start()).get(0);
    List<Spike> events = Simulator.run(model, settings).spikes();
    assertThat(events).hasSizeGreaterThan(3);
    assertThat(run.modelSpikes()).hasSameSizeAs(events);
    assertThat(run.scores().get(0).model()).isEqualTo(events.size());
    assertThat(run.scores().get(1).model() + 20)
        .isCloseTo(events.get(events.size() - 1).time(), within(0.02));
    assertThat(run.scores().get(2).model()).isNaN();
  }

  @ParameterizedTest
  @ValueSource(strings = {"lif", "adex"})
  void slopesHaveTheMotionOfTheJumps(String mechanism) {
    Target data = recording(cell(mechanism).withValues(Map.of("gl", 0.009, "reset", -68.0)));
    List<UnaryOperator<Target>> losses =
        List.of(
            target -> target.withFeature(Feature.SUBTHRESHOLD),
            target -> target.withFeature("steady_state_voltage_stimend", -70, 10),
            target -> target.withFeature("mean_frequency", 1, 10),
            target -> target.withFeature("min_voltage_between_spikes", -80, 10),
            target -> target.withFeature(Target.FIRING));
    for (RunSettings settings :
        List.of(ADAPTIVE.withTolerance(1e-5), RunSettings.of(200, 0.025).withSlidingGrid(true))) {
      for (UnaryOperator<Target> loss : losses) {
        FitProblem problem = problem(cell(mechanism), settings, loss.apply(data));
        Objective objective = Objective.of(problem);
        double[] at = problem.start();
        double[] gradient = objective.gradient(at).partials();
        double[] secants = new double[at.length];
        double[] changes = new double[at.length];
        double size = 0;
        for (int i = 0; i < at.length; i++) {
          // Each secant spans 1% of the leak, and of the voltage's swing.
          double step = i == 0 ? 0.005 * at[i] : 0.05;
          double[] up = at.clone();
          double[] down = at.clone();
          up[i] += step;
          down[i] -= step;
          secants[i] = (objective.loss(up) - objective.loss(down)) / 2;
          changes[i] = gradient[i] * step;
          size = Math.max(size, Math.abs(secants[i]));
        }
        assertThat(size).isPositive();
        assertThat(changes)
            .as("loss %d", losses.indexOf(loss))
            .containsExactly(secants, within(0.05 * size));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lif", "adex"})
  void aRecordingWithSpikesGivesBackTheCell(String mechanism) {
    Target data = recording(cell(mechanism));
    FitResult result =
        Fitter.fit(
            problem(cell(mechanism).withValues(WRONG), ADAPTIVE, data),
            FitOptions.defaults().withMaxSimulations(150).withThreads(1));
    Comparison after = result.after().get(0);
    assertThat(after.modelSpikes()).containsExactly(after.dataSpikes(), within(2.0));
    assertRecovered(result, 10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"lif", "adex"})
  void soDoesItsOwnVoltage(String mechanism) {
    Traces run = Simulator.run(cell(mechanism), ADAPTIVE);
    Target data = Target.of("v", run.times(), run.values("v"));
    FitResult result =
        Fitter.fit(
            problem(cell(mechanism).withValues(WRONG), ADAPTIVE, data),
            FitOptions.defaults().withThreads(1));
    assertRecovered(result, 1);
  }
}
