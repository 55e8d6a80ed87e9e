package org.dualcable.formats.nmodl.internal.mechanism;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.nmodl.internal.blocks.Blocks;
import org.dualcable.formats.nmodl.internal.symbolic.Singularities;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.IonUse;
import org.dualcable.formats.nmodl.internal.syntax.Variable;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.ThresholdEvent;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Phase;
import org.dualcable.mechanisms.internal.Signal;
import org.jspecify.annotations.Nullable;

/** A file's blocks as recorded expressions, which run over any number type. Immutable. */
final class RecordedBlocks {
  /** The results of a phase: new values for some states by index, then any currents. */
  private record Outputs(List<Integer> states, Tape tape) {}

  /** The continuous form: the rates of some states by index, before the outputs on their tape. */
  private record Continuous(List<Integer> moving, Outputs outputs, Optional<String> obstacle) {}

  /** A threshold event. Its tape gives the quantity, any new voltage, and then its states. */
  private record Event(Outputs outputs, boolean setsVoltage, boolean emitsSpike) {}

  final Declarations declared;
  final List<String> states;
  final Persistence persistence;
  private final List<Event> events = new ArrayList<>();
  private final Map<Phase, Outputs> phases = new EnumMap<>(Phase.class);
  private final List<Optional<Ion>> carriers = new ArrayList<>();

  /** Recorded when it is first asked for, since fixed steps never need it. */
  private @Nullable Continuous continuous;

  RecordedBlocks(Declarations declared) {
    this.declared = declared;
    persistence = new Persistence(declared);
    states = persistence.states;
    for (Phase phase : List.of(Phase.INITIAL, Phase.CURRENT, Phase.ADVANCE, Phase.RECEIVE)) {
      Map<String, Expr> changed = persistence.changed(persistence.of(phase));
      List<Expr> roots = new ArrayList<>(changed.values());
      if (phase == Phase.CURRENT) {
        declared
            .neuron
            .currents()
            .forEach(name -> roots.add(outward(name, persistence.after(phase, name))));
      }
      phases.put(phase, new Outputs(indices(changed), smoothed(roots)));
    }
    persistence.events.forEach(this::addEvent);
    declared.neuron.currents().forEach(name -> carriers.add(carrier(name)));
    states.forEach(this::noteIfShared);
    declared.neuron.ionStates.forEach(
        (slot, start) -> {
          if (!Objects.requireNonNull(phases.get(Phase.INITIAL)).tape.variables().contains(start)) {
            declared.restarted.add(slot);
          }
        });
  }

  /** An event emits a spike always or never, so one that decides for itself becomes two. */
  private void addEvent(Map<String, Expr> results) {
    Expr quantity = Objects.requireNonNull(results.get(Blocks.QUANTITY));
    Expr emitted = Objects.requireNonNull(results.get(Blocks.EMITTED));
    Expr voltage = Objects.requireNonNull(results.get("v"));
    boolean setsVoltage =
        voltage.op() != Op.VARIABLE || !voltage.key().equals(Symbol.Input.VOLTAGE);
    Map<String, Expr> changed = persistence.changed(results);
    for (boolean emits : new boolean[] {false, true}) {
      Expr never = Expr.of(-1);
      Expr gated = emits ? emitted.select(quantity, never) : emitted.select(never, quantity);
      if (!gated.isConstant()
          && (emits || setsVoltage || !changed.isEmpty() || results.containsKey(Switching.MARK))) {
        List<Expr> roots = new ArrayList<>(setsVoltage ? List.of(gated, voltage) : List.of(gated));
        roots.addAll(changed.values());
        events.add(new Event(new Outputs(indices(changed), smoothed(roots)), setsVoltage, emits));
      }
    }
  }

  boolean hasContinuousForm() {
    return continuous().obstacle.isEmpty();
  }

  private synchronized Continuous continuous() {
    if (continuous == null) {
      RateEquations form = new RateEquations(declared, persistence);
      List<Expr> roots = new ArrayList<>(form.rates.values());
      roots.addAll(form.algebraic.values());
      form.currents.forEach((name, current) -> roots.add(outward(name, current)));
      continuous =
          new Continuous(
              indices(form.rates),
              new Outputs(indices(form.algebraic), smoothed(roots)),
              form.obstacles.stream().findFirst());
    }
    return continuous;
  }

  private List<Integer> indices(Map<String, Expr> bySlot) {
    return bySlot.keySet().stream().map(states::indexOf).toList();
  }

