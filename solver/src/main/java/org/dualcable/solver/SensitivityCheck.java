package org.dualcable.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Compares each of a model's sensitivities with central finite differences and with the other back
 * ends.
 *
 * <p>An error is the largest difference over time, relative to the column's largest size. A column
 * counts as no smaller than a millionth of its probe over its parameter, since differences of the
 * probe cannot resolve less. No one step size suits all parameters, so several are tried and the
 * best counts: a wrong derivative matches at none.
 */
public final class SensitivityCheck {

  /** The relative error that {@link #passes} allows. */
  public static final double TOLERANCE = 1e-5;

  /** Steps as fractions of the parameter, in the order in which they are tried. */
  private static final double[] STEPS = {1e-5, 1e-6, 1e-4, 1e-7, 1e-3, 1e-8, 1e-2, 1e-9};

  private static final double RESOLUTION = 1e-6;

  /** What a slow back end may spend, in the units of {@link Simulation#workPerStep}. */
  private static final double BACKEND_WORK = 2e9;

  private static final int MOST_SAMPLES = 20_000;

  private final List<Row> rows;
  private final double backendDuration;

  private SensitivityCheck(List<Row> rows, double backendDuration) {
    this.rows = List.copyOf(rows);
    this.backendDuration = backendDuration;
  }

  /** One for each probe and parameter. */
  public List<Row> rows() {
    return rows;
  }

  /** The time, ms, over which back ends were compared; the slow ones run only for some seconds. */
  public double backendDuration() {
    return backendDuration;
  }

  @Override
  public String toString() {
    return rows.toString();
  }

  /** One sensitivity's result. */
  public static final class Row {
    private final String probe;
    private final String parameter;
    private final double size;
    private final double step;
    private final double error;
    private final Map<Backend, Double> backendErrors;

    private Row(
        String probe,
        String parameter,
        double size,
        double step,
        double error,
        Map<Backend, Double> backendErrors) {
      this.probe = probe;
      this.parameter = parameter;
      this.size = size;
      this.step = step;
      this.error = error;
      this.backendErrors = backendErrors;
    }

    /** The probe's name. */
    public String probe() {
      return probe;
    }

    /** The parameter's name. */
    public String parameter() {
      return parameter;
    }

    /** The sensitivity's largest magnitude. */
    public double size() {
      return size;
    }

    /** The best finite-difference step, in the parameter's unit. */
    public double step() {
      return step;
    }

    /** The error against finite differences at that step. */
    public double error() {
      return error;
    }

    /** The error against each other back end. */
    public Map<Backend, Double> backendErrors() {
      return backendErrors;
    }

    @Override
    public String toString() {
      return "d(%s)/d(%s): error %s, by back end %s"
          .formatted(probe, parameter, error, backendErrors);
    }

    /** Whether every error is within {@link #TOLERANCE}. */
    public boolean passes() {
      return error <= TOLERANCE && backendErrors.values().stream().allMatch(e -> e <= TOLERANCE);
    }
  }

  /** Whether every row passes. */
  public boolean passes() {
    return rows.stream().allMatch(Row::passes);
  }

  /** Checks the settings' back end. Forgetting and local mode are off, since they are not exact. */
  public static SensitivityCheck of(Model model, RunSettings given) {
    RunSettings settings =
        given
            .withForgetting(0, Set.of())
            .withLocalSensitivities(false)
            .withSampleInterval(Math.max(given.sampleInterval(), given.duration() / MOST_SAMPLES));
    Traces exact = Simulator.run(model, settings);
    double slowStep = Simulation.start(model, settings.withBackend(Backend.DUAL)).workPerStep();
    double shortDuration =
        Math.min(settings.duration(), settings.dt() * Math.ceil(BACKEND_WORK / slowStep));
    RunSettings brief =
        settings
            .withDuration(shortDuration)
            .withSampleInterval(Math.min(settings.sampleInterval(), shortDuration / 10));
    Map<Backend, Traces> byBackend = new EnumMap<>(Backend.class);
    for (Backend backend : Backend.values()) {
      byBackend.put(backend, Simulator.run(model, brief.withBackend(backend)));
    }
    Traces own = Objects.requireNonNull(byBackend.remove(settings.backend()));
    Simulation plain = Simulation.start(model, settings.withoutSensitivities());
    List<Row> rows = new ArrayList<>();
    for (String parameter : exact.parameters()) {
      for (Row row : againstDifferences(plain.copy(), exact, parameter)) {
        Map<Backend, Double> errors = new EnumMap<>(Backend.class);
        double scale = scale(own, row.probe, parameter, model);
        double[] column = own.sensitivities(row.probe, parameter);
        byBackend.forEach(
            (backend, other) ->
                errors.put(
                    backend, distance(column, other.sensitivities(row.probe, parameter)) / scale));
        rows.add(
            new Row(
                row.probe,
                parameter,
                row.size,
                row.step,
                row.error,
                Collections.unmodifiableMap(errors)));
      }
    }
    return new SensitivityCheck(rows, shortDuration);
  }

