package org.dualcable.mechanisms.internal.check;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualcable.ad.Plain;
import org.dualcable.ad.internal.Slope;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.Surroundings;

/**
 * Kolmogorov's criterion: without a source of energy, the rates around any loop of a kinetic scheme
 * multiply to the same in both directions. The rates are read from the equations' Jacobian, so it
 * does not matter how the scheme was written.
 */
final class DetailedBalance {
  /** Published rates have two or three digits, which leaves a loop up to this far out. */
  private static final double ALLOWED = 1.1;

  /** What is left of a difference of rates, as a share of them, when it should be 0. */
  private static final double ROUNDING = 1e-11;

  private final Conditions conditions;
  private final Dynamics dynamics;
  private final int size;

  private double worst = Math.log(ALLOWED);
  private List<Integer> worstLoop = List.of();
  private double worstVoltage;

  private DetailedBalance(Conditions conditions) {
    this.conditions = conditions;
    dynamics = new Dynamics(conditions.mechanism());
    size = conditions.mechanism().states().size();
  }

  /** The loop that is furthest out of balance between two voltages, as an {@link Audit} says it. */
  static Optional<String> warning(Conditions conditions, double from, double to) {
    DetailedBalance balance = new DetailedBalance(conditions);
    for (int i = 0; balance.size > 2 && i <= 6; i++) {
      balance.inspect(Math.rint(from + (to - from) * i / 6));
    }
    return balance.worstLoop.isEmpty() ? Optional.empty() : Optional.of(balance.describe());
  }

  private void inspect(double voltage) {
    double[][] rates = rates(voltage);
    for (int from = 0; from < size; from++) {
      for (int to = 0; to < size; to++) {
        int first = from;
        int second = to;
        // The shortest way back that does not undo this step closes a loop.
        List<Integer> loop =
            rates[from][to] > 0
                ? path(to, from, (a, b) -> rates[a][b] > 0 && !(a == second && b == first))
                : List.of();
        double imbalance = 0;
        for (int i = 0; i < loop.size(); i++) {
          int next = loop.get((i + 1) % loop.size());
          imbalance += Math.log(rates[loop.get(i)][next] / rates[next][loop.get(i)]);
        }
        if (imbalance > worst * (1 + 1e-9)) {
          worst = imbalance;
          worstLoop = loop;
          worstVoltage = voltage;
        }
      }
    }
  }

  /**
   * By [from][to], per ms. A state is in a scheme if all that leaves it arrives in other states.
   */
  private double[][] rates(double voltage) {
    Surroundings<Plain> around = conditions.at(voltage);
    Surroundings<Slope<Plain>> held = (signal, which) -> Slope.fixed(around.read(signal, which));
    List<Plain> start = dynamics.initial(around, Map.of());
    List<Plain> empty = start.stream().map(any -> Plain.of(0)).toList();
    Map<Integer, Plain> fromNothing = dynamics.rates(around, empty).rates();
    double[][] rates = new double[size][size];
    for (int from = 0; from < size; from++) {
      List<Slope<Plain>> varied = new ArrayList<>(start.stream().map(Slope::fixed).toList());
      varied.set(from, Slope.variable(start.get(from)));
      double[] row = rates[from];
      dynamics.rates(held, varied).rates().forEach((to, rate) -> row[to] = rate.slope().value());
      // NMODL's CONSERVE gives one state whatever the total lacks, which is no flow.
      fromNothing.forEach(
          (to, rate) -> {
            double lost = Arrays.stream(row).sum();
            if (rate.value() > 0 && row[to] != 0 && lost < 0) {
              row[to] = Math.abs(row[to] - lost) > ROUNDING * -lost ? row[to] - lost : 0;
            }
          });
      double leaving = -row[from];
      row[from] = 0;
      boolean isKept = Math.abs(Arrays.stream(row).sum() - leaving) <= 1e-3 * leaving;
      if (!isKept || Arrays.stream(row).anyMatch(rate -> rate < 0)) {
        Arrays.fill(row, 0);
      }
    }
    return rates;
  }

  /** The states from one to another, by the fewest steps; empty if there is no way. */
  private List<Integer> path(int from, int to, BiPredicate<Integer, Integer> isOpen) {
    int[] before = new int[size];
    Arrays.fill(before, -1);
    before[from] = from;
    Deque<Integer> reached = new ArrayDeque<>(List.of(from));
    while (!reached.isEmpty() && before[to] < 0) {
      int state = reached.remove();
      for (int next = 0; next < size; next++) {
        if (before[next] < 0 && isOpen.test(state, next)) {
          before[next] = state;
          reached.add(next);
        }
      }
    }
    Deque<Integer> path = new ArrayDeque<>();
    for (int state = to; before[to] >= 0 && !path.contains(from); state = before[state]) {
      path.addFirst(state);
    }
    return List.copyOf(path);
  }

  private String describe() {
    int first = worstLoop.indexOf(worstLoop.stream().min(Integer::compare).orElseThrow());
    String loop =
        IntStream.rangeClosed(0, worstLoop.size())
            .mapToObj(i -> worstLoop.get((first + i) % worstLoop.size()))
            .map(state -> conditions.mechanism().states().get(state).name())
            .collect(Collectors.joining(" -> "));
    double fold = Math.exp(worst);
    String how =
        Double.isFinite(fold)
            ? "is %s-fold out of detailed balance: its rates multiply to that much more this way round than the other"
                .formatted(
                    fold < 100
                        ? new BigDecimal(fold, new MathContext(2)).toPlainString()
                        : String.format(Locale.ROOT, fold < 1e9 ? "%,.0f" : "%.1e", fold))
            : "breaks detailed balance: it can run only this way round";
    return Audit.at(
        worstVoltage, "the loop %s %s, which takes a source of energy".formatted(loop, how));
  }
}
