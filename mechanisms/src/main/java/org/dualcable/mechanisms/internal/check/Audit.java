package org.dualcable.mechanisms.internal.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.dualcable.ad.Plain;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.internal.Dynamics;
import org.dualcable.mechanisms.internal.Imported;
import org.dualcable.mechanisms.internal.Signal;

/**
 * What is wrong with a mechanism's equations, and what may be, apart from their derivatives. Those
 * of a wrong equation are right, so finite differences cannot find any of this.
 */
public final class Audit {
  public static final double LOWEST_VOLTAGE = -120;
  public static final double HIGHEST_VOLTAGE = 60;

  private final Mechanism mechanism;
  private final boolean imported;
  private final List<String> faults = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /** Looks at each whole millivolt from one voltage to another. */
  public Audit(Conditions conditions, double from, double to) {
    mechanism = conditions.mechanism();
    imported = mechanism instanceof Imported;
    if (!imported && !isPure(new Purity(conditions))) {
      return;
    }
    Recorded recorded = new Recorded(mechanism);
    inspectStates(recorded, conditions);
    inspectEffects(recorded);
    Ranges ranges = new Ranges(conditions, recorded, from, to);
    faults.addAll(ranges.faults.values());
    warnings.addAll(ranges.warnings.values());
    DetailedBalance.warning(conditions, from, to).ifPresent(warnings::add);
    if (!imported) {
      new UnitInference(recorded).warnings.forEach(this::warn);
    }
  }

  /** Sentences that each begin with the mechanism's name. */
  public List<String> faults() {
    return faults.stream().map(this::named).toList();
  }

  /** The same for what may be meant. */
  public List<String> warnings() {
    return warnings.stream().map(this::named).toList();
  }

  /** Whether its step or current has a {@code select} on the voltage or on a state. */
  public static boolean choosesByState(Mechanism mechanism) {
    return new Tape(new Recorded(mechanism).results())
        .nodes().stream()
            .filter(node -> node.op() == Op.SELECT)
            .flatMap(node -> Recorded.variables(List.of(node.argument(0))).stream())
            .anyMatch(key -> key instanceof State || key.equals(Influence.VOLTAGE));
  }

  static String at(double voltage, String finding) {
    return " at " + voltage + " mV: " + finding;
  }

  private String named(String finding) {
    return "mechanism " + mechanism.name() + finding;
  }

  private void warn(String doubt) {
    warnings.add(": " + doubt);
  }

  private boolean isPure(Purity purity) {
    Optional<String> fault = purity.fault();
    fault.ifPresent(faults::add);
    if (fault.isEmpty()) {
      for (String field : purity.changedFields()) {
        warn(
            "define changes the field " + field + ", but compiled code does not call it each step");
      }
    }
    return fault.isEmpty();
  }

  private void inspectStates(Recorded recorded, Conditions conditions) {
    Set<Integer> changing = recorded.changing();
    List<Object> read = Recorded.variables(recorded.results());
    List<Plain> start = new Dynamics(mechanism).initial(conditions.at(-65), Map.of());
    for (int i = 0; i < start.size(); i++) {
      State state = mechanism.states().get(i);
      boolean started = recorded.start.assignments().containsKey(i);
      if (!changing.contains(i)) {
        String fault =
            "the state %s has no equation, so it stays at %s at every voltage"
                .formatted(state, start.get(i).value());
        // NMODL keeps what INITIAL computes, and a concentration may be set once on purpose.
        if (imported ? !started && read.contains(state) : started && state.ion().isPresent()) {
          warn(fault);
        } else if (!imported) {
          faults.add(": " + fault + "; give it gate, relax, derivative, transition or next");
        }
      }
      Expr rate = recorded.continuous.rates().get(i);
      boolean isFed = !started && rate != null && Recorded.reads(rate, Signal.TOTAL_CURRENT);
      boolean isNamed = !imported && state.name().matches("(ca|na|k|cl|mg)[io]");
      if (start.get(i).value() == 0 && (state.ion().isPresent() || isFed || isNamed)) {
        warn(
            "the concentration %s starts at 0, where Nernst's potential is infinite; %s"
                .formatted(
                    state,
                    state.ion().isPresent()
                        ? "give it an initial value above 0"
                        : "declare it with insideConcentration, which other mechanisms see too"));
      }
    }
  }

  private void inspectEffects(Recorded recorded) {
    if (!(mechanism instanceof PointMechanism) && !recorded.spike.assignments().isEmpty()) {
      for (int state : recorded.spike.assignments().keySet()) {
        faults.add(
            ": onSpike sets %s, but no spike arrives at a density mechanism; extend PointMechanism"
                .formatted(mechanism.states().get(state)));
      }
    }
    // One that reads another's states is there to watch them.
    if (recorded.currents.total().is(0)
        && recorded.currents.ionCurrents().isEmpty()
        && recorded.thresholds.events().isEmpty()
        && mechanism.links().isEmpty()
        && mechanism.states().stream().allMatch(state -> state.ion().isEmpty())) {
      warn("it has no current and no effect on the cell; only probes and links can see it");
    }
    List<Object> read = Recorded.variables(recorded.results());
    List<String> unused = new ArrayList<>();
    for (int i = 0; i < mechanism.parameters().size(); i++) {
      if (!read.contains(new Influence(Signal.PARAMETER, i))) {
        unused.add(mechanism.parameters().get(i).name());
      }
    }
    if (!unused.isEmpty() && !imported) {
      warn("every sensitivity to " + String.join(" and ", unused) + " is 0: no equation uses it");
    }
  }
}
