package org.dualcable.mechanisms.internal.check;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.dualcable.ad.Dual;
import org.dualcable.ad.Plain;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Phase;
import org.dualcable.mechanisms.internal.Signal;
import org.dualcable.mechanisms.internal.StatedRules;
import org.dualcable.mechanisms.internal.Surroundings;

/**
 * Whether {@code define} is a function of what it reads alone. The compiled back end calls it once
 * and replays the record, so anything else would be frozen at that call without a word.
 */
final class Purity {
  private static final double[] VOLTAGES = {-52.3, 11.7, -88.1};

  /** A draw that is compared with a threshold may come out the same many times. */
  private static final int REPEATS = 100;

  private final Conditions conditions;
  private final Mechanism mechanism;

  Purity(Conditions conditions) {
    this.conditions = conditions;
    mechanism = conditions.mechanism();
  }

  /** The first sign that it keeps state, draws numbers or looks inside its numbers. */
  Optional<String> fault() {
    List<Map<String, Double>> first = new ArrayList<>();
    for (int call = 0; call < REPEATS; call++) {
      double voltage = VOLTAGES[call % VOLTAGES.length];
      try {
        first.add(onPlain(voltage));
        Map<String, Double> wanted = first.get(call % VOLTAGES.length);
        Optional<String> fault =
            difference(wanted, first.get(call), 0)
                .map(
                    found ->
                        found
                            + " from the same inputs; define keeps state or draws numbers"
                            + ", where it should declare a state or a noise");
        if (fault.isPresent()) {
          return Optional.of(Audit.at(voltage, fault.get()));
        }
      } catch (ClassCastException cast) {
        return Optional.of(casts(voltage));
      }
    }
    for (int i = 0; i < VOLTAGES.length; i++) {
      double voltage = VOLTAGES[i];
      try {
        Map<String, Double> wanted = first.get(i);
        Optional<String> fault =
            difference(wanted, onDual(voltage), 0)
                .or(() -> difference(wanted, recorded(voltage), 1e-9));
        if (fault.isPresent()) {
          return Optional.of(
              Audit.at(
                  voltage,
                  fault.get() + " on another number type; define casts or inspects its T"));
        }
      } catch (ClassCastException | NumberFormatException cast) {
        return Optional.of(casts(voltage));
      }
    }
    return Optional.empty();
  }

  /** The fields that one more call changes, after a first that may have filled a cache. */
  List<String> changedFields() {
    onPlain(VOLTAGES[0]);
    Map<String, Object> before = fields();
    onPlain(VOLTAGES[1]);
    Map<String, Object> after = fields();
    return before.keySet().stream()
        .filter(name -> !Objects.equals(before.get(name), after.get(name)))
        .toList();
  }

  private static String casts(double voltage) {
    return Audit.at(
        voltage,
        "define casts its T, reads its value or keeps one in a field; it runs on numbers of"
            + " several types, so use the methods of Real alone, and choose with select");
  }

  private Map<String, Double> onPlain(double voltage) {
    return onNumbers(voltage, Plain::of, Plain::value);
  }

  private Map<String, Double> onDual(double voltage) {
    return onNumbers(voltage, Dual.zero(1)::constant, Dual::value);
  }

  private <T extends Real<T>> Map<String, Double> onNumbers(
      double voltage, DoubleFunction<T> number, ToDoubleFunction<T> value) {
    Surroundings<Plain> around = conditions.at(voltage);
    Map<String, Double> values = new LinkedHashMap<>();
    results((signal, which) -> number.apply(around.read(signal, which).value()))
        .forEach((name, result) -> values.put(name, value.applyAsDouble(result)));
    return values;
  }

  private Map<String, Double> recorded(double voltage) {
    Map<String, Expr> results =
        results((signal, which) -> Expr.variable(conditions.at(voltage).read(signal, which)));
    List<Plain> replayed = new Tape(results.values()).evaluate(Plain.of(0), key -> (Plain) key);
    Map<String, Double> values = new LinkedHashMap<>();
    results.keySet().forEach(name -> values.put(name, replayed.get(values.size()).value()));
    return values;
  }

  private <T extends Real<T>> Map<String, T> results(Surroundings<T> around) {
    List<T> states = new ArrayList<>();
    for (int i = 0; i < mechanism.states().size(); i++) {
      states.add(around.read(Signal.DT).mul(17 + 0.1 * i));
    }
    Map<String, T> results = new LinkedHashMap<>();
    for (Phase phase : List.of(Phase.ADVANCE, Phase.INITIAL, Phase.RECEIVE)) {
      Evaluation<T> stated = Evaluation.of(mechanism, phase, around, states);
      if (phase == Phase.ADVANCE) {
        name(stated.rates(), "the rate of ", results);
        name(new StatedRules<>(stated).nextValues(), "the next ", results);
        results.put("the current", stated.total());
      }
      name(
          stated.assignments(),
          phase == Phase.INITIAL ? "the initial " : "after a spike, ",
          results);
    }
    return results;
  }

  private <T> void name(Map<Integer, T> byState, String prefix, Map<String, T> results) {
    byState.forEach((state, value) -> results.put(prefix + mechanism.states().get(state), value));
  }

  private static Optional<String> difference(
      Map<String, Double> one, Map<String, Double> other, double tolerance) {
    for (Map.Entry<String, Double> entry : one.entrySet()) {
      double a = entry.getValue();
      double b = other.getOrDefault(entry.getKey(), Double.POSITIVE_INFINITY);
      if (Math.abs(a - b) > tolerance * Math.abs(a)) {
        return Optional.of("%s is first %s and then %s".formatted(entry.getKey(), a, b));
      }
    }
    return Optional.empty();
  }

  private Map<String, Object> fields() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (Class<?> type = mechanism.getClass();
        type != Mechanism.class;
        type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!field.isSynthetic() && field.trySetAccessible()) {
          values.put(field.getName(), snapshot(field));
        }
      }
    }
    return values;
  }

  private Object snapshot(Field field) {
    try {
      Object value = field.get(mechanism);
      return value instanceof Number || field.getType().isPrimitive()
          ? String.valueOf(value)
          : Arrays.deepHashCode(new Object[] {value});
    } catch (IllegalAccessException e) {
      throw new LinkageError("an accessible field could not be read", e);
    }
  }
}
