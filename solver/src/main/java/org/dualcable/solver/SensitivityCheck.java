package org.dualcable.solver;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.dualcable.solver.internal.check.BackendComparison;
import org.dualcable.solver.internal.check.ConvergedComparison;
import org.dualcable.solver.internal.check.ExactComparison;
import org.dualcable.solver.internal.check.HiddenJumps;
import org.dualcable.solver.internal.check.Verdict;
import org.dualcable.solver.internal.error.FixedStepWarning;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.solver.internal.run.TimeShiftTest;

/**
 * Checks a model's mechanisms, and compares each of its sensitivities with central finite
 * differences and with the other back ends.
 *
 * <p>On fixed steps the differences are tiny ones of the same steps, and must agree to {@link
 * #TOLERANCE}. That proves the arithmetic; {@link #warnings()} says if the steps are too long for
 * the derivative to be the model's. On adaptive steps and on the sliding grid the differences are
 * those of runs at a far tighter tolerance, of spike times as well as traces, and must agree to 5%.
 */
public final class SensitivityCheck {
  /** The relative error that {@link #passes} allows on fixed steps. */
  public static final double TOLERANCE = 1e-5;

  private static final double CONVERGED_TOLERANCE = 0.05;

  private static final int MOST_SAMPLES = 20_000;

  private final List<Row> rows = new ArrayList<>();
  private final Set<String> faults = new LinkedHashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final double tolerance;
  private double duration;
  private double backendDuration;

  /** It takes further runs, so it waits until it is asked for. */
  private Supplier<Optional<String>> stepWarning = Optional::empty;

  private SensitivityCheck(Model model, RunSettings settings) {
    tolerance = settings.slidingGrid() ? CONVERGED_TOLERANCE : TOLERANCE;
    ModelFacts facts = new ModelFacts(model);
    facts.audit(faults, warnings);
    try {
      compare(facts, settings);
    } catch (DivergenceException consequence) {
      if (faults.isEmpty()) {
        throw consequence;
      }
    }
    if (!rows.isEmpty() && rows.stream().allMatch(row -> row.size() == 0)) {
      warnings.add(
          "every sensitivity is 0, so the check shows nothing: no probe responds to any parameter");
    }
  }

  /** Checks the settings' back end. Forgetting and local mode are off, since they are not exact. */
  public static SensitivityCheck of(Model model, RunSettings given) {
    return new SensitivityCheck(
        model,
        given
            .withForgetting(0, Set.of())
            .withLocalSensitivities(false)
            .withSampleInterval(Math.max(given.sampleInterval(), given.duration() / MOST_SAMPLES)));
  }

  private void compare(ModelFacts facts, RunSettings settings) {
    List<Verdict> verdicts;
    if (settings.slidingGrid()) {
      ConvergedComparison converged = new ConvergedComparison(facts, settings);
      verdicts = converged.verdicts;
      converged.run.error().ifPresent(estimate -> warnings.addAll(estimate.warnings()));
      if (verdicts.stream().anyMatch(verdict -> !(verdict.error() <= tolerance))) {
        warnings.add(converged.advice(facts));
      }
      duration = settings.duration();
    } else {
      ExactComparison exact = new ExactComparison(facts, settings, TOLERANCE);
      verdicts = exact.verdicts;
      duration = exact.settings.duration();
      HiddenJumps.fault(facts, exact).ifPresent(faults::add);
      stepWarning = () -> stepWarning(facts, exact, settings);
    }
    int count = (int) verdicts.stream().map(Verdict::parameter).distinct().count();
    BackendComparison backends = new BackendComparison(facts, settings, count);
    backendDuration = backends.duration;
    for (Verdict verdict : verdicts) {
      rows.add(new Row(verdict, backends.errors(verdict.probe(), verdict.parameter()), tolerance));
    }
  }

  private static Optional<String> stepWarning(
      ModelFacts facts, ExactComparison exact, RunSettings settings) {
    boolean hasConverged = facts.fixedStepReasons.isEmpty();
    Optional<String> found =
        hasConverged
            ? FixedStepWarning.againstConverged(facts, exact.run, exact.settings)
            : Optional.empty();
    boolean sawAll = hasConverged && exact.settings.duration() == settings.duration();
    return sawAll
        ? found
        : found.or(() -> TimeShiftTest.warning(facts.model, settings, exact.allSpikes()));
  }

  /**
   * One for each probe and parameter. Against the converged model, a run that spikes has one more
   * for each parameter, whose probe is {@code spike times}.
   */
  public List<Row> rows() {
    return List.copyOf(rows);
  }

  /** What is wrong apart from the rows, such as a state with no equation. Each fails the check. */
  public List<String> faults() {
    return List.copyOf(faults);
  }

  /** What may be wrong: a doubtful unit, or fixed steps whose derivative is not the model's. */
  public synchronized List<String> warnings() {
    stepWarning.get().ifPresent(warnings::add);
    stepWarning = Optional::empty;
    return List.copyOf(warnings);
  }

  /** The relative error that a row may have. */
  public double tolerance() {
    return tolerance;
  }

  /** The time, ms, that was checked. On fixed steps a large model stops after its third spike. */
  public double duration() {
    return duration;
  }

  /** The time, ms, over which back ends were compared; the slow ones run only for some seconds. */
  public double backendDuration() {
    return backendDuration;
  }

  @Override
  public String toString() {
    return faults.isEmpty() ? rows.toString() : faults + " " + rows;
  }

  /** One sensitivity's result. */
  public static final class Row {
    private final Verdict verdict;
    private final Map<Backend, Double> backendErrors;
    private final double tolerance;

    private Row(Verdict verdict, Map<Backend, Double> backendErrors, double tolerance) {
      this.verdict = verdict;
      this.backendErrors = backendErrors;
      this.tolerance = tolerance;
    }

    /** The probe's name. */
    public String probe() {
      return verdict.probe();
    }

    /** The parameter's name. */
    public String parameter() {
      return verdict.parameter();
    }

    /** The sensitivity's largest magnitude. */
    public double size() {
      return verdict.size();
    }

    /** The best finite-difference step, in the parameter's unit. */
    public double step() {
      return verdict.step();
    }

    /** The error against finite differences at that step. */
    public double error() {
      return verdict.error();
    }

    /** The error against each other back end. */
    public Map<Backend, Double> backendErrors() {
      return backendErrors;
    }

    @Override
    public String toString() {
      return "d(%s)/d(%s): error %s, by back end %s"
          .formatted(probe(), parameter(), error(), backendErrors);
    }

    /** Whether every error is within the check's {@link SensitivityCheck#tolerance()}. */
    public boolean passes() {
      return error() <= tolerance && backendErrors.values().stream().allMatch(e -> e <= tolerance);
    }
  }

  /** Whether there is no fault, and every row passes. */
  public boolean passes() {
    return faults.isEmpty() && rows.stream().allMatch(Row::passes);
  }
}
