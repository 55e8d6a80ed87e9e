package org.dualcable.tuning.fit.internal.uncertainty;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.dualcable.tuning.fit.internal.parameters.DerivedBounds;
import org.dualcable.tuning.fit.internal.parameters.ParameterScale;

/** Puts into words what the data leave open. */
final class Findings {
  /** A parameter is named in a combination if it moves by this fraction of the one that leads. */
  private static final double NOTABLE = 0.2;

  /** Below this fraction, it does not take part at all. */
  private static final double NEGLIGIBLE = 1e-3;

  private static final int MAX_NAMED = 5;

  private final Covariance covariance;
  private final List<String> names;

  /** The directions told so far, in order, by their leader, which moves by 1 in each. */
  private final Map<Integer, double[]> told = new LinkedHashMap<>();

  private Findings(Covariance covariance) {
    this.covariance = covariance;
    names = covariance.parameters();
  }

  static List<String> of(Covariance covariance) {
    return new Findings(covariance).all();
  }

  private List<String> all() {
    List<String> sentences = new ArrayList<>();
    for (double[] direction : covariance.flatDirections) {
      sentences.add(describe(withoutTold(direction), "no effect on the fit"));
    }
    for (Eigenpair pair : Eigenpair.of(covariance.matrix)) {
      double[] rest = withoutTold(pair.vector());
      if (pair.value() * Math.min(1, ArrayMath.dot(rest, rest))
          > Covariance.LOOSE * Covariance.LOOSE) {
        sentences.add(describe(rest, "too little effect to show in these data"));
      }
    }
    for (int i = 0; i < names.size(); i++) {
      ParameterScale axis = covariance.axes.get(i);
      double value = covariance.values[i];
      double near = 1e-9 * axis.unitAt(value);
      if (!axis.isFixed() && (value - axis.min() <= near || axis.max() - value <= near)) {
        sentences.add(
            "%s ended on its %s bound: the data may favour a value beyond it."
                .formatted(names.get(i), value - axis.min() <= near ? "lower" : "upper"));
      }
    }
    for (DerivedBounds.Wall wall :
        new DerivedBounds(covariance.problem(), covariance.axes).touched(covariance.values)) {
      sentences.add(wall.name() + " ended on a bound: the data may favour a value beyond it.");
    }
    return List.copyOf(sentences);
  }

  /**
   * The direction with earlier leaders held still, so that each sentence is about a new parameter.
   * What is subtracted has even less effect on the fit.
   */
  private double[] withoutTold(double[] direction) {
    double[] rest = direction.clone();
    told.forEach((leader, earlier) -> ArrayMath.addTo(rest, -rest[leader], earlier));
    return rest;
  }

  private String describe(double[] direction, String effect) {
    List<Integer> ranked =
        IntStream.range(0, direction.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -Math.abs(direction[i])))
            .toList();
    int leader = ranked.get(0);
    double[] relative = Arrays.stream(direction).map(part -> part / direction[leader]).toArray();
    told.put(leader, relative);
    List<String> followers =
        ranked.stream()
            .skip(1)
            .limit(MAX_NAMED - 1)
            .filter(i -> Math.abs(relative[i]) >= NOTABLE)
            .map(i -> change(i, 0.1 * relative[i]))
            .toList();
    if (followers.isEmpty()) {
      boolean alone = ranked.stream().skip(1).allMatch(i -> Math.abs(relative[i]) < NEGLIGIBLE);
      return "%s is not determined: changing it%s has %s."
          .formatted(names.get(leader), alone ? "" : ", with smaller changes to others,", effect);
    }
    return "%s cannot be told apart from other parameters: %s while %s has %s."
        .formatted(names.get(leader), change(leader, 0.1), String.join(" and ", followers), effect);
  }

  private String change(int index, double amount) {
    ParameterScale axis = covariance.axes.get(index);
    double size = Math.abs(amount) * (axis.isLog() ? 100 : axis.size());
    return "%s %s by %s%s"
        .formatted(
            amount > 0 ? "raising" : "lowering",
            names.get(index),
            BigDecimal.valueOf(size).round(new MathContext(2)).stripTrailingZeros().toPlainString(),
            axis.isLog() ? "%" : "");
  }
}