  private static List<Row> againstDifferences(Simulation plain, Traces exact, String parameter) {
    Model model = plain.model();
    List<Row> best = new ArrayList<>();
    for (String probe : exact.probes()) {
      double size = largest(exact.sensitivities(probe, parameter));
      best.add(new Row(probe, parameter, size, Double.NaN, Double.POSITIVE_INFINITY, Map.of()));
    }
    for (double fraction : STEPS) {
      double step = fraction * magnitude(model, parameter);
      double[][] slopes = differences(plain, exact, parameter, step);
      for (int i = 0; i < slopes.length; i++) {
        Row row = best.get(i);
        double error =
            distance(slopes[i], exact.sensitivities(row.probe, parameter))
                / scale(exact, row.probe, parameter, model);
        if (error < row.error) {
          best.set(i, new Row(row.probe, parameter, row.size, step, error, Map.of()));
        }
      }
      if (best.stream().allMatch(row -> row.error <= TOLERANCE / 10)) {
        break;
      }
    }
    return best;
  }

  /** Central differences by probe; one-sided, to the same order, at the edge of what is allowed. */
  private static double[][] differences(
      Simulation plain, Traces exact, String parameter, double step) {
    double[][] stencils = {{-1, -0.5, 1, 0.5}, {0, -1.5, 1, 2, 2, -0.5}, {0, 1.5, -1, -2, -2, 0.5}};
    double[] times = exact.times();
    Sampler sampler = new Sampler(plain, exact.probes().stream().map(plain::probe).toList());
    for (double[] offsetsAndWeights : stencils) {
      double[][] slopes = new double[exact.probes().size()][times.length];
      try {
        for (int point = 0; point < offsetsAndWeights.length; point += 2) {
          plain.set(parameter, plain.model().value(parameter) + offsetsAndWeights[point] * step);
          plain.restart();
          for (int sample = 0; sample < times.length; sample++) {
            sampler.sampleAt(times[sample]);
            for (int probe = 0; probe < slopes.length; probe++) {
              slopes[probe][sample] += offsetsAndWeights[point + 1] * sampler.value(probe);
            }
          }
        }
      } catch (ModelException | DivergenceException outOfRange) {
        continue;
      }
      for (double[] column : slopes) {
        Arrays.setAll(column, sample -> column[sample] / step);
      }
      return slopes;
    }
    return new double[0][];
  }

  private static double scale(Traces traces, String probe, String parameter, Model model) {
    double floor = RESOLUTION * largest(traces.values(probe)) / magnitude(model, parameter);
    return Math.max(
        Double.MIN_NORMAL, Math.max(floor, largest(traces.sensitivities(probe, parameter))));
  }

  private static double magnitude(Model model, String parameter) {
    return model.value(parameter) == 0 ? 1 : Math.abs(model.value(parameter));
  }

  private static double largest(double[] column) {
    return distance(column, new double[column.length]);
  }

  private static double distance(double[] a, double[] b) {
    double largest = 0;
    for (int i = 0; i < a.length; i++) {
      largest = Math.max(largest, Math.abs(a[i] - b[i]));
    }
    return largest;
  }
}
