package org.dualcable.tuning.fit.internal.parameters;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.dualcable.ad.Dual;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.tuning.fit.Derived;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.internal.math.ArrayMath;

/** The walls that the bounds of derived values put among the parameters, in the axes' units. */
public final class DerivedBounds {
  /** Values are put this far inside a wall, so that rounding leaves them there. */
  private static final double INSIDE = 1e-11;

  /** Values this near to a wall touch it. */
  private static final double TOUCHING = 1e-6;

  private static final int MOST_MOVES = 200;

  /**
   * One bound, near some values.
   *
   * @param excess how far the derived value is beyond it, or negative within it
   * @param normal the slopes of the excess
   * @param way the normal, but for parameters that their own bounds hold still
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and the arrays are never changed.
  public record Wall(String name, double excess, double[] normal, double[] way) {
    /** The distance to it, to first order. */
    public double gap() {
      return -excess / ArrayMath.norm(normal);
    }
  }

  private final FitProblem problem;
  private final List<ParameterScale> axes;

  public DerivedBounds(FitProblem problem, List<ParameterScale> axes) {
    this.problem = problem;
    this.axes = axes;
  }

  public static boolean exist(FitProblem problem) {
    return problem.derived().stream()
        .anyMatch(
            each -> Double.isFinite(each.bounds().min()) || Double.isFinite(each.bounds().max()));
  }

  /** A quantity of the problem's names, with its slopes by the parameters. */
  public static Dual evaluate(FitProblem problem, Quantity quantity, double[] values) {
    List<String> names = problem.parameters();
    Dual zero = Dual.zero(values.length);
    return quantity.evaluate(
        zero,
        name -> {
          int index = names.indexOf(name);
          if (index < 0) {
            return zero.constant(problem.model().value(name));
          }
          double[] slopes = new double[values.length];
          slopes[index] = 1;
          return zero.with(values[index], slopes);
        });
  }

  /** The values that the model ran at when an optimiser asked for these. */
  public static Map<String, Double> inside(FitProblem problem, Map<String, Double> asked) {
    if (!exist(problem)) {
      return asked;
    }
    double[] values = problem.parameters().stream().mapToDouble(asked::get).toArray();
    double[] inside =
        new DerivedBounds(problem, ParameterScale.of(problem)).nearestInside(values).orElse(values);
    Map<String, Double> named = new LinkedHashMap<>();
    problem.parameters().forEach(name -> named.put(name, inside[named.size()]));
    return named;
  }

  /** Whether every derived value is within its bounds. */
  public boolean hold(double[] values) {
    return problem.derived().stream()
        .allMatch(
            each -> {
              double value = evaluate(problem, each.value(), values).value();
              return !(value < each.bounds().min() || value > each.bounds().max());
            });
  }

  /** The values themselves if the bounds hold, or else those on the walls nearest to them. */
  public Optional<double[]> nearestInside(double[] values) {
    return nearestInside(values, values);
  }

  /** The same for values beside others, whose own bounds hold the same parameters still. */
  public Optional<double[]> nearestInside(double[] values, double[] beside) {
    if (hold(values)) {
      return Optional.of(values);
    }
    double[] moved = values;
    int target = -1;
    for (int move = 0; move < MOST_MOVES; move++) {
      List<Wall> walls = walls(moved, beside);
      // Newton's method on one wall until the values lie on it, and then on the furthest other.
      if (target < 0 || Math.abs(walls.get(target).excess + INSIDE) < INSIDE / 2) {
        if (hold(moved)) {
          return Optional.of(moved);
        }
        target = walls.indexOf(Collections.max(walls, Comparator.comparingDouble(Wall::excess)));
      }
      Wall wall = walls.get(target);
      double length = (wall.excess + INSIDE) / ArrayMath.dot(wall.normal, wall.way);
      if (!Double.isFinite(length)) {
        break;
      }
      moved = moved.clone();
      for (int i = 0; i < moved.length; i++) {
        ParameterScale axis = axes.get(i);
        moved[i] =
            wall.way[i] == 0
                ? moved[i]
                : axis.value(axis.coordinate(moved[i]) - length * wall.way[i]);
      }
    }
    return Optional.of(moved).filter(this::hold);
  }

  /** The same, or a {@link ModelException} that names a bound which cannot be kept. */
  public double[] inside(double[] values) {
    return nearestInside(values)
        .orElseThrow(
            () -> {
              Derived broken =
                  problem.derived().stream()
                      .filter(
                          each ->
                              walls(values, values).stream()
                                  .anyMatch(
                                      wall -> !(wall.excess <= 0) && wall.name.equals(each.name())))
                      .findFirst()
                      .orElse(problem.derived().get(0));
              return new ModelException(
                  broken,
                  "no values were found that keep %s within its bounds, and the parameters within theirs"
                      .formatted(broken.name()));
            });
  }

  /** The walls that values touch. */
  public List<Wall> touched(double[] values) {
    return walls(values, values).stream().filter(wall -> wall.gap() < TOUCHING).toList();
  }

  /** The walls that lie within a distance of some values, but do not touch them. */
  public List<Wall> ahead(double[] values, double distance) {
    return walls(values, values).stream()
        .filter(wall -> wall.gap() >= TOUCHING && wall.gap() < distance)
        .toList();
  }

  private List<Wall> walls(double[] values, double[] asked) {
    List<Wall> walls = new ArrayList<>();
    for (Derived each : problem.derived()) {
      Dual value = evaluate(problem, each.value(), values);
      for (int side : new int[] {-1, 1}) {
        double bound = side < 0 ? each.bounds().min() : each.bounds().max();
        if (Double.isFinite(bound)) {
          // A rate's logarithm is nearly linear in the axes, however many decades it is off.
          Dual excess =
              value.value() * bound > 0
                  ? value.div(bound).log().mul(Math.signum(bound))
                  : value.sub(bound);
          walls.add(wall(each.name(), excess.mul(side), values, asked));
        }
      }
    }
    return walls;
  }

  private Wall wall(String name, Dual excess, double[] values, double[] asked) {
    double[] normal = excess.partials();
    double[] free = new double[values.length];
    double[] inwards = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      ParameterScale axis = axes.get(i);
      normal[i] *= axis.unitAt(values[i]);
      boolean isFree =
          Math.min(values[i], asked[i]) > axis.min() && Math.max(values[i], asked[i]) < axis.max();
      free[i] = isFree ? normal[i] : 0;
      inwards[i] =
          (normal[i] > 0 ? values[i] > axis.min() : values[i] < axis.max()) ? normal[i] : 0;
    }
    return new Wall(name, excess.value(), normal, ArrayMath.norm(free) > 0 ? free : inwards);
  }
}