  private Tape smoothed(List<Expr> roots) {
    double offset = declared.bindings.options().timeOffset();
    List<Expr> timed =
        offset == 0
            ? roots
            : Symbol.replace(
                roots, Map.of(Symbol.Input.TIME, Symbol.Input.TIME.expr().add(offset)));
    return new Tape(Singularities.bound(Singularities.remove(timed, declared.defaults())));
  }

  private Expr outward(String name, Expr current) {
    return declared.neuron.listed("ELECTRODE_CURRENT").contains(name) ? current.neg() : current;
  }

  private Optional<Ion> carrier(String current) {
    return declared.neuron.ions.stream()
        .filter(use -> use.writes().contains(Signal.TOTAL_CURRENT))
        .filter(use -> use.name(Signal.TOTAL_CURRENT).equals(current))
        .map(IonUse::ion)
        .findFirst();
  }

  private void noteIfShared(String slot) {
    Variable variable = declared.variables.get(slot.replaceFirst("\\[.*", ""));
    if (variable != null
        && switch (variable.kind()) {
          case LOCAL, CONSTANT -> true;
          case PARAMETER -> !declared.neuron.listed("RANGE").contains(variable.name());
          default -> declared.neuron.listed("GLOBAL").contains(variable.name());
        }) {
      declared.notes.add(
          "each instance keeps its own " + variable.name() + "; in NEURON all instances share one");
    }
  }

  <T extends Real<T>> void define(Mechanism mechanism, Evaluation<T> m) {
    if (!declared.missingTables.isEmpty()) {
      throw new IllegalArgumentException(
          "no values were given for FUNCTION_TABLE " + String.join(", ", declared.missingTables));
    }
    if (m.phase() == Phase.THRESHOLD) {
      events.forEach(event -> define(event, mechanism, m));
      return;
    }
    Continuous form = m.phase() == Phase.RATES ? continuous() : null;
    if (form != null && form.obstacle.isPresent()) {
      m.needsFixedSteps(form.obstacle.get());
      return;
    }
    Outputs outputs = form != null ? form.outputs : Objects.requireNonNull(phases.get(m.phase()));
    Iterator<T> values = evaluate(outputs, mechanism, m);
    if (form != null) {
      form.moving.forEach(index -> m.derivative(mechanism.states().get(index), values.next()));
    }
    for (int index : outputs.states) {
      State state = mechanism.states().get(index);
      switch (m.phase()) {
        case INITIAL -> m.initial(state, values.next());
        case CURRENT, RATES -> m.store(state, values.next());
        case ADVANCE -> m.next(state, values.next());
        case RECEIVE -> m.onSpike(state, values.next());
        case THRESHOLD -> {}
      }
    }
    if (m.phase() == Phase.CURRENT || form != null) {
      for (Optional<Ion> carrier : carriers) {
        T current = values.next();
        carrier.ifPresentOrElse(ion -> m.current(ion, current), () -> m.current(current));
      }
      declared.neuron.ions.forEach(use -> stateIonRules(use, mechanism, m));
    }
  }

  private <T extends Real<T>> void define(Event event, Mechanism mechanism, Evaluation<T> m) {
    Iterator<T> values = evaluate(event.outputs, mechanism, m);
    ThresholdEvent<T> stated = m.when(values.next(), m.constant(0));
    if (event.setsVoltage) {
      stated.setVoltage(values.next());
    }
    event.outputs.states.forEach(index -> stated.set(mechanism.states().get(index), values.next()));
    if (event.emitsSpike) {
      stated.emitSpike();
    }
  }

  private <T extends Real<T>> Iterator<T> evaluate(
      Outputs outputs, Mechanism mechanism, Evaluation<T> m) {
    Function<Object, T> sources =
        source ->
            source instanceof Symbol.Input read
                ? m.read(read.signal(), read.which())
                : m.get(mechanism.states().get(states.indexOf(((Symbol.Held) source).slot())));
    return outputs.tape.evaluate(m.constant(0), sources).iterator();
  }

  private void stateIonRules(IonUse use, Mechanism mechanism, Evaluation<?> m) {
    if (use.usesConcentration() || use.reads().contains(Signal.REVERSAL)) {
      m.followNernst(use.ion());
    }
    if (use.usesConcentration()) {
      m.useConcentration(use.ion());
    }
    if (use.writesReversal()) {
      m.holdReversal(use.ion(), mechanism.states().get(states.indexOf(use.name(Signal.REVERSAL))));
    }
  }
}
