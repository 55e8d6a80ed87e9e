package org.dualcable.solver.internal.check;

import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.dualcable.solver.Backend;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Simulation;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.Traces;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.error.RunDerivative;

/** A run's sensitivities on each back end, over as much of it as the slow ones do in seconds. */
public final class BackendComparison {
  /** For each slow back end, by a count that is a third to a half of what a real cell takes. */
  private static final double SECONDS = 0.375;

  /** Fewer steps than this stay near the start, where a few test every equation as well as many. */
  private static final long TO_GET_ANYWHERE = 200;

  private static final long FEW = 4;

  /** In ms. */
  public final double duration;

  private final ModelFacts facts;
  private final Traces own;
  private final Map<Backend, Traces> others = new EnumMap<>(Backend.class);

  public BackendComparison(ModelFacts facts, RunSettings settings, int sensitivities) {
    this.facts = facts;
    double perStep = facts.secondsPerStep(settings.withBackend(Backend.DUAL), sensitivities);
    long steps = (long) Math.ceil(SECONDS / perStep);
    RunSettings brief =
        shortened(facts, settings, steps < TO_GET_ANYWHERE ? Math.min(steps, FEW) : steps);
    duration = brief.duration();
    brief = brief.withSampleInterval(Math.min(settings.sampleInterval(), duration / 10));
    for (Backend backend : Backend.values()) {
      others.put(backend, Simulator.run(facts.model, brief.withBackend(backend)));
    }
    own = Objects.requireNonNull(others.remove(settings.backend()));
  }

  /** The settings of a run that ends after so many steps, with no settling if that takes more. */
  public static RunSettings shortened(ModelFacts facts, RunSettings given, long steps) {
    boolean settlesSoon = given.settling() / given.dt() < steps;
    RunSettings settings = settlesSoon ? given : given.withSettling(0);
    if (!settings.isAdaptive()) {
      return settings.withDuration(Math.min(settings.duration(), settings.dt() * (double) steps));
    }
    Simulation plain =
        Simulation.start(
            facts.model, settings.withBackend(Backend.COMPILED).withoutSensitivities());
    for (long step = 0; step < steps && plain.time() < settings.duration(); step++) {
      plain.step();
    }
    return settings.withDuration(Math.min(settings.duration(), plain.time()));
  }

  /** The largest difference from each other back end, relative to the column's largest size. */
  public Map<Backend, Double> errors(String probe, String parameter) {
    boolean isTrace = own.probes().contains(probe);
    double[] column = column(own, probe, parameter);
    double scale =
        isTrace
            ? ExactComparison.scale(facts.model, own, probe, parameter)
            : Math.max(
                RunDerivative.largest(column),
                1e-6 / RunDerivative.magnitude(facts.model, parameter));
    Map<Backend, Double> errors = new EnumMap<>(Backend.class);
    others.forEach(
        (backend, other) -> {
          double[] theirs = Arrays.copyOf(column(other, probe, parameter), column.length);
          errors.put(backend, RunDerivative.distance(column, theirs) / scale);
        });
    return Collections.unmodifiableMap(errors);
  }

  private static double[] column(Traces run, String probe, String parameter) {
    return run.probes().contains(probe)
        ? run.sensitivities(probe, parameter)
        : RunDerivative.of(run, Map.of(parameter, 1.0)).spikes;
  }
}
